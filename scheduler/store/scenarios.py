"""Scenarios and working drafts, kept in SQLite in the user's data folder.

Every row has a revision. A write names the revision that the writer last saw, and is refused with `Conflict` if the
row has changed since, so that two tabs never overwrite each other silently.
"""

import json
import os
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any, Literal, get_args

from platformdirs import user_data_path

from scheduler.files.schedules import decode_schedule, encode_schedule
from scheduler.model.case import Case
from scheduler.model.errors import show
from scheduler.model.limits import MAX_TITLE_LENGTH
from scheduler.model.schedule import Schedule, check_fit
from scheduler.model.simulation import simulate
from scheduler.store.database import StoreError, check, damaged, decoding, stamp, transaction
from scheduler.store.journal import Journal

FILE_NAME = "blockout.db"
Quality = Literal["optimal", "feasible", "broken", "unsolved"]
_ENTRY = "id, name, revision, saved_at, cost, quality"
_CONTENT = ("case_json", "schedule_json", "cost", "quality", "routine_json")


class Conflict(StoreError):
    """The row was changed or deleted after the caller read it."""


class NameTaken(StoreError):
    """Another scenario has that name."""


@dataclass(frozen=True)
class ScenarioEntry:
    """A scenario as a list shows it. `cost` is None if it has no schedule."""

    id: int
    name: str
    revision: int
    saved_at: datetime
    cost: float | None
    quality: Quality


@dataclass(frozen=True)
class Scenario:
    entry: ScenarioEntry
    case: Case
    schedule: Schedule | None
    routine: dict[str, Any] | None = None
    """The issued plan and the morning that it was saved with, in the dashboard's own form."""


def data_dir() -> Path:
    """The folder that BLOCKOUT_DATA_DIR names, or else the user's data folder."""
    chosen = os.environ.get("BLOCKOUT_DATA_DIR")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("blockout", appauthor=False)


