"""One case solved by several methods."""

from collections.abc import Iterable, Iterator
from threading import Event
from typing import Any

from scheduler.model.case import Case
from scheduler.solvers.api import solve
from scheduler.solvers.coverage import require_honoured
from scheduler.solvers.result import Result
from scheduler.solvers.watch import MethodError


def try_methods(
    case: Case, methods: Iterable[str], *, stop: Event | None = None, **options: Any
) -> Iterator[tuple[str, Result | MethodError]]:
    """Each method's result, or why it cannot be used. They run in turn, so that their times can be compared."""
    for method in methods:
        if stop and stop.is_set():
            return
        try:
            require_honoured(case, method)  # before `solve` spends time compiling the method
            yield method, solve(case, method=method, stop=stop, **options)
        except MethodError as error:
            yield method, error
