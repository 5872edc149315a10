"""`blockout` alone: open the dashboard."""

from argparse import Namespace

from scheduler.cli.faults import Outcome
from scheduler.ui.launch import launch


def run(args: Namespace, outcome: Outcome) -> None:
    outcome.worsen(launch(args.host or "127.0.0.1", args.port, args.data_dir, not args.no_browser))
