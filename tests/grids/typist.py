"""Types into grids as the dashboard does, without a desk or a browser."""

from dataclasses import replace

from scheduler import Pin, sample_case
from scheduler.grids.lines import lines_of
from scheduler.grids.pasting import entered
from scheduler.grids.reading import Typed
from scheduler.ui.state.draft import Draft

LUBE = replace(sample_case("lube_plant"), pins=[Pin("Dewaxing", 1, 2, "SN150"), Pin("Extraction", 9, 9, None)])
BRITISH, AMERICAN, GERMAN = Typed("", "point", "dmy"), Typed("", "point", "mdy"), Typed("", "comma", "dmy")


class Typist:
    def __init__(self, case, key, plan=None, manner=BRITISH):
        self.draft, self.key, self.manner, self.notes = Draft(case, case, plan), key, manner, []

    @property
    def case(self):
        return self.draft.case

    @property
    def faults(self):
        held = self.draft.held.get(self.key)
        return {(fault.row, fault.column): fault for fault in held.faults} if held else {}

    def paste(self, row, column, block, *, wide=False):
        grid = self.draft.grid(self.key)
        texts = [["" if cell is None else str(cell) for cell in cells] for cells in block]
        lines, self.notes = entered(
            grid, lines_of(grid, self.draft.held.get(self.key)), (row, column), texts, self.manner, wide=wide
        )
        self.draft = self.draft.with_lines(self.key, grid, lines).retried()
        return self

    def type(self, row, column, text):
        return self.paste(row, column, [[text]])
