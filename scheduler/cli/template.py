"""`blockout template`."""

import os
from argparse import Namespace
from pathlib import Path

from scheduler.cli.faults import Outcome
from scheduler.cli.outputs import check_targets, write
from scheduler.files.cases import CASE_SUFFIXES, case_bytes
from scheduler.files.workbook.template import site_template_case, template_case
from scheduler.model.errors import CaseError, Problem


def run(args: Namespace, outcome: Outcome) -> None:
    path = Path(args.file)
    check_targets([path], CASE_SUFFIXES)
    if os.path.lexists(path):
        raise CaseError([Problem(args.file, "already exists, and may hold your own plant. Choose a new name.")])
    write(path, case_bytes(site_template_case() if args.site else template_case(), path), outcome)
