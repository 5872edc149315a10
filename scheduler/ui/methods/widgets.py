"""What the two halves of the paper's methods page share."""

from collections.abc import Collection, Sequence
from html import escape

import streamlit as st

from scheduler.model.words import amount
from scheduler.solvers.api import is_prepared
from scheduler.solvers.result import Progress

NAMES = {"initial": "Initial solution", "published": "Published search", "dfbb": "Default", "milp": "MILP"}

_TIME_LIMITS = (1, 3, 10, 30, 60)
_STYLE = """<style>
.method-figures { overflow-x: auto; font-variant-numeric: tabular-nums; }
.method-figures table { border-collapse: collapse; width: 100%; font-size: 0.875rem; }
.method-figures th, .method-figures td {
    padding: 0.2rem 0.6rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #8883;
}
.method-figures th { font-weight: 600; }
.method-figures th[colspan] { text-align: center; border-left: 1px solid #8883; }
.method-figures .words { text-align: left; }
.method-figures .marked { background: #E69F0033; font-weight: 600; }
.method-figures.paired tr:not(:first-child) > :nth-child(even), .method-figures.paired td:nth-child(even) {
    border-left: 1px solid #8883;
}
</style>"""


def time_limit_box(label: str, seconds: float, key: str) -> float:
    return st.selectbox(label, _TIME_LIMITS, _TIME_LIMITS.index(int(seconds)), key=key, width=140)


def search_progress(doing: str, method: str, latest: Progress | None, done: int, total: int) -> None:
    if not is_prepared(method):
        detail = "preparing the method. The first time, it is compiled for this computer"
    elif latest is None:
        detail = "starting"
    else:
        best = "no schedule yet" if latest.cost is None else f"best cost {amount(latest.cost)}"
        detail = f"{best}, bound {amount(latest.lower_bound)}, {latest.nodes:,} nodes, {latest.seconds:.1f} s"
    st.progress(done / total, f"**{doing}** ({done + 1} of {total}): {detail}")


def figures_table(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    text_columns: int = 0,
    pairs: Sequence[str] = (),
    marked: Collection[tuple[int, int]] = (),
) -> None:
    """Figures set to the right. Each of `pairs` heads two columns after the first. `marked` is by (row, column)."""

    def line(tag: str, row: int, cells: Sequence[str]) -> str:
        kinds = ["marked" if (row, at) in marked else "words" if at < text_columns else "" for at in range(len(cells))]
        tagged = (f'<{tag} class="{kind}">{escape(cell)}</{tag}>' for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(tagged)}</tr>"

    spans = "".join(f'<th colspan="2">{escape(pair)}</th>' for pair in pairs)
    head = (f"<tr><th></th>{spans}</tr>" if pairs else "") + line("th", -1, headings)
    body = "".join(line("td", row, cells) for row, cells in enumerate(rows))
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    st.html(f'{_STYLE}<div class="method-figures{" paired" * bool(pairs)}">{table}</div>')
