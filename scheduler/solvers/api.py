"""`solve`: the one way in to every method.

A method is a module with `prepare()`, which compiles or imports what it needs, and `search(watch) -> bool`, which
reports schedules and bounds to the watch and returns whether it has ruled out every better schedule.
"""

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from threading import Event, Lock
from types import ModuleType

from scheduler.model.case import Case
from scheduler.model.schedule import Schedule
from scheduler.solvers.coverage import require_honoured
from scheduler.solvers.machine import MEGABYTE, cores, require
from scheduler.solvers.result import Progress, Result
from scheduler.solvers.watch import Watch

_MODULES = {
    "dfbb": "scheduler.solvers.driver",
    "published": "scheduler.solvers.published.method",
    "initial": "scheduler.solvers.published.initial",
    "milp": "scheduler.solvers.milp.cpsat",
}
METHODS = tuple(_MODULES)
DEFAULT_TIME_LIMIT = 60.0
_BYTES_TO_IMPORT = 200 * MEGABYTE

_ready: dict[str, ModuleType] = {}
_preparing = {method: Lock() for method in METHODS}


def solve(
    case: Case,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    method: str = "dfbb",
    start: Mapping[str, Iterable[str | None]] | None = None,
    workers: int | None = None,
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the cheapest schedule, or the best that `time_limit` seconds allow.

    `start` is an earlier schedule, returned unchanged if it is still optimal; it need not be valid or fit the case.
    `workers` caps the threads used. Setting `stop`, from any thread, ends the search with the best so far.
    `on_progress` is called about ten times a second. Raises MethodError if the method cannot be used on this case.
    """
    if not isinstance(case, Case):
        raise TypeError(f"Expected a Case, found {type(case).__name__}. Use load_case or Case.from_dict.")
    if math.isnan(time_limit) or time_limit <= 0:
        raise ValueError(f"The time limit is {time_limit}. Give a number of seconds above 0.")
    if workers is not None and workers < 1:
        raise ValueError(f"workers is {workers}. Give 1 or more, or None for all cores.")
    module = prepare(method)
    require_honoured(case, method)
    watch = Watch(
        case,
        time_limit,
        start=start if start is None or isinstance(start, Schedule) else Schedule(start),
        workers=workers or cores(),
        stop=stop,
        on_progress=on_progress,
    )
    return watch.result(method, module.search(watch))


def prepare(method: str = "dfbb") -> ModuleType:
    """Compile a method, or load it from the cache. `solve` does this itself, before its clock starts."""
    if method not in _MODULES:
        raise ValueError(f"{method!r} is not a method. Use one of: {', '.join(METHODS)}.")
    with _preparing[method]:
        if method not in _ready:
            if "numba" not in sys.modules:  # a library that cannot be mapped is reported as missing
                require(_BYTES_TO_IMPORT, "load the scheduler")
            module = import_module(_MODULES[method])
            module.prepare()
            _ready[method] = module
    return _ready[method]


def is_prepared(method: str = "dfbb") -> bool:
    return method in _ready
