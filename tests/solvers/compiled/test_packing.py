"""Packed keys lose nothing, up to the limits on a case."""

import random

from numba import njit

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.compiled.packing import DAY_BITS, SLOT_BITS, owes_no_more, pack, pack_owed, unpack


@njit
def round_trip(day, slot):
    word, slot = unpack(pack(pack(1, day, DAY_BITS), slot, SLOT_BITS), SLOT_BITS)
    return unpack(word, DAY_BITS), slot


@njit
def packed(days):
    tag = lanes = 0
    for owed in days:
        tag, lanes = pack_owed(tag, lanes, owed)
    return tag, lanes


@njit
def seems_to_owe_no_more(days, other):
    """As the memo sees it: only states with the same tag are compared."""
    (tag, lanes), (other_tag, other_lanes) = packed(days), packed(other)
    return tag == other_tag and owes_no_more(lanes, other_lanes)


def test_every_day_and_slot_comes_back():
    for day in range(MAX_HORIZON + 1):
        for slot in range(MAX_STREAMS + 1):
            assert round_trip(day, slot) == ((1, day), slot)


def test_owed_days_are_compared_unit_by_unit():
    rng, outcomes = random.Random(0), []
    for _ in range(2000):
        days = tuple(rng.choice([0, 1, 5, 127, 128, 255, 256, MAX_HORIZON]) for _ in range(MAX_UNITS))
        other = tuple(min(MAX_HORIZON, max(0, owed + rng.choice([-1, 0, 0, 0, 0, 0, 1, 1]))) for owed in days)
        truth = all(a <= b and a // 128 == b // 128 for a, b in zip(days, other, strict=True))
        assert seems_to_owe_no_more(days, other) == truth
        assert (packed(days) == packed(other)) == (days == other)
        outcomes.append(truth)
    assert 100 < sum(outcomes) < 1900
