"""Every command and flag."""

import argparse
import glob
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from scheduler.analysis.paper_table.rerun import SEARCHES
from scheduler.analysis.paper_table.table6 import TABLE_6
from scheduler.cli.console import show
from scheduler.solvers.api import DEFAULT_TIME_LIMIT, METHODS

_CASE_HELP = "a JSON case file, a workbook, or a sample's name such as case_01"
_TRACEBACK_HELP = "if Blockout fails, print the details for a bug report"
_PLAN_HELP = "a results workbook, or the line that solve --json printed"
_JSON_HELP = "print one line of JSON for each case, and nothing else"
_EXIT_STATUSES = (
    "Exit status: 0 if every case has a schedule, 1 if some case has none, 2 for bad input or usage, "
    "3 for a fault, such as a full disk or too little memory."
)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Exits with status 2 on bad usage."""
    parser = _Parser(
        prog="blockout",
        description="Schedule blocked-out process units. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    parser.add_argument("--traceback", action="store_true", help=_TRACEBACK_HELP)
    dashboard = parser.add_argument_group("dashboard")
    dashboard.add_argument("--host", help="address to listen on (default: this computer only); there is no login")
    dashboard.add_argument("--port", type=_port, help="port to listen on (default: 8501, or the next that is free)")
    dashboard.add_argument("--data-dir", type=Path, metavar="FOLDER", help="where scenarios and drafts are kept")
    dashboard.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="[COMMAND]")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        added = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        added.add_argument("--traceback", action="store_true", help=_TRACEBACK_HELP)
        return added

    _solve(command("solve", "find the cheapest schedule for each case"))
    _check(command("check", "replay a plan on a case, without solving, and list the rules that it breaks"))
    _roll(command("roll", "write the case as it stands after some days of a plan"))
    _convert(command("convert", "check a case, and write it in another format"))
    template = command("template", "write a workbook with a small plant, to overwrite with your own")
    template.add_argument("file", metavar="FILE", help="a new .xlsx or .json file")
    template.add_argument(
        "--site", action="store_true", help="with routes, turndown, laycans, targets and an agreed plan"
    )
    _paper(command("paper", "re-run the paper's 25 cases beside its published results"))
    args = parser.parse_args(argv)
    first = next((word for word in argv if word != "--traceback"), None)
    if args.command and first != args.command:
        parser.error(f"{first} is for the dashboard, and does not go with {args.command}")
    if args.command == "solve":
        args.cases = [path for name in args.cases for path in _matches(name) or parser.error(f"no file matches {name}")]
    return args


def _matches(name: str) -> list[str]:
    """The files that * and ? stand for, since cmd and PowerShell leave that to the program. A real name wins."""
    if os.path.lexists(name) or not {"*", "?"} & set(name):
        return [name]
    found = glob.glob(name.replace("[", "[[]"))  # brackets are plain characters on Windows
    return sorted(path for path in found if not Path(path).name.startswith("~$"))  # Excel's lock files


def _solve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", nargs="+", metavar="CASE", help=_CASE_HELP)
    parser.add_argument("--json", action="store_true", help=_JSON_HELP)
    _search(parser, METHODS)
    parser.add_argument(
        "--start",
        metavar="FILE",
        help="an earlier schedule, kept if it is still optimal: a results workbook, or what --json printed",
    )
    parser.add_argument(
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write the plan: a workbook (.xlsx), a report (.pdf, .html), the chart (.png, .svg) or a file for each "
        "table (.csv). May be repeated. {case} in the name stands for each case's file name",
    )
    _tables(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if the plan is valid, 1 if it breaks a rule, 2 for bad input, 3 for a fault."
    parser.add_argument("case", metavar="CASE", help=_CASE_HELP)
    parser.add_argument("--plan", action=_Once, required=True, metavar="FILE", help=_PLAN_HELP)
    parser.add_argument("--json", action="store_true", help="print one line of JSON, and nothing else")
    _tables(parser)


def _roll(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=_CASE_HELP)
    parser.add_argument("--plan", action=_Once, required=True, metavar="FILE", help=_PLAN_HELP)
    parser.add_argument("--days", type=int, required=True, metavar="N", help="how many days of the plan have been run")
    parser.add_argument("--keep-end", action="store_true", help="end on the same day, instead of keeping the length")
    parser.add_argument("--output", action=_Once, required=True, metavar="NEW", help="the new case (.json, .xlsx)")
    _tables(parser)


def _convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=_CASE_HELP)
    parser.add_argument("file", metavar="FILE", help="a case (.json, .xlsx), or a model for another solver (.mps, .lp)")
    _tables(parser)


def _paper(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("numbers", nargs="*", type=_number, metavar="NUMBER", help="cases from 1 to 25 (default: all)")
    _search(parser, SEARCHES)
    parser.add_argument(
        "--as-printed",
        choices=("upliftment", "spillage"),
        help="leave one of the paper's bounds uncorrected, to see which optima it loses; the search proves nothing",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--markdown", action="store_true", help="print the table as Markdown")
    form.add_argument("--json", action="store_true", help=_JSON_HELP)


def _tables(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("tables loaded over the case", "Each is a text file, a workbook, or FILE#SHEET.")
    group.add_argument("--stocks", action=_Once, metavar="FILE", help="opening stocks of some or all tanks")
    group.add_argument("--upliftments", action=_Once, metavar="FILE", help="replace the case's upliftments")
    group.add_argument("--last-runs", action=_Once, metavar="FILE", help="last runs of some or all units")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, if a file leaves it in doubt")
    group.add_argument("--date-order", choices=("dmy", "mdy", "ymd"), help="the order in dates such as 03/04/2027")
    group.add_argument(
        "--answer",
        action="append",
        default=[],
        nargs=2,
        metavar=("QUESTION", "ANSWER"),
        help="settle a question about a file, as its refusal words it. May be repeated. A saved case keeps it",
    )


def _search(parser: argparse.ArgumentParser, methods: Sequence[str]) -> None:
    parser.epilog = _EXIT_STATUSES
    parser.add_argument("--method", choices=methods, default=methods[0], help="default: %(default)s")
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for each case (default: %(default).0f)",
    )


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time. Give a number of seconds above 0, such as 2.5")
    return seconds


def _number(text: str) -> int:
    if text.lstrip("0") not in map(str, TABLE_6):
        raise argparse.ArgumentTypeError(f"{text!r} is not one of the paper's cases. Give a number from 1 to 25")
    return int(text)


def _port(text: str) -> int:
    if not (text.isdecimal() and len(text) <= 5 and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a whole number from 1 to 65535")
    return int(text)


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: object = None) -> None:
        show(self.format_help(), end="")  # argparse would ignore a failure to print


class _Once(argparse.Action):
    """Left to itself, argparse would drop the first of two files without a word."""

    def __call__(self, parser: argparse.ArgumentParser, args: Any, value: Any, flag: str | None = None) -> None:
        if getattr(args, self.dest) is not None:
            parser.error(f"{flag} is given twice. Give one file")
        setattr(args, self.dest, value)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        show(f"blockout {version('blockout')}")
        parser.exit()
