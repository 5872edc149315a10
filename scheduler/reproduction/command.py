"""`blockout paper`."""

import json
import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from itertools import takewhile

from scheduler.cli.arguments import EXIT_STATUSES, add_time_limit
from scheduler.cli.console import ProgressLine, prepare_with_note, show, stop_on_ctrl_c, tell
from scheduler.cli.faults import INTERRUPTED, NO_SCHEDULE, Outcome
from scheduler.files.samples import sample_case
from scheduler.reproduction import report
from scheduler.reproduction.rerun import SEARCHES, Rerun, rerun_cases
from scheduler.reproduction.table6 import TABLE_6
from scheduler.solvers.result import Result
from scheduler.solvers.watch import MethodError

# Rows are printed as they come, so the columns cannot be fitted to them.
_WIDTHS = (4, 7, 7, 8, 8, 10, 6, 6, 5, 10, 12, 11, 12)


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = EXIT_STATUSES
    parser.add_argument("numbers", nargs="*", type=_number, metavar="NUMBER", help="cases from 1 to 25 (default: all)")
    parser.add_argument("--method", choices=SEARCHES, default=SEARCHES[0], help="default: %(default)s")
    add_time_limit(parser)
    parser.add_argument(
        "--as-printed",
        choices=("upliftment", "spillage"),
        help="leave one of the paper's bounds uncorrected, to see which optima it loses; the search proves nothing",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--markdown", action="store_true", help="print the table as Markdown")
    form.add_argument("--json", action="store_true", help="print one line of JSON for each case, and nothing else")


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
            unsolved = Result(sample_case(f"case_{number:02}"), args.method, "unknown", None, 0.0, 0.0, 0)
            rerun = failed = Rerun(number, unsolved, unsolved)
            with outcome.step(f"Case {number}"), ProgressLine() as line:
                rerun = next(rerun_cases([number], **options, stop=stop, on_progress=line.show), failed)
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


def _number(text: str) -> int:
    if text.lstrip("0") not in map(str, TABLE_6):
        raise ArgumentTypeError(f"{text!r} is not one of the paper's cases. Give a number from 1 to {len(TABLE_6)}")
    return int(text)


def _headings() -> str:
    spans = zip(report.MEASURES, _WIDTHS[1::2], _WIDTHS[2::2], strict=True)
    measures = " " * _WIDTHS[0] + "".join(f"  {f' {name} ':-^{paper + here}}" for name, paper, here in spans)
    return f"{measures.rstrip()}\n{_aligned(['Case', *['paper', 'here'] * len(report.MEASURES)])}"


def _aligned(cells: Sequence[str]) -> str:
    return " ".join(cell.rjust(width) for cell, width in zip(cells, _WIDTHS, strict=True))
