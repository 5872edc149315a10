"""Changes that give a schedule to a case that has none. Each is offered only with a schedule that shows it works."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import floor, log10

from scheduler.analysis import changes, words
from scheduler.analysis.changes import Change, unpriced
from scheduler.analysis.overrule import unpin
from scheduler.analysis.resolver import Resolver
from scheduler.analysis.rules import Limit, lifted, limits_of
from scheduler.model.case import Case, Pin
from scheduler.model.limits import MAX_QUANTITY
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate

_MOST_TRIED = 24
_MOST_OFFERED = 5
# A pin is the planner's own and costs nothing to drop; a tank is the hardest to change.
_ORDER = ("pin", "no_idling", "min_run", "heel", "capacity")
_Found = tuple[Change, Schedule]


@dataclass(frozen=True)
class Remedy:
    label: str
    plan: Plan
    """A valid plan of the changed case."""
    proved: bool
    """Whether that plan is proved the cheapest."""

    @property
    def case(self) -> Case:
        return self.plan.case


def find_remedies(case: Case, day: int, clash: Sequence[Limit], resolver: Resolver) -> list[Remedy]:
    """Ease each limit of the clash as little as will do. If none is enough alone, ease several limits together."""
    eased = [limit for limit in limits_of(case) if limit.level is None]
    near = [limit for limit in eased if limit.kind == "no_idling" or (limit.pin and limit.pin.first_day <= day)]
    tried = sorted(list(dict.fromkeys([*clash, *near]))[:_MOST_TRIED], key=lambda limit: _ORDER.index(limit.kind))
    found = [hit for hit in resolver.map(lambda limit: _ease(case, limit, resolver), tried) if hit]
    if not found and (together := _ease_together(case, eased, resolver)):
        found = [together]

    def priced(hit: _Found) -> Remedy:
        change, schedule = hit
        result = resolver.solve(change.case, schedule)
        return Remedy(change.label, result.plan or simulate(change.case, schedule), result.status == "optimal")

    return resolver.map(priced, found[:_MOST_OFFERED])


def _works(change: Change, resolver: Resolver) -> _Found | None:
    schedule = resolver.solve(unpriced(change.case)).schedule
    return None if schedule is None else (change, schedule)


def _least(make: Callable[[int], Change], most: int, resolver: Resolver) -> _Found | None:
    """The least size, from 1 to `most`, at which bisection finds the change to work."""
    best = _works(make(most), resolver) if most >= 1 else None
    fails = 0
    while best and most - fails > max(1, most // 100):
        size = (fails + most) // 2
        if hit := _works(make(size), resolver):
            best, most = hit, size
        else:
            fails = size
    return best


def _ease(case: Case, limit: Limit, resolver: Resolver) -> _Found | None:
    if limit.pin:
        return _ease_pin(case, limit.pin, resolver)
    if limit.stream is not None and limit.level is not None:
        tank = case.streams[case.stream_names.index(limit.stream)].tanks[limit.level]
        if limit.kind == "heel":
            more, most = changes.more_stock, tank.capacity - tank.stock
        else:
            more = changes.more_room
            most = min(changes.most_moved(case, limit.stream, limit.level), MAX_QUANTITY - tank.capacity)
        # In whole tonnes, or down to grams where the unit draws little in a day.
        rate = case.units[case.unit_names.index(limit.unit)].feed_rate_of(limit.stream)
        steps = 10 ** max(0, 2 - floor(log10(max(rate, 1e-4))))
        sized = partial(more, case, limit.stream, limit.level)
        return _least(lambda size: sized(size / steps), floor(most * steps), resolver)
    if limit.kind == "no_idling":
        return _works(changes.idling(case, limit.unit), resolver)
    unit = case.units[case.unit_names.index(limit.unit)]
    longest = max(map(unit.min_run_of, case.stream_names))
    return _least(partial(changes.shorter_runs, case, limit.unit), longest - 1, resolver) or _works(
        _owing_nothing(case, limit.unit), resolver
    )


def _ease_pin(case: Case, pin: Pin, resolver: Resolver) -> _Found | None:
    """Keep as much of the pin as will do: all but its last days, or all but its first."""
    last = min(pin.last_day, case.horizon)

    def freed(first: int, final: int) -> Change:
        label = f"Free {words.days_text(case, first, final)} from the pin of {changes.pin_words(case, pin)}"
        return Change(label, unpin(case, pin.unit, first, final))

    whole = _works(changes.without_pin(case, pin), resolver)
    if whole is None:
        return None
    spare = last - pin.first_day
    ends = (
        _least(lambda count: freed(last - count + 1, last), spare, resolver),
        _least(lambda count: freed(pin.first_day, pin.first_day + count - 1), spare, resolver),
    )
    return max(
        filter(None, ends), key=lambda hit: sum(p.last_day - p.first_day for p in hit[0].case.pins), default=whole
    )


def _owing_nothing(case: Case, name: str) -> Change:
    return Change(f"Waive the minimum run of {name}", lifted(case, [Limit("min_run", name)]))


def _ease_together(case: Case, limits: list[Limit], resolver: Resolver) -> _Found | None:
    """With no pins, no minimum runs and every unit idle there is always a schedule. Put back all that can be."""

    def combined(chosen: list[Limit]) -> Change:
        pins = [limit.pin for limit in chosen if limit.pin]
        changed, labels = replace(case, pins=[pin for pin in case.pins if pin not in pins]), []
        for limit in chosen:
            if not limit.pin:
                step = (changes.idling if limit.kind == "no_idling" else _owing_nothing)(changed, limit.unit)
                changed = step.case
                labels.append(step.label)
        dropped = [f"Drop the pin of {changes.pin_words(case, pin)}" for pin in pins]
        return Change(". ".join((dropped if len(pins) <= 4 else [f"Drop {len(pins)} pins"]) + labels), changed)

    chosen = sorted(limits, key=lambda limit: -_ORDER.index(limit.kind))
    best = _works(combined(chosen), resolver)

    def put_back(group: list[Limit]) -> None:
        nonlocal best, chosen
        rest = [limit for limit in chosen if limit not in group]
        if rest and not resolver.stopped and (hit := _works(combined(rest), resolver)):
            best, chosen = hit, rest
        elif len(group) > 1 and not resolver.stopped:
            put_back(group[: len(group) // 2])
            put_back(group[len(group) // 2 :])

    if best:
        put_back(chosen)
    return best
