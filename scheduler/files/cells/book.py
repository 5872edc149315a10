"""What every kind of workbook shares: its sheets are read one at a time, when asked for, and within the limits."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from scheduler.files import limits
from scheduler.files.cells.allowance import SHEET_STEPS, Allowance, OverLimitError, refusing_damage
from scheduler.files.cells.filling import Filler
from scheduler.files.cells.sheet import Sheet
from scheduler.files.cells.styles import EPOCH_1900

Source = TypeVar("Source")
_BOOK_STEPS = 2 * SHEET_STEPS
_SMALL_SHEET_STEPS = SHEET_STEPS // 40  # a sheet this small is read, however large those before it were


class LazyBook(ABC, Generic[Source]):
    """Construction and `sheet` raise CaseError, whatever is wrong with the file. A source says where a sheet is."""

    def __init__(self, data: bytes, file_name: str) -> None:
        self.file_name = file_name
        self.titles: list[str] = []
        self.visible: list[str] = []
        self._epoch, self._left = EPOCH_1900, _BOOK_STEPS
        self._sources: dict[str, Source] = {}
        self._sheets: dict[str, Sheet] = {}
        with refusing_damage(file_name):
            self._open(data)

    def sheet(self, title: str) -> Sheet:
        if title not in self._sheets:
            source, steps = self._sources[title], min(SHEET_STEPS, max(self._left, _SMALL_SHEET_STEPS))
            in_book = f"{2 * limits.MAX_CELLS:,} cells in a workbook"
            allowance = Allowance() if steps == SHEET_STEPS else Allowance(steps, in_book)
            filler = Filler(Sheet(self.file_name, title or None), allowance, self._epoch)
            with refusing_damage(self.file_name):
                try:
                    self._fill(source, filler)
                    filler.finish()
                except OverLimitError as error:
                    filler.cut_short(str(error))
                finally:
                    self._left -= steps - allowance.left
            self._sheets[title] = filler.sheet
        return self._sheets[title]

    @abstractmethod
    def _open(self, data: bytes) -> None:
        """Read what the sheets share, and `_list` each of them."""

    @abstractmethod
    def _fill(self, source: Source, filler: Filler) -> None: ...

    def _list(self, title: str, source: Source, *, visible: bool = True) -> None:
        if len(self.titles) >= limits.MAX_SHEETS:
            raise OverLimitError(f"{limits.MAX_SHEETS} sheets")
        while title in self._sources:
            title = f"{title} ({len(self.titles) + 1})"
        self._sources[title] = source
        self.titles.append(title)
        if visible:
            self.visible.append(title)
