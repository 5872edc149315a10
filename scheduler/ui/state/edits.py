"""What the browser's grids send, applied to the desk once each and in order.

The browser numbers its edits and sends every one until the desk's clock shows that it has arrived. So an edit outlives
an interrupted run, a dropped connection and a restart. assets/outbox.js is the other end.
"""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from scheduler.files.preview import preview
from scheduler.files.sheets.conventions import Conventions, DecimalMark, Order
from scheduler.files.sheets.words import first_few
from scheduler.grids import pasting
from scheduler.grids.lines import lines_of
from scheduler.grids.reading import Typed
from scheduler.model.errors import CaseError, show
from scheduler.ui.state import daily
from scheduler.ui.state.desk import Desk, Remark

_MOST_FAULTS = 500  # more than anyone would mend cell by cell, and each is tried again after every edit
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Edit:
    source: str
    """One loading of one tab."""
    number: int
    action: Literal["enter", "remove", "discard", "undo", "redo"]
    grid: str = ""
    layout: str = ""
    seen: Mapping[str, int] = field(default_factory=dict)
    """With `layout`, what the grid showed: the desk's clock as it was then."""
    row: int = 0
    column: str = ""
    place: str = ""
    """The cell in words, as it was then."""
    block: Sequence[Sequence[str]] = ()
    """The texts entered from that cell on, or those of the rows removed."""
    decimal: DecimalMark = "point"
    grouping: str = ","
    dates: Order = "dmy"
    confirmed: bool = False
    wide: bool = False
    """Whether the grid showed its extra columns."""

    @property
    def manner(self) -> Typed:
        """Charts and costs are written as 1,200.5 in every browser, so a decimal comma is never quite safe."""
        familiar = {self.grouping, "."} if self.decimal == "point" else {self.grouping}
        return Typed("", self.decimal, self.dates, self.confirmed, "".join(sorted({",", "."} - familiar)))


def receive(desk: Desk, messages: Iterable[Mapping[str, Any]]) -> None:
    with desk.together():
        for edit in (Edit(**message) for message in messages):
            if not desk.clock.is_new(edit.source, edit.number):  # counted first, or a failing edit would come back
                continue
            try:
                _apply(desk, edit)
            except CaseError as error:
                desk.clock.rows_moved()  # the browser has been showing the block
                desk.remark(Remark(edit.grid, ["Nothing was pasted.", *map(str, error.problems)], warning=True))
            except Exception:
                _log.exception("An edit failed")
                _refuse(desk, edit, "of a fault in Blockout. The server's log has the details")


def _apply(desk: Desk, edit: Edit) -> None:
    if edit.action in ("undo", "redo"):
        return desk.undo() if edit.action == "undo" else desk.redo()
    if edit.action == "discard":
        return desk.discard(edit.grid)
    grid = desk.draft.grid(edit.grid)
    if grid is None or grid.layout != edit.layout or not desk.clock.in_time(grid, edit.source, edit.seen):
        return _refuse(desk, edit, "the table changed before it arrived. Do it again if it still holds")
    lines, label = lines_of(grid, desk.draft.held.get(edit.grid)), f"edit {grid.title[0].lower()}{grid.title[1:]}"
    notes: list[str] = []
    if grid.rows_are == "listed" and edit.action == "enter" and pasting.own_headings(grid, edit.block):
        desk.clock.rows_moved()  # the browser has been showing the headings as a row
    if edit.grid == "today_cargoes":
        desk.clock.rows_moved()  # it may add or remove an upliftment
    if edit.action == "remove":
        del lines[edit.row : edit.row + len(edit.block)]
    elif table := pasting.imported(grid, edit.block, Conventions(edit.decimal, edit.dates)):
        desk.clock.rows_moved()
        daily.take_table(desk, table, "paste")
        return desk.remark(Remark(edit.grid, [preview(grid.case, table).summary, *table.notes]))
    else:
        lines, notes = pasting.entered(grid, lines, (edit.row, edit.column), edit.block, edit.manner, wide=edit.wide)
    desk.enter(desk.draft.with_lines(edit.grid, grid, lines, _MOST_FAULTS), label)
    if effects := grid.notes(desk.case):  # a quick typist has not yet read those of the edit before
        notes += [*effects, *(said for old in desk.remarks if old.grid == edit.grid for said in old.sentences)]
    return desk.remark(Remark(edit.grid, notes, warning=True)) if notes else None


def _refuse(desk: Desk, edit: Edit, reason: str) -> None:
    texts = first_few([show(text) for row in edit.block for text in row if text]) or "nothing"
    what = f"Deleting {texts} from" if edit.action == "remove" else f"Your entry of {texts} in"
    desk.remark(Remark(None, [f"{what} {edit.place or 'a table'} was not taken, because {reason}."], warning=True))
