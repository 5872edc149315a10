"""The terminal: exit statuses, Ctrl-C, and the notes and progress line on standard error."""

import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Timer, current_thread, main_thread

from scheduler.solvers.api import prepare
from scheduler.solvers.result import Progress

DONE, NO_SCHEDULE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_PATIENCE_SECONDS = 3.0


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class ProgressLine:
    """One line that is redrawn while a solve runs, on a terminal only."""

    def __init__(self) -> None:
        self._drawn = 0

    def show(self, progress: Progress) -> None:
        if not sys.stderr.isatty():
            return
        best = "no schedule yet" if progress.cost is None else f"best {progress.cost:,.0f}, gap {progress.gap:.1%}"
        text = f"{progress.seconds:.1f} s: {best}, bound {progress.lower_bound:,.0f}, {progress.nodes:,} nodes"
        text = f"{text} (Ctrl-C stops)"[: shutil.get_terminal_size().columns - 3]
        print(f"\r{text:<{self._drawn}}", end="", file=sys.stderr, flush=True)
        self._drawn = max(self._drawn, len(text))

    def clear(self) -> None:
        if self._drawn:
            print(f"\r{' ' * (self._drawn + 2)}\r", end="", file=sys.stderr, flush=True)  # 2 more for an echoed ^C
            self._drawn = 0


def prepare_with_note(method: str) -> None:
    note = Timer(_PATIENCE_SECONDS, tell, ["Preparing the scheduler. The first run compiles it; later runs are quick."])
    note.daemon = True
    note.start()
    try:
        prepare(method)
    finally:
        note.cancel()


@contextmanager
def stop_on_ctrl_c() -> Iterator[Event]:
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
