"""The desk and its saving, without Streamlit."""

import secrets
from dataclasses import replace

import pytest

from scheduler import Pin, Result, Schedule, sample_case, simulate, solve
from scheduler.editing.renaming import Renaming
from scheduler.files.store import FILE_NAME, Store
from scheduler.ui import jobs
from scheduler.ui.draft import Draft, Typed
from scheduler.ui.keeper import Keeper
from scheduler.ui.workbench import Desk
from tests.plants import tiny
from tests.ui.cases import endless, with_stock

BASE = sample_case()
LOW, HIGH = with_stock(BASE, 0, 3, 200), with_stock(BASE, 0, 3, 2000)
ALL_A = Schedule({"U": "AAAA"})


def finish(desk):
    if desk.job:
        assert desk.job.wait(600)
    desk.refresh()
    assert desk.solve_error is None
    return desk


@pytest.fixture
def tab(tmp_path):
    """Opens another tab of one browser."""
    browser = secrets.token_hex(8)
    yield lambda branch=None: Desk(Keeper(tmp_path, browser, branch))
    jobs.stop_all(60)


@pytest.fixture
def desk(tab):
    return finish(tab())


def test_it_opens_on_the_base_case_solved(desk):
    assert (desk.case, desk.result.status, desk.plan.cost.total) == (BASE, "optimal", pytest.approx(5204, abs=1))
    assert desk.baseline is desk.plan
    assert desk.at_baseline


def test_an_edit_solves_by_itself_and_keeps_the_baseline(desk):
    baseline = desk.plan
    desk.apply(LOW, "edit")
    assert desk.stale
    assert finish(desk).plan.cost.total == pytest.approx(solve(LOW).cost.total)
    assert (desk.stale, desk.changed, desk.baseline) == (False, True, baseline)


def test_an_edit_that_does_not_matter_leaves_the_schedule_alone(desk):
    desk.load(tiny(upliftments=[], units=[{"name": "U", "feed_rate": 200, "yield_percent": 50}]), start={"U": "BABA"})
    assert finish(desk).plan.schedule == Schedule({"U": "BABA"})
    desk.apply(with_stock(desk.case, 0, 1, 5), "edit")
    assert finish(desk).plan.schedule == Schedule({"U": "BABA"})


def test_undo_redo_and_reset_bring_back_their_plans_without_a_solve(desk):
    first = desk.plan
    desk.apply(LOW, "edit")
    second = finish(desk).plan
    for action, plan in [(desk.undo, first), (desk.redo, second), (desk.reset, first), (desk.undo, second)]:
        action()
        assert (desk.plan, desk.case, desk.job, desk.by_hand) == (plan, plan.case, None, False)


def test_reset_goes_to_the_baseline_that_was_set(desk):
    desk.apply(LOW, "edit")
    finish(desk).set_baseline()
    desk.apply(HIGH, "edit")
    finish(desk).reset()
    assert (desk.case, desk.plan.case, desk.at_baseline) == (LOW, LOW, True)


@pytest.mark.parametrize("why", ["switched off", "slow"])
def test_an_edit_can_wait_for_solve(desk, why):
    if why == "slow":
        desk.draft = replace(desk.draft, result=replace(desk.result, seconds=20))
    else:
        desk.configure(live=False)
    desk.apply(LOW, "edit")
    assert (desk.job, desk.stale, desk.best) == (None, True, None)
    desk.solve()
    assert not finish(desk).stale


def test_an_edit_during_a_solve_restarts_it(desk):
    desk.configure(live=False)
    desk.solve()
    desk.apply(LOW, "edit", table="stocks")
    assert finish(desk).plan.case == LOW


def test_a_longer_solve_of_the_same_inputs_improves_the_baseline(desk):
    poor = simulate(tiny(), ALL_A)
    desk.draft = Draft(tiny(), tiny(), poor, Result(tiny(), "dfbb", "feasible", poor, 0.0, 10.0, 1), baseline=poor)
    desk.solve()
    assert finish(desk).baseline.cost.total < poor.cost.total
    assert desk.at_baseline


def test_a_solve_of_earlier_inputs_is_stopped_and_never_shown(desk):
    desk.load(endless())
    job = desk.job
    desk.load(tiny())
    assert job.stop.is_set()
    assert finish(desk).plan.case == tiny()


def test_a_schedule_edited_by_hand_survives_other_edits_until_solve(desk):
    desk.load(tiny())
    finish(desk).apply(desk.case, "drag", ALL_A)
    assert (desk.by_hand, desk.result, desk.job) == (True, None, None)
    desk.apply(with_stock(desk.case, 1, 0, 950), "edit")
    assert finish(desk).plan.schedule == ALL_A
    assert desk.plan.cost == simulate(desk.case, ALL_A).cost
    assert desk.best.cost.total < desk.plan.cost.total
    desk.solve()
    assert (finish(desk).by_hand, desk.plan.cost) == (False, desk.best.cost)
    desk.undo()
    assert desk.plan.schedule == ALL_A


