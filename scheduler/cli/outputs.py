"""The files that a command writes."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from scheduler.cli.console import tell
from scheduler.cli.faults import BAD_INPUT, Outcome, is_disk_full
from scheduler.cli.inputs import table_files
from scheduler.files.disk import write_bytes
from scheduler.model.errors import CaseError, Problem
from scheduler.model.plan import Plan
from scheduler.solvers.result import Result

_PLAN_SUFFIXES = (".xlsx", ".pdf", ".html", ".png", ".svg", ".csv")


def plan_outputs(args: Namespace) -> list[list[Path]]:
    """Each case's paths. They are checked before the solve, so that a slip of the hand wastes no search."""
    paths = [[Path(name.replace("{case}", Path(case).stem)) for name in args.output] for case in args.cases]
    every = [path for row in paths for path in row]
    if repeated := [path for path, count in Counter(map(os.path.normpath, every)).items() if count > 1]:
        message = "would be written more than once. With several cases, put {case} in the name."
        raise CaseError(Problem(path, message) for path in repeated)
    check_targets(every, _PLAN_SUFFIXES, [*args.cases, *(file for file, _ in table_files(args).values())])
    return paths


def check_targets(paths: Iterable[Path], suffixes: Sequence[str], inputs: Sequence[str] = ()) -> None:
    """Raise CaseError for a path of an unknown kind, in no folder, or that would replace an input."""
    problems = []
    for path in paths:
        if path.suffix.lower() not in suffixes:
            problems.append(
                Problem(str(path), f"the name does not say what to write. End it in {', '.join(suffixes)}.")
            )
        elif not os.path.isdir(path.parent):
            problems.append(Problem(str(path), "its folder does not exist. Make the folder, or choose another."))
        elif os.path.exists(path) and any(os.path.exists(name) and path.samefile(name) for name in inputs):
            problems.append(Problem(str(path), "this is an input, and would be overwritten. Choose another name."))
    if problems:
        raise CaseError(problems)


def write(path: Path, data: bytes, outcome: Outcome) -> None:
    """Write a file, and say so. An earlier file of that name is spared if this fails."""
    try:
        write_bytes(path, data)
    except OSError as error:
        if is_disk_full(error):
            raise OSError(error.errno, error.strerror, str(path)) from None
        remedy = "Close it if it is open, or choose another name."
        outcome.fail(BAD_INPUT, f"{path}: cannot be written ({error.strerror}). {remedy}")
    else:
        tell(f"Wrote {path}")


def write_outputs(result: Result, paths: Sequence[Path], outcome: Outcome) -> None:
    """If one file cannot be made or written, the others still are."""
    if result.plan is None:
        for path in paths:
            tell(f"{path}: not written, since there is no schedule.")
        return
    if any(path.suffix.lower() in (".pdf", ".png") for path in paths):
        with outcome.step():
            from scheduler.charts.fonts import missing_glyph_notice

            if notice := missing_glyph_notice(result.case):
                tell(notice)
    files: dict[Path, bytes] = {}
    for path in paths:
        with outcome.step(path):
            files |= _files(result.plan, result, path)
    for path, data in files.items():
        with outcome.step():
            write(path, data, outcome)


def _files(plan: Plan, result: Result, path: Path) -> dict[Path, bytes]:
    match path.suffix.lower():
        case ".csv":
            from scheduler.files.csv_out import csv_bytes, csv_name
            from scheduler.files.tables import result_tables

            return {
                path.with_name(csv_name(path.stem, table)): csv_bytes(table) for table in result_tables(plan, result)
            }
        case ".xlsx":
            from scheduler.reports.workbook import workbook_report

            return {path: workbook_report(plan, result)}
        case ".pdf":
            from scheduler.reports.pdf import pdf_report

            return {path: pdf_report(plan, result)}
        case ".html":
            from scheduler.reports.html import html_report

            return {path: html_report(plan, result)}
        case suffix:
            from scheduler.charts.export import chart_bytes

            return {path: chart_bytes(plan, "png" if suffix == ".png" else "svg")}
