"""`blockout convert`."""

from argparse import Namespace
from pathlib import Path

from scheduler.cli.faults import Outcome
from scheduler.cli.inputs import read_cases, table_files
from scheduler.cli.outputs import check_targets, write
from scheduler.files.cases import CASE_SUFFIXES, case_bytes


def run(args: Namespace, outcome: Outcome) -> None:
    path = Path(args.file)
    suffix = path.suffix.lower()
    inputs = [args.case, *(file for file, _ in table_files(args).values())]
    check_targets([path], (*CASE_SUFFIXES, ".mps", ".lp"), inputs)
    [(case, _)] = read_cases([args.case], args)
    if suffix in CASE_SUFFIXES:
        data = case_bytes(case, path)
    else:
        from scheduler.solvers.milp.export import model_text

        data = model_text(case, "mps" if suffix == ".mps" else "lp").encode()
    write(path, data, outcome)
