"""`blockout roll`."""

from argparse import Namespace
from pathlib import Path

from scheduler.analysis.roll import roll_forward
from scheduler.cli.faults import Outcome
from scheduler.cli.inputs import table_files
from scheduler.cli.outputs import check_targets, write
from scheduler.cli.replaying import replayed
from scheduler.files.cases import CASE_SUFFIXES, case_bytes


def run(args: Namespace, outcome: Outcome) -> None:
    path = Path(args.output)
    check_targets([path], CASE_SUFFIXES, [args.case, args.plan, *(file for file, _ in table_files(args).values())])
    write(path, case_bytes(roll_forward(replayed(args), args.days, keep_end=args.keep_end), path), outcome)
