from dataclasses import replace
from datetime import date

import pytest

from scheduler.analysis.words import days_text
from scheduler.ui.text import md, money, signed
from tests.plants import tiny


@pytest.mark.parametrize(
    ("amount", "plain", "change"),
    [(5203.96, "5,204", "+5,204"), (-12.5, "-12.50", "−12.50"), (7.0, "7", "+7"), (-1e-9, "0", "0")],
)
def test_money(amount, plain, change):
    assert (money(amount), signed(amount)) == (plain, change)


def test_days_have_dates_only_with_a_start_date():
    assert days_text(tiny(), 3, 3) == "day 3"
    assert days_text(replace(tiny(), start_date=date(2027, 2, 27)), 2, 3) == "days 2 to 3 (28 Feb to 1 Mar)"


def test_markup_is_escaped():
    assert md("![a](b)\n$5_$") == r"\!\[a\]\(b\) \$5\_\$"
