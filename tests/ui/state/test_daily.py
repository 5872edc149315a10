"""Issuing, repairing and mornings, on a desk and without Streamlit. Every figure is worked out by hand."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from scheduler import Agreed, LastRun, Pin, Schedule, Shutdown, Upliftment, solve
from scheduler.analysis.changes import with_stream, with_unit
from scheduler.analysis.drift import drifts
from scheduler.analysis.morning_words import doubts, events
from scheduler.analysis.repair import repair
from scheduler.analysis.safeguards import with_margin
from scheduler.analysis.verdict import baseline_break, outcome, verdict
from scheduler.editing.renaming import Renaming
from scheduler.editing.structure import add_stream
from scheduler.store.scenarios import FILE_NAME
from scheduler.ui.state import daily
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.draft import Draft
from scheduler.ui.state.stored import decode_draft
from tests.files.books import FIXTURES, load
from tests.ui.browser_stand_in import Browser
from tests.ui.cases import eight_days, finish, with_stock

ISSUED = Schedule({"U": "AAAABBBB"})


def issued(tab, case=None):
    desk = tab()
    desk.load(case or eight_days())
    daily.issue(desk, finish(desk).plan)
    return desk


@pytest.fixture
def desk(tab):
    return issued(tab)


def said(desk):
    return " ".join(verdict(desk.draft.issued_plan, desk.draft.issued)[1:]).strip()


def offered(desk):
    found = repair(finish(desk).draft.issued_plan, desk.plan)
    return found and [outcome(found, desk.draft.issued), *(change.text for change in found.changes)]


def edit(desk, **changes):
    desk.apply(replace(desk.case, **changes), "edit")
    return desk


def start(desk, days=1, keep_end=True):
    daily.start_morning(finish(desk), desk.case, days, keep_end=keep_end)
    return desk


def enter(desk, grid, row, column, *texts):
    Browser(desk).enter(f"today_{grid}", row, column, *texts).send()
    return [fault.reason for held in desk.draft.held.values() for fault in held.faults]


def stocks(desk):
    return [tank.stock for stream in desk.case.streams for tank in stream.tanks]


def test_an_issue_agrees_the_plan_files_it_and_keeps_its_proof(desk):
    assert desk.case.agreed == Agreed(6, {"U": tuple("AAAABBBB")})  # 2% of 100 t at the middle penalty, 3
    assert (desk.job, desk.result.status, desk.result.lower_bound, desk.at_baseline) == (None, "optimal", 50, True)
    assert [(entry.kind, entry.summary["date"]) for entry in daily.history(desk)] == [("issue", "2027-03-01")]
    assert daily.why_not_issue(desk) == "This plan has been issued."
    desk.undo()
    assert (desk.case.agreed, daily.history(desk)) == (None, [])


def test_a_plan_that_breaks_a_rule_or_has_been_replaced_is_not_issued(desk):
    drawn = desk.plan
    desk.apply(desk.case, "edit", {"U": "ABABBBBB"})
    for plan in (drawn, desk.plan):
        daily.issue(desk, plan)
    assert (len(daily.history(desk)), desk.case.agreed.schedule["U"]) == (1, ISSUED["U"])


def test_the_verdict_comes_before_any_solve(desk):
    desk.configure(live=False)
    assert said(desk) == "The issued plan holds."
    desk.apply(with_stock(desk.case, 0, 0, 700), "dip")
    broken = "The issued plan breaks a rule on 4 Mar. The A feed tank closes 200 t below its heel on 4 Mar."
    assert (desk.job, said(desk)) == (None, broken)
    desk.undo()
    edit(desk, upliftments=[*desk.case.upliftments, Upliftment(6, "A", 30)])
    assert said(desk) == "The issued plan holds, but costs 300 more. The chief cause is shortfall."


def test_a_broken_plan_is_repaired_in_words_and_accepting_issues_the_repair(desk):
    desk.apply(with_stock(with_stock(desk.case, 0, 0, 700), 1, 0, 2000), "dips")
    assert offered(desk) == [
        "1 change mends it, for 1,000 more than first planned",
        "U starts B sooner: on 4 Mar, not 5 Mar",
    ]
    daily.issue(desk, desk.plan)
    assert (said(desk), offered(desk), desk.plan.cost.total) == ("The issued plan holds.", None, 1050)
    assert daily.history(desk)[-1].summary["notes"] == ["U starts B sooner: on 4 Mar, not 5 Mar"]


def worth(desk, extra):
    """A later changeover now saves 10 for each tonne of `extra`."""
    rows = [Upliftment(2, "A", 100), Upliftment(6, "A", 300 + extra), Upliftment(8, "B", 200)]
    desk.apply(with_stock(replace(desk.case, upliftments=rows), 0, 0, 2000), "edit")
    return offered(desk)


def test_a_change_must_save_the_threshold(desk):
    edit(desk, agreed=replace(desk.case.agreed, change_cost=200))
    assert (worth(desk, 19), desk.plan.schedule, desk.result.status) == (None, ISSUED, "optimal")
    assert worth(desk, 21) == ["1 change saves 210", "U starts B later: on 6 Mar, not 5 Mar"]


def test_a_declined_repair_comes_back_only_when_it_has_more_to_give(desk):
    edit(desk, agreed=replace(desk.case.agreed, change_cost=200))
    assert worth(desk, 30)
    daily.decline(desk, desk.plan)
    assert (desk.plan.schedule, desk.result, desk.by_hand) == (ISSUED, None, False)
    assert (worth(desk, 49), offered(start(desk))) == (None, None)
    desk.undo()
    assert worth(desk, 51)[0] == "1 change saves 510"
    daily.decline(desk, desk.plan)
    daily.show_repair(desk)
    assert offered(desk)[0] == "1 change saves 510"


def test_a_change_that_is_ruled_out_is_pinned_as_issued(desk):
    worth(desk, 50)
    daily.rule_out(desk, repair(desk.draft.issued_plan, desk.plan).changes[0], desk.case)
    assert (desk.case.pins, offered(desk)) == ((Pin("U", 5, 5, "B"),), None)


def test_the_issued_rates_are_remembered_and_a_trifle_does_not_change_them(tab):
    case = with_stock(with_unit(eight_days(), "U", turndown_percent=50, turndown_cost=5), 1, 0, 800)
    desk = issued(tab, case)
    slow = desk.plan.schedule.turned_down["U"]
    desk.apply(with_stock(desk.case, 1, 0, 1000), "dip")  # full rate would now save 5, and the threshold is 6
    assert (offered(desk), desk.plan.schedule.turned_down["U"], desk.best.cost.total) == (None, slow, 50)
    desk.solve()
    assert offered(desk) == ["1 change saves 5", f"U stays at full rate on {slow[0]} Mar"]


def test_a_dip_may_use_half_of_a_working_margin_and_its_penalties_are_no_cost(tab):
    desk = issued(tab, with_margin(with_stock(eight_days(), 1, 0, 2000), 100))
    desk.apply(with_stock(desk.case, 0, 0, 960), "dip")
    assert (said(desk), offered(desk)) == ("The issued plan holds. It uses 40 t of the working margin.", None)
    desk.apply(with_stock(desk.case, 0, 0, 940), "dip")
    assert offered(desk) == ["1 change widens the margin, and costs 1,000", "U starts B sooner: on 4 Mar, not 5 Mar"]
    daily.decline(desk, desk.plan)
    assert offered(start(desk)) is None


def test_an_agreed_plan_from_a_file_is_completed_and_judged_like_an_issue(tab):
    desk = tab()
    desk.load(eight_days(agreed={"change_cost": 10, "schedule": {"U": list("AAA")}}))
    assert (said(finish(desk)), desk.draft.issued_plan.schedule) == ("The agreed plan holds. It ends on 3 Mar.", ISSUED)
    edit(desk, upliftments=[Upliftment(2, "A", 105)])
    assert said(desk).startswith("The agreed plan holds, but costs 50 more.")


def test_with_no_agreed_plan_a_broken_baseline_is_told():
    baseline = solve(eight_days()).plan
    assert baseline_break(baseline, with_stock(eight_days(), 0, 0, 900)) == ""
    assert baseline_break(baseline, with_stock(eight_days(), 0, 0, 850)).endswith("50 t below its heel on 4 Mar.")
    assert baseline_break(baseline, eight_days(horizon=7)) == ""


def test_a_morning_as_planned_changes_nothing(desk):
    start(desk, 2)
    assert (str(desk.case.start_date), stocks(desk)) == ("2027-03-03", [600, 100, 1000, 0])
    assert (said(desk), offered(desk), desk.plan.schedule["U"]) == ("The issued plan holds.", None, tuple("AABBBB"))


def test_a_morning_follows_the_issued_plan_and_not_a_repair_that_was_only_offered(desk):
    worth(desk, 50)
    start(desk, 5)
    assert (desk.case.units[0].last_run, desk.case.agreed.schedule["U"]) == (LastRun("B", 1), tuple("BBB"))


def test_the_first_morning_issues_the_plan_and_new_days_are_planned_but_not_agreed(tab):
    desk = tab()
    desk.load(with_stock(eight_days(), 1, 0, 2000))
    finish(start(desk, 2, keep_end=False))
    assert (desk.case.horizon, said(desk)) == (8, "The issued plan holds. It ends on 8 Mar.")
    assert ([entry.kind for entry in daily.history(desk)], offered(desk)) == (["issue"], None)


def test_dips_stay_when_the_runs_are_corrected_and_the_other_tanks_follow(desk):
    start(desk)
    enter(desk, "dips", 0, "dip", 800)  # as planned, but measured
    enter(desk, "ran", 0, "1", "Stopped", "2 Mar 2027")
    assert (stocks(desk), desk.case.shutdowns) == ([800, 0, 1000, 0], (Shutdown("U", 1, 1),))
    rows = desk.draft.grid("today_dips").rows[:2]
    assert [(row["planned"], row["dip"], row["difference"]) for row in rows] == [(800, 800, 0), (100, None, -100)]
    enter(desk, "dips", 0, "dip", "")
    enter(desk, "ran", 0, "1", "B", "")
    assert (stocks(desk), desk.case.shutdowns, desk.case.units[0].last_run) == (
        [1000, 0, 800, 100],
        (),
        LastRun("B", 1),
    )


def test_a_dip_far_outside_its_tank_is_held_and_stops_the_morning_from_being_finished(desk):
    assert "above the tank's capacity" in enter(start(desk), "dips", 1, "dip", 8000)[0]
    daily.finish_morning(desk)
    assert (desk.draft.morning.filed, start(desk).case.horizon) == (False, 7)


TERN = Upliftment(1, "A", 100, name="Tern")


@pytest.mark.parametrize(
    ("column", "texts", "stock", "rest"),
    [
        ("status", ["Cancelled"], 200, None),
        ("status", ["Still waiting"], 200, TERN),
        ("status", ["Still waiting", 0, "5 Mar 2027", "6 Mar 2027"], 200, replace(TERN, day=3, until=4)),
        ("status", ["Partly lifted", 60], 140, replace(TERN, quantity=40)),
        ("lifted", [60], 140, replace(TERN, quantity=40)),
        ("lifted", [103], 97, None),
    ],
)
def test_what_became_of_an_upliftment(desk, column, texts, stock, rest):
    later = start(desk, 2).case.upliftments
    assert enter(desk, "cargoes", 0, column, *texts) == []
    assert (stocks(desk)[1], desk.case.upliftments) == (stock, (*filter(None, [rest]), *later))
    enter(desk, "cargoes", 0, "status", "Lifted")
    assert desk.case.upliftments == later


def test_partly_lifted_asks_how_much_and_the_rest_can_be_written_off(desk):
    later = start(desk, 2).case.upliftments
    assert "enter how much was lifted" in enter(desk, "cargoes", 0, "status", "Partly lifted")[0]
    assert enter(desk, "cargoes", 0, "lifted", 70) == enter(desk, "cargoes", 0, "rest_day", "") == []
    assert (stocks(desk)[1], desk.case.upliftments) == (130, later)


def test_a_correction_leaves_other_edits_of_the_morning_alone(desk):
    extra = Upliftment(4, "B", 5)
    edit(start(desk, 2), upliftments=[*desk.case.upliftments, extra])
    desk.apply(with_stock(desk.case, 1, 0, 990), "dip")
    enter(desk, "cargoes", 0, "status", "Still waiting")
    assert (desk.case.upliftments[0], desk.case.upliftments[-1], stocks(desk)[2]) == (TERN, extra, 990)


def test_a_waiting_cargo_that_is_edited_in_the_list_is_still_one_cargo(desk):
    later = start(desk, 2).case.upliftments
    enter(desk, "cargoes", 0, "lifted", 60)
    Browser(desk).enter("upliftments", 0, "day", "4 Mar 2027").send()
    assert desk.draft.grid("today_cargoes").rows[0]["rest_day"] == 2
    enter(desk, "cargoes", 0, "lifted", 70)
    assert desk.case.upliftments == (replace(TERN, day=2, quantity=30), *later)
    enter(edit(desk, upliftments=later), "cargoes", 0, "lifted", 75)
    assert desk.case.upliftments == later


def test_a_what_if_is_no_dip_and_reset_takes_back_only_that(desk):
    start(desk).apply(with_stock(desk.case, 1, 0, 1200), "what if")
    enter(desk, "dips", 0, "dip", 790)
    enter(desk, "ran", 0, "down", "2 Mar 2027")
    assert desk.draft.morning.dips == {(0, 0): 790}
    assert doubts(desk.case, desk.draft.morning) == [
        "The plan opens the B feed tank at 1,200 t. That is a what-if, and not a dip."
    ]
    desk.reset()
    assert (stocks(desk), desk.case.shutdowns) == ([790, 100, 1000, 0], (Shutdown("U", 1, 1),))
    assert events(desk.draft.morning) == ["U is down until 2 Mar"]


def test_what_stands_when_a_morning_is_finished_outlasts_a_reset(desk):
    rows = edit(start(desk), upliftments=[Upliftment(3, "A", 5)]).case.upliftments
    daily.finish_morning(desk)
    desk.reset()
    assert desk.case.upliftments == rows


def test_days_that_cannot_have_gone_as_issued_ask_for_a_dip_and_count_for_no_drift(desk):
    desk.apply(with_stock(desk.case, 0, 0, 700), "dip")
    assert (
        "Dip the A feed tank. What ran and was lifted would leave it 200 t below"
        in doubts(start(desk, 4).case, desk.draft.morning)[0]
    )
    enter(desk, "dips", 0, "dip", 130)
    assert (doubts(desk.case, desk.draft.morning), drifts(desk.case, daily.surveys(desk, []))) == ([], [])
    enter(desk, "cargoes", 0, "lifted", 1000)
    assert doubts(desk.case, desk.draft.morning)[0] == "Check Tern (A): 1,000 t is far more than was due."


def test_a_second_issue_in_one_morning_reports_the_changes_since_the_night(desk):
    enter(start(desk), "dips", 2, "dip", 2000)
    for dip in (500, 300):
        enter(desk, "dips", 0, "dip", dip)
        daily.issue(desk, finish(desk).plan)
    assert desk.draft.issued.changes == ("U starts B sooner: on 3 Mar, not 5 Mar",)
    assert daily.history(desk)[-1].summary["notes"] == ["U starts B sooner: on 3 Mar, not 4 Mar"]


def test_a_plan_that_has_run_down_is_lengthened_to_what_it_was(desk):
    assert (start(desk, 7).case.horizon, start(desk, keep_end=False).case.horizon) == (1, 8)


def test_a_pasted_table_of_stocks_counts_as_dips(desk):
    block = [["Stream", "Feed", "Finished"], ["A", "800", "95"]]
    Browser(start(desk)).post("enter", "today_dips", row=0, column="dip", block=block).send()
    assert [row["dip"] for row in desk.draft.grid("today_dips").rows] == [800, 95, None, None]


def test_drift_allows_for_stops_and_outlasts_a_rename_a_correction_and_a_restart(desk, tab):
    for feed, stopped in ((780, False), (760, True), (999, False)):
        if start(desk) and stopped:
            enter(desk, "ran", 0, "1", "Stopped")
        enter(desk, "dips", 0, "dip", feed)
        enter(desk, "dips", 2, "dip", 1000)
        daily.finish_morning(desk)
    enter(desk, "dips", 0, "dip", 540)
    desk.apply(Renaming({"A": "Light"}).case(desk.case), "rename")
    later = tab()
    found = drifts(later.case, daily.surveys(later, daily.history(later)))
    assert [(d.place, d.dips, d.total, d.daily, d.steady) for d in found] == [
        ((0, 0), 3, -60, -20, True),
        ((1, 0), 3, 0, 0, False),
    ]
    assert later.draft.morning.ran == {"U": ("Light",)}
    assert daily.history(later)[2].summary["notes"][0] == "U was stopped on 2 Mar, in place of A"


def test_one_bad_dip_among_small_ones_is_no_drift(desk):
    for miss in (1, 2, 300, 1):
        enter(desk, "dips", 2, "dip", stocks(start(desk))[2] + miss)
    assert [(d.total, d.steady) for d in drifts(desk.case, daily.surveys(desk, daily.history(desk)))] == [(304, False)]


def test_a_plant_that_changes_shape_keeps_its_issued_plan_and_moves_on(desk):
    enter(start(desk), "dips", 0, "dip", 810)
    desk.apply(add_stream(desk.case, "C", "B"), "add")
    assert (desk.draft.morning, said(desk)) == (None, "The issued plan holds.")
    assert len(start(desk).draft.grid("today_dips").rows) == 6


def test_another_browser_carries_on_from_the_journal(desk, tmp_path):
    enter(start(desk), "dips", 0, "dip", 810)
    daily.finish_morning(desk)
    other = Desk(Autosave(tmp_path, "colleague"))
    [latest] = other.store.journal.ends(5)
    daily.take_up(other, latest)
    assert (other.case, other.draft.routine, daily.history(other)) == (
        desk.case,
        desk.draft.routine,
        daily.history(desk),
    )


def test_what_is_filed_while_the_database_is_locked_is_written_later(desk):
    start(desk)
    with closing(sqlite3.connect(desk.store.path, isolation_level=None)) as db:
        desk.autosave.trouble = "so that it does not wait long"
        db.execute("BEGIN IMMEDIATE")
        daily.finish_morning(desk)
        assert ([entry.kind for entry in daily.history(desk)], bool(desk.autosave.trouble)) == (
            ["issue", "morning"],
            True,
        )
    desk.save()
    assert (desk.autosave.trouble, desk.store.journal.ends(5)[0].kind) == (None, "morning")


def test_a_new_plant_is_not_solved_or_compared_until_it_is_asked_for(tab):
    desk = tab()
    desk.step("start", Draft(eight_days(), eight_days(), building=True))
    desk.apply(with_stream(desk.case, "A", arrival_rate=7), "edit")
    later = tab()
    assert (desk.job, later.job, later.plan) == (None, None, None)
    later.solve()
    assert (finish(later).baseline.case.streams[0].arrival_rate, later.changed) == (7, False)


def test_the_version_2_database_opens_in_the_middle_of_a_morning(tmp_path):
    """Never regenerate the fixture: it stands for the databases that users already have."""
    shutil.copy(FIXTURES / "scenarios_v2.db", tmp_path / FILE_NAME)
    desk = Desk(Autosave(tmp_path, "mornings"))
    assert (said(desk), stocks(desk), desk.draft.morning.dips) == (
        "The issued plan holds, but costs 2,000 more. The chief cause is shortfall.",
        [780, 40, 1000, 0],
        {(0, 0): 780},
    )
    assert events(desk.draft.morning) == [
        "U was stopped on 2 Mar, in place of A",
        "U is down until 3 Mar",
        "Tern (A): partly lifted, 60 t of 100 t, the rest due on 3 Mar",
    ]
    history = daily.history(desk)
    assert [(d.place, d.dips, d.total) for d in drifts(desk.case, daily.surveys(desk, history))] == [((0, 0), 2, -20)]
    assert load("stocks", "Tank;Stock (m3)\nT-1;900", desk.case).case.streams[0].tanks[0].stock == 711
    [entry] = desk.store.scenarios()
    assert decode_draft(desk.store.scenario(entry.id).routine).routine == desk.draft.routine
    daily.take_up(desk, history[0])
    assert (desk.case.start_date, desk.plan.schedule) == (eight_days().start_date, ISSUED)
