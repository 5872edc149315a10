"""Which sheet of a book holds the table, which kind of table it is, and in which row its headings stand."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduler.files.cells.opening import Book
from scheduler.files.cells.sheet import Sheet
from scheduler.files.meaning.columns import Columns
from scheduler.files.meaning.table import no_headings
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.dates import undated
from scheduler.files.sheets.headings import Shape
from scheduler.files.sheets.memory import Kept, Layout
from scheduler.files.sheets.questions import Choice, SheetView
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.words import first_few, fold, match_name, stem
from scheduler.files.table.header import Header, find_header, without_neighbours
from scheduler.files.table.outline import unfolded
from scheduler.model.errors import CaseError, show, suggest

_MEMORY = [Choice("use", "Use them"), Choice("forget", "Forget them, and ask again")]


class Located(NamedTuple):
    layout: Layout
    ask: Asker
    header: Header


class _Find(NamedTuple):
    kind: str
    header: Header
    strength: int
    """3 for a layout that the case knows, or else as `Shape.fit`."""
    columns: int


class Locator:
    def __init__(
        self, reader: Reader, book: Book, shapes: Mapping[str, Sequence[Shape]], layouts: Sequence[Layout]
    ) -> None:
        self._reader, self._book, self._shapes = reader, book, shapes
        self._layouts = [layout for layout in layouts if layout.quantity_unit == reader.unit]
        self._chosen: Kept = {}
        self._names = reader.own_names

    def locate(self, kind: str | None, title: str | None) -> Located | None:
        """None once the reader has been told why there is no table."""
        reader, kinds = self._reader, [Choice(name, name.capitalize()) for name in self._shapes]
        ask = Asker(reader, kind or "file")
        wanted = kind or ask.peek("table", "", kinds)
        among = [wanted] if wanted else list(self._shapes)
        if (sheet := self._sheet(ask, among, title)) is None:
            return None
        if sheet.cut_short:
            raise sheet.cut_short
        if sheet.title is not None:
            reader.notes.append(f"Read from the sheet {show(sheet.title)}.")
        given = ask.peek("headings", "")
        row = int(float(given)) if given else None
        finds = self._finds(sheet, among, row)
        found = _best(finds)
        top = str(found.header.row) if found else None
        ask("headings", "", sheet.place, "The headings are in row", "", default=top, lasting=False)
        if found is None:
            every = [layout for name in among for layout in self._shapes[name][: None if wanted else 1]]
            no_headings(reader, sheet, every)
            return None
        if kind is None:
            clear = found.strength or [other.columns for other in finds].count(found.columns) == 1
            doubt = "its headings do not show which table this is. Does it hold stocks, upliftments or last runs?"
            label, default = "Which table is this?", found.kind if clear else None
            if ask("table", "", sheet.place, label, doubt, kinds, default=default, lasting=False) is None:
                reader.account.views.append(SheetView(sheet, range(found.header.top, found.header.row + 1)))
                return None
        return self._with_answers(found)

    def _with_answers(self, found: _Find) -> Located:
        layout = self._layout(found)
        if layout in self._layouts:
            ask, place = Asker(self._reader, found.kind), found.header.sheet.place
            if (
                ask("memory", "", place, "Answers kept for these headings", "", _MEMORY, default="use", lasting=False)
                == "use"
            ):
                layout = self._layouts[self._layouts.index(layout)]
        others = (other for other in self._layouts if other.table == found.kind and other != layout)
        earlier = {key: answer for other in others for key, answer in other.answers.items()}
        ask = Asker(self._reader, found.kind, layout.answers, earlier)
        return Located(replace(layout, answers=layout.answers | self._chosen), ask, found.header)

    def _layout(self, found: _Find) -> Layout:
        return Layout(found.kind, found.header.signature, self._reader.unit)

    def _finds(self, sheet: Sheet, kinds: Sequence[str], row: int | None = None) -> list[_Find]:
        finds = []
        for kind in kinds:
            shapes = self._shapes[kind]
            others = [layout for name, layouts in self._shapes.items() if name != kind for layout in layouts]
            known = [layout.headings for layout in self._layouts if layout.table == kind]
            part = without_neighbours(sheet, shapes, others)
            if header := find_header(part, shapes, self._names, known=known, row=row):
                below = [number for number in part.rows if number > header.row][:20]
                columns = Columns(
                    self._reader,
                    Asker(self._reader, ""),
                    unfolded(header, shapes, self._reader.names["stream"]),
                    shapes,
                    below,
                )
                taken = [column for column in columns.taken.values() if column in columns.shape.columns]
                finds.append(
                    _Find(kind, header, 3 if header.signature in known else columns.shape.fit(taken), len(taken))
                )
        return finds

    def _sheet(self, ask: Asker, kinds: Sequence[str], title: str | None) -> Sheet | None:
        """The sheet asked for, or the one named for the table, or the only one that has its headings."""
        book, place = self._book, self._reader.file_name
        if len(book.titles) < 2 and not (title and any(book.titles)):
            return book.sheet(book.titles[0]) if book.titles else Sheet(place)
        if title is not None:
            if (named := match_name(title, book.titles)) is None:
                self._reader.fault(place, f"there is no sheet {show(title)}. {suggest(title, book.titles)}")
            return book.sheet(named) if named else None
        choices, likely = [Choice(name) for name in book.titles], self._likely(kinds)
        among = " | ".join(sorted(map(fold, likely)))
        kept = [
            name
            for name, found in likely.items()
            if found
            and any(o == self._layout(found) and o.answers.get(("sheet", among, "")) == name for o in self._layouts)
        ]
        default = next(iter(kept or likely)) if len(kept or likely) == 1 else None
        doubt = f"the sheets {first_few([show(name) for name in likely])} could each be meant. Which is it?"
        chosen = ask("sheet", "", place, "Which sheet?", doubt, choices, default=default, lasting=False)
        if ask.turn("sheet", "") and _are_unlike(list(likely)):
            self._chosen = {("sheet", among, ""): chosen}
        return None if chosen is None else book.sheet(chosen)

    def _likely(self, kinds: Sequence[str]) -> dict[str, _Find | None]:
        book = self._book
        named = [name for name in book.visible if len(kinds) == 1 and stem(name) == stem(kinds[0])]
        finds, error = {}, None
        for name in named or book.visible or book.titles:
            try:
                if found := _best(self._finds(book.sheet(name), kinds)):
                    finds[name] = found
            except CaseError as caught:
                error = error or caught
        ranks = {
            name: (min(found.strength, 2), 0 if found.strength else found.columns) for name, found in finds.items()
        }
        if error and not any(found.strength for found in finds.values()):
            raise error
        if error:
            self._reader.notes.append(f"A sheet was passed over. {error.problems[0]}")
        likely = [name for name in finds if ranks[name] == max(ranks.values())] or (named or book.titles)[:1]
        return {name: finds.get(name) for name in likely}


def _are_unlike(titles: Sequence[str]) -> bool:
    """Whether a choice among sheets holds tomorrow. Among days, months or versions, it does not."""
    bare = [re.sub(r"[\d\W]+", "", undated(title)) for title in titles]
    return len(set(bare)) == len(bare) > 1


def _best(finds: Sequence[_Find]) -> _Find | None:
    return max(
        finds, key=lambda f: (f.strength, -f.header.row * bool(f.strength), f.header.fit, f.columns), default=None
    )
