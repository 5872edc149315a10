"""What docs/python.md promises. Names and arguments may be added here, but never removed."""

import inspect
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import scheduler

ROOT = Path(__file__).parents[1]
ARGUMENTS = {
    "solve": "case time_limit method start workers stop on_progress",
    "simulate": "case schedule turned_down",
    "roll_forward": "plan days keep_end",
    "timeline_figure": "plan stream dark",
    "load_case": "path",
    "save_case": "case path",
    "sample_case": "key",
    "Case": "horizon streams units upliftments arrivals shutdowns pins name start_date"
    " slowdowns targets agreed quantity_unit currency imports",
    "Stream": "name arrival_rate spill_penalty shortfall_penalty tanks holding_cost short_name late_penalty route",
    "Tank": "capacity stock heel",
    "Unit": "name feed_rate yield_percent min_run changeover_cost changeover_hours idle_cost last_run"
    " short_name turndown_percent turndown_cost",
    "LastRun": "stream days",
    "Upliftment": "day stream quantity until name",
    "Arrival": "stream first_day last_day rate",
    "Shutdown": "unit first_day last_day",
    "Pin": "unit first_day last_day stream",
    "Slowdown": "unit first_day last_day",
    "Target": "stream level penalty min max first_day last_day closing",
    "Agreed": "change_cost schedule",
    "Schedule": "days turned_down",
}
ATTRIBUTES = {
    "Result": "status proved cost schedule plan lower_bound gap runs levels costs seconds nodes"
    " history improvements notes",
    "Plan": "valid broken_rules cost changeovers levels frame",
    "Progress": "seconds nodes cost lower_bound gap",
    "Cost": "total spillage shortfall changeover idle holding late turndown targets replanning",
}


def test_every_public_name_is_accounted_for():
    assert set(scheduler.__all__) == {*ARGUMENTS, *ATTRIBUTES, "CaseError", "MethodError"}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_order(name):
    promised = ARGUMENTS[name].split()
    assert list(inspect.signature(getattr(scheduler, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_results_keep_their_attributes(name):
    kind = getattr(scheduler, name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(kind), *(field.name for field in fields(kind))}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_example_runs(page):
    example = re.search(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[1]
    done = subprocess.run([sys.executable, "-c", example], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.startswith(("optimal", "feasible")), done.stderr
