"""The steps of the daily routine, on a desk: issue a plan, decline a repair, start a morning and finish it.

Each is one step for Undo. One that no longer applies, because the desk has moved on since it was drawn, does nothing.
"""

import secrets
from collections.abc import Iterable
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import Any, Literal

from scheduler.analysis.drift import Reading, Survey, survey
from scheduler.analysis.issued import Issued, as_issued, covered_days, played, usual_change_cost
from scheduler.analysis.morning import Morning, begin
from scheduler.analysis.morning_words import events
from scheduler.analysis.overrule import pin_agreed_days
from scheduler.analysis.repair import Change, repair
from scheduler.analysis.roll import part_of
from scheduler.files.imports import Imported
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.store.database import decoding
from scheduler.store.journal import JournalEntry
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.draft import Draft
from scheduler.ui.state.stored import decode_draft, encode_draft

MEND_FIRST = "First mend or discard the marked cells."
_ENTRIES_READ = 800  # over a year of mornings and issues


def why_not_issue(desk: Desk) -> str:
    """Why the plan on show cannot be issued, or "" if it can."""
    plan, issued = desk.current, desk.draft.issued
    if plan is None:
        return "There is no plan for the present inputs yet."
    if desk.draft.waiting:
        return MEND_FIRST
    if not plan.valid:
        return "This plan breaks a rule. Mend it first."
    if issued and issued.at and issued.plan.case == plan.case and issued.plan.schedule == plan.schedule:
        return "This plan has been issued."
    return ""


def issue(desk: Desk, plan: Plan) -> None:
    """Make the plan on show the agreed plan, and file it. An open morning is finished with it."""
    with desk.lock:
        if _is_shown(desk, plan) and not why_not_issue(desk):
            desk.step("issue the plan", _issued(desk, desk.draft, plan))


def decline(desk: Desk, plan: Plan) -> None:
    """Put the issued plan back on show. The repair is offered again when it has more to give."""
    with desk.lock:
        draft, issued, kept = desk.draft, desk.draft.issued, desk.draft.issued_plan
        if _is_shown(desk, plan) and issued and kept:
            offered = repair(kept, plan)
            if offered and not desk.by_hand:
                draft = draft.with_routine(issued=replace(issued, declined=offered.saving))
            draft = replace(draft, plan=kept, anchor=None)
            desk.step("keep the issued plan", draft if draft.waiting else _finished(desk, draft))


def show_repair(desk: Desk) -> None:
    with desk.lock:
        if (issued := desk.draft.issued) and desk.best and desk.best.plan:
            draft = desk.draft.with_routine(issued=replace(issued, declined=None))
            desk.step("show the repair", replace(draft, plan=desk.best.plan, anchor=None))


def rule_out(desk: Desk, change: Change, case: Case) -> None:
    """Pin the days of one change as they were issued, so that the next repair does without it."""
    if desk.case == case:
        desk.apply(pin_agreed_days(case, change.unit, change.first_day, change.last_day), "rule out a change")


def start_morning(desk: Desk, case: Case, days: int, *, keep_end: bool) -> None:
    """Move on by some days of the issued plan. If there is none, the plan on show is issued first. Raises CaseError."""
    with desk.lock:
        if desk.case != case or desk.draft.waiting:
            return
        draft = desk.draft
        if not covered_days(case) and desk.current and desk.current.valid:
            draft = _issued(desk, draft, desk.current)
        if not (draft.issued and draft.issued_plan):
            return
        plan, issued, last = draft.issued_plan, draft.issued, draft.routine.morning
        rolled, morning = begin(plan, days, issued, last, keep_end=keep_end)
        draft = _finished(desk, draft).with_routine(
            issued=replace(issued, elapsed=issued.elapsed + days), morning=morning
        )
        fresh = Draft(rolled, rolled, routine=draft.routine)
        desk.step("start the morning", fresh.on_issued_plan(part_of(plan.schedule, days)))


def take_table(desk: Desk, table: Imported, verb: str = "load") -> None:
    """A table from a file or the clipboard. Once there has been a morning, its stocks are that morning's dips."""
    with desk.lock:
        label, morning = f"{verb} {table.kind}", desk.draft.morning
        if not (morning and table.kind == "stocks"):
            return desk.apply(table.case, label, replaces=table.kind.replace(" ", "_"))
        given = [(i, k) for i, k in morning.planned if ("streams", i, "tanks", k, "stock") in table.cells]
        dips = {**morning.dips, **{(i, k): table.case.streams[i].tanks[k].stock for i, k in given}}
        draft = desk.draft.without_held("today_dips").without_held("stocks")
        return desk.step(label, draft.with_morning(table.case, replace(morning, dips=dips)))


