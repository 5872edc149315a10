"""The decorators that compile the solvers' functions with Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from scheduler.solvers.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and cannot allocate: pass its arrays in."""
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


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
