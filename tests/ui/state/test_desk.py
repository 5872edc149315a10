"""The desk and its saving, without Streamlit."""

import secrets
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from scheduler import Pin, Result, Schedule, sample_case, simulate, solve
from scheduler.bundled import ROOT
from scheduler.editing.renaming import Renaming
from scheduler.store.database import Locked
from scheduler.store.scenarios import FILE_NAME, Store
from scheduler.ui.state import autosave, jobs
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.draft import Draft
from scheduler.ui.state.stored import Saved
from tests.files.books import slow_plan
from tests.plants import tiny
from tests.ui.browser_stand_in import Browser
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
    yield lambda branch=None: Desk(Autosave(tmp_path, browser, branch))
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
    desk.enter(desk.draft.with_case(LOW), "edit")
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
    Browser(finish(desk)).enter("stocks", 0, "level 0", "1,20").send()
    desk.configure(time_limit=5.0)
    again = tab()
    assert (again.case, again.plan.schedule, again.by_hand, again.job) == (desk.case, ALL_A, True, None)
    assert (again.baseline.case, again.baseline.cost) == (tiny(), desk.baseline.cost)
    assert (again.best.status, again.best.cost) == ("optimal", desk.best.cost)
    assert (again.draft.held, again.settings) == (desk.draft.held, desk.settings)
    assert again.draft.waiting == "Opening stocks"
    again.undo()
    assert again.draft.held == {}


def test_a_refresh_finds_the_running_solve_and_one_that_ended_unwatched(desk, tab):
    desk.load(endless())
    desk.solve()
    assert tab().job is desk.job
    desk.job.stop.set()
    assert desk.job.wait(600)
    assert finish(tab()).best is desk.job.value.result


def test_a_second_tab_branches_rather_than_overwrite(desk, tab):
    other = tab()
    desk.apply(LOW, "edit")
    other.apply(HIGH, "edit")
    finish(desk), finish(other)
    assert (desk.autosave.split, other.autosave.split) == (False, True)
    assert (tab().case, tab(other.autosave.branch).case) == (LOW, HIGH)


@pytest.mark.parametrize(("keep_mine", "kept"), [(True, HIGH), (False, LOW)])
def test_the_planner_chooses_between_two_tabs(desk, tab, keep_mine, kept):
    other = tab()
    desk.apply(LOW, "edit")
    other.apply(HIGH, "edit")
    other.rejoin(keep_mine=keep_mine)
    finish(desk), finish(other)
    assert (tab().case, other.case, other.autosave.branch) == (kept, kept, None)


def test_another_tabs_solve_is_no_conflict(desk, tab):
    other = tab()
    desk.solve()
    finish(desk)
    other.apply(HIGH, "edit")
    desk.solve()
    finish(desk)
    assert (desk.autosave.split, other.autosave.split, tab().case) == (False, False, HIGH)
    assert desk.follow()
    assert (desk.case, desk.follow()) == (HIGH, False)


def test_a_draft_from_a_newer_blockout_is_left_alone(tmp_path):
    Store(tmp_path).save_draft("me", {"version": 99}, 0)
    desk = finish(Desk(Autosave(tmp_path, "me")))
    assert "could not be read" in desk.autosave.notice
    desk.apply(LOW, "edit")
    assert Store(tmp_path).load_draft("me") == ({"version": 99}, 1)
    assert finish(Desk(Autosave(tmp_path, "me"))).case == LOW


def test_the_desk_works_and_says_so_when_it_cannot_save(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 100)
    desk = Desk(Autosave(tmp_path, "me"))
    desk.apply(LOW, "edit")
    assert finish(desk).plan.case == LOW
    assert "not being saved" in desk.autosave.trouble


def test_undo_and_redo_survive_a_restart(desk, tab):
    desk.apply(LOW, "lower")
    finish(desk).apply(HIGH, "raise")
    finish(desk).undo()
    again = tab()
    assert ([step.label for step in again.undos], [step.label for step in again.redos]) == (["lower"], ["raise"])
    for action, case in ((again.redo, HIGH), (again.undo, LOW), (again.undo, BASE)):
        action()
        assert (again.case, again.result.status, again.job) == (case, "optimal", None)


def test_the_stored_history_is_bounded_and_a_damaged_step_is_passed_over(desk, tab, tmp_path):
    desk.configure(live=False)
    for stock in range(40):
        desk.apply(with_stock(BASE, 0, 3, stock), f"to {stock}")
    content, revision = Store(tmp_path).load_draft(desk.id)
    content["undos"][-1][1] = "{"
    Store(tmp_path).save_draft(desk.id, content, revision)
    again = tab()
    assert len(again.undos) == 30
    again.undo()
    assert "could not be read" in again.remarks[0].sentences[0]
    again.undo()
    assert again.case == with_stock(BASE, 0, 3, 37)


