"""Making a plant, and adding, moving and removing its streams and units."""

import copy
import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby

from scheduler.editing.data import Data, rebuilt
from scheduler.editing.routing import copy_figures, lay_routes, lost_levels, units_on
from scheduler.model.case import DATED_LISTS, Case, routes
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.fields import Field, fields_of, walk
from scheduler.model.routes import Steps
from scheduler.model.words import counted, listed, quantity


def split_names(text: str) -> list[str]:
    """Names typed one to a line, or pasted from a row or column of cells. On a single line, commas part them too."""
    parts = re.split(r"[\n\t]" if re.search(r"[\n\t]", text.strip()) else r"[,;，、]", text)
    return [part.strip() for part in parts if part.strip()]


def new_plant(
    name: str,
    streams: Sequence[str],
    units: Sequence[str],
    *,
    horizon: int = 30,
    start_date: date | None = None,
    capacity: float = 10_000,
    feed_rate: float = 1_000,
) -> Case:
    """A plant to fill in: tanks empty, feed arriving as fast as the units can take it, and no upliftments.

    Its units may idle at no cost, so it has a schedule whatever rates and tanks are typed in next; and with no
    stock, any capacity can be entered.
    """
    tanks = [{"capacity": capacity, "stock": 0}] * (len(units) + 1)
    usual = {"arrival_rate": feed_rate // max(1, len(streams)), "spill_penalty": 10, "shortfall_penalty": 10}
    return Case.from_dict(
        {
            "format": 1,
            "name": name.strip(),
            "horizon": horizon,
            "start_date": start_date.isoformat() if start_date else None,
            "streams": [{"name": stream, **usual, "tanks": tanks} for stream in streams],
            "units": [{"name": unit, "feed_rate": feed_rate, "yield_percent": 100, "idle_cost": 0} for unit in units],
        }
    )


def add_stream(case: Case, name: str, like: str) -> Case:
    """A last stream with the route, rates, tanks, penalties and changeover costs of another, and no dated rows."""
    data, name = case.to_dict(), name.strip()
    model = data["streams"][_place(case.stream_names, like, "stream")]
    data["streams"].append(copy.deepcopy(model) | {"name": name, "short_name": None})
    for row, field in walk(Case, data):
        if field.by and isinstance(mapping := row[field.key], dict) and like in mapping and name not in mapping:
            copy_figures(field, mapping, name, like)
    return _named(data)


def remove_stream(case: Case, name: str) -> Case:
    """Whatever names it goes too, and so does a unit that runs nothing else. Its agreed days become idle."""
    data = _without(case, "stream", case.stream_names, name)
    for unit in _units_only_for(case, name):
        _strike(data, "unit", unit)
    lay_routes(data, case, {})
    return rebuilt(data)


def add_unit(case: Case, name: str, place: int | None, like: str) -> Case:
    """A unit with `place` units before it, which runs the streams of another with that one's figures.

    Each of them gets a tank between units, so the feed and finished tanks stay what they were. With no `place`, the
    unit stands side by side with its model and shares its tanks, as it does with two such units that it comes between.
    """
    data, name, model = case.to_dict(), name.strip(), _place(case.unit_names, like, "unit")
    unit = copy.deepcopy(data["units"][model]) | {"name": name, "short_name": None}
    unit.pop("last_run", None)
    earlier = case.unit_names[: model + 1 if place is None else place]
    data["units"].insert(len(earlier), unit)

    def through(steps: Steps) -> Steps:
        for index, step in enumerate(steps):
            ahead = tuple(other for other in step if other in earlier)
            if not ahead:
                return (*steps[:index], (name,), *steps[index:])
            if ahead != step or (place is None and like in step):
                return (*steps[:index], (*ahead, name, *step[len(ahead) :]), *steps[index + 1 :])
        return (*steps, (name,))

    lay_routes(data, case, {stream: through(routes(case).steps[stream]) for stream in routes(case).streams_of(like)})
    return _named(data)


def remove_unit(case: Case, name: str) -> Case:
    """Whatever names it goes too, and the tanks that it alone fills; or, if those are finished, that it draws on."""
    data, shorter = _without(case, "unit", case.unit_names, name), _routes_without(case, name)
    if stranded := [stream for stream, steps in shorter.items() if not steps]:
        remedy = "Add another unit under Routes first, or remove the stream."
        raise CaseError([Problem(f"Unit {name}", f"it is the only unit on the route of {listed(stranded)}. {remedy}")])
    lay_routes(data, case, shorter)
    return rebuilt(data)


def move_unit(case: Case, name: str, place: int) -> Case:
    """Put a unit where it has `place` units before it, on every route. The tanks stay at their levels."""
    data = case.to_dict()
    data["units"].insert(place, data["units"].pop(_place(case.unit_names, name, "unit")))
    for stream in data["streams"]:
        step_of = {unit: step for step in routes(case).steps[stream["name"]] for unit in step}
        steps = [step for step, _ in groupby(step_of[u["name"]] for u in data["units"] if u["name"] in step_of)]
        if parted := next((step for step in steps if steps.count(step) > 1), None):
            fault = f"that would part {listed(parted)}, which stand side by side on the route of {stream['name']}"
            raise CaseError([Problem("Place", f"{fault}. Choose another place, or change that route first.")])
        stream["route"] = [list(step) for step in steps]
    return rebuilt(data)


def removal_losses(case: Case, kind: str, name: str) -> list[str]:
    """What goes with a "stream" or a "unit" besides its own figures, in phrases such as "2 upliftments"."""
    data = case.to_dict()
    counts = {t.label: sum(_mentions(t, row, kind, name) for row in data.get(t.key, ())) for t in DATED_LISTS}
    agreed = case.agreed.schedule if case.agreed else {}
    if kind == "stream":
        own = [f"its {len(routes(case).steps[name]) + 1} tanks"]
        rest = [f"the last run of {unit.name}" for unit in case.units if unit.last_run and unit.last_run.stream == name]
        rest += [f"the unit {unit}, which runs nothing else" for unit in _units_only_for(case, name)]
        if days := sum(row.count(name) for row in agreed.values()):
            rest.append(f"its {counted(days, 'day')} in the agreed plan, which will be idle instead")
    else:
        stocks: dict[tuple[str, ...], float] = defaultdict(float)
        for stream, steps in zip(case.streams, _routes_without(case, name).values(), strict=True):
            for level in lost_levels(routes(case).steps[stream.name], steps):
                stocks[routes(case).stage(stream.name, level).units] += stream.tanks[level].stock
                counts["Target"] += sum((row.stream, row.level) == (stream.name, level) for row in case.targets)
        own = [f"tanks after {' or '.join(units)}, which hold {quantity(case, held)}" for units, held in stocks.items()]
        rest = ["its part of the agreed plan"] * (name in agreed)
    return [*own, *(counted(count, label.lower()) for label, count in counts.items() if count), *rest]


def _units_only_for(case: Case, stream: str) -> list[str]:
    return [unit for unit in units_on(routes(case).steps[stream]) if routes(case).streams_of(unit) == (stream,)]


def _routes_without(case: Case, unit: str) -> dict[str, Steps]:
    return {
        stream: tuple(tuple(other for other in step if other != unit) for step in steps if step != (unit,))
        for stream, steps in routes(case).steps.items()
    }


def _place(names: Sequence[str], name: str, kind: str) -> int:
    if name not in names:
        raise CaseError([Problem(kind.capitalize(), f"{show(name)} is not a {kind} here. {suggest(name, names)}")])
    return names.index(name)


def _mentions(holder: Field, row: Data, kind: str, name: str) -> bool:
    return any(field.names == kind and row.get(field.key) == name for field in fields_of(holder.record))


def _without(case: Case, kind: str, names: Sequence[str], name: str) -> Data:
    _place(names, name, kind)
    if len(names) == 1:
        raise CaseError([Problem(f"{kind.capitalize()} {name}", f"a plant needs a {kind}. Add another first.")])
    data = case.to_dict()
    _strike(data, kind, name)
    return data


def _strike(data: Data, kind: str, name: str) -> None:
    """Take out every record that names this stream or unit, and its part of a schedule."""
    for parent, field in walk(Case, data):
        value = parent[field.key]
        if field.kind == "rows":
            parent[field.key] = [row for row in value if not _mentions(field, row, kind, name)]
        elif field.record and _mentions(field, value, kind, name):
            del parent[field.key]
        elif field.kind == "schedule" and kind == "unit":
            value.pop(name, None)
        elif field.kind == "schedule":
            parent[field.key] = {unit: [None if day == name else day for day in row] for unit, row in value.items()}


def _named(data: Data) -> Case:
    """The case, or else the fault in the name just added, without the faults that follow from that one."""
    try:
        return rebuilt(data)
    except CaseError as error:
        raise CaseError([min(error.problems, key=lambda problem: len(problem.path))]) from None
