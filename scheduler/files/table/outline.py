"""Tables in outline, where one column holds both a stream and, under it, its days or tanks. Pivots are often so."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from scheduler.files.cells.sheet import Row, as_text
from scheduler.files.sheets.conventions import DecimalMark
from scheduler.files.sheets.headings import Shape
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.vocabulary import PIVOT_CORNER
from scheduler.files.sheets.words import fold, is_total, match_name
from scheduler.files.table.header import Header


def unfolded(header: Header, shapes: Sequence[Shape], streams: Sequence[str]) -> Header:
    """The table with its streams moved to a column of their own, if it is in outline. Otherwise it is unchanged.

    A row that heads a group has no figures, or else the sums of its group.
    """
    first, rows = min(header.headings), header.sheet.rows
    below = [number for number, row in rows.items() if number > header.row and first in row]
    names = {number: match_name(re.sub(r"^\w+: *", "", as_text(rows[number][first])), streams) for number in below}
    labels = [number for number in below if names[number] or not is_total(as_text(rows[number][first]))]
    inner = next((c for s in shapes if _is_long(s) for c in s.columns if c.holds in ("day", "tank")), None)
    pivot = PIVOT_CORNER.fullmatch(fold(header.headings[first]))
    said = (column for position, column in header.matches.items() if not (pivot and position == first))
    if not (inner and any(names.values())) or any(
        column.holds in ("stream", "unit") or column.named for column in said
    ):
        return header
    groups: list[list[int]] = []
    for number in labels:
        if bool(names[number]) == bool(names[labels[0]]):
            groups.append([])
        groups[-1].append(number)
    if not all(members and _heads(rows[top], [rows[n] for n in members], first) for top, *members in groups):
        return header
    place, cells = max(position for row in rows.values() for position in row) + 1, dict(rows)
    for number in (top for top, *_ in groups):
        cells[number] = {first: rows[number][first]}
    for number, name in names.items():
        if name:
            cells[number] = {p: value for p, value in cells[number].items() if p != first} | {place: name}
    corner = inner.title if pivot else header.headings[first]
    headings = header.headings | {first: corner, place: "Stream"}
    return replace(header, sheet=replace(header.sheet, rows=cells), headings=headings)


def _is_long(layout: Shape) -> bool:
    return not layout.spread and any(column.holds == "stream" for column in layout.columns)


def _heads(top: Row, members: Sequence[Row], first: int) -> bool:
    def adds_up(position: int, mark: DecimalMark) -> bool:
        whole, *parts = (number_readings(as_text(row.get(position, 0))) for row in (top, *members))
        figures = [readings.get(mark, math.nan) for readings in (whole, *parts)]
        return math.isclose(figures[0], sum(figures[1:]))

    return any(all(adds_up(position, mark) for position in top if position != first) for mark in get_args(DecimalMark))
