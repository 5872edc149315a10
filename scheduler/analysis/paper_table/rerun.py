"""Solving the paper's cases again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from threading import Event
from typing import Any

from scheduler.analysis.paper_table.table6 import TABLE_6, PaperResult
from scheduler.files.samples import sample_case
from scheduler.model.case import Case
from scheduler.solvers.api import prepare, solve
from scheduler.solvers.result import Result
from scheduler.solvers.watch import Watch

SEARCHES = ("published", "dfbb", "milp")


@dataclass(frozen=True)
class Rerun:
    """One of the paper's cases, with our initial solution and the outcome of a search."""

    number: int
    initial: Result
    result: Result

    @property
    def paper(self) -> PaperResult:
        return TABLE_6[self.number]


def paper_case(number: int) -> Case:
    return sample_case(f"case_{number:02}")


def rerun_case(number: int, *, method: str = "published", as_printed: str | None = None, **options: Any) -> Rerun:
    """`as_printed` names a bound of the published method to leave uncorrected. `options` are those of `solve`."""
    case = paper_case(number)
    initial = solve(case, method="initial")
    if as_printed is None:
        return Rerun(number, initial, solve(case, method=method, **options))
    published = prepare("published")
    watch = Watch(case, **options)
    return Rerun(number, initial, watch.result("published", published.search(watch, as_printed=as_printed)))


def rerun_cases(numbers: Iterable[int] = TABLE_6, *, stop: Event | None = None, **options: Any) -> Iterator[Rerun]:
    """One case at a time. Once `stop` is set, the case in hand ends with its best so far and no other is begun."""
    return (rerun_case(number, stop=stop, **options) for number in numbers if not (stop and stop.is_set()))
