from dataclasses import replace
from threading import Event

import pytest

from scheduler import simulate, solve
from scheduler.analysis import variants
from scheduler.analysis.differences import input_differences
from scheduler.analysis.improve import what_would_help
from tests.analysis.small import small_case
from tests.plants import Exhaustive, tiny

BEST = simulate(tiny(), {"U": "AABB"})


def test_the_tiny_case_by_hand():
    advice = what_would_help(BEST, time_limit=60)
    savings = {row.label: row.saving for row in advice.suggestions}
    assert savings["Open with 50 t more in the finished A tank"] == 500
    assert savings["Add 50 t of room to the B feed tank"] == 150
    assert "Add 50 t of room to the finished B tank" not in savings
    assert list(savings.values()) == sorted(savings.values(), reverse=True)
    assert advice.proved
    assert advice.solved == advice.candidates


def test_savings_equal_exhaustive_search():
    kinds = set()
    for seed in range(40):
        case, plans = small_case(seed)
        if not plans:
            continue
        advice = what_would_help(plans[-1], time_limit=60)  # measured from the optimum, not from this poor plan
        assert advice.reference.cost.total == pytest.approx(plans[0].cost.total, abs=0.02)
        for row in advice.suggestions[:4]:
            assert row.proved
            assert row.saving == pytest.approx(plans[0].cost.total - Exhaustive(row.case).optimum(), abs=0.02)
            assert simulate(row.case, row.schedule).cost.total == row.cost
            assert input_differences(case, row.case)
            due = [sum(u.quantity for u in each.upliftments if u.day <= case.horizon) for each in (case, row.case)]
            assert due[0] == due[1]
            kinds.add(row.label.split()[0])
    assert kinds == {"Move", "Open", "Add", "Shorten", "Let", "Drop"}


def test_a_lucky_unproved_solve_is_not_credited_to_the_change(monkeypatch):
    poor = simulate(tiny(), {"U": "BBAA"})

    def unproved(case, **options):
        result = solve(case, **options)
        return replace(result, status="feasible", plan=poor if case == poor.case else result.plan)

    monkeypatch.setattr(variants, "solve", unproved)
    advice = what_would_help(poor, time_limit=60)
    assert advice.reference.cost.total == BEST.cost.total
    assert not advice.proved
    assert {row.proved for row in advice.suggestions} == {False}
    assert {row.label: row.saving for row in advice.suggestions}["Add 50 t of room to the B feed tank"] == 150


def test_a_stopped_search_says_how_far_it_got():
    stop = Event()
    advice = what_would_help(BEST, stop=stop, on_progress=lambda done, total: stop.set())
    assert (advice.solved, advice.proved) == (0, False)
    assert advice.candidates > 0
