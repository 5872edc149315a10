"""A sheet as it is, marked with what was taken from where."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from scheduler.files.cells.sheet import as_text, column_letters
from scheduler.files.sheets.questions import SheetView
from scheduler.model.errors import Problem
from scheduler.model.words import counted

_MOST_ROWS, _MOST_COLUMNS, _LONGEST = 200, 60, 200


def show_sheets(views: Sequence[SheetView], problems: Sequence[Problem], key: str) -> str:
    """One sheet at a time, at first the one with a fault. Gives the place of the one on show."""
    if not views:
        return ""
    by_title = {view.sheet.title or "": view for view in views}
    view = next((v for v in views if any(problem.place.startswith(v.sheet.place) for problem in problems)), views[0])
    if len(by_title) > 1:
        view = by_title[st.selectbox("Sheet", by_title, list(by_title.values()).index(view), key=f"{key}_view")]
    st.html(sheet_html(view))
    return view.sheet.place


def sheet_html(view: SheetView) -> str:
    """Of a long sheet, the first rows, and then those that were left out."""
    sheet, counts = view.sheet, set(view.rows) - view.left_out.keys()
    numbers = list(sheet.rows)
    numbers = numbers[:_MOST_ROWS] + [number for number in numbers[_MOST_ROWS:] if number not in counts][:_MOST_ROWS]
    every = sorted({position for number in numbers for position in sheet.rows[number]})
    positions = every[:_MOST_COLUMNS]
    tops = "".join(
        f'<th class="{"taken" * (p in view.columns)}">{column_letters(p)}{" (hidden)" * (p in sheet.hidden_columns)}'
        f"<b>{escape(view.columns.get(p, ''))}</b></th>"
        for p in positions
    )
    lines = [f"<tr><th></th>{tops}<th></th></tr>"]
    for number in numbers:
        row, kind = sheet.rows[number], "heading" if number in view.heading_rows else "data" * (number in counts)
        cells: list[str] = []
        for position in positions:
            text, spot = escape(as_text(row.get(position))[:_LONGEST]), (number, position)
            marks = {"taken": bool(kind) and position in view.columns, "struck": spot in sheet.struck}
            style = " ".join(name for name, marked in marks.items() if marked)
            if len(row) == 1 and text and not kind:  # a title runs on, as it does in a spreadsheet
                cells.append(f'<td colspan="{len(positions) - len(cells)}" class="{style} title">{text}</td>')
                break
            cells.append(
                f'<td class="{style}" title="{escape(sheet.remarks.get(spot, "")[:_LONGEST]) or text}">{text}</td>'
            )
        why = (
            f"Left out: {view.left_out[number]}"
            if number in view.left_out
            else "Hidden" * (number in sheet.hidden_rows)
        )
        lines.append(
            f'<tr class="{kind}"><th>{number}</th>{"".join(cells)}'
            f'<td class="why" title="{escape(why)}">{escape(why)}</td></tr>'
        )
    beyond = {"row": len(sheet.rows) - len(numbers), "column": len(every) - len(positions)}
    more = " and ".join(counted(count, f"more {noun}") for noun, count in beyond.items() if count)
    table = f'<div class="sheet" tabindex="0"><table>{"".join(lines)}</table></div>'
    return table + (f"<small>Not shown here: {more}.</small>" if more else "")
