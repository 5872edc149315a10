"""Packing small numbers into 64-bit keys. The widths follow from the limits on a case, and must fit together."""

from typing import Any

import numpy as np

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers import tuning
from scheduler.solvers.compiled.jit import helper

DAY_BITS = MAX_HORIZON.bit_length()  # a day, or a number of days
SLOT_BITS = MAX_STREAMS.bit_length()  # a choice or a set-up, plus 1
CHOICE_BITS = SLOT_BITS + 1  # the same, where it may be turned down
# A plant's owed days take one lane of a word for each unit. The lane's top bit is a guard, for `owes_no_more`, and the
# days' high bits go into the state's key instead.
LANE_BITS = 8
OWED_LOW_BITS = LANE_BITS - 1
OWED_HIGH_BITS = max(0, DAY_BITS - OWED_LOW_BITS)
_GUARDS = np.uint64(sum(1 << bit for bit in range(OWED_LOW_BITS, 64, LANE_BITS))).astype(np.int64)

assert MAX_UNITS * LANE_BITS <= 64, "the units' owed days must fit one word"
assert DAY_BITS + MAX_UNITS * (SLOT_BITS + OWED_HIGH_BITS) < 64, "a node's day and set-ups must fit one word"
assert tuning.WIDEST.bit_length() + MAX_UNITS * SLOT_BITS < 64, "a beam member's parent and choices must fit one word"


@helper
def pack(word: int, value: int, bits: int) -> int:
    """Append the value's low bits to a word."""
    return word << bits | value & (1 << bits) - 1


@helper
def unpack(word: int, bits: int) -> tuple[int, int]:
    """The word and the value that `pack` was given."""
    return word >> bits, word & (1 << bits) - 1


@helper
def pack_owed(tag: int, lanes: int, owed: int) -> tuple[int, int]:
    """Append a unit's owed days: their high bits to a key's tag, and their low bits to the lanes."""
    high, low = unpack(owed, OWED_LOW_BITS)
    return pack(tag, high, OWED_HIGH_BITS), pack(lanes, low, LANE_BITS)


@helper
def owes_no_more(owed: int, other: int) -> bool:
    """Whether no lane of `owed` is above that of `other`. A lane that is borrows from its guard in the subtraction."""
    return ((other | _GUARDS) - owed) & _GUARDS == _GUARDS


@helper
def scramble(word: int) -> Any:
    """Spread a word's bits evenly, one to one: the finaliser of SplitMix64."""
    x = np.uint64(word)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(x ^ (x >> np.uint64(31)))
