from dataclasses import replace
from threading import Barrier, Event, get_ident

import pytest

from scheduler import Case, CaseError, Stream, Tank, Unit, simulate, solve
from scheduler.analysis import variants
from scheduler.analysis.changes import with_unit
from scheduler.analysis.margin_prices import margin_prices
from scheduler.analysis.sweeps import MARGIN, Axis, SweptInput, inputs_of, spaced, sweep
from scheduler.analysis.tradeoff import trade_off
from tests.analysis.small import small_case
from tests.plants import Exhaustive, random_case, tiny

STOCK, DUE = SweptInput("stock", "A", 1), SweptInput("upliftment", "A", 0)


def test_cost_against_an_upliftment_by_hand():
    reports = []
    found = sweep(tiny(), [spaced(DUE, 200, 400, 3)], on_progress=lambda *counts: reports.append(counts))
    assert [(point.values, point.cost.total) for point in found.points] == [
        ((200,), 350),
        ((300,), 1350),
        ((400,), 2350),
    ]
    assert reports == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert found.describe(found.points[1]) == "Upliftment of A on day 3: 300 t"


@pytest.mark.parametrize("seed", [0, 2, 5, 8])
def test_every_input_sweeps_to_the_exhaustive_optimum(seed):
    case = random_case(seed, streams=(2, 2), units=(1, 1), days=(4, 4))
    inputs = inputs_of(case)
    assert len({varied.label(case) for varied in inputs}) == len(inputs)
    for varied in inputs:
        found = sweep(case, [spaced(varied, *varied.usual_range(case), 3)], time_limit=60)
        assert varied.set(case, varied.value(case)) == case
        assert len(found.points) == 3
        for point in found.points:
            changed = found.case_at(point.values)
            assert (varied.value(changed),) == point.values
            optimum = Exhaustive(changed).optimum()
            assert point.status == ("infeasible" if optimum is None else "optimal")
            assert optimum is None or simulate(changed, point.schedule).cost.total == pytest.approx(optimum)


def test_the_price_of_a_margin_by_hand():
    """U can fill its tank in four days. Each day that it gives up costs 30, and a margin stops at a quarter."""
    stream = Stream("A", 0, 0, 0, [Tank(9000, 9000), Tank(400, 0)])
    case = Case(4, [stream], [Unit("U", 100, 100, idle_cost=30)])
    prices = margin_prices(sweep(case, [Axis(MARGIN, (0, 50, 100, 300))], time_limit=60))
    assert [(row.asked, row.cost, row.thinnest.quantity, row.per_tonne) for row in prices] == [
        (0, 0, 0, None),
        (50, 30, 100, 0.6),
        (100, 30, 100, 0),
        (300, 30, 100, 0),
    ]
    (forced,) = margin_prices(sweep(with_unit(case, "U", idle_cost=None), [Axis(MARGIN, (50,))], time_limit=60))
    assert (forced.cost, forced.thinnest.quantity, forced.plan.cost.total > 0) == (0, 0, True)


def test_a_free_margin_is_proved_by_the_optimum_without_one(monkeypatch):
    def unproved_with_targets(case, **options):
        return replace(solve(case, **options), status="feasible" if case.targets else "optimal")

    monkeypatch.setattr(variants, "solve", unproved_with_targets)
    case = Case(4, [Stream("A", 0, 0, 0, [Tank(9000, 9000), Tank(450, 0)])], [Unit("U", 100, 100, idle_cost=30)])
    prices = margin_prices(sweep(case, [Axis(MARGIN, (0, 50, 100))], time_limit=60))
    assert [(row.cost, row.proved) for row in prices] == [(0, True), (0, True), (30, False)]


def test_two_inputs_make_a_grid():
    found = sweep(tiny(), [Axis(STOCK, (0, 50)), Axis(DUE, (250, 300, 350))])
    assert {point.values: point.cost.shortfall for point in found.points} == {
        (stock, due): 10 * (due - stock - 200) for stock in (0, 50) for due in (250, 300, 350)
    }


