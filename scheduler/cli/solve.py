"""`blockout solve`."""

import json
import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Timer, current_thread, main_thread

from scheduler.cli.console import DONE, NO_SCHEDULE, ProgressLine, tell
from scheduler.cli.inputs import read_cases
from scheduler.cli.summary import summary
from scheduler.solvers.api import prepare, solve
from scheduler.solvers.watch import MethodError

_PATIENCE_SECONDS = 3.0


def run(args: Namespace) -> int:
    cases = read_cases(args.cases, args)
    _prepare(args.method)
    status, line = DONE, ProgressLine()
    with _stop_on_ctrl_c() as stop:
        for number, (case, start) in enumerate(cases):
            try:
                result = solve(
                    case, time_limit=args.time_limit, method=args.method, start=start, stop=stop, on_progress=line.show
                )
            except MethodError as error:
                raise MethodError(f"{args.cases[number]}: {error}") from None
            finally:
                line.clear()
            if args.json:
                print(json.dumps(result.to_dict()), flush=True)
            else:
                print("\n" * bool(number) + summary(result, stopped=stop.is_set()), flush=True)
            if result.plan is None:
                status = NO_SCHEDULE
    return status


def _prepare(method: str) -> None:
    note = Timer(_PATIENCE_SECONDS, tell, ["Preparing the scheduler. The first run compiles it; later runs are quick."])
    note.daemon = True
    note.start()
    try:
        prepare(method)
    finally:
        note.cancel()


@contextmanager
def _stop_on_ctrl_c() -> Iterator[Event]:
    """The first Ctrl-C sets the event, so that each case ends with its best so far. A second quits."""
    stop = Event()
    if current_thread() is not main_thread():
        yield stop
        return

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
