"""Follows every field that is described through every part that handles a case. A new field needs no new test."""

import random
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cache
from pathlib import Path

import pytest

from scheduler import Case, CaseError, MethodError, Unit, load_case, save_case, simulate, solve
from scheduler.analysis.changes import unpriced
from scheduler.analysis.differences import input_differences
from scheduler.analysis.roll import roll_forward
from scheduler.editing import structure
from scheduler.editing.renaming import Renaming
from scheduler.editing.routing import reroute
from scheduler.grids.catalogue import find_grid, grid_keys
from scheduler.grids.lines import GridLine, as_typed
from scheduler.grids.settling import settle
from scheduler.model.case import DATED_LISTS, format_of, routes
from scheduler.model.fields import field_of, fields_of, walk
from scheduler.model.validation import FORMAT
from scheduler.solvers import coverage
from scheduler.solvers.api import METHODS
from scheduler.solvers.milp.export import model_text
from scheduler.store.scenarios import Store
from scheduler.ui.plant.forms import SETTINGS
from tests.plants import Exhaustive, random_case, site_case, tiny


def described(record):
    for field in fields_of(record):
        yield field
        yield from described(field.record) if field.record else ()


FIELDS = list(described(Case))
VALUES = [field for field in FIELDS if not field.record]
LABELS = [field for field in VALUES if field.kind in ("text", "name", "date", "data")]
HOLDERS = {field.record.__name__: field for field in FIELDS if field.record}
SHOWN = [field for field in VALUES if field.kind != "data"]  # import settings are neither typed nor compared


def each(chosen):
    return pytest.mark.parametrize("field", chosen, ids=lambda field: field.id)


def used(case):
    return {field.id for _, field in walk(Case, case.to_dict())}


def unusual(field, case, rng, names=None):
    """A value in the field's range that no default and no other test would give it."""
    names = names or case.stream_names
    if field.by:
        inner = replace(field, by="stream" if field.by == "pair" else "")
        return {name: unusual(inner, case, rng, names) for name in names}
    if field.record:
        parts = [part for part in fields_of(field.record) if part.since <= format_of(case)]
        row = {part.key: unusual(part, case, rng, names) for part in parts if part.kind != "flag"}
        days = [part.key for part in parts if part.kind == "day"]  # a flag stands instead of them, in a row of its own
        flagged = [{k: v for k, v in row.items() if k not in days} | {p.key: True} for p in parts if p.kind == "flag"]
        return [row, *flagged] if field.kind == "rows" else row
    if field.kind == "flag":
        return rng.random() < 0.5
    if field.kind == "level":
        return rng.randint(0, len(case.units))
    if field.kind == "schedule":
        return {unit: rng.choices([*routes(case).streams_of(unit), None], k=3) for unit in case.unit_names}
    if field.kind == "data":
        return {"sheet": [rng.random(), {"=é": None}]}
    if field.kind in ("text", "name"):
        return f"={rng.randrange(1000)} é"
    if field.kind in ("stream", "unit"):
        return rng.choice(names if field.kind == "stream" else case.unit_names)
    if field.kind == "date":
        return date(2031, 2, rng.randint(1, 28)).isoformat()
    if field.kind in ("day", "days"):
        return rng.randint(2, 5)
    return round(rng.uniform(1.1, min(*(field.usual or (0, 1e9))[1:], field.most, rng.choice([20, 700, 6000]))), 4)


def holders(data, field):
    """Every record of the case file that has or could have this field."""
    if field.owner == "Case":
        return [data]
    values = [row[f.key] for row, f in walk(Case, data) if f.record and f.record.__name__ == field.owner]
    return [record for value in values for record in (value if isinstance(value, list) else [value])]