def test_a_hand_schedule_that_no_longer_fits_gives_way(desk):
    desk.load(tiny(), ALL_A)
    desk.apply(tiny(horizon=5), "lengthen")
    assert (finish(desk).by_hand, desk.plan.case.horizon) == (False, 5)


def test_no_plan_is_shown_for_a_case_that_has_none(desk):
    desk.load(replace(tiny(), pins=[Pin("U", 1, 1, "B"), Pin("U", 2, 2, "A")]))
    assert (finish(desk).plan, desk.best.status) == (None, "infeasible")


def test_new_names_carry_to_the_plan_and_baseline_with_no_solve(desk):
    desk.apply(Renaming({"IO": "HO", "HO": "IO"}, {"FEU": "=1+1"}).case(BASE), "rename")
    desk.apply(replace(desk.case, name="April"), "retitle")
    assert (desk.job, desk.stale, desk.changed, desk.result.status) == (None, False, False, "optimal")
    assert desk.plan.schedule["=1+1"][0] == "HO"


def test_everything_on_the_desk_is_saved(desk, tab):
    desk.load(tiny())
    finish(desk).apply(with_stock(tiny(), 0, 0, 800), "edit", ALL_A)
    finish(desk).hold("stocks", Typed("Stocks", [{"a": -1}], [{"a": 1}]), "edit")
    desk.configure(time_limit=5.0)
    again = tab()
    assert (again.case, again.plan.schedule, again.by_hand, again.job) == (desk.case, ALL_A, True, None)
    assert (again.baseline.case, again.baseline.cost) == (tiny(), desk.baseline.cost)
    assert (again.best.status, again.best.cost) == ("optimal", desk.best.cost)
    assert (again.draft.typed, again.settings) == (desk.draft.typed, desk.settings)
    again.undo()
    assert again.draft.typed == {}


def test_a_refresh_finds_the_running_solve_and_one_that_ended_unwatched(desk, tab):
    desk.load(endless())
    desk.solve()
    assert tab().job is desk.job
    desk.job.stop.set()
    assert desk.job.wait(600)
    assert finish(tab()).best is desk.job.value


def test_a_second_tab_branches_rather_than_overwrite(desk, tab):
    other = tab()
    desk.apply(LOW, "edit")
    other.apply(HIGH, "edit")
    finish(desk), finish(other)
    assert (desk.keeper.split, other.keeper.split) == (False, True)
    assert (tab().case, tab(other.keeper.branch).case) == (LOW, HIGH)


@pytest.mark.parametrize(("keep_mine", "kept"), [(True, HIGH), (False, LOW)])
def test_the_planner_chooses_between_two_tabs(desk, tab, keep_mine, kept):
    other = tab()
    desk.apply(LOW, "edit")
    other.apply(HIGH, "edit")
    other.rejoin(keep_mine=keep_mine)
    finish(desk), finish(other)
    assert (tab().case, other.case, other.keeper.branch) == (kept, kept, None)


def test_another_tabs_solve_is_no_conflict(desk, tab):
    other = tab()
    desk.solve()
    finish(desk)
    other.apply(HIGH, "edit")
    desk.solve()
    finish(desk)
    assert (desk.keeper.split, other.keeper.split, tab().case) == (False, False, HIGH)
    assert desk.follow()
    assert (desk.case, desk.follow()) == (HIGH, False)


def test_a_draft_from_a_newer_blockout_is_left_alone(tmp_path):
    Store(tmp_path).save_draft("me", {"version": 99}, 0)
    desk = finish(Desk(Keeper(tmp_path, "me")))
    assert "could not be read" in desk.keeper.notice
    desk.apply(LOW, "edit")
    assert Store(tmp_path).load_draft("me") == ({"version": 99}, 1)
    assert finish(Desk(Keeper(tmp_path, "me"))).case == LOW


def test_the_desk_works_and_says_so_when_it_cannot_save(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 100)
    desk = Desk(Keeper(tmp_path, "me"))
    desk.apply(LOW, "edit")
    assert finish(desk).plan.case == LOW
    assert "not being saved" in desk.keeper.trouble


def test_faulty_rows_follow_a_change_to_other_cells():
    typed = Typed("Stocks", rows=[{"a": -1, "b": 2}], over=[{"a": 1, "b": 2}])
    assert typed.moved_to([{"a": 1, "b": 7}]).rows == [{"a": -1, "b": 7}]
    assert typed.moved_to([{"a": 1, "b": 2, "c": 3}]) is None