@pytest.mark.parametrize("lock", ["IMMEDIATE", "EXCLUSIVE"])
def test_a_locked_database_is_no_damage_and_saving_resumes(desk, tab, tmp_path, monkeypatch, lock):
    monkeypatch.setattr(autosave, "_PATIENCE", 0.01)
    desk.apply(LOW, "edit")
    finish(desk)
    with closing(sqlite3.connect(tmp_path / FILE_NAME, isolation_level=None)) as other_program:
        other_program.execute(f"BEGIN {lock}")
        if lock == "EXCLUSIVE":
            with pytest.raises(Locked):
                tab()
        else:
            assert tab().case == LOW
        desk.apply(HIGH, "edit")
        assert not finish(desk).follow()
        assert "another program has locked" in desk.autosave.trouble
    desk.save()
    assert (desk.autosave.trouble, desk.autosave.notice, desk.autosave.branch, tab().case) == (None, None, None, HIGH)


READ_ONLY = """
import os, sys
from pathlib import Path
from scheduler.ui.state.autosave import Autosave
if hasattr(os, "geteuid") and os.geteuid() == 0:
    os.seteuid(65534)  # root may write anywhere
autosave = Autosave(Path(sys.argv[1]), "me")
saved = autosave.read()
autosave.write(saved)
print(saved.draft.case.name, *(entry.name for entry in autosave.store.scenarios()), autosave.trouble, sep="|")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="chmod does not protect a folder there")
def test_a_read_only_folder_still_shows_its_draft_and_scenarios():
    with TemporaryDirectory() as name:
        folder = Path(name)
        Autosave(folder, "me").write(Saved(Draft(tiny(), tiny())))
        Store(folder).add_scenario("March", tiny())
        (folder / FILE_NAME).chmod(0o444)
        folder.chmod(0o555)
        done = subprocess.run([sys.executable, "-c", READ_ONLY, name], capture_output=True, text=True)
    assert done.stdout.startswith("Tiny|March|Your draft is not being saved"), done.stderr
    assert "read-only" in done.stdout


def test_turned_down_days_outlast_a_restart_in_the_plan_the_baseline_and_the_history(tab):
    desk, plan = tab(), slow_plan()
    desk.load(plan.case, plan.schedule)
    desk.apply(plan.case, "turn down day 1", Schedule(plan.schedule, {"U": [1, 2]}))
    desk.apply(Renaming(units={"U": "V"}).case(plan.case), "rename")
    later = tab()
    schedules = (later.plan.schedule, later.baseline.schedule, later.draft.anchor)
    assert [schedule.turned_down for schedule in schedules] == [{"V": (1, 2)}, {"V": (2,)}, {"V": (2,)}]
    later.undo()
    assert later.plan.schedule.turned_down == {"U": (1, 2)}
    later.reset()
    assert (later.plan.schedule, later.plan.cost) == (plan.schedule, plan.cost)


def test_released_drafts_open_with_all_that_was_typed(tmp_path):
    """Never regenerate the fixture: it stands for the drafts that users already have."""
    shutil.copy(ROOT / "tests" / "fixtures" / "drafts_v1.db", tmp_path / FILE_NAME)
    lube, saved = sample_case("lube_plant"), Autosave(tmp_path, "typed").read()
    draft = saved.draft
    assert (draft.origin, draft.baseline.cost.total, saved.settings.time_limit) == (lube, 53531, 5)
    due = list(lube.upliftments)
    due[2] = replace(due[2], day=30)
    del due[5]
    assert draft.case.upliftments == tuple(due)
    assert (draft.case.streams[1].tanks[3].stock, draft.case.units[0].yield_percent_of("SN500")) == (1234.5, 0.5)
    texts = {
        (key, row, column): typed.text
        for key, held in draft.held.items()
        for row, line in held.lines.items()
        for column, typed in line.typed.items()
    }
    assert texts == {
        ("stocks", 0, "level 0"): "-5",
        ("upliftments", 1, "quantity"): "-1",
        ("upliftments", 8, "day"): "2027-03-20",
        ("upliftments", 8, "stream"): "SN500",
        ("plant_yield_percent", 0, "1"): "",
    }
    by_hand = Autosave(tmp_path, "runs").read().draft
    assert by_hand.anchor == by_hand.plan.schedule
    assert [(fault.row, fault.column) for fault in by_hand.held["runs_1"].faults] == [(0, "to")]
