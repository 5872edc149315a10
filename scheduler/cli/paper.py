"""`blockout paper`."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Sequence
from itertools import takewhile

from scheduler.analysis.paper_table import report
from scheduler.analysis.paper_table.rerun import Rerun, paper_case, rerun_case
from scheduler.analysis.paper_table.table6 import TABLE_6
from scheduler.analysis.variants import unsolved
from scheduler.cli.console import ProgressLine, prepare_with_note, show, stop_on_ctrl_c, tell
from scheduler.cli.faults import INTERRUPTED, NO_SCHEDULE, Outcome
from scheduler.solvers.watch import MethodError

# Rows are printed as they come, so the columns cannot be fitted to them.
_WIDTHS = (4, 7, 7, 8, 8, 10, 6, 6, 5, 10, 12, 11, 12)


def run(args: Namespace, outcome: Outcome) -> None:
    numbers = list(dict.fromkeys(args.numbers or TABLE_6))
    if args.as_printed and args.method != "published":
        raise MethodError(f"Only the published method has bounds to leave as printed, and {args.method} was asked for.")
    for method in ("initial", args.method):
        prepare_with_note(method)
    options = {"method": args.method, "time_limit": args.time_limit, "as_printed": args.as_printed}
    reruns: list[Rerun] = []
    with stop_on_ctrl_c() as stop:
        for number in takewhile(lambda _: not stop.is_set(), numbers):
            nothing = unsolved(paper_case(number), args.method)
            rerun = failed = Rerun(number, nothing, nothing)
            with outcome.step(f"Case {number}"), ProgressLine() as line:
                rerun = rerun_case(number, **options, stop=stop, on_progress=line.show)
            reruns.append(rerun)
            if args.json:
                show(json.dumps(report.record(rerun) | ({"error": outcome.last_error} if rerun is failed else {})))
            elif args.markdown:
                tell(f"Case {number}: {rerun.result.status} ({len(reruns)} of {len(numbers)})")
            else:
                if len(reruns) == 1:
                    show(_headings())
                show(_aligned(report.cells(number, rerun)))
    if args.markdown:
        show(report.markdown(reruns))
    elif not args.json:
        for text in (report.KEY, *report.differences(reruns)):
            show("\n" + textwrap.fill(text, len(_aligned([""] * len(_WIDTHS)))))
    if len(reruns) < len(numbers):
        outcome.fail(INTERRUPTED, f"Stopped after {len(reruns)} of {len(numbers)} cases.")
    elif not all(rerun.result.plan for rerun in reruns):
        outcome.worsen(NO_SCHEDULE)


def _headings() -> str:
    spans = zip(report.MEASURES, _WIDTHS[1::2], _WIDTHS[2::2], strict=True)
    measures = " " * _WIDTHS[0] + "".join(f"  {f' {name} ':-^{paper + here}}" for name, paper, here in spans)
    return f"{measures.rstrip()}\n{_aligned(['Case', *['paper', 'here'] * len(report.MEASURES)])}"


def _aligned(cells: Sequence[str]) -> str:
    return " ".join(cell.rjust(width) for cell, width in zip(cells, _WIDTHS, strict=True))
