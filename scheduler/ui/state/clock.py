"""Tells an edit that is new from one sent again, and one that is in time from one whose row has since moved."""

from collections.abc import Mapping

from scheduler.grids.catalogue import LISTS
from scheduler.grids.grid import Grid
from scheduler.grids.inputs import dated_list
from scheduler.grids.lines import lines_of
from scheduler.ui.state.draft import Draft

_SOURCES_KEPT = 16
_ROWS, _RUNS = "rows", "runs"


class Clock:
    """Counts the edits from each browser tab, and the times that rows or runs have moved in a way no tab foresaw."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self.counts = dict(counts)
        """Replaced at each change and never altered, so a reader may keep it."""

    def is_new(self, source: str, number: int) -> bool:
        """Also counts the edit."""
        if number <= self.counts.get(source, 0):
            return False
        others = [pair for pair in self.counts.items() if pair[0] != source]
        self.counts = dict([*others, (source, number)][-_SOURCES_KEPT:])
        return True

    def in_time(self, grid: Grid, source: str, seen: Mapping[str, int]) -> bool:
        """Runs and the rows of a list are known by position alone, so nothing else may have moved them since."""
        unseen = {other for other, count in self.counts.items() if seen.get(other) != count}
        return grid.rows_are == "fixed" or unseen <= {source, _RUNS if grid.rows_are == "listed" else _ROWS}

    def rows_moved(self) -> None:
        self._tick(_ROWS)

    def note_change(self, before: Draft, after: Draft) -> None:
        """For a change that no grid made."""
        if any(_moved(key, before, after) for key in LISTS):
            self._tick(_ROWS)
        if (before.plan and before.plan.schedule) != (after.plan and after.plan.schedule):
            self._tick(_RUNS)

    def _tick(self, source: str) -> None:
        self.is_new(source, self.counts.get(source, 0) + 1)


def _moved(key: str, *drafts: Draft) -> bool:
    """Whether a place in a list now holds another row. One row that differs where it stands has only been edited."""
    old, new = (lines_of(dated_list(draft.case, LISTS[key]), draft.held.get(key)) for draft in drafts)
    differing = sum(one.stored != other.stored for one, other in zip(old, new, strict=False))
    return len(new) > len(old) or differing > (len(new) == len(old))
