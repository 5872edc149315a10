"""The `blockout` command. Each command is a module here, imported only when it runs, to keep start-up short."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module

from scheduler.cli.arguments import parse
from scheduler.cli.faults import INTERRUPTED, Outcome


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name may lie outside the terminal's code page
    argv = sys.argv[1:] if argv is None else argv
    outcome = Outcome(tracebacks="--traceback" in argv)
    try:
        with outcome.step():
            args = parse(argv)
            import_module(f"scheduler.cli.{args.command or 'dashboard'}").run(args, outcome)
    except (KeyboardInterrupt, BrokenPipeError):  # the latter if the reader has gone, as `head` does
        return INTERRUPTED
    return outcome.status
