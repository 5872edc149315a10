"""The journal: every issued plan and every finished morning. Entries are only ever added.

Each names the entry that it follows. So one plan's history is a chain, and an Undo or a second planner starts a branch.
"""

import json
import sqlite3
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from scheduler.store.database import StoreError, decoding, stamp, transaction

_COLUMNS = "id, parent, kind, saved_at, name, summary_json"


@dataclass(frozen=True)
class JournalEntry:
    id: str
    parent: str | None
    kind: Literal["issue", "morning"]
    saved_at: datetime
    name: str
    """The case's."""
    summary: dict[str, Any]
    """What lists and charts need. Its shape is the dashboard's own, like a draft's."""


class Journal:
    """Every method raises StoreError on failure."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def add(self, entry: JournalEntry, content: dict[str, Any], *, patience: float | None = None) -> None:
        """`content` is the whole draft. Adding an entry again does nothing."""
        head = entry.id, entry.parent, entry.kind, stamp(entry.saved_at), entry.name
        with transaction(self._path, write=True, patience=patience) as db:
            db.execute(
                f"INSERT OR IGNORE INTO journal ({_COLUMNS}, content_json) VALUES (?, ?, ?, ?, ?, ?, ?)",
                (*head, json.dumps(entry.summary), json.dumps(content)),
            )

    def chain(self, last: str | None, most: int, *, patience: float | None = None) -> list[JournalEntry]:
        """That entry and those before it, the oldest first."""
        entries: list[JournalEntry] = []
        with transaction(self._path, patience=patience) as db:
            while len(entries) < most and (
                row := db.execute(f"SELECT {_COLUMNS} FROM journal WHERE id = ?", (last,)).fetchone()
            ):
                entries.append(_entry(row))
                last = row["parent"]
        return entries[::-1]

    def ends(self, most: int) -> list[JournalEntry]:
        """The entries that no other follows, the latest first: where each plan on the server has got to."""
        query = f"SELECT {_COLUMNS} FROM journal j WHERE NOT EXISTS (SELECT 1 FROM journal WHERE parent = j.id)"
        with transaction(self._path) as db:
            return list(map(_entry, db.execute(f"{query} ORDER BY saved_at DESC LIMIT ?", (most,))))

    def content(self, entry_id: str) -> dict[str, Any]:
        with transaction(self._path) as db:
            row = db.execute("SELECT content_json FROM journal WHERE id = ?", (entry_id,)).fetchone()
        if row is None:
            raise StoreError("The journal", "this entry has not been saved yet. Try again in a moment.")
        with decoding("The journal's entry"):
            return dict(json.loads(row[0]))


def _entry(row: sqlite3.Row) -> JournalEntry:
    with decoding("The journal"):
        when, summary = datetime.fromisoformat(row["saved_at"]), dict(json.loads(row["summary_json"]))
        return JournalEntry(row["id"], row["parent"], row["kind"], when, str(row["name"]), summary)
