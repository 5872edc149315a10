"""Exit statuses, and what goes to standard error: notes and the progress line."""

import shutil
import sys

from scheduler.solvers.result import Progress

DONE, NO_SCHEDULE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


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
