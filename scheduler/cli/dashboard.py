"""`blockout` alone: open the dashboard."""

from argparse import Namespace

from scheduler.ui.launch import launch


def run(args: Namespace) -> int:
    return launch(args.host or "127.0.0.1", args.port, args.data_dir, not args.no_browser)