def finish_morning(desk: Desk) -> None:
    with desk.lock:
        if (morning := desk.draft.routine.morning) and not morning.filed and not desk.draft.waiting:
            desk.step("finish the morning", _finished(desk, desk.draft))


def history(desk: Desk) -> list[JournalEntry]:
    """This plan's issues and mornings, the oldest first. Raises StoreError."""
    return desk.autosave.history(desk.draft.routine.journal, _ENTRIES_READ)


def surveys(desk: Desk, entries: Iterable[JournalEntry]) -> list[Survey]:
    """Those of the entries, and of the present morning. Raises StoreError."""
    with decoding("The journal"):
        filed = [entry.summary["survey"] for entry in entries if entry.kind == "morning"]
        found = [Survey(one["number"], one["days"], [Reading(**row) for row in one["readings"]]) for one in filed]
    morning = desk.draft.routine.morning
    return [*found, survey(morning)] if morning and not morning.filed else found


def take_up(desk: Desk, entry: JournalEntry) -> None:
    """Carry on from an entry of the journal, as it was filed. Raises StoreError."""
    content = desk.store.journal.content(entry.id)
    with decoding("The journal's entry"):
        desk.step(f"open {entry.name}", decode_draft(content))


def _is_shown(desk: Desk, plan: Plan) -> bool:
    return desk.current is not None and (desk.current.case, desk.current.schedule) == (plan.case, plan.schedule)


def _issued(desk: Desk, draft: Draft, plan: Plan) -> Draft:
    case, earlier = plan.case, draft.issued
    chosen = case.agreed and (case.agreed.change_cost or (earlier and earlier.at))
    new = as_issued(plan, case.agreed.change_cost if case.agreed and chosen else usual_change_cost(case))
    changes = _changes(draft.issued_plan, plan)
    morning = draft.morning if earlier and not earlier.elapsed else None  # so this is the day's second issue
    today = _changes(_held_overnight(morning, case), plan) if morning else changes
    # No schedule can gain more against the new agreed plan than this one has, so the solver's bound carries over.
    result = draft.result if draft.result and draft.result.case == case else None
    if result and result.schedule == plan.schedule:
        bound = new.cost.total if result.proved else max(0.0, (result.lower_bound or 0) - plan.cost.replanning)
        result = replace(result, case=new.case, plan=new, lower_bound=bound)
    routine = replace(_finished(desk, draft).routine, issued=Issued(new, datetime.now(UTC), today))
    filed = Draft(new.case, new.case, new, result, new, routine=routine, kept=new)
    return _filed(desk, filed, "issue", changes)


def _changes(kept: Plan | None, plan: Plan) -> tuple[str, ...]:
    found = repair(kept, simulate(kept.case, plan.schedule)) if kept else None
    return tuple(change.text for change in found.changes) if found else ()


def _held_overnight(morning: Morning, case: Case) -> Plan:
    """The plan that the shifts held when the morning began, on these inputs."""
    told = morning.before.case.agreed
    agreed = told and replace(told, schedule=part_of(Schedule(told.schedule), morning.days))
    return played(replace(case, agreed=agreed), None, part_of(morning.before.schedule, morning.days))


def _finished(desk: Desk, draft: Draft) -> Draft:
    morning = draft.routine.morning
    if morning is None or morning.filed:
        return draft
    done = draft.with_routine(morning=replace(morning, filed=True))
    if done.origin != done.case:  # whatever stands when the morning is finished is no longer a what-if
        done = replace(
            done, origin=done.case, baseline=done.plan if done.plan and done.plan.case == done.case else None
        )
    return _filed(desk, done, "morning", events(morning), survey=asdict(survey(morning)))


def _filed(desk: Desk, draft: Draft, kind: Literal["issue", "morning"], notes: Iterable[str], **more: Any) -> Draft:
    case, morning = draft.case, draft.routine.morning
    when = {"date": case.start_date and case.start_date.isoformat(), "number": morning.number if morning else 0}
    summary = when | {"notes": list(notes)} | more
    entry = JournalEntry(secrets.token_hex(16), draft.routine.journal, kind, datetime.now(UTC), case.name, summary)
    draft = draft.with_routine(journal=entry.id)
    desk.autosave.unfiled.append((entry, encode_draft(draft)))
    return draft
