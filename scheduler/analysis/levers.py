"""The changes that are worth a re-solve when asking what would help, and those that are only worth it after another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, floor, fsum, log10
from typing import Literal

from scheduler.analysis import changes
from scheduler.analysis.changes import Change
from scheduler.analysis.restrictions import restrictions_of, waived
from scheduler.model.case import Case, Shutdown, Slowdown, Stream, Upliftment
from scheduler.model.plan import Plan

FASTER_PERCENT = 10
SHARE_OF_TANK = 0.05
TURNDOWN_PERCENT = 70
_FEED_CUT_PERCENT = 25
_UPLIFTMENT_DAYS = 2
_SPLIT_DAYS = 7
_OUTAGE_DAYS = (2, -2, 7, -7)

Kind = Literal["rate", "planner", "plant", "screen"]
"""A unit's rate, which shows the bottleneck; what a planner can arrange; a different plant or stock; or a screen."""


@dataclass(frozen=True)
class Lever:
    """Of the levers on one `subject`, only the best is suggested, and on a tie the smallest.

    Those in `then` are tried only if this one helps. A screen is never suggested. It eases at once all that they could
    ease, and they are passed over if it is proved to save nothing.
    """

    kind: Kind
    subject: object
    make: Callable[[], Change]
    stream: str | None = None
    then: Sequence["Lever"] = ()
    size: int = 0
    caveat: str = ""


def rate_levers(case: Case) -> list[Lever]:
    return [Lever("rate", name, partial(changes.faster, case, name, FASTER_PERCENT)) for name in case.unit_names]


def planner_levers(plan: Plan) -> Iterator[Lever]:
    case = plan.case
    for pin in dict.fromkeys(case.pins):
        if pin.first_day <= case.horizon:
            yield Lever("planner", pin, partial(changes.without_pin, case, pin))
    yield from _outages(case)
    rows = [(index, row) for index, row in enumerate(case.upliftments) if row.quantity and row.day <= case.horizon]
    making_room: list[Lever] = []
    for index, row in rows:
        yield from _upliftment(plan, index, row, 1)
        if case.streams[case.stream_names.index(row.stream)].holding_cost:
            yield from _upliftment(plan, index, row, -1)
        else:
            making_room += _upliftment(plan, index, row, -1)
    if making_room:
        yield Lever("screen", None, partial(_endless_finished_tanks, case), then=making_room)
    yield from _feed_cuts(plan)
    for unit in case.units:
        if unit.idle_cost is None:
            yield Lever("planner", ("idling", unit.name), partial(changes.idling, case, unit.name))


def turndown_levers(case: Case) -> list[Lever]:
    """These are much the slowest to solve, since each of the unit's days gains a choice."""
    return [
        Lever("planner", ("turndown", unit.name), partial(changes.turndown, case, unit.name, TURNDOWN_PERCENT))
        for unit in case.units
        if unit.turndown_percent is None
    ]


def plant_levers(plan: Plan) -> Iterator[Lever]:
    case = plan.case
    for unit in case.units:
        if changes.longest_run(case, unit) > 1:
            yield Lever("plant", ("min_run", unit.name), partial(changes.shorter_runs, case, unit.name, 1))
    rooms: dict[object, Callable[[Case], Change]] = {}
    for stream in case.streams:
        # A larger feed tank spills less and so holds more. Under a target that can cost more, and spoil the screen.
        capped = any((row.stream, row.level) == (stream.name, 0) and row.max is not None for row in case.targets)
        for level, tank in enumerate(stream.tanks):
            step, place = round(changes.round_figure(tank.capacity * SHARE_OF_TANK), 6), (stream.name, level)
            extra = round(min(step, tank.capacity - tank.stock), 6)
            if extra > 0 and (level or _feed_runs_low(plan, stream)):
                yield Lever("plant", ("stock", *place), partial(changes.more_stock, case, *place, extra), stream.name)
            room = partial(changes.more_room, stream=stream.name, level=level, extra=step)
            if step and not level and (capped or plan.spells(stream.name)):
                yield Lever("plant", ("room", *place), partial(room, case), stream.name)
            elif step:
                rooms["room", *place] = room
    yield from _screened(case, list(rooms.items()))


def _feed_runs_low(plan: Plan, stream: Stream) -> bool:
    """Whether one more minimum run could take the feed tank to its heel or to a target."""
    case = plan.case
    floors = [row.min or 0 for row in case.targets if (row.stream, row.level) == (stream.name, 0)]
    units = changes.units_at(case, stream.name, 0)
    run = sum(unit.feed_rate_of(stream.name) * unit.min_run_of(stream.name) for unit in units)
    return bool(plan.levels[:, case.streams.index(stream), 0].min() - run <= max([stream.tanks[0].heel, *floors]))


