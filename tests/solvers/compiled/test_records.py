"""Python and compiled code see the same record."""

from typing import Annotated

import pytest
from numba import njit

from scheduler.solvers.compiled import Floats, Record


class Inner(Record):
    count: int


class Outer(Record):
    flag: bool
    inner: Inner
    table: Annotated[Floats, 2, 3]


def test_fields_are_shared_by_reference():
    @njit
    def fill(outer):
        outer.inner.count += outer.flag
        outer.table[1, 2] = outer.inner.count / 2

    row = Outer.zeros(2)
    row[1].flag, row[1].inner.count = True, 4
    fill(row[1])
    assert (row[1].inner.count, row[1].table.tolist()) == (5, [[0, 0, 0], [0, 0, 2.5]])
    assert row[0].inner.count == 0


def test_a_misspelt_field_is_refused():
    with pytest.raises(ValueError, match="cuont"):
        Inner.new().cuont = 1
