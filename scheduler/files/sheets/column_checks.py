"""Whether a table's columns can be trusted: none doubled, misspelt, missing or in another unit."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from scheduler.files.cells.sheet import Cell, column_letters
from scheduler.files.sheets.columns import DATE
from scheduler.files.sheets.headings import Column, Header, shape
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.rows import Rows
from scheduler.files.sheets.words import (
    first_few,
    fold,
    foreign_unit,
    is_foreign,
    is_total,
    is_unit,
    match_name,
    measures,
    split_heading,
    squeeze,
    unbracketed,
    unit_words,
)
from scheduler.model.errors import show, suggest

_COUNTERS = re.compile(r"|no|nr|row|id|index|line|week|wk|month|year")
_UNIT_HEADINGS = re.compile(r"(base|sales|qty|quantity|stock)?(units?(ofmeasure(ment)?)?|uo?m)|measure|einheit|")


def choose_positions(reader: Reader, header: Header) -> dict[Column, int]:
    """Where each column is. Between two candidates, Blockout's own word wins over an everyday one."""
    positions = {}
    for column in dict.fromkeys(header.matches.values()):
        found = [position for position, match in header.matches.items() if match == column]
        own = [p for p in found if column.is_titled(header.headings[p])]
        # A bare "Date" beside "Delivery date" is as likely to be the day of the order.
        positions[column], *others = found if column.named or column == DATE else own or found
        for other in map(header.heading, others):
            both = f"{other.quoted} and column {column_letters(positions[column])} could both be {show(column.title)}"
            reader.fault(other, f"{both}. Delete or rename the one that is not.")
    return positions


def extra_positions(header: Header) -> dict[Column, int]:
    """Where the shape's extra columns are. Between two candidates, Blockout's own word wins, and then the first."""
    extras = shape(header.shape.extras)
    others = [(extras.column(text), p, text) for p, text in header.headings.items() if p not in header.matches]
    ranked = sorted(others, key=lambda found: (bool(found[0] and found[0].is_titled(found[2])), -found[1]))
    return {column: position for column, position, _ in ranked if column}


def check_units(reader: Reader, header: Header, positions: dict[Column, int], rows: Rows, names: Sequence[str]) -> None:
    """A unit may stand in the heading, under it, in a title or a remark, or in the cells' number format."""
    own, label = reader.unit, unbracketed(reader.unit)

    def refuse(cell: Cell, measure: str) -> None:
        wanted = {"t": unit_words(own), "t/day": f"{unit_words(own)} a day", "%": "per cent"}.get(measure, measure)
        short = {"t": label, "t/day": f"{label}/day"}.get(measure, measure)
        reader.fault(cell, f"{cell.quoted} does not say {wanted}. Convert the figures if need be, and write ({short}).")

    unstated = False
    for column, position in positions.items():
        if column.measure is None:
            continue
        cell = header.heading(position)
        words, unit = split_heading(cell.text, own)
        if match_name(cell.text, [*header.shape.names, *column.exact]):
            unit = ""
        elif not unit and is_foreign(words, own):
            unit = words  # "Tonnes"
        elif squeeze(unit) in column.spellings and not (measures(unit, column.measure, own) or is_foreign(unit, own)):
            unit = ""  # "Level 0 (feed)"
        if rows.units and not unit:
            cell = header.cell(rows.units, position)
            unit = fold(cell.text).strip("()[]-–—= ")
        if unit and not measures(unit, column.measure, own):
            refuse(cell, column.measure)
        unstated |= not unit and column.measure == "t"
    sheet = header.sheet
    around = [*(number for number in sheet.rows if number < header.row), *rows.remarks] if unstated else []
    for cell in (Cell(sheet, number, *item) for number in around for item in sheet.rows[number].items()):
        if foreign_unit(cell.text, own) and isinstance(cell.value, str) and not match_name(cell.text, names):
            refuse(cell, "t")


def check_other_columns(reader: Reader, header: Header, positions: dict[Column, int], rows: Sequence[int]) -> None:
    """A column that is passed over may be a misspelling of one that matters, or may hold the quantities' unit."""
    sheet, streams = header.sheet, header.shape.names
    absent = [column for column in header.shape.columns if column not in positions]
    spellings = {word: column for column in absent for word in column.spellings}
    filled = {position for number in rows for position in sheet.rows[number]}
    measured = {position for column, position in positions.items() if column.measure == "t"}
    explained, unused = set[Column](), []
    for position in sorted((filled | header.headings.keys()) - set(positions.values())):
        cell, cells = (
            header.heading(position),
            [header.cell(row, position) for row in rows if position in sheet.rows[row]],
        )
        words = squeeze(split_heading(cell.text)[0])
        unknown = position not in header.matches and not is_total(cell.text)
        figures = unknown and any(is_figure(item.value, reader.unit) for item in cells)
        close = [spellings[word] for word in get_close_matches(words, spellings, 1, 0.75)] if unknown else []
        if figures and (level := re.fullmatch(r"(?:level|lvl|l)(\d+)", words)) and not streams:
            reader.fault(cell, f"the plant has no level {level[1]}. Count from level 0, the feed tanks.")
        elif close and (figures or any(close[0] in group for group in header.missing)):
            explained.add(close[0])
            reader.fault(cell, f"{cell.quoted} is not a known heading. Did you mean {show(close[0].title)}?")
        elif figures and streams and not (_COUNTERS.fullmatch(words) and (cell.text or position == 1)):
            explained.update(column for column in absent if column.named)
            what = f"{cell.quoted} is not a stream of this case" if cell.text else "these figures have no heading"
            reader.fault(cell, f"{what}. {suggest(cell.text, streams)}")
        elif figures and (defaulted := [show(column.title) for column in header.shape.optional if column in absent]):
            remedy = f"Rename it if it is {' or '.join(defaulted)}. If not, add that column, even if empty."
            reader.fault(cell, f"{cell.quoted} is not a known heading. {remedy}")
        elif cells:
            unused.append(cell.quoted if cell.text else column_letters(position))
            _check_unit_cells(reader, words, cells, beside_figures=position - 1 in measured)
    for group in header.missing:
        if explained.isdisjoint(group):
            wanted = " or ".join(show(column.title) for column in group[:3])
            found = first_few([show(text) for text in header.headings.values()])
            message = f"no column is headed {wanted}; found {found}. Add the column, or rename one."
            reader.fault(f"{sheet.place}, row {header.row}", message)
    if unused:
        reader.note(sheet, f"Not used: column{'s' * (len(unused) > 1)} {first_few(unused)}.")


def _check_unit_cells(reader: Reader, heading: str, cells: Sequence[Cell], *, beside_figures: bool) -> None:
    """A column gives the quantities' unit if its heading says so, or if it follows them and holds units alone."""
    texts, own = [fold(cell.text) for cell in cells], reader.unit
    if _UNIT_HEADINGS.fullmatch(heading) or (beside_figures and all(is_unit(text, own) for text in texts)):
        for cell, text in zip(cells, texts, strict=True):
            foreign = foreign_unit(text, own) or (text in ("l", "ltr") and not measures(text, "t", own))
            if foreign and not is_figure(cell.value):
                remedy = f"Convert this row's figures, and write {own}."
                reader.fault(cell, f"{cell.quoted} is not {unit_words(own)}. {remedy}")
