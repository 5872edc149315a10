"""Saving a tab's draft, so that it outlives a refresh or a restart and never overwrites another tab's work.

A browser has one draft, which all its tabs open. A tab that edits a version which another tab has since changed
carries on in a branch: a draft of its own, named in the tab's address.
"""

import secrets
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from scheduler.store.database import Locked, StoreError, Unreadable
from scheduler.store.journal import JournalEntry
from scheduler.store.scenarios import Conflict, Store
from scheduler.ui.state.draft import Draft, first_draft
from scheduler.ui.state.stored import DamagedDraft, Saved, decode, encode

_KEPT = timedelta(days=400)  # as long as the cookie that names a draft
_SPARE_BRANCH = "00000000"
_PATIENCE, _PATIENCE_IN_TROUBLE = 2.0, 0.05  # seconds to wait for a lock, while the planner waits too


class Autosave:
    def __init__(self, folder: Path, browser: str, branch: str | None = None) -> None:
        self._folder, self._browser = folder, browser
        self.branch = branch
        self.trouble: str | None = None
        """Why the draft is not being saved, if it is not."""
        self.notice: str | None = None
        self.split = False
        """Whether this tab has branched, and the planner has yet to say which version they want."""
        self.unfiled: list[tuple[JournalEntry, dict[str, Any]]] = []
        """Entries for the journal, with their content. Each is written ahead of the draft that refers to it."""
        self._parent = branch
        self._revision = 0
        self._work = _work(first_draft())

    @property
    def id(self) -> str:
        return f"{self._browser}/{self.branch}" if self.branch else self._browser

    @property
    def store(self) -> Store:
        """Raises StoreError if the database cannot be used."""
        return _open(self._folder)

    def read(self) -> Saved | None:
        """The saved draft, if there is one. One that is damaged is left alone, and a spare takes its place.

        Raises Locked, since the draft is then there to be waited for.
        """
        try:
            found = self._fetch()
        except (Unreadable, DamagedDraft):
            self.notice = (
                "Your earlier draft could not be read: it is damaged, or a newer Blockout wrote it. "
                "It has been left as it is, and this is another."
            )
            self._revision, self._work = 0, _work(first_draft())
            if self.branch == _SPARE_BRANCH:
                self.branch = secrets.token_hex(8)
                return None
            self.branch = _SPARE_BRANCH
            return self.read()
        except Locked:
            raise
        except StoreError as error:
            self.trouble = _unsaved(error)
            return None
        self._revision, self._work = (found[0], _work(found[1].draft)) if found else (0, _work(first_draft()))
        return found[1] if found else None

    def catch_up(self) -> Saved | None:
        """What another tab has saved, if it has changed the draft since this one read or wrote it."""
        with suppress(StoreError, DamagedDraft):
            if (found := self._fetch(unless=self._revision)) and _work(found[1].draft) != self._work:
                self._revision, self._work = found[0], _work(found[1].draft)
                return found[1]
        return None

    def write(self, saved: Saved) -> None:
        try:
            while self.unfiled:
                self.store.journal.add(*self.unfiled[0], patience=self._patience)
                del self.unfiled[0]
            try:
                self._put(saved)
            except Conflict:
                self._put_after_conflict(saved)
            self.trouble = None
        except StoreError as error:
            self.trouble = _unsaved(error)

    def history(self, last: str | None, most: int) -> list[JournalEntry]:
        """The journal up to an entry, with any that have yet to be written. Raises StoreError."""
        waiting, latest = {entry.id: entry for entry, _ in self.unfiled}, list[JournalEntry]()
        while last in waiting:
            latest.insert(0, waiting[last])
            last = latest[0].parent
        return [*self.store.journal.chain(last, most, patience=self._patience), *latest] if last else latest

    def rejoin(self) -> Saved | None:
        """Go back to the draft from which this tab branched, and return what it holds now. Raises Locked."""
        own, self.branch = self.branch, self._parent
        try:
            saved = self.read()
        except Locked as error:
            self.branch, self.notice = own, str(error)
            raise
        self.split = False
        return saved

    def stay_apart(self) -> None:
        self.split = False

    def _put_after_conflict(self, saved: Saved) -> None:
        try:
            theirs = self._fetch()
        except (Unreadable, DamagedDraft):
            theirs = None
        if theirs and _work(theirs[1].draft) in (self._work, _work(saved.draft)):
            self._revision = theirs[0]  # the other tab only solved, or made the same change
        elif theirs and _work(saved.draft) == self._work:
            return  # this tab only solved
        else:
            self._parent, self.branch, self.split, self._revision = self.branch, secrets.token_hex(8), True, 0
        self._put(saved)

    def _put(self, saved: Saved) -> None:
        self._revision = self.store.save_draft(self.id, encode(saved), self._revision, patience=self._patience)
        self._work = _work(saved.draft)

    def _fetch(self, unless: int | None = None) -> tuple[int, Saved] | None:
        row = self.store.load_draft(self.id, patience=self._patience)
        return (row[1], decode(row[0])) if row and row[1] != unless else None

    @property
    def _patience(self) -> float:
        return _PATIENCE_IN_TROUBLE if self.trouble else _PATIENCE


def _work(draft: Draft) -> object:
    """The part of a draft that a solve cannot bring back."""
    own = draft.plan.schedule if draft.anchor and draft.plan else None
    return draft.case, draft.origin, draft.held, own, draft.routine.journal, draft.routine.morning


def _unsaved(error: StoreError) -> str:
    return f"Your draft is not being saved, so a refresh would lose it. {error}"


@cache
def _open(folder: Path) -> Store:
    store = Store(folder, patience=_PATIENCE)
    with suppress(StoreError):  # a database that is read-only or busy can still be read
        store.prune_drafts(datetime.now(UTC) - _KEPT)
    return store
