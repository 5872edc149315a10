"""One case solved by several methods."""

from collections.abc import Iterable, Iterator
from threading import Event
from typing import Any

from scheduler.model.case import Case
from scheduler.solvers.api import solve
from scheduler.solvers.coverage import refused_fields, require_honoured
from scheduler.solvers.result import Result
from scheduler.solvers.watch import MethodError

_RULES = {"Upliftment.until": "waiting upliftments", "Case.slowdowns": "slowdowns", "Case.targets": "targets"}


def refused_rules(case: Case, method: str) -> list[str]:
    """What the case uses and the method cannot take, in the planner's words rather than the file's."""
    return list(dict.fromkeys(_RULES.get(field.id, field.label.lower()) for field in refused_fields(case, method)))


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
