"""The terminal: Ctrl-C, results on standard output, and the notes and progress line on standard error."""

import os
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Timer, current_thread, main_thread
from typing import Self, TextIO

from scheduler.model.words import amount
from scheduler.solvers.api import prepare
from scheduler.solvers.result import Progress

_PATIENCE_SECONDS = 3.0


def show(text: str, end: str = "\n") -> None:
    """Print a result. Raises OSError the first time that standard output fails."""
    _print(text + end, sys.stdout, "Standard output")


def tell(text: str, end: str = "\n") -> None:
    """Print a note. One that cannot be printed is no reason to stop."""
    with suppress(OSError):
        _print(text + end, sys.stderr, "Standard error")


def _print(text: str, stream: TextIO | None, name: str) -> None:
    if stream is None:  # it was closed before Python started
        return
    try:
        print(text, end="", file=stream, flush=True)
    except OSError as error:
        with open(os.devnull, "w") as nowhere:  # or Python would fail again as it exits, with a status of its own
            os.dup2(nowhere.fileno(), stream.fileno())
        raise OSError(error.errno, error.strerror, name) from None


class ProgressLine:
    """One line that is redrawn while a solve runs, on a terminal only."""

    def __init__(self) -> None:
        self._drawn = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, progress: Progress) -> None:
        if not (sys.stderr and sys.stderr.isatty()):
            return
        best = "no schedule yet" if progress.cost is None else f"best {amount(progress.cost)}, gap {progress.gap:.1%}"
        text = f"{progress.seconds:.1f} s: {best}, bound {amount(progress.lower_bound)}, {progress.nodes:,} nodes"
        text = f"{text} (Ctrl-C stops)"[: shutil.get_terminal_size().columns - 3]
        tell(f"\r{text:<{self._drawn}}", end="")
        self._drawn = max(self._drawn, len(text))

    def clear(self) -> None:
        if self._drawn:
            tell(f"\r{' ' * (self._drawn + 2)}\r", end="")  # 2 more for an echoed ^C
            self._drawn = 0


def prepare_with_note(method: str) -> None:
    note = Timer(_PATIENCE_SECONDS, tell, ["Preparing the scheduler. The first run compiles it; later runs are quick."])
    note.daemon = True
    with suppress(RuntimeError):  # no thread can be started; the work may still fit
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