def _endless_finished_tanks(case: Case) -> Change:
    """With no holding cost, what lifting early gains is room."""
    tops = [(stream.name, len(stream.tanks) - 1) for stream in case.streams]
    rows = [replace(row, max=None) if (row.stream, row.level) in tops else row for row in case.targets]
    case = replace(case, targets=[row for row in rows if (row.min, row.max) != (None, None)])
    return Change(
        "", waived(case, [r for r in restrictions_of(case) if r.kind == "capacity" and (r.stream, r.level) in tops])
    )


def _screened(case: Case, easings: Sequence[tuple[object, Callable[[Case], Change]]]) -> list[Lever]:
    """One screen for them all, and if that saves something, one for each half.

    More room allows more schedules and makes none dearer, so no one of them saves more than all together.
    """
    if len(easings) <= 3:
        return [Lever("plant", subject, partial(make, case)) for subject, make in easings]

    def together() -> Change:
        changed = case
        for _, make in easings:
            changed = make(changed).case
        return Change("", changed)

    half = len(easings) // 2
    return [Lever("screen", None, together, then=[*_screened(case, easings[:half]), *_screened(case, easings[half:])])]


def _outages(case: Case) -> Iterator[Lever]:
    """None that has begun, and no move that would only hide its days: past the horizon, or within another outage."""
    every: list[Shutdown | Slowdown] = [*case.shutdowns, *case.slowdowns]
    for row in dict.fromkeys(every):
        others = [other for other in every if other.unit == row.unit and other != row]
        for shift in _OUTAGE_DAYS if row.first_day > 1 and row.last_day <= case.horizon else ():
            first, last = row.first_day + shift, row.last_day + shift
            if first >= 1 and last <= case.horizon and all(o.last_day < first or o.first_day > last for o in others):
                yield Lever("planner", row, partial(changes.outage_moved, case, row, shift), size=abs(shift))


def _upliftment(plan: Plan, index: int, row: Upliftment, sign: int) -> Iterator[Lever]:
    """Later, or earlier if `sign` is -1. The furthest move comes first, and the rest are tried if that helps."""
    case = plan.case

    def lever(subject: str, size: int, make: Callable[..., Change], *figures: float) -> Lever:
        return Lever("planner", (subject, index), partial(make, case, index, *figures), row.stream, size=size)

    room = case.horizon - row.day if sign > 0 else row.day - 1  # past the horizon it would only be hidden
    sizes = range(min(_UPLIFTMENT_DAYS, room), 0, -1)
    moves = [lever("move", days, changes.upliftment_moved, sign * days) for days in sizes]
    missing = _round_up(_missing(plan, row)) if sign > 0 else 0
    # Leaving just what is missing is advice of its own. Splitting in half is listed only if it beats moving it all.
    subject, part = ("split", missing) if 0 < missing < row.quantity else ("move", _round_up(row.quantity / 2))
    day, others = row.day + sign * min(_SPLIT_DAYS, room), []
    if part < row.quantity and not row.day <= day <= (row.until or row.day):
        others.append(lever(subject, _SPLIT_DAYS, changes.upliftment_split, part, day))
    if sign > 0 and row.until and row.until < case.horizon:
        others.append(lever("until", 1, changes.waiting_longer, row.until + 1))
    if missing:  # it may come too late for any move, so these are tried anyway
        yield from others
    if moves:
        yield replace(moves[0], then=moves[1:] if missing else moves[1:] + others)


def _missing(plan: Plan, row: Upliftment) -> float:
    """What the plan does not lift on time, of this upliftment and any that cannot be told from it."""
    same = (r for r in plan.liftings if (r.day, r.stream, r.name) == (row.day, row.stream, row.name))
    return fsum(lifting.short + lifting.late for lifting in same)


def _round_up(value: float) -> float:
    """To two significant figures."""
    if value <= 0:
        return 0
    power = floor(log10(value)) - 1
    return float(f"{ceil(round(value / 10**power, 9))}e{power}")


def _feed_cuts(plan: Plan) -> Iterator[Lever]:
    """For each stream's largest spill, a cut on as many days up to its end as would have made room for it."""
    case, caveat = plan.case, "What the cut costs upstream is not counted."
    for name in case.stream_names:
        if spells := plan.spells(name):
            spilt, last = max((fsum(spill.quantity for spill in spell), spell[-1].day) for spell in spells)
            rates, first = changes.arrival_rates(case, name), last
            while first > 1 and fsum(rates[first - 1 : last]) * _FEED_CUT_PERCENT / 100 < spilt:
                first -= 1
            make = partial(changes.feed_cut, case, name, first, last, _FEED_CUT_PERCENT)
            yield Lever("planner", ("feed", name), make, name, caveat=caveat)
