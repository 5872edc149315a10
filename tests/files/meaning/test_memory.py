"""Answers are kept with the case, and apply only to what they were given for."""

import json
import random
from dataclasses import replace

import pytest

from scheduler import Case, CaseError
from scheduler.editing.renaming import Renaming
from scheduler.files.case_json import write_json
from scheduler.files.preview import jumps
from scheduler.files.workbook.write import write_workbook
from tests.files.books import book, faults, load, march, questions, read_case
from tests.files.meaning.test_kinds import answered, dips, due

HEADINGS = "Order;Created;Wanted;Article;Booked;UoM;State"
MONDAY = f"Open orders on Monday 01.03.2027\n{HEADINGS}\n71;2027-02-01;2027-03-06;BO-1;2000;M3;Z1\n"
MONDAY += "78;2027-02-03;2027-03-09;BO-2;1000;M3;Z9\n79;2027-02-03;2027-03-15;BO-2;4000;M3;Z1\n"
TUESDAY = f"\n\nOpen orders on Tuesday 02.03.2027\n\n{HEADINGS}\n90;2027-02-09;2027-03-20;BO-2;1000;M3;Z1\n"
ANSWERS = answered(
    "upliftments",
    {"take/day": "wanted", "take/stream": "article", "take/quantity": "booked"}
    | {"status/state: z1": "count", "status/state: z9": "skip", "stream/bo-1": "IO", "stream/bo-2": "HO"}
    | {"factor/m3/IO": "0.85", "factor/m3/HO": "0.9"},
)
TANKS = "Tank;Stock\nT1;6000\nT2;500\nT3;3100"
PLACES = {"stocks/tank/t1": "IO: Feed", "stocks/tank/t2": "IO: Feed", "stocks/tank/t3": "IO: After FEU"}


@pytest.fixture(scope="module")
def taught():
    imported = load("upliftments", MONDAY, answers=ANSWERS)
    assert due(imported) == [(6, "IO", 1700), (15, "HO", 3600)]
    return imported.case


@pytest.mark.parametrize("write", [write_json, write_workbook])
def test_the_next_days_file_loads_in_one_step_after_a_save(taught, write):
    imported = load(None, TUESDAY, read_case(write(taught), "x")[0])
    assert (due(imported), imported.case.imports) == ([(20, "HO", 900)], taught.imports)
    assert "Converted: 1 m3 of HO is 0.9 tonnes." in imported.notes


@pytest.mark.parametrize(
    ("old", "new", "asked"),
    [
        ("Z1", "Z2", "status/state: z2"),
        ("BO-2", "BO-3", "stream/bo-3"),
        ("M3", "BBL", "factor/bbl/HO"),
        ("BO-2", "DAO", "factor/m3/DAO"),
        ("Open orders", "Cancelled orders", "remark/cancelled orders on <date>"),
        ("Open orders", "Thousands of orders", "remark/thousands of in thousands of orders on <date>"),
        ("Booked;UoM", "UoM;Booked", "take/quantity"),
        ("Order;", "Order no;", "take/quantity"),
    ],
)
def test_what_is_new_asks_again(taught, old, new, asked):
    assert f"upliftments/{asked}" in questions(load, "upliftments", TUESDAY.replace(old, new), taught)


def test_answers_about_a_like_layout_are_suggested(taught):
    with pytest.raises(CaseError) as caught:
        load("upliftments", TUESDAY.replace("Order;", "Order no;"), taught)
    hints = {str(question.key): question.suggestion for question in caught.value.account.open}
    assert hints.items() <= ANSWERS.items()


def test_another_unit_of_the_case_and_forgetting_ask_again(taught):
    assert questions(load, "upliftments", TUESDAY, replace(taught, quantity_unit="kt"))
    assert questions(load, "upliftments", TUESDAY, taught, answers={"upliftments/memory": "forget"})
    case = load(
        "stocks", "Stream;Feed\nIO;5", answers={"stocks/remark/no unit": "other", "stocks/factor/unit/IO": "9"}
    ).case
    assert dips(load("stocks", "Stream;Feed\nIO;6", case)) == [("IO", 0, 54)]
    forgotten = load("stocks", "Stream;Feed\nIO;6", case, answers={"stocks/memory": "forget"})
    assert (dips(forgotten), forgotten.case.imports) == ([("IO", 0, 6)], None)


def test_a_correction_displaces_the_answer_before_it():
    content = "Day;Stream;First;Second\n4;IO;5;6"
    case = load("upliftments", content, answers={"upliftments/column/second": "Quantity"}).case
    case = load("upliftments", content, case, answers={"upliftments/column/first": "Quantity"}).case
    assert due(load("upliftments", content, case)) == [(4, "IO", 5)]
    both = {"upliftments/column/second": "Quantity of HO", "upliftments/column/first": "Quantity"}
    assert "does not go with the other columns" in faults(load, "upliftments", content, answers=both)[0]