class Store:
    """Safe to share between threads and processes. Construction and every method raise StoreError on failure."""

    def __init__(self, folder: Path | None = None, *, patience: float | None = None) -> None:
        self.path = (folder or data_dir()) / FILE_NAME
        self.journal = Journal(self.path)
        check(self.path, patience)

    def scenarios(self) -> list[ScenarioEntry]:
        """Every scenario, the latest saved first."""
        with transaction(self.path) as db:
            rows = db.execute(f"SELECT {_ENTRY} FROM scenarios ORDER BY saved_at DESC, id DESC").fetchall()
        return [self._entry(row) for row in rows]

    def scenario(self, scenario_id: int) -> Scenario:
        with transaction(self.path) as db:
            row = _scenario_row(db, scenario_id)
        entry = self._entry(row)
        with decoding(f"Scenario {show(entry.name)}"):
            case = Case.from_dict(json.loads(row["case_json"]))
            schedule = None if row["schedule_json"] is None else decode_schedule(json.loads(row["schedule_json"]))
            if schedule is not None:
                check_fit(case, schedule)
            routine = None if row["routine_json"] is None else dict(json.loads(row["routine_json"]))
            return Scenario(entry, replace(case, name=entry.name), schedule, routine)

    def add_scenario(
        self, name: str, case: Case, schedule: Schedule | None = None, *, proved: bool = False, routine: object = None
    ) -> ScenarioEntry:
        """Save under a new name. `proved` says that the schedule is proved optimal."""
        case = replace(case, name=name.strip())
        content = _content(case, schedule, proved, routine)
        with transaction(self.path, write=True) as db:
            _check_free(db, case.name)
            return self._insert(db, case.name, content)

    def replace_scenario(
        self,
        entry: ScenarioEntry,
        case: Case,
        schedule: Schedule | None = None,
        *,
        proved: bool = False,
        routine: object = None,
    ) -> ScenarioEntry:
        """Save over a scenario, unless it has changed since `entry` was read."""
        content = _content(replace(case, name=entry.name), schedule, proved, routine)
        with transaction(self.path, write=True) as db:
            _check_unchanged(db, entry)
            db.execute(
                "UPDATE scenarios SET case_json = ?, schedule_json = ?, cost = ?, quality = ?, routine_json = ?, "
                "saved_at = ?, revision = revision + 1 WHERE id = ?",
                (*content, _now(), entry.id),
            )
            return self._entry(_scenario_row(db, entry.id))

    def rename_scenario(self, entry: ScenarioEntry, name: str) -> ScenarioEntry:
        name = replace(self.scenario(entry.id).case, name=name.strip()).name  # a case's rules for names apply
        with transaction(self.path, write=True) as db:
            _check_unchanged(db, entry)
            _check_free(db, name, entry.id)
            db.execute("UPDATE scenarios SET name = ?, revision = revision + 1 WHERE id = ?", (name, entry.id))
            return self._entry(_scenario_row(db, entry.id))

    def duplicate_scenario(self, scenario_id: int) -> ScenarioEntry:
        """A copy, named "... (copy)", "... (copy 2)" and so on."""
        with transaction(self.path, write=True) as db:
            row, taken = _scenario_row(db, scenario_id), _names(db)
            endings = (" (copy)" if n == 1 else f" (copy {n})" for n in count(1))
            names = (row["name"][: MAX_TITLE_LENGTH - len(ending)] + ending for ending in endings)
            name = next(name for name in names if name.casefold() not in taken)
            return self._insert(db, name, tuple(row[column] for column in _CONTENT))

    def delete_scenario(self, entry: ScenarioEntry) -> None:
        with transaction(self.path, write=True) as db:
            _check_unchanged(db, entry)
            db.execute("DELETE FROM scenarios WHERE id = ?", (entry.id,))

    def load_draft(self, key: str, *, patience: float | None = None) -> tuple[dict[str, Any], int] | None:
        """A draft's content and revision. The content is the dashboard's own, and carries its own version."""
        with transaction(self.path, patience=patience) as db:
            row = db.execute("SELECT * FROM drafts WHERE key = ?", (key,)).fetchone()
        if row is None:
            return None
        with decoding("The working draft"):
            return dict(json.loads(row["content_json"])), int(row["revision"])

    def save_draft(self, key: str, content: Mapping[str, Any], revision: int, *, patience: float | None = None) -> int:
        """Save over the given revision, 0 for a new draft, and return the next. A pruned draft is saved afresh."""
        text = json.dumps(dict(content))
        with transaction(self.path, write=True, patience=patience) as db:
            row = db.execute("SELECT revision FROM drafts WHERE key = ?", (key,)).fetchone()
            if row and row["revision"] != revision:
                raise Conflict("The working draft", "another tab has changed it. Load that version, or keep both.")
            db.execute(
                "INSERT OR REPLACE INTO drafts (key, revision, saved_at, content_json) VALUES (?, ?, ?, ?)",
                (key, revision + 1, _now(), text),
            )
        return revision + 1

    def prune_drafts(self, before: datetime, *, keep: int = 100) -> int:
        """Delete the drafts last saved before a time, except the latest `keep` of all. Returns how many went."""
        with transaction(self.path, write=True, patience=0) as db:
            return db.execute(
                "DELETE FROM drafts WHERE saved_at < ? "
                "AND key NOT IN (SELECT key FROM drafts ORDER BY saved_at DESC LIMIT ?)",
                (stamp(before), keep),
            ).rowcount

    def _insert(self, db: sqlite3.Connection, name: str, content: tuple[Any, ...]) -> ScenarioEntry:
        db.execute(
            f"INSERT INTO scenarios (name, revision, saved_at, {', '.join(_CONTENT)}) VALUES (?, 1, ?, ?, ?, ?, ?, ?)",
            (name, _now(), *content),
        )
        return self._entry(db.execute(f"SELECT {_ENTRY} FROM scenarios WHERE name = ?", (name,)).fetchone())

    def _entry(self, row: sqlite3.Row) -> ScenarioEntry:
        typed = isinstance(row["name"], str) and isinstance(row["cost"], float | None)
        try:
            saved_at = datetime.fromisoformat(row["saved_at"])
        except (TypeError, ValueError):
            raise damaged(self.path) from None
        if not typed or row["quality"] not in get_args(Quality):
            raise damaged(self.path)
        return ScenarioEntry(row["id"], row["name"], row["revision"], saved_at, row["cost"], row["quality"])


def _scenario_row(db: sqlite3.Connection, scenario_id: int) -> sqlite3.Row:
    row: sqlite3.Row | None = db.execute("SELECT * FROM scenarios WHERE id = ?", (scenario_id,)).fetchone()
    if row is None:
        raise Conflict("Scenario", "it has been deleted in another tab. Choose one from the list.")
    return row


def _check_unchanged(db: sqlite3.Connection, entry: ScenarioEntry) -> None:
    if _scenario_row(db, entry.id)["revision"] != entry.revision:
        raise Conflict(
            f"Scenario {show(entry.name)}",
            "another tab has changed it, so it has been left alone. Look at it again, or use a new name.",
        )


def _names(db: sqlite3.Connection) -> dict[str, int]:
    return {str(row["name"]).casefold(): row["id"] for row in db.execute("SELECT id, name FROM scenarios")}


def _check_free(db: sqlite3.Connection, name: str, own_id: int | None = None) -> None:
    if _names(db).get(name.casefold(), own_id) != own_id:
        raise NameTaken("Name", f"a scenario is already called {show(name)}. Choose another name.")


def _content(case: Case, schedule: Schedule | None, proved: bool, routine: object) -> tuple[Any, ...]:
    """The values of `_CONTENT`."""
    inputs, rest = json.dumps(case.to_dict()), None if routine is None else json.dumps(routine)
    if schedule is None:
        return inputs, None, None, "unsolved", rest
    plan = simulate(case, schedule)
    quality: Quality = "broken" if not plan.valid else "optimal" if proved else "feasible"
    return inputs, json.dumps(encode_schedule(plan.schedule)), plan.cost.total, quality, rest


def _now() -> str:
    return stamp(datetime.now(UTC))
