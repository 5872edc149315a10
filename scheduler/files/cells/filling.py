"""A sheet being filled from a workbook. Each kind of workbook says what it finds, and this keeps the limits."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice

from scheduler.files import limits
from scheduler.files.cells.allowance import CELL_STEPS, CELLS, Allowance, OverLimitError
from scheduler.files.cells.arithmetic import Span, worked_out
from scheduler.files.cells.sheet import Hours, Percent, Sheet, Uncalculated, Value
from scheduler.files.cells.styles import EPOCH_1900, PLAIN, Struck, Style, shown

Stored = str | float | bool | date | None
Place = tuple[int, int]

_FORMULA_STEPS = 10  # to work one out, and one more for each of its characters
_LONGEST_FORMULA = 200  # that is kept


class Filler:
    """Rows and columns count from 1. Any method may raise OverLimitError."""

    def __init__(self, sheet: Sheet, allowance: Allowance, epoch: datetime = EPOCH_1900) -> None:
        self.sheet, self.allowance, self._epoch = sheet, allowance, epoch
        self._cells = self._characters = 0
        self._over: str | None = None
        self._doubts: dict[Place, tuple[str, bool]] = {}
        self._ruled: list[Span] = []
        self._hidden_rows: list[Span] = []
        self._numbers: list[int] = []
        self._has_results = False
        """Whether some formula has a result besides 0 or an empty text."""

    def expect(self, cells: int) -> None:
        """A sheet that is known to be too large is read no further than its first rows."""
        if cells > limits.MAX_CELLS:
            self.stop_early(CELLS)

    def stop_early(self, limit: str) -> None:
        self._over = self._over or limit

    def put(self, row: int, column: int, stored: Stored, style: Style = PLAIN) -> None:
        value = self._value(stored, style)
        if value == "":
            return
        if row < 1 or column < 1:
            raise ValueError("There is no such cell.")
        if column > limits.MAX_COLUMNS:
            self.stop_early(f"{limits.MAX_COLUMNS} columns")
            return
        sheet = self.sheet
        if row not in sheet.rows:
            if len(sheet.rows) >= (limits.FIRST_ROWS if self._over else limits.MAX_SHEET_ROWS):
                raise OverLimitError(self._over or f"{limits.MAX_SHEET_ROWS:,} rows")
            sheet.rows[row] = {}
        self._cells += 1
        if self._cells > limits.MAX_CELLS:
            raise OverLimitError(CELLS)
        if isinstance(value, str):
            self._count(value)
        elif style.unit and not isinstance(value, date | Hours):
            sheet.shown_in[row, column] = style.unit
        sheet.rows[row][column] = value
        if style.struck or isinstance(stored, Struck):
            sheet.struck.add((row, column))

    def put_formula(self, row: int, column: int, stored: Stored, style: Style, formula: str, *, stale: bool) -> None:
        """`stale` says that the file's writer asks for the formula to be calculated on opening."""
        formula = f"={formula.removeprefix('=')}"[:_LONGEST_FORMULA] if formula else "=…"
        if stored == "" or (stored == 0 and stored is not False):
            self._doubts[row, column] = formula, stale
        elif stored is not None:
            self._has_results = True
        self.put(row, column, Uncalculated(formula) if stored is None else stored, style)

    def trust_if_calculated(self) -> None:
        """If some formula has a result, the writer calculates after all, and none of its results is stale."""
        if self._has_results:
            self._doubts = {place: (formula, False) for place, (formula, _) in self._doubts.items()}

    def merge(self, span: Span) -> None:
        top, left, bottom, right = span
        if bottom > top:
            self.sheet.merges.setdefault(left, []).append((top, bottom))
        if right > left:
            self.sheet.across[top, left] = min(right, max(left, limits.MAX_COLUMNS))

    def hide_rows(self, first: int, last: int) -> None:
        self._hidden_rows.append((first, 1, last, limits.MAX_COLUMNS))

    def hide_columns(self, first: int, last: int) -> None:
        columns = range(max(first, 1), min(last, limits.MAX_COLUMNS) + 1)
        self.allowance.spend(len(columns) // 20)
        self.sheet.hidden_columns.update(columns)

    def strike_by_rule(self, span: Span) -> None:
        self._ruled.append(span)

    def remark(self, row: int, column: int, text: str) -> None:
        if text := text.strip():
            earlier = self.sheet.remarks.get((row, column))
            self.sheet.remarks[row, column] = self._count(f"{earlier}\n{text}" if earlier else text)

    def cannot_see(self, what: str) -> None:
        if what not in self.sheet.unseen:
            self.sheet.unseen += (what,)

    def finish(self) -> None:
        """Settle all that needs every cell to have been read."""
        if self._over:
            raise OverLimitError(self._over)
        sheet, self._numbers = self.sheet, sorted(self.sheet.rows)
        self._settle_formulas()
        self._tidy()
        for span in self._hidden_rows:
            sheet.hidden_rows.update(self._rows_in(span))
        for span in set(self._ruled):
            sheet.maybe_struck.update(self._filled(span))

    def cut_short(self, limit: str) -> None:
        sheet = self.sheet
        sheet.cut_short = sheet.too_large(self._over or limit)
        sheet.rows = dict(islice(sheet.rows.items(), limits.FIRST_ROWS))
        sheet.struck = {place for place in sheet.struck if place[0] in sheet.rows}
        sheet.shown_in = {place: unit for place, unit in sheet.shown_in.items() if place[0] in sheet.rows}
        self._tidy()

    def _value(self, stored: Stored, style: Style) -> Value:
        if isinstance(stored, bool):
            return str(stored).upper()
        if isinstance(stored, int | float):
            return shown(stored, style, self._epoch)
        if isinstance(stored, str) and type(stored) in (str, Struck):
            return str(stored).strip()
        return "" if stored is None else stored

    def _count(self, text: str) -> str:
        self._characters += len(text)
        if self._characters > limits.MAX_CHARACTERS:
            raise OverLimitError(f"{limits.MAX_CHARACTERS:,} characters")
        return text

    def _tidy(self) -> None:
        sheet = self.sheet
        sheet.rows = {number: dict(sorted(row.items())) for number, row in sorted(sheet.rows.items())}
        sheet.hidden_columns &= {column for row in sheet.rows.values() for column in row}
        self._numbers = list(sheet.rows)
        for spans in sheet.merges.values():
            spans.sort()

    def _rows_in(self, span: Span) -> list[int]:
        rows = self._numbers[bisect_left(self._numbers, span[0]) : bisect_right(self._numbers, span[2])]
        self.allowance.spend(len(rows) // CELL_STEPS)
        return rows

    def _filled(self, span: Span) -> Iterator[Place]:
        for number in self._rows_in(span):
            row = self.sheet.rows[number]
            self.allowance.spend(len(row) // (2 * CELL_STEPS))
            yield from ((number, column) for column in row if span[1] <= column <= span[3])

    def _settle_formulas(self) -> None:
        """A 0 or an empty text stands in for the result if arithmetic says so, or cannot say and the file is stale."""
        whole, share = self.allowance, self.allowance.left // 4
        self.allowance = Allowance(share)
        empty = {place for place in self._doubts if place[1] not in self.sheet.rows.get(place[0], {})}

        def figures(span: Span) -> Iterator[float]:
            if span[:2] in empty:
                raise ValueError("This may be an empty text.")
            for row, column in self._filled(span):
                value = self.sheet.rows[row][column]
                if isinstance(value, str | date | Hours) or self._doubts.get((row, column), ("", False))[1]:
                    raise ValueError("This is not known to be a plain number.")
                yield value / 100 if isinstance(value, Percent) else value

        for place, (formula, stale) in sorted(self._doubts.items()):
            try:
                self.allowance.spend(_FORMULA_STEPS + len(formula))
                result = worked_out(formula, figures)
            except OverLimitError:
                result = None
            if result is None:
                stands_in = stale and not (place in empty and '""' in formula)
            else:
                stands_in = place in empty or abs(result) > 1e-6
            del self._doubts[place]
            if stands_in:
                self.put(*place, Uncalculated(formula))
        whole.spend(share - max(0, self.allowance.left))
        self.allowance = whole
