"""The decorators that compile the solvers' functions with Numba. docs/engine.md says which to use."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from scheduler.solvers.compiled.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def _compiler(**options: Any) -> Callable[[F], F]:
    # Without Numba's runtime there is no reference counting, which otherwise dominates calls that pass bundles.
    usual: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return cast(Any, numba.njit(**usual | options))


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it with all that it calls. It releases the GIL."""
    dispatcher: Any = _compiler(nogil=True, no_cpython_wrapper=False)(function)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


helper = _compiler(forceinline=True)  # a small function that only compiled code calls
routine = _compiler()  # a large one, which is not inlined
vectorised = _compiler(fastmath={"nnan", "ninf", "nsz", "reassoc"})  # a routine on finite numbers, in any order
# A large function with one caller, compiled as part of it. LLVM would optimise it again inside every caller above it.
section = _compiler(inline="always")
