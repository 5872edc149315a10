"""Changing routes, with the tanks, figures and rows that depend on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scheduler.editing.data import Data, rebuilt
from scheduler.model.case import Case, Unit, routes
from scheduler.model.fields import Field, plain_fields
from scheduler.model.routes import Steps
from scheduler.model.words import counted, listed, quantity, tank


def reroute(case: Case, changed: Mapping[str, Steps]) -> Case:
    """The case with new routes for some streams. `rerouting_notes` says what that drops and adds."""
    data = case.to_dict()
    lay_routes(data, case, changed)
    return rebuilt(data)


def lay_routes(data: Data, case: Case, changed: Mapping[str, Steps]) -> None:
    """Put new routes into the case's `data`, which may have gained or lost a unit, or lost a stream.

    A new tank is like the one before it, and opens at its heel. A stream that is new to a unit takes the figures of
    that unit's first stream.
    """
    runs: dict[str, list[str]] = {unit["name"]: [] for unit in data["units"]}
    moves = {}
    for stream in data["streams"]:
        name, tanks = stream["name"], stream["tanks"]
        steps = changed.get(name, routes(case).steps[name])
        moves[name] = new_levels(routes(case).steps[name], steps)
        kept = {new: tanks[old] for old, new in moves[name].items()}
        for level in range(1, len(steps)):
            kept.setdefault(level, kept[level - 1] | {"stock": kept[level - 1].get("heel", 0)})
        stream |= {"route": [list(step) for step in steps], "tanks": [kept[level] for level in sorted(kept)]}
        for unit in units_on(steps):
            runs.get(unit, []).append(name)
    for unit in data["units"]:
        _fit(unit, runs[unit["name"]])
    data["pins"] = [pin for pin in data.get("pins", ()) if pin["stream"] in (None, *runs[pin["unit"]])]
    targets = ((row, moves[row["stream"]].get(row["level"])) for row in data.get("targets", ()))
    data["targets"] = [row | {"level": level} for row, level in targets if level is not None]


def units_on(steps: Steps) -> list[str]:
    return [unit for step in steps for unit in step]


def new_levels(old: Steps, new: Steps) -> dict[int, int]:
    """The level that each tank moves to, if it is kept.

    The feed and finished tanks always are. A tank between units stays with a unit that fills it, or else with one that
    draws on it. Of two tanks that become one, the later is kept.
    """
    moves = {0: 0, len(old): len(new)}
    for side in (-1, 0):
        for was in range(len(old) - 1, 0, -1):
            for now in range(len(new) - 1, 0, -1):
                if was not in moves and now not in moves.values() and set(old[was + side]) & set(new[now + side]):
                    moves[was] = now
    return moves


def lost_levels(old: Steps, new: Steps) -> list[int]:
    return sorted(set(range(len(old))) - set(new_levels(old, new)))


def copy_figures(field: Field, mapping: dict[str, Any], name: str, like: str) -> None:
    """Add a stream to one of a unit's mappings, with the figures of another."""
    if field.by == "stream":
        mapping[name] = mapping[like]
        return
    # Between the two there is no cost to copy. The dearest out of the model errs on the safe side.
    between = max(mapping[like].values())
    row = mapping[like] | {like: between}
    for before, costs in mapping.items():
        costs[name] = between if before == like else costs[like]
    mapping[name] = row


def _fit(unit: Data, streams: Sequence[str]) -> None:
    """Make a unit name just these streams."""

    def only(value: Any) -> Any:
        return {name: only(value[name]) for name in streams if name in value} if isinstance(value, dict) else value

    for field in plain_fields(Unit, by=("stream", "pair")):
        if isinstance(mapping := unit.get(field.key), dict):
            for name in streams:
                if name not in mapping:
                    copy_figures(field, mapping, name, next(iter(mapping)))
            unit[field.key] = only(mapping)
    if "last_run" in unit and unit["last_run"]["stream"] not in streams:
        del unit["last_run"]


def rerouting_notes(before: Case, after: Case) -> list[str]:
    """Sentences on what the planner has lost by a change of routes, and on the figures that were made up for it."""
    notes = []
    for name, old in routes(before).steps.items():
        new = routes(after).steps[name]
        if losses := list(_losses(before, name, new)):
            notes.append(f"The new route of {name} drops {listed(losses)}.")
        for level in sorted(set(range(len(new))) - set(new_levels(old, new).values())):
            notes.append(f"Check {tank(after, name, level)}: it is a copy of the tank before, and opens at its heel.")
        for unit in units_on(new):
            if unit not in units_on(old):
                notes.append(
                    f"Check the figures of {name} on {unit}: they are those of {routes(before).streams_of(unit)[0]}."
                )
    return notes


def _losses(case: Case, name: str, new: Steps) -> Iterator[str]:
    old, tanks = routes(case).steps[name], case.streams[case.stream_names.index(name)].tanks
    levels, left = lost_levels(old, new), [unit for unit in units_on(old) if unit not in units_on(new)]
    if left:
        yield f"its figures on {listed(left)}"
    for level in levels:
        yield f"{tank(case, name, level)} with its {quantity(case, tanks[level].stock)}"
    if targets := sum(row.stream == name and row.level in levels for row in case.targets):
        yield counted(targets, "target")
    if pins := sum(row.stream == name and row.unit in left for row in case.pins):
        yield counted(pins, "pin")
    for unit in case.units:
        if unit.name in left and unit.last_run and unit.last_run.stream == name:
            yield f"the last run of {unit.name}"
