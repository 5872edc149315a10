"""The inputs on which cases disagree. Days are matched by number, and named by date if the cases start together."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, permutations, zip_longest
from typing import Any

from scheduler.model.case import DATED_LISTS, Case, Stream, Tank, Target, Unit, Upliftment, day_fields, routes
from scheduler.model.fields import Field, plain_fields
from scheduler.model.routes import steps_of
from scheduler.model.words import counted, days_text, in_full, tank_name

_Inputs = Iterator[tuple[tuple[str, ...], str]]
_When = Callable[[int, int | None], str]
_TITLES = {"arrivals": "Arrivals of", "pins": "Pin on"}
_STATES = {"shutdowns": "shut down", "slowdowns": "slowed"}


@dataclass(frozen=True)
class Difference:
    """An input, with its value in each case as plain text. None means that the case does not have it."""

    place: str
    values: tuple[str | None, ...]


def input_differences(*cases: Case) -> list[Difference]:
    """Every input on which the cases disagree, apart from their names and their import settings.

    What some case lacks is reported once, and not field by field: a stream or a unit in the list of those, a step in
    its stream's route, and an agreed plan by its change cost.
    """
    tables = [dict(_inputs(case, cases)) for case in cases]
    places = dict.fromkeys(place for table in tables for place in table)
    rows = [Difference(", ".join(place), tuple(table.get(place) for table in tables)) for place in places]
    return [row for row in [*rows, *_agreed_days(cases)] if len(set(row.values)) > 1]


def _inputs(case: Case, cases: Sequence[Case]) -> _Inputs:
    for field in plain_fields(Case):
        if field.name not in ("name", "imports") and field.value(case) is not None:
            yield (field.label,), _text(field, field.value(case))
    yield ("Streams",), ", ".join(sorted(case.stream_names))
    yield ("Units",), " → ".join(case.unit_names)
    for stream in (row for row in case.streams if all(row.name in other.stream_names for other in cases)):
        yield from _figures((f"Stream {stream.name}",), Stream, stream)
        for level, tank in enumerate(stream.tanks):
            yield from _figures((f"Stream {stream.name}", _tank(case, cases, stream.name, level)), Tank, tank)
    for unit in (row for row in case.units if all(row.name in other.unit_names for other in cases)):
        versions = [other.units[other.unit_names.index(unit.name)] for other in cases]
        runs = [routes(other).streams_of(unit.name) for other in cases]
        streams = [name for name in runs[0] if all(name in names for names in runs)]
        yield from _figures((f"Unit {unit.name}",), Unit, unit, streams, versions)
        if last := unit.last_run:
            yield (f"Unit {unit.name}", "last run"), f"{last.stream} for {counted(last.days, 'day')}"
    for table in DATED_LISTS:
        yield from _targets(case, cases) if table.record is Target else _dated(table, table.value(case), _namer(cases))
    yield from _turns(case, _namer(cases))
    if case.agreed:
        yield ("Agreed plan", "change cost"), in_full(case.agreed.change_cost)


def _tank(case: Case, cases: Sequence[Case], stream: str, level: int) -> str:
    """A tank's name, which matches it across the cases. Routes with as many steps are matched step by step."""
    steps = len(routes(case).steps[stream])
    alike = [other for other in cases if len(routes(other).steps.get(stream, ())) == steps]
    return " / ".join(dict.fromkeys(tank_name(other, stream, level) for other in alike))


def _figures(place: tuple[str, ...], kind: type, record: object, streams: Any = (), versions: Any = ()) -> _Inputs:
    """A field that every version of the record gives as one number is one row, not a row for each stream."""
    for field in (field for field in plain_fields(kind) if field.kind != "name"):
        varied = any(isinstance(field.value(version), Mapping) for version in versions)
        for names in permutations(streams, varied * (2 if field.by == "pair" else 1)):
            which = ("", " of {}", " from {} to {}")[len(names)].format(*names)
            yield (*place, field.label.lower() + which), _text(field, field.value(record, *names))


