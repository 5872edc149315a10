"""A binary heap of members' numbers, with the highest rank on top."""

from scheduler.solvers.compiled.jit import helper
from scheduler.solvers.compiled.records import Floats, Ints


@helper
def push(heap: Ints, ranks: Floats, size: int, number: int) -> None:
    """Add a member to a heap that holds `size`."""
    at = size
    while at > 0 and ranks[heap[(at - 1) // 2]] < ranks[number]:
        heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    heap[at] = number


@helper
def replace_top(heap: Ints, ranks: Floats, size: int, number: int) -> None:
    """Put a member in place of the top one, and let it sink."""
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and ranks[heap[below + 1]] > ranks[heap[below]]:
            below += 1
        if ranks[heap[below]] <= ranks[number]:
            break
        heap[at], at = heap[below], below
    heap[at] = number


@helper
def sort(heap: Ints, ranks: Floats, size: int) -> None:
    """Turn the heap into a list by rising rank."""
    for last in range(size - 1, 0, -1):
        top = heap[0]
        replace_top(heap, ranks, last, heap[last])
        heap[last] = top
