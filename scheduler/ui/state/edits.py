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
from scheduler.grids.grid import Grid
from scheduler.grids.lines import lines_of
from scheduler.grids.reading import Typed
from scheduler.model.errors import CaseError, show
from scheduler.ui.state.desk import Desk, Remark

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
    block: Sequence[Sequence[str]] = ()
    """The texts entered from that cell on, or those of the rows removed."""
    decimal: DecimalMark = "point"
    dates: Order = "dmy"
    confirmed: bool = False


def receive(desk: Desk, messages: Iterable[Mapping[str, Any]]) -> None:
    with desk.together():
        for edit in (Edit(**message) for message in messages):
            if not desk.count(edit.source, edit.number):  # first, so that an edit that fails is not sent for ever
                continue
            try:
                _apply(desk, edit)
            except CaseError as error:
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
    if grid is None or not _in_time(desk, grid, edit):
        return _refuse(desk, edit, "the table changed before it arrived. Do it again if it still holds")
    lines, label = lines_of(grid, desk.draft.held.get(edit.grid)), f"edit {grid.title[0].lower()}{grid.title[1:]}"
    notes: list[str] = []
    if edit.action == "remove":
        del lines[edit.row : edit.row + len(edit.block)]
    elif table := pasting.imported(grid, edit.block, Conventions(edit.decimal, edit.dates)):
        desk.apply(table.case, f"paste {table.kind}", replaces=table.kind.replace(" ", "_"))
        return desk.remark(Remark(edit.grid, [preview(grid.case, table).summary, *table.notes]))
    else:
        manner = Typed("", edit.decimal, edit.dates, edit.confirmed)
        lines, notes = pasting.entered(grid, lines, (edit.row, edit.column), edit.block, manner)
    desk.enter(desk.draft.with_lines(edit.grid, grid, lines), label)
    return desk.remark(Remark(edit.grid, notes, warning=True)) if notes else None


def _in_time(desk: Desk, grid: Grid, edit: Edit) -> bool:
    """A list's rows are known by position alone, so nobody else may have changed any list since the grid was drawn."""
    others = [source for source, count in desk.clock.items() if edit.seen.get(source) != count]
    return grid.layout == edit.layout and (grid.rows_are != "listed" or others in ([], [edit.source]))


def _refuse(desk: Desk, edit: Edit, reason: str) -> None:
    texts = first_few([show(text) for row in edit.block for text in row if text])
    what = f"Deleting the row with {texts}" if edit.action == "remove" else f"Your entry of {texts or 'an empty cell'}"
    desk.remark(Remark(None, [f"{what} was not taken, because {reason}."], warning=True))