def _dated(table: Field, rows: Any, when: _When) -> _Inputs:
    """A row is known by what it names and by its days. The quantities of rows that share those add up."""
    subject, *others = (field for field in plain_fields(table.record) if field.kind not in ("day", "text"))
    title = _TITLES.get(table.name, f"{table.label} of")
    alike: dict[tuple[tuple[int, ...], str, str], list[Any]] = defaultdict(list)
    for row in rows:
        days = tuple(dict.fromkeys(day for field in day_fields(table) if (day := field.value(row))))
        alike[days, subject.value(row), getattr(row, "name", None) or ""].append(row)
    for (days, name, label), group in sorted(alike.items()):
        place = f"{title} {name}", when(days[0], days[-1]), *filter(None, [label])
        if not others:
            yield place, _STATES.get(table.name, "yes")
        for field in others:
            values = [field.value(row) for row in group]
            texts = (_text(field, value) for value in ([sum(values)] if field.kind == "quantity" else values))
            yield place if field is others[0] else (*place, field.label.lower()), ", ".join(dict.fromkeys(texts))


def _turns(case: Case, when: _When) -> _Inputs:
    """The order in which a day's upliftments of a stream are served. It matters only if they close on other days."""
    queues: dict[tuple[int, str], list[Upliftment]] = defaultdict(list)
    for row in case.upliftments:
        queues[row.day, row.stream].append(row)
    for (day, stream), rows in sorted(queues.items()):
        if len({row.until or day for row in rows}) > 1:
            turns = (f"{in_full(row.quantity)} until {when(row.until or day, None)}" for row in rows)
            yield (f"Upliftments of {stream}", when(day, None), "order"), ", then ".join(turns)


def _targets(case: Case, cases: Sequence[Case]) -> _Inputs:
    figures = [field for kind in ("quantity", "price") for field in plain_fields(Target) if field.kind == kind]
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for row in case.targets:
        first, when = row.first_day or 1, _namer(cases)
        open_ended = f"from {when(first, None)}" if first > 1 else "every night"
        nights = when(first, row.last_day) if row.last_day else open_ended
        place = f"Target of {row.stream}", _tank(case, cases, row.stream, row.level)
        given = [field for field in figures if field.value(row) is not None]
        text = ", ".join(f"{field.label.lower()} {in_full(field.value(row))}" for field in given)
        alike[*place, "closing" if row.closing else nights].append(text)
    yield from ((place, "; ".join(sorted(texts))) for place, texts in alike.items())


def _agreed_days(cases: Sequence[Case]) -> Iterator[Difference]:
    """Each stretch of days on which the agreed plans say something different for a unit."""
    plans = [case.agreed.schedule if case.agreed else None for case in cases]
    for unit in dict.fromkeys(unit for plan in plans for unit in plan or ()):
        rows = [[stream or "idle" for stream in (plan or {}).get(unit, ())] for plan in plans]
        for told, group in groupby(enumerate(zip_longest(*rows), 1), lambda pair: pair[1]):
            if len({word for word, plan in zip(told, plans, strict=True) if plan is not None}) > 1:
                days = [day for day, _ in group]
                yield Difference(f"Agreed plan of {unit}, {_namer(cases)(days[0], days[-1])}", told)


def _namer(cases: Sequence[Case]) -> _When:
    if len({case.start_date for case in cases}) == 1:
        return partial(days_text, cases[0])
    return lambda first, last: f"day {first}" if last in (None, first) else f"days {first} to {last}"


def _text(field: Field, value: Any) -> str:
    if field.kind == "route" and value:
        return " → ".join(" or ".join(step) for step in steps_of(value, ()))
    if not isinstance(value, int | float):
        return field.if_none if value is None else str(value)
    return counted(int(value), "day") if field.kind == "days" else in_full(value) + "%" * (field.unit == "%")
