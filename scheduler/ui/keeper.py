"""Saving a tab's draft, so that it outlives a refresh or a restart and never overwrites another tab's work.

A browser has one draft, which all its tabs open. A tab that edits a version which another tab has since changed
carries on in a branch: a draft of its own, named in the tab's address.
"""

import secrets
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

from scheduler.files.store import Conflict, Store, StoreError
from scheduler.ui.draft import Draft, Settings, decode, encode, first_draft

_KEPT = timedelta(days=400)  # as long as the cookie that names a draft
_SPARE_BRANCH = "00000000"


class Keeper:
    def __init__(self, folder: Path, browser: str, branch: str | None = None) -> None:
        self._folder, self._browser = folder, browser
        self.branch = branch
        self.trouble: str | None = None
        """Why the draft is not being saved, if it is not."""
        self.notice: str | None = None
        self.split = False
        """Whether this tab has branched, and the planner has yet to say which version they want."""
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

    def read(self) -> tuple[Draft, Settings] | None:
        """The saved draft, if there is one. One that cannot be read is left alone, and a spare takes its place."""
        try:
            store = self.store
        except StoreError as error:
            self.trouble = _unsaved(error)
            return None
        try:
            found = self._fetch(store)
        except ValueError:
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
        self._revision, self._work = (found[0], _work(found[1])) if found else (0, _work(first_draft()))
        return (found[1], found[2]) if found else None

    def behind(self) -> bool:
        """Whether another tab has changed the draft since this one read or wrote it."""
        try:
            found = self._fetch(self.store, unless=self._revision)
        except ValueError:
            return False
        return found is not None and _work(found[1]) != self._work

    def write(self, draft: Draft, settings: Settings) -> None:
        try:
            try:
                self._put(draft, settings)
            except Conflict:
                self._put_after_conflict(draft, settings)
            self.trouble = None
        except StoreError as error:
            self.trouble = _unsaved(error)

    def rejoin(self) -> tuple[Draft, Settings] | None:
        """Go back to the draft from which this tab branched, and return what it holds now."""
        self.branch, self.split = self._parent, False
        return self.read()

    def stay_apart(self) -> None:
        self.split = False

    def _put_after_conflict(self, draft: Draft, settings: Settings) -> None:
        try:
            theirs = self._fetch(self.store)
        except ValueError:
            theirs = None
        if theirs and _work(theirs[1]) in (self._work, _work(draft)):
            self._revision = theirs[0]  # the other tab only solved, or made the same change
        elif theirs and _work(draft) == self._work:
            return  # this tab only solved
        else:
            self._parent, self.branch, self.split, self._revision = self.branch, secrets.token_hex(8), True, 0
        self._put(draft, settings)

    def _put(self, draft: Draft, settings: Settings) -> None:
        self._revision = self.store.save_draft(self.id, encode(draft, settings), self._revision)
        self._work = _work(draft)

    def _fetch(self, store: Store, unless: int | None = None) -> tuple[int, Draft, Settings] | None:
        row = store.load_draft(self.id)
        return (row[1], *decode(row[0])) if row and row[1] != unless else None


def _work(draft: Draft) -> object:
    """The part of a draft that a solve cannot bring back."""
    return draft.case, draft.origin, draft.typed, draft.plan.schedule if draft.anchor and draft.plan else None


def _unsaved(error: StoreError) -> str:
    return f"Your draft is not being saved, so a refresh would lose it. {error}"


@cache
def _open(folder: Path) -> Store:
    store = Store(folder)
    store.prune_drafts(datetime.now(UTC) - _KEPT)
    return store
