"""Solving the paper's cases again, and solving one case by several methods."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from threading import Event
from typing import TYPE_CHECKING

from scheduler.files.samples import sample_case
from scheduler.model.case import Case
from scheduler.reproduction.table6 import TABLE_6, Published
from scheduler.solvers.api import DEFAULT_TIME_LIMIT, prepare, solve
from scheduler.solvers.result import Progress, Result
from scheduler.solvers.watch import MethodError, Watch

if TYPE_CHECKING:
    from scheduler.solvers.published.search import Bound

SEARCHES = ("published", "dfbb", "milp")


@dataclass(frozen=True)
class Rerun:
    """One of the paper's cases, with our initial solution and the outcome of a search."""

    number: int
    initial: Result
    result: Result

    @property
    def paper(self) -> Published:
        return TABLE_6[self.number]


def rerun_cases(
    numbers: Iterable[int] = TABLE_6,
    *,
    method: str = "published",
    time_limit: float = DEFAULT_TIME_LIMIT,
    as_printed: Bound | None = None,
    workers: int | None = None,
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Iterator[Rerun]:
    """One case at a time. Once `stop` is set, the case in hand ends with its best so far and no other is begun."""
    if as_printed and method != "published":
        raise MethodError(f"Only the published method has bounds to leave as printed, and {method} was asked for.")
    for number in numbers:
        if stop and stop.is_set():
            return
        case = sample_case(f"case_{number:02}")
        initial = solve(case, method="initial")
        if as_printed:
            published = prepare(method)
            watch = Watch(case, time_limit, stop=stop, on_progress=on_progress)
            result = watch.result(method, published.search(watch, as_printed=as_printed))
        else:
            result = solve(
                case, method=method, time_limit=time_limit, workers=workers, stop=stop, on_progress=on_progress
            )
        yield Rerun(number, initial, result)


def try_methods(
    case: Case,
    methods: Iterable[str],
    *,
    time_limit: float,
    workers: int | None = None,
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Iterator[tuple[str, Result | MethodError]]:
    """Each method's result, or why it cannot be used. They run in turn, so that their times can be compared."""
    for method in methods:
        if stop and stop.is_set():
            return
        outcome: Result | MethodError
        try:
            outcome = solve(
                case, method=method, time_limit=time_limit, workers=workers, stop=stop, on_progress=on_progress
            )
        except MethodError as error:
            outcome = error
        yield method, outcome
