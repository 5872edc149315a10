"""What .xlsx and .xlsb share: the same parts, linked in the same way, in XML or in binary records."""

import re
from abc import abstractmethod
from collections.abc import Iterator

from scheduler.files import limits
from scheduler.files.cells.allowance import UNPACKED, Allowance, OverLimitError, for_settings, for_texts
from scheduler.files.cells.archive import Archive
from scheduler.files.cells.book import LazyBook
from scheduler.files.cells.filling import Filler
from scheduler.files.cells.styles import PLAIN, Style

_THREAD_PREFACE = re.compile(r"\A\[[^\n]*\]\s+[^\n]*linkid=870924\s+[^\n]*\n")  # Excel's notice to older versions


class Package(LazyBook[str]):
    def _open(self, data: bytes) -> None:
        self._archive, allowance = Archive(data), for_settings()
        self._styles: list[Style] = []
        self._striking: list[bool] = []
        """Whether each of the formats that a rule can apply strikes a cell through."""
        self._stale = False
        main = self._archive.main_part(allowance) or ""
        links = self._archive.links(main, allowance)
        for title, link, visible in self._read_book(main, allowance):
            if link and links[link].kind == "worksheet":
                self._list(title, links[link].part, visible=visible)
        usual = {kind: f"xl/{kind.lower()}{main[-4:]}" for kind in ("styles", "sharedStrings")}
        parts = usual | {link.kind: link.part for link in links.values() if link.part in self._archive}
        if parts["styles"] in self._archive:
            self._read_styles(parts["styles"], allowance)
        self._texts: list[str] = []
        self._more_texts = self._read_texts(parts["sharedStrings"], for_texts())
        self._texts_over: OverLimitError | None = None

    def _fill(self, source: str, filler: Filler) -> None:
        if self._archive.size(source) > limits.MAX_UNPACKED_BYTES:
            filler.stop_early(UNPACKED)
        self._read_sheet(source, filler)
        for kind, part in self._archive.links(source, filler.allowance).values():
            if kind == "comments" and part in self._archive:
                for row, column, text in self._read_comments(part, filler.allowance):
                    filler.remark(row, column, _THREAD_PREFACE.sub("", text))
            elif kind == "drawing" and part in self._archive:
                self._read_text_boxes(part, filler)

    def _style(self, index: int) -> Style:
        return self._styles[index] if 0 <= index < len(self._styles) else PLAIN

    def _strikes(self, index: int) -> bool:
        return 0 <= index < len(self._striking) and self._striking[index]

    def _text(self, index: int) -> str:
        """The shared texts are read only as far as they are needed."""
        if index < 0:
            raise IndexError(index)
        while index >= len(self._texts):
            if self._texts_over:
                raise self._texts_over
            try:
                self._texts.append(next(self._more_texts))
            except OverLimitError as error:
                self._texts_over = error
        return self._texts[index]

    def _read_text_boxes(self, part: str, filler: Filler) -> None:
        row = column = 1
        for element in self._archive.elements(part, ("from", "txBody"), filler.allowance):
            if element.tag == "from":
                row, column = (int(element.findtext(name) or 0) + 1 for name in ("row", "col"))
            elif element.tag == "txBody":
                lines = ("".join(run.text or "" for run in line.iter("t")) for line in element.iter("p"))
                filler.remark(row, column, "\n".join(lines))

    @abstractmethod
    def _read_book(self, part: str, allowance: Allowance) -> Iterator[tuple[str, str, bool]]:
        """Sets the epoch and `_stale`, and gives each sheet's title, its link's id and whether it is visible."""

    @abstractmethod
    def _read_styles(self, part: str, allowance: Allowance) -> None:
        """Sets `_styles` and `_striking`."""

    @abstractmethod
    def _read_texts(self, part: str, allowance: Allowance) -> Iterator[str]: ...

    @abstractmethod
    def _read_sheet(self, part: str, filler: Filler) -> None: ...

    @abstractmethod
    def _read_comments(self, part: str, allowance: Allowance) -> Iterator[tuple[int, int, str]]: ...
