from dataclasses import replace
from datetime import date

import pytest

from scheduler.model.words import amount, days_text, signed
from tests.plants import tiny


@pytest.mark.parametrize(
    ("value", "plain", "change"),
    [(5203.96, "5,204", "+5,204"), (-2.5, "-2.5", "−2.5"), (7.0, "7", "+7"), (0.002, "0.002", "0")],
)
def test_amounts(value, plain, change):
    assert (amount(value), signed(value)) == (plain, change)


def test_days_have_dates_only_with_a_start_date():
    assert days_text(tiny(), 3, 3) == "day 3"
    assert days_text(replace(tiny(), start_date=date(2027, 2, 27)), 2, 3) == "days 2 to 3 (28 Feb to 1 Mar)"


def test_the_terminal_keeps_the_cents():
    assert [amount(value, cents=True) for value in (5203.92, 1420, 0.0002, 0)] == ["5,203.92", "1,420", "0.0002", "0"]