def test_a_heading_row_is_remembered_by_its_words():
    content = "Day;Stream;Qty;Note\nWhen;Stream;Qty\n4;IO;5"
    case = load("upliftments", content, answers={"upliftments/headings": "2", "upliftments/take/day": "when"}).case
    assert due(load("upliftments", f"\nA new title\n{content}", case)) == [(4, "IO", 5)]


@pytest.mark.parametrize(
    ("titles", "lasts"), [(("Firm", "Forecast"), True), (("Mon", "Tue"), False), (("v1", "v2"), False)]
)
def test_a_sheet_is_remembered_unless_it_is_one_of_a_series(titles, lasts):
    data = book(**{title: [["Day", "IO"], [4, number]] for number, title in enumerate(titles, 1)})
    case = load("upliftments", data, answers={"upliftments/sheet": titles[1]}).case
    if lasts:
        assert due(load("upliftments", data, case)) == [(4, "IO", 2)]
    else:
        assert questions(load, "upliftments", data, case) == ["upliftments/sheet"]


def test_answers_follow_a_renaming(taught):
    case = load("stocks", TANKS, taught, answers=PLACES).case
    case = Renaming({"IO": "HO", "HO": "IO"}, {"FEU": "SDU", "SDU": "FEU"}).case(case)
    assert due(load("upliftments", TUESDAY, case)) == [(20, "IO", 900)]
    assert dips(load("stocks", TANKS, case)) == [("HO", 0, 6500), ("HO", 1, 3100)]


def test_an_answer_about_a_stream_that_has_gone_passes_to_no_other(taught):
    text = json.dumps(taught.to_dict() | {"imports": None}).replace('"HO"', '"Wax"')
    without = replace(Case.from_dict(json.loads(text)), imports=taught.imports)
    for case in (without, Renaming({"DAO": "HO"}).case(without)):
        assert questions(load, "upliftments", TUESDAY, case) == ["upliftments/stream/bo-2"]


def test_what_was_left_out_counts_once_it_is_a_stream():
    for content, key, answer in (
        ("Day;Stream;Qty\n4;Wax;5", "upliftments/stream/wax", "skip"),
        ("Day;IO;Wax\n4;0;5", "upliftments/column/wax", "Not used"),
    ):
        case = Renaming({"DAO": "Wax"}).case(load("upliftments", content, answers={key: answer}).case)
        assert due(load("upliftments", content, case)) == [(4, "Wax", 5)]


def test_a_known_tank_that_drops_out_of_a_stock_is_asked_about():
    case, short = load("stocks", TANKS, answers=PLACES).case, TANKS.replace("T2;500\n", "")
    for answer in ("empty", "gone"):
        assert questions(load, "stocks", short, case) == ["stocks/absent/t2"]
        case = load("stocks", short, case, answers={"stocks/absent/t2": answer}).case
    assert dips(load("stocks", short, case)) == [("IO", 0, 6000), ("IO", 1, 3100)]


@pytest.mark.parametrize("answer", ["0", "-1", "nan", "1e99", "dense", "1,500"])
def test_a_factor_that_is_no_number_above_0(answer):
    [fault] = faults(load, "upliftments", MONDAY, answers=ANSWERS | {"upliftments/factor/m3/IO": answer})
    assert "Give a number above 0" in fault


def test_damaged_answers_count_as_unanswered_and_other_keys_are_kept(taught):
    rng, outcomes = random.Random(0), set()
    for _ in range(150):
        node = imports = taught.to_dict()["imports"]
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or rng.random() < 0.1:
                break
            node = node[key]
        node[key] = rng.choice([None, True, [], {}, [[]], {"stream": []}, -1, 0, 10**40, "x", ""])
        case = Renaming({"DAO": "Wax"}).case(replace(taught, imports=imports))
        try:
            outcomes.add(tuple(due(load("upliftments", TUESDAY, case))))
        except CaseError:
            outcomes.add(None)
    assert outcomes == {None, ((20, "HO", 900),)}
    assert load("upliftments", MONDAY, march(imports={"own": 1}), answers=ANSWERS).case.imports["own"] == 1


def test_a_tenfold_change_is_pointed_out():
    def found(kind, content):
        return " ".join(jumps(march(), load(kind, content)))

    assert "IO (Feed) from 7,000 to 6.5 t" in found("stocks", "Stream;Feed\nIO;6.5\nHO;8000")
    assert "largest upliftment of HO from 3,200 to 32,000 t" in found("upliftments", "Day;HO\n4;32000\n5;3000\n6;3000")
    assert found("stocks", "Stream;Feed\nIO;900") == found("upliftments", "Day;HO\n4;400\n5;3000") == ""
