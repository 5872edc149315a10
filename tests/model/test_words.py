from dataclasses import replace
from datetime import date

import pytest

from scheduler import Stream
from scheduler.model.fields import field_of
from scheduler.model.words import amount, days_text, measure, money, quantities_apart, quantity, signed
from tests.plants import tiny


@pytest.mark.parametrize(
    ("value", "plain", "change"),
    [(5203.96, "5,204", "+5,204"), (-2.5, "-2.5", "−2.5"), (7.0, "7", "+7"), (0.002, "0.002", "0")],
)
def test_amounts(value, plain, change):
    assert (amount(value), signed(value)) == (plain, change)


def test_days_have_dates_only_with_a_start_date():
    assert days_text(tiny(), 3, 3) == "day 3"
    assert days_text(replace(tiny(), start_date=date(2027, 2, 27)), 2, 3) == "28 Feb to 1 Mar"


def test_the_terminal_keeps_the_cents():
    assert [amount(value, cents=True) for value in (5203.92, 1420, 0.0002, 0)] == ["5,203.92", "1,420", "0.0002", "0"]


@pytest.mark.parametrize(
    ("currency", "cost", "change"),
    [(None, "1,200", "−5"), ("€", "€1,200", "−€5"), ("USD", "1,200 USD", "−5 USD")],
)
def test_money_carries_the_currency(currency, cost, change):
    case = replace(tiny(), currency=currency)
    assert (money(case, 1200), money(case, signed(-5))) == (cost, change)


def test_quantities_and_measures_carry_the_cases_labels_as_text():
    case = replace(tiny(), quantity_unit=r"\1 m³", currency="€")
    assert quantity(case, 1200) == r"1,200 \1 m³"
    assert quantities_apart(case, 1200, 1200.5) == (r"1,200 \1 m³", r"1,200.5 \1 m³")
    assert measure(case, field_of(Stream, "late_penalty")) == r"€ per \1 m³ per day"
    assert measure(tiny(), field_of(Stream, "arrival_rate")) == "t/day"
