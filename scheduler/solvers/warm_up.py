"""Compiling the default method's kernels, or loading them from the cache, by calling each on a toy."""

import math
import subprocess
import sys
from contextlib import suppress
from itertools import chain
from pathlib import Path

from scheduler.model.case import Case, Stream, Tank, Unit
from scheduler.model.exact import exact_case
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.chain.proof.workspace import BOUND
from scheduler.solvers.chain.proof.workspace import Workspace as ChainWorkspace
from scheduler.solvers.compiled.cache import is_empty
from scheduler.solvers.compiled.tanks import Site, compile_site
from scheduler.solvers.compiled.work import new_work
from scheduler.solvers.machine import MEGABYTE, available, cores
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.pricing import Pricing
from scheduler.solvers.site.workspace import Workspace as SiteWorkspace
from scheduler.solvers.tuning import Settings

_BYTES_FOR_TWO_COMPILERS = 1500 * MEGABYTE
_SETTINGS = Settings(memo_bytes=0)


def warm_up() -> None:
    """Numba compiles on one core. So a second process, where it can, compiles half of the kernels into the cache."""
    other = None
    if is_empty() and cores() > 1 and available(_BYTES_FOR_TWO_COMPILERS):
        code = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as toy; toy.load_site_kernels()"
        with suppress(OSError):
            command, nowhere = [sys.executable, "-P", "-c", code, str(Path(__file__).parents[2])], subprocess.DEVNULL
            other = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    try:
        site = _toy()
        ChainWorkspace(site.plant, _SETTINGS).run(BOUND)
        Walker(site, 0, [[0] * site.plant.horizon]).load([[0] * site.plant.horizon])
        if other:
            other.wait()
    finally:
        if other:
            other.kill()
    load_site_kernels()


def load_site_kernels() -> None:
    site = _toy()
    pricing = Pricing(Outline(site))
    for _ in chain(pricing.outline.draw(math.inf, math.inf), pricing.build()):
        pass
    pricing.climb(0)
    pricing.settle()
    SiteWorkspace(site, new_work(_SETTINGS), 0).root_bound(pricing.prices)


def _toy() -> Site:
    case = Case(2, [Stream("A", 1, 1, 1, [Tank(4, 4), Tank(9, 0)])], [Unit("U", 2, 100)])
    return compile_site(case, exact_case(case))
