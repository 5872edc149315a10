"""Proved lower bounds on the remaining cost of states: this merges equal states and applies dominance.

Entries form a ring, so a full table overwrites its oldest and a lost entry only costs a search. Entries that share
a fingerprint (day, set-ups and days run on each stream) differ in what they owe, have spilled and have fallen short.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from scheduler.model.limits import MAX_STREAMS
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.jit import helper, kernel
from scheduler.solvers.memory import MEGABYTE, available

Table = NDArray[np.int64]

# An entry's columns. Its spillage and shortfall by stream follow.
_KEY, _KEY2, _OLDER, _BOUND, _OWED, _EXACT, _LOSSES = range(7)
_GUARDS = np.int64(-0x7F7F7F7F7F7F7F80)  # the top bit of each byte
_LONGEST_SCAN = 48
_FEWEST_ENTRIES = 1 << 12
_SPARE_BYTES = 160 * MEGABYTE  # left by a large table for its index, the beam and the second thread

# The state that is looked up or stored.
QUERY = np.dtype(
    [
        ("key", "i8"),
        ("key2", "i8"),
        ("owed", "i8"),  # one byte for each unit
        ("losses", "i8", (2 * MAX_STREAMS,)),
        ("prices", "f8", (2 * MAX_STREAMS,)),
        ("width", "i8"),
        ("exact", "i8"),  # set by a look-up: the bound is this very state's least remaining cost
    ],
    align=True,
)
MEMO_FIELDS = [
    ("stored", "i8"),  # entries ever stored; they are numbered from 1
    ("frozen", "i8"),  # entries up to this one are left as they are, to be gone back to
    ("epoch", "i8"),  # numbers the windows: an entry is exact only inside those it was made in
    ("visit", "i8"),  # numbers the surveys and beam searches, which keep marks of their own here
    ("merging", "i8"),
    ("dominance", "i8"),
]


def new_entries(streams: int, most_bytes: int) -> Table:
    """Room for a power of two of entries, and fewer if memory is short. Pages cost nothing until they are written."""
    width = _LOSSES + 2 * streams
    count = 1 << max(1, (most_bytes // (8 * width + 4)).bit_length() - 1)
    while count > _FEWEST_ENTRIES and not available(8 * width * count + min(_SPARE_BYTES, 24 * width * count)):
        count //= 2
    return np.empty((count, width), np.int64)


@helper
def scramble(value: int) -> Any:
    """The finaliser of SplitMix64."""
    x = np.uint64(value)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(x ^ (x >> np.uint64(31)))


@helper
def recall(work: Record, heads: Table, entries: Table, query: Record) -> float:
    """The best bound that stored states give for the queried one."""
    query.exact = 0
    best, size = 0.0, len(entries)
    number = heads[query.key & (len(heads) - 1)]
    for scanned in range(_LONGEST_SCAN):
        if number <= max(0, work.stored - size):
            break
        work.steps += scanned & 3 == 3
        at = number & (size - 1)
        number = entries[at, _OLDER]
        if entries[at, _KEY] != query.key or entries[at, _KEY2] != query.key2:
            continue
        # A state that owes no more days and has lost no more has as much feed and no more finished stock. It can
        # copy any schedule of the other, and pays at most the difference in losses for doing so.
        if ((query.owed | _GUARDS) - entries[at, _OWED]) & _GUARDS != _GUARDS:
            continue
        # `signs` ends as 0 for the same state, above 0 for a dominating one, and below 0 for neither.
        signs = 1 if query.owed != entries[at, _OWED] else 0
        bound = np.int64(entries[at, _BOUND]).view(np.float64)
        for k in range(query.width):
            extra = query.losses[k] - entries[at, _LOSSES + k]
            signs |= extra
            bound -= extra * query.prices[k]
        if signs == 0 and entries[at, _EXACT] == work.epoch:
            query.exact = 1
            return bound
        if signs == 0 or (signs > 0 and work.dominance):
            best = max(best, bound)
    return best


@helper
def remember(work: Record, heads: Table, entries: Table, query: Record, bound: float, exact: bool) -> None:
    if not work.merging:
        return
    size, slot = len(entries), query.key & (len(heads) - 1)
    number, at = heads[slot], -1
    for _ in range(_LONGEST_SCAN):
        if number <= max(work.frozen, work.stored - size):
            break
        old = number & (size - 1)
        number = entries[old, _OLDER]
        if entries[old, _KEY] == query.key and entries[old, _KEY2] == query.key2 and entries[old, _OWED] == query.owed:
            differs = 0
            for k in range(query.width):
                differs |= query.losses[k] ^ entries[old, _LOSSES + k]
            if differs == 0:
                at = old
                break
    if at < 0:
        work.stored += 1
        at = work.stored & (size - 1)
        entries[at, _KEY], entries[at, _KEY2], entries[at, _OWED] = query.key, query.key2, query.owed
        entries[at, _OLDER], heads[slot] = heads[slot], work.stored
        for k in range(query.width):
            entries[at, _LOSSES + k] = query.losses[k]
    entries[at, _BOUND], entries[at, _EXACT] = np.float64(bound).view(np.int64), work.epoch if exact else 0


@kernel
def rehash(stored: int, heads: Table, entries: Table) -> None:
    """Link the entries into a new, zeroed `heads`."""
    for number in range(max(0, stored - len(entries)) + 1, stored + 1):
        at = number & (len(entries) - 1)
        slot = entries[at, _KEY] & (len(heads) - 1)
        entries[at, _OLDER], heads[slot] = heads[slot], number
