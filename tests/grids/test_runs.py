from dataclasses import replace

import pytest

from scheduler import Pin, simulate
from tests.grids.typist import Typist
from tests.plants import tiny


def edited(row, pins=(), **cells):
    plan = simulate(replace(tiny(horizon=8), pins=pins), {"U": "AABBBAAA"})
    typist = Typist(plan.case, "runs_0", plan)
    now = typist.draft.grid("runs_0").rows[row] | cells
    return typist.paste(row, "stream", [[now["stream"], now["from"], now["to"], now["pinned"]]])


def outcome(typist):
    assert typist.faults == {}
    return "".join(stream or "-" for stream in typist.draft.plan.schedule["U"]), list(typist.case.pins)


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ({"from": 2}, "ABBBBAAA"),
        ({"from": 4}, "AAABBAAA"),
        ({"to": 7}, "AABBBBBA"),
        ({"to": 3}, "AABAAAAA"),
        ({"from": 7, "to": 8}, "AAAAAABB"),
        ({"stream": "Idle"}, "AA---AAA"),
        ({"stream": "Idle", "from": 5}, "AABB-AAA"),
    ],
)
def test_a_run_is_changed_in_its_grid(cells, days):
    assert outcome(edited(1, **cells)) == (days, [])


def test_a_pin_is_set_follows_its_run_and_is_lifted():
    pinned = [Pin("U", 3, 5, "B")]
    assert outcome(edited(1, pinned=True)) == ("AABBBAAA", pinned)
    assert outcome(edited(1, pinned, to=4)) == ("AABBAAAA", [Pin("U", 3, 4, "B")])
    assert outcome(edited(1, pinned, pinned=False)) == ("AABBBAAA", [])


@pytest.mark.parametrize(
    ("row", "column", "text", "said"),
    [
        (0, "from", 2, "no run lies on that side"),
        (1, "to", 9, "from 1 to 8"),
        (1, "to", 3.5, "whole number"),
        (1, "from", None, ""),
        (1, "stream", "C", "not a stream"),
    ],
)
def test_a_bad_run_is_traced_to_its_cell(row, column, text, said):
    faults = edited(row, **{column: text}).faults
    assert list(faults) == [(row, column)]
    assert said in faults[row, column].reason


def test_a_marked_cell_never_passes_to_another_run():
    typist = edited(1, to=9)
    draft = replace(typist.draft, plan=simulate(typist.case, {"U": "BBBBAAAA"})).retried()
    assert (draft.held, draft.plan.schedule["U"]) == ({}, tuple("BBBBAAAA"))