def test_a_stopped_sweep_spans_the_range_and_keeps_what_it_has(monkeypatch):
    monkeypatch.setattr(variants, "cores", lambda: 1)
    stop = Event()
    found = sweep(tiny(), [spaced(DUE, 0, 800, 9)], stop=stop, on_progress=lambda done, _: done == 3 and stop.set())
    assert ([point.values[0] for point in found.points], found.size) == ([0, 400, 800], 9)


def test_an_unproved_point_takes_a_neighbours_better_schedule_and_stays_unproved(monkeypatch):
    def unlucky_at_the_start(case, **options):
        result = solve(case, **options)
        return result if DUE.value(case) > 200 else replace(result, status="unknown", plan=None)

    monkeypatch.setattr(variants, "solve", unlucky_at_the_start)
    first = sweep(tiny(), [spaced(DUE, 200, 400, 3)]).points[0]
    assert (first.status, first.cost.total) == ("feasible", 350)


def test_where_solves_are_unproved_the_plans_own_schedule_is_never_lost(monkeypatch):
    good, poor = (simulate(tiny(), {"U": days}).schedule for days in ("AABB", "BBAA"))
    starts = []

    def astray(case, **options):
        starts.append(options["start"])
        return replace(solve(case), status="feasible", plan=simulate(case, poor))

    monkeypatch.setattr(variants, "solve", astray)
    found = sweep(tiny(), [spaced(DUE, 200, 400, 3)], start=good, workers=1)
    assert starts == [point.schedule for point in found.points] == [good] * 3


def test_work_is_spread_over_the_cores(monkeypatch):
    monkeypatch.setattr(variants, "cores", lambda: 3)
    together = Barrier(3, timeout=60)
    threads = variants.VariantSolver(1).map(lambda _: (together.wait(), get_ident())[1], range(3))
    assert len(set(threads)) == 3


def test_values_are_round_and_keep_their_ends():
    assert spaced(STOCK, 0.5, 100, 4).values == (0.5, 34, 67, 100)
    assert spaced(STOCK, 0, 1, 4).values == (0, 0.33, 0.67, 1)


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        (lambda: [spaced(STOCK, 5, 5, 3)], "End it above"),
        (lambda: [spaced(STOCK, 0, 5, 1)], "Enter 2 to"),
        (lambda: [spaced(STOCK, 0, 2000, 3)], "above the tank's capacity"),
        (lambda: [spaced(DUE, -1, 5, 3)], "negative"),
        (lambda: [spaced(DUE, 0, 5, 3)] * 2, "same as the first"),
        (lambda: [spaced(DUE, 0, 900, 40), spaced(STOCK, 0, 900, 40)], "Use fewer"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_starts(axes, words):
    with pytest.raises(CaseError, match=words):
        sweep(tiny(), axes())


def penalties(plan):
    return plan.cost.total - plan.cost.changeover


def test_the_trade_off_is_the_best_at_every_price():
    longest = 0
    for seed in range(70):
        case, plans = small_case(seed)
        options = trade_off(case, time_limit=60).options
        assert bool(options) == bool(plans)
        longest = max(longest, len(options))
        for option in options:
            plan = simulate(case, option.schedule)
            assert (option.proved, plan.valid, plan.changeovers) == (True, True, option.changeovers)
            least = min(penalties(other) for other in plans if other.changeovers <= option.changeovers)
            assert option.penalties == pytest.approx(penalties(plan), abs=0.01) == pytest.approx(least, abs=0.01)
        for price in (0, 1, 30, 300, 1000, 3000, 10_000, 1e7) if plans else ():
            best = min(penalties(plan) + price * plan.changeovers for plan in plans)
            assert min(o.penalties + price * o.changeovers for o in options) == pytest.approx(best, abs=0.02), seed
    assert longest >= 3


def test_the_trade_off_ignores_the_cases_own_changeover_costs():
    case = with_unit(tiny(), "U", changeover_cost=10**6)
    assert [(o.changeovers, o.penalties) for o in trade_off(case).options] == [(0, 1400), (1, 800)]


def test_a_sweep_keeps_to_its_share_of_the_cores(monkeypatch):
    monkeypatch.setattr(variants, "cores", lambda: 8)
    threads = set()
    sweep(tiny(), [spaced(DUE, 0, 800, 30)], workers=1, on_progress=lambda done, _: done and threads.add(get_ident()))
    assert len(threads) == 1
