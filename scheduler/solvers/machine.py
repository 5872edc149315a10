"""The memory and cores on hand. Less of either makes a search slower, and never changes what it proves."""

import mmap
import os

MEGABYTE = 2**20


def available(size: int) -> bool:
    """Whether this many more bytes could be allocated now. Asking touches no page."""
    try:
        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()
    except (OSError, MemoryError):
        return False
    return True


def require(size: int, purpose: str) -> None:
    """Raise MemoryError ahead of native code that would abort the process if it ran out."""
    if not available(size):
        raise MemoryError(f"About {size // MEGABYTE} MB more memory is needed to {purpose}.")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
