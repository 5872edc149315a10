import pytest

from scheduler import CaseError, Pin, Schedule, simulate, solve
from scheduler.analysis.overrule import change_run, freeze, is_pinned, move_boundary, pin, pin_changes, unpin
from tests.analysis.small import small_case, small_site
from tests.analysis.test_compare import routed
from tests.plants import Exhaustive, tiny

CASE = tiny(horizon=8, shutdowns=[{"unit": "U", "from": 6, "to": 6}])


def days(text):
    return Schedule({"U": [None if letter == "." else letter for letter in text]})


@pytest.mark.parametrize(
    ("new_day", "expected"), [(2, "ABBBB.AA"), (3, "AABBB.AA"), (5, "AAAAB.AA"), (-4, "BBBBB.AA"), (99, "AAAAA.AA")]
)
def test_a_boundary_moves_and_a_shutdown_stays_empty(new_day, expected):
    assert move_boundary(CASE, days("AABBB.AA"), "U", 3, new_day) == days(expected)


@pytest.mark.parametrize(
    ("day", "words"), [(1, "no run gives way"), (2, "no run gives way"), (6, "shutdown"), (7, "shutdown")]
)
def test_only_a_boundary_between_runs_moves(day, words):
    with pytest.raises(CaseError, match=words):
        move_boundary(CASE, days("AABBB.AA"), "U", day, 4)


def test_an_edit_may_break_rules_and_the_simulation_says_where():
    edited = change_run(tiny(), days("AABB"), "U", 2, 2, None)
    assert [(rule.day, rule.rule) for rule in simulate(tiny(), edited).broken_rules] == [(2, "no_idling")]


def test_bad_arguments_are_all_named():
    with pytest.raises(CaseError) as error:
        change_run(CASE, days("AABBB.AA"), "V", 0, 9, "a")
    assert [problem.place for problem in error.value.problems] == ["First day", "Last day", "Unit", "Stream"]
    with pytest.raises(CaseError, match="Swap"):
        pin(CASE, "U", 3, 2, "A")
    with pytest.raises(CaseError, match="0 to 8"):
        freeze(CASE, days("AABBB.AA"), 9)


def test_pins_give_way_join_up_and_skip_shutdowns():
    case = pin(pin(CASE, "U", 1, 8, "A"), "U", 3, 3, None)
    assert case.pins == (Pin("U", 1, 2, "A"), Pin("U", 3, 3, None), Pin("U", 4, 5, "A"), Pin("U", 7, 8, "A"))
    assert pin(case, "U", 3, 3, "A").pins == (Pin("U", 1, 5, "A"), Pin("U", 7, 8, "A"))
    freed = unpin(case, "U", 2, 4)
    assert freed.pins == (Pin("U", 1, 1, "A"), Pin("U", 5, 5, "A"), Pin("U", 7, 8, "A"))
    assert is_pinned(case, "U", 1, 5)
    assert not is_pinned(freed, "U", 1, 5)


def test_only_changed_days_are_pinned():
    assert pin_changes(CASE, days("AABBB.AA"), days("AAAAB.A.")).pins == (Pin("U", 3, 4, "A"), Pin("U", 8, 8, None))


@pytest.mark.parametrize("seed", range(30))
def test_solving_round_frozen_days_gives_the_best_plan_that_starts_with_them(seed):
    case, plans = small_case(seed)
    for worst in plans[-1:]:
        for count in (0, 2, case.horizon):
            same = [
                p for p in plans if all(p.schedule[u][:count] == worst.schedule[u][:count] for u in case.unit_names)
            ]
            result = solve(freeze(case, worst.schedule, count))
            assert (result.status, result.cost.total) == ("optimal", pytest.approx(same[0].cost.total))


def test_a_day_stays_turned_down_unless_its_stream_changes():
    before = Schedule(days("AABBB.AA"), {"U": [1, 3, 4, 8]})
    assert move_boundary(CASE, before, "U", 3, 4).turned_down == {"U": (1, 4, 8)}
    assert change_run(CASE, before, "U", 1, 3, "B").turned_down == {"U": (3, 4, 8)}


def test_a_stream_is_never_put_or_pinned_off_its_route():
    case, before = routed(["V", "W"]), Schedule(dict.fromkeys("UVW", "BBBB"))
    with pytest.raises(CaseError, match=r"the route of A does not pass through U\. Choose B\."):
        change_run(case, before, "U", 1, 2, "A")
    loaded = Schedule(dict.fromkeys("UVW", "ABBB"))
    assert pin_changes(case, before, loaded).pins == (Pin("V", 1, 1, "A"), Pin("W", 1, 1, "A"))


def test_frozen_days_keep_their_streams_and_leave_the_rate_free():
    for seed in range(30):
        case, plans = small_site(seed)
        for worst in plans[-1:]:
            same = [p for p in plans if all(p.schedule[u][:2] == worst.schedule[u][:2] for u in case.unit_names)]
            assert Exhaustive(freeze(case, worst.schedule, 2)).optimum() == pytest.approx(same[0].cost.total)
