"""The memo: proved lower bounds on the remaining cost of states. It merges equal states and applies dominance.

Entries form a ring, so a full memo overwrites its oldest, and a lost entry only costs a search. Entries that share
a key differ in what they owe. In a chain the key is the day, the set-ups and the days run on each stream, and entries
also differ in their losses: what has spilled and fallen short. At a site the key has the very stocks, and no losses.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled.jit import helper
from scheduler.solvers.compiled.packing import owes_no_more
from scheduler.solvers.compiled.records import STREAMS, Floats, Ints, Record
from scheduler.solvers.compiled.work import Work
from scheduler.solvers.machine import available

# An entry's columns. _OLDER is the number of the next entry in its bucket, and the losses fill the rest of the row.
_KEY, _KEY2, _OLDER, _BOUND, _OWED, _EXACT_IN, _LOSSES = range(7)


class Query(Record):
    """The state that is looked up or stored."""

    key: int
    key2: int
    owed: int  # one lane for each unit
    count: int  # of losses
    losses: Annotated[Ints, 2 * STREAMS]  # what has spilled and fallen short, by stream
    prices: Annotated[Floats, 2 * STREAMS]


class MemoHeader(Record):
    stored: int  # entries ever stored; they are numbered from 1
    buckets: int  # heads in use; 0 asks for the entries to be linked afresh
    kept: int  # entries up to this one predate all narrowing, and are left as they are
    windows_version: int  # an entry is exact only inside the windows that it was made in
    marker: int  # numbers the surveys and beam searches, which mark the states that they visit under keys of their own


class Memo(NamedTuple):
    header: MemoHeader
    query: Query
    heads: Ints  # the number of each bucket's newest entry
    entries: Ints


def new_memo(streams: int, most_bytes: int) -> Memo:
    """Room for a power of two of entries, and fewer if memory is short. Pages cost nothing until they are written."""
    columns = _LOSSES + 2 * streams
    count = 1 << max(1, (most_bytes // (8 * columns + 4)).bit_length() - 1)
    size = 8 * (columns + 1) * count
    while count > tuning.FEWEST_ENTRIES and not available(size + min(tuning.SPARE_BYTES, 3 * size)):
        count, size = count // 2, size // 2
    header, heads = MemoHeader.new(), np.empty(max(count, tuning.FEWEST_BUCKETS), np.int64)
    header.windows_version = 1
    return Memo(header, Query.new(), heads, np.empty((count, columns), np.int64))


@helper
def grow_index(memo: Memo) -> None:
    """Link the entries into more buckets, once they outnumber those in use."""
    header, _, heads, entries = memo
    if header.buckets >= max(1, min(header.stored, len(entries))):
        return
    wanted = 4
    while wanted <= 4 * header.stored:
        wanted *= 2
    header.buckets = max(tuning.FEWEST_BUCKETS, min(len(entries), wanted))
    for bucket in range(header.buckets):
        heads[bucket] = 0
    for number in range(max(0, header.stored - len(entries)) + 1, header.stored + 1):
        at = number & (len(entries) - 1)
        bucket = entries[at, _KEY] & (header.buckets - 1)
        entries[at, _OLDER], heads[bucket] = heads[bucket], number


@helper
def recall(memo: Memo, work: Work) -> tuple[float, bool]:
    """The best bound that stored states give for the queried one, and whether it is its very least remaining cost."""
    header, query, heads, entries = memo
    best, size = 0.0, len(entries)
    number = heads[query.key & (header.buckets - 1)]
    for scanned in range(tuning.LONGEST_SCAN):
        if number <= max(0, header.stored - size):
            break
        work.steps += scanned % 4 == 3
        at = number & (size - 1)
        number = entries[at, _OLDER]
        if entries[at, _KEY] != query.key or entries[at, _KEY2] != query.key2:
            continue
        # Dominance: a state that owes no more days and has lost no more has as much feed and no more finished stock.
        # It can copy any schedule of the other, and pays at most the difference in losses for doing so.
        if not owes_no_more(entries[at, _OWED], query.owed):
            continue
        # `signs` ends as 0 for the same state, above 0 for a dominating one, and below 0 for neither.
        signs = 1 if query.owed != entries[at, _OWED] else 0
        bound = np.int64(entries[at, _BOUND]).view(np.float64)
        for k in range(query.count):
            extra = query.losses[k] - entries[at, _LOSSES + k]
            signs |= extra
            bound -= extra * query.prices[k]
        if signs == 0:  # merging: what can follow a state, and at what cost, does not depend on the way there
            work.used.merging += 1
            if entries[at, _EXACT_IN] == header.windows_version:
                return bound, True
            best = max(best, bound)
        elif signs > 0 and work.enabled.dominance and bound > best:
            work.used.dominance += 1
            best = bound
    return best, False


@helper
def remember(memo: Memo, work: Work, bound: float, exact: bool) -> None:
    """Store a bound for the queried state, in place of any that it has."""
    if not work.enabled.merging:
        return
    header, query, heads, entries = memo
    size, bucket = len(entries), query.key & (header.buckets - 1)
    number, at = heads[bucket], -1
    for _ in range(tuning.LONGEST_SCAN):
        if number <= max(header.kept, header.stored - size):
            break
        old = number & (size - 1)
        number = entries[old, _OLDER]
        if entries[old, _KEY] == query.key and entries[old, _KEY2] == query.key2 and entries[old, _OWED] == query.owed:
            differs = 0
            for k in range(query.count):
                differs |= query.losses[k] ^ entries[old, _LOSSES + k]
            if differs == 0:
                at = old
                break
    if at < 0:
        header.stored += 1
        at = header.stored & (size - 1)
        entries[at, _KEY], entries[at, _KEY2], entries[at, _OWED] = query.key, query.key2, query.owed
        entries[at, _OLDER], heads[bucket] = heads[bucket], header.stored
        for k in range(query.count):
            entries[at, _LOSSES + k] = query.losses[k]
    entries[at, _BOUND] = np.float64(bound).view(np.int64)
    entries[at, _EXACT_IN] = header.windows_version if exact else 0