def changed(case, field, rng):
    """The case with this field set afresh in each record that has it, as far as the other fields allow."""
    if field.kind == "name":
        table = f"{field.names}s"
        names = {row.name: f"{unusual(field, case, rng)}{n}" for n, row in enumerate(getattr(case, table))}
        return Renaming(**{table: names}).case(case)
    if field.kind == "route":  # tanks and rates go with it, so one stream is sent another way as the dashboard does it
        units = case.unit_names
        steps = rng.choice([(units,), *(((unit,),) for unit in units)])
        with suppress(CaseError):
            return reroute(case, {rng.choice(case.stream_names): steps})
        return case
    for index in range(len(holders(case.to_dict(), field))):
        for _ in range(40):
            data = case.to_dict() | {"format": FORMAT}
            row = holders(data, field)[index]
            row[field.key] = unusual(field, case, rng, field.owner == "Unit" and routes(case).streams_of(row["name"]))
            with suppress(CaseError):
                if (new := Case.from_dict(data)) != case:
                    case = new
                    break
    return case


@cache
def unusual_case(seed=0):
    """A case in which every field that is described holds something other than its default."""
    records = [field for field in FIELDS if field.record and not field.required]
    others = [field for field in VALUES if HOLDERS.get(field.owner) not in records and field.id != "Case.horizon"]
    for attempt in range(20 * seed, 20 * seed + 20):
        case, rng = random_case(attempt, streams=(2, 2), units=(2, 2), days=(5, 5)), random.Random(attempt)
        for field in [*others, *records]:
            case = changed(case, field, rng)
        if not (unset := {field.id for field in FIELDS} - used(case)):
            return case
    raise AssertionError(f"No unusual value was found for {unset}.")


def pair(field):
    """Two unusual cases that differ in this field alone."""
    cases = ((unusual_case(seed), changed(unusual_case(seed), field, random.Random(seed))) for seed in range(9))
    return next((before, after) for before, after in cases if before != after)


def test_a_field_cannot_go_without_a_description():
    @dataclass
    class Forgetful:
        price: float

    with pytest.raises(AttributeError):
        fields_of(Forgetful)
    assert len({field.id for field in FIELDS}) == len(FIELDS) > len(fields(Case))


@each(VALUES)
def test_a_bad_value_is_refused_at_its_place(field):
    numeric = field.kind in ("quantity", "price", "number", "day", "days", "level")
    for bad in [[], *([field.least - 1, field.most + 1, "1"] if numeric else [5, " "]), *[None][bool(field.if_none) :]]:
        data = unusual_case().to_dict()
        holders(data, field)[0][field.key] = bad
        with pytest.raises(CaseError) as caught:
            Case.from_dict(data)
        assert caught.value.problems[0].path[-1] == field.key, bad


@pytest.mark.parametrize("seed", range(4))
def test_every_field_comes_back_from_a_file_and_from_the_store(tmp_path, seed):
    case, store = unusual_case(seed), Store(tmp_path)
    for name in ("case.json", "case.xlsx"):
        save_case(case, tmp_path / name)
        assert load_case(tmp_path / name) == case
    assert store.scenario(store.add_scenario(case.name, case).id).case == case


@each(SHOWN)
def test_it_can_be_typed_into_the_dashboard(field):
    case, wanted = pair(field)
    if field.owner == "Case":
        assert field.name in SETTINGS
        return
    first = {"Stream.name": "plant_streams", "Unit.name": "plant_units"}.get(field.id, "plant_routes")
    for key in [first, *grid_keys(case)]:
        if grid := find_grid(key, case):
            keys, rows = [c.key for c in grid.columns if c.editable], find_grid(key, wanted).rows
            typed = [{key: as_typed(grid, key, row[key]) for key in keys} for row in rows]
            case = settle(grid, [*map(GridLine, grid.rows, typed)]).case
    assert case == wanted


@each([field for field in SHOWN if field.id != "Case.name"])
def test_a_comparison_shows_it(field):
    assert input_differences(*pair(field))


def test_renaming_and_removing_reach_every_mention():
    for seed in range(4):
        case = unusual_case(seed)
        old = case.stream_names + case.unit_names
        renamed = Renaming(*({name: f"new {old.index(name)}" for name in names} for names in (old[:2], old[2:])))
        assert not any(repr(name) in repr(renamed.case(case).to_dict()) for name in old)
        assert repr(old[0]) not in repr(structure.remove_stream(case, old[0]).to_dict())
        assert repr(old[2]) not in repr(structure.remove_unit(case, old[2]).to_dict())
        assert structure.remove_stream(structure.add_stream(case, "Extra", old[0]), "Extra") == case


