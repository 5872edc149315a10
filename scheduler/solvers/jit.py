"""Numba compilation with a cache that is never stale and needs no writable install.

Numba checks only a function's own file before it trusts its cache, and so misses a change in a callee. Here the
cache's folder is named by a hash of every source in the kernel's package, and lies in the user's cache folder.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_configuring = Lock()


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and cannot allocate: pass its arrays in."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    with _configuring:
        usual = _CONFIG.CACHE_DIR
        _CONFIG.CACHE_DIR = str(folder or usual)  # read once, as the function is decorated
        try:
            return cast(F, numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
        finally:
            _CONFIG.CACHE_DIR = usual


def routine(function: F) -> F:
    """Compile a large function that only kernels call. It is cached with them."""
    options: dict[str, Any] = {"no_cpython_wrapper": True}
    return cast(F, numba.njit(**options, **_OPTIONS)(function))


def section(function: F) -> F:
    """Mark a function that has one caller, and is compiled as part of it.

    LLVM optimises a compiled function again inside every caller above it, so deep chains of calls are slow to compile.
    """
    return cast(F, numba.njit(inline="always")(function))


def vectorised(function: F) -> F:
    """A `routine` on finite numbers, whose loops the compiler may reorder to use vector instructions."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "fastmath": {"nnan", "ninf", "nsz", "reassoc"}}
    return cast(F, numba.njit(**options, **_OPTIONS)(function))


def helper(function: F) -> F:
    """Compile a function that only kernels call. It is inlined into them, and cached with them."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}
    return cast(F, numba.njit(**options, **_OPTIONS)(function))


# Without Numba's runtime there is no reference counting, which otherwise dominates calls that pass tuples of arrays.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_folder(package: Path) -> Path | None:
    """The first place that can be written to, or None: the kernels are then compiled in every process."""
    digest = hashlib.sha256(numba.__version__.encode())
    here = Path(__file__)
    shared = [here, here.parent / "dfbb" / "plant.py", here.parents[1] / "model" / "exact.py"]
    for source in [*sorted(package.glob("*.py")), *shared, here.parents[1] / "model" / "limits.py"]:
        digest.update(source.read_bytes())
    for root in (os.environ.get("BLOCKOUT_CACHE_DIR"), user_cache_path("blockout", appauthor=False)):
        if root:
            folder = Path(root) / f"{package.name}-{digest.hexdigest()[:16]}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return folder
    return None
