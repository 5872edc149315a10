"""The `blockout` command. Each command imports what it needs when it runs, to keep start-up short."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from scheduler.cli.arguments import parse
from scheduler.cli.console import BAD_INPUT, INTERRUPTED, tell
from scheduler.model.errors import CaseError
from scheduler.solvers.watch import MethodError

_COMMANDS = {
    None: "scheduler.cli.dashboard",
    "solve": "scheduler.cli.solve",
    "convert": "scheduler.cli.convert",
    "template": "scheduler.cli.template",
    "paper": "scheduler.reproduction.command",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name may lie outside the terminal's code page
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
        return int(import_module(_COMMANDS[args.command]).run(args))
    except (CaseError, MethodError) as error:
        tell(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader has gone, as `head` does; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