def test_rolling_forward_moves_every_day_and_keeps_every_other_figure():
    plan = next(plan for seed in range(20) if (plan := solve(unusual_case(seed)).plan))
    before, after = plan.case.to_dict(), roll_forward(plan, 1).to_dict()
    for field in VALUES:
        if field.owner != "LastRun" and field.id not in ("Tank.stock", "Case.start_date"):  # the plan gives those
            old, new = ([row.get(field.key) for row in holders(data, field)] for data in (before, after))
            if field.kind == "schedule":
                old = [{unit: days[1:] for unit, days in told.items()} for told in old]
            assert new == ([day and day - 1 for day in old] if field.kind == "day" else old), field.id
    assert {field.owner for field in VALUES if field.kind == "day"} == {table.label for table in DATED_LISTS}


def test_with_its_prices_taken_out_a_case_costs_nothing():
    case, rng = unpriced(unusual_case()), random.Random(0)
    schedule = {unit: rng.choices([*case.stream_names, None], k=case.horizon) for unit in case.unit_names}
    assert simulate(case, schedule).cost.total == 0 < simulate(unusual_case(), schedule).cost.total


@cache
def telling_case(field):
    """A small case whose optimum depends on the value of this field, and that optimum."""
    newer = max(field.since, HOLDERS.get(field.owner, field).since) > 1
    most = 1 if newer and field.name not in ("route", "unit") else 2  # turndown makes two units slow to search
    for seed in range(400):
        case = (site_case if newer else random_case)(seed, streams=(2, 2), units=(1, most), days=(3, 4 - newer))
        rng = random.Random(seed)
        case = changed(case, field_of(Unit, "turndown_percent"), rng) if field.owner == "Slowdown" else case
        for holder in (f for f in FIELDS if f.record and f.record.__name__ == field.owner and not f.required):
            case = changed(case, holder, rng)
        other = changed(case, field, rng)
        case, other = (case, other) if field.id in used(other) else (other, case)
        if other != case and None is not (optimum := Exhaustive(other).optimum()) != Exhaustive(case).optimum():
            return other, optimum
    raise AssertionError(f"Exhaustive search takes no notice of {field.id}. Teach it the rule in tests/plants.py.")


@each([field for field in VALUES if field not in LABELS])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_honours_it_or_refuses_it_by_name(field, method):
    case, optimum = telling_case(field)
    try:
        result = solve(case, method=method)
    except MethodError as error:
        assert field.key in str(error) or HOLDERS[field.owner].key in str(error)
        assert method != "dfbb", "The default method takes every case."
    else:
        assert result.lower_bound <= optimum + 1e-4
        assert result.cost.total >= optimum - 1e-4
        assert result.proved or method == "initial"


@pytest.mark.parametrize("method", METHODS)
def test_each_method_takes_every_label_and_no_cost_changes(method):
    case, rng = tiny(), random.Random(0)
    for field in LABELS:
        case = changed(case, field, rng)
    assert {field.id for field in LABELS} <= used(case)
    assert solve(case, method=method).cost == solve(tiny(), method=method).cost


def test_a_field_that_a_method_does_not_list_is_refused(monkeypatch):
    monkeypatch.setitem(coverage.HONOURED, "initial", coverage.HONOURED["initial"] - {"Unit.min_run"})
    with pytest.raises(MethodError, match=r"initial method cannot take a case that uses min_run\. Use the dfbb"):
        solve(tiny(), method="initial")
    monkeypatch.setitem(coverage.HONOURED, "milp", coverage.HONOURED["initial"])
    with pytest.raises(MethodError, match="uses min_run"):
        model_text(tiny(), "lp")
    assert solve(replace(tiny(), units=[replace(tiny().units[0], min_run=1)]), method="initial").plan


@each(FIELDS)
def test_the_manual_names_it(field):
    assert f"`{field.key}`" in (Path(__file__).parents[1] / "docs" / "files.md").read_text(encoding="utf-8")
