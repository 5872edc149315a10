"""Whatever the sheet and the answers, the outcome is a case or a clear error, and kept answers give the same case."""

import random
from dataclasses import replace

import pytest

from scheduler import CaseError
from scheduler.files.sheets.questions import ReadingError
from tests.files.books import load, march
from tests.files.meaning.test_kinds import ASKED, STOCKS, UNASKED

SHEETS = [
    text
    for text in (*UNASKED.values(), *(row[0] for row in (*ASKED.values(), *STOCKS.values())))
    if isinstance(text, str)
]
CELLS = [
    "",
    "",
    "*",
    "Total",
    "IO",
    "m3",
    "0",
    "1",
    "-5",
    "1e999",
    "7,5",
    "April",
    "2027-02-01",
    "TBA",
    "Feed",
    "Tank",
    "Day",
    "?",
]


def mangled(rng):
    rows = [line.split(";") for line in rng.choice(SHEETS).split("\n")]
    for _ in range(rng.randint(0, 3)):
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice(CELLS)
    if rng.random() < 0.2:
        rows.insert(rng.randrange(len(rows)), rng.choice(rows))
    return "\n".join(map(";".join, rows))


def settled(content, rng):
    """Answer every open question at random, and now and then overrule another."""
    answers = {}
    for _ in range(6):
        try:
            imported = load(None, content, answers=answers)
            if answers or rng.random() < 0.5:
                return imported
            account = imported.account
        except ReadingError as error:
            assert error.problems and all(problem.message.endswith((".", "?")) for problem in error.problems)
            account = error.account
        for question in account.questions.values():
            if question.answer is None or rng.random() < 0.04:
                answers[str(question.key)] = rng.choice(question.choices).word if question.choices else rng.choice("12")
    return None


@pytest.mark.parametrize("seed", range(2))
def test_mangled_sheets_with_random_answers(seed):
    rng, repeated = random.Random(seed), 0
    for content in (mangled(rng) for _ in range(30)):
        if imported := settled(content, rng):
            try:
                again = load(imported.kind, content, march(imports=imported.case.imports))
            except CaseError:
                assert any(not q.lasting and q.source == "given" for q in imported.account.questions.values()), content
            else:
                assert replace(again.case, imports=None) == replace(imported.case, imports=None), content
                repeated += 1
    assert repeated > 5
