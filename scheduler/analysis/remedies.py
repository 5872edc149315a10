"""Changes that give a schedule to a case that has none. Each is offered only with a schedule that shows it works."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import floor, log10

from scheduler.analysis import changes
from scheduler.analysis.changes import Change, unpriced
from scheduler.analysis.overrule import unpin
from scheduler.analysis.restrictions import Restriction, restrictions_of, waived
from scheduler.analysis.variants import VariantSolver
from scheduler.model import words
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


def find_remedies(
    case: Case, day: int, clash: Sequence[Restriction], solver: VariantSolver, so_far: Callable[[list[Remedy]], object]
) -> list[Remedy]:
    """Ease each rule of the clash as little as will do. If none is enough alone, ease several rules together."""
    eased = [rule for rule in restrictions_of(case) if rule.level is None]
    near = [rule for rule in eased if rule.kind == "no_idling" or (rule.pin and rule.pin.first_day <= day)]
    tried = sorted(list(dict.fromkeys([*clash, *near]))[:_MOST_TRIED], key=lambda rule: _ORDER.index(rule.kind))
    found = [hit for hit in solver.map(lambda rule: _ease(case, rule, solver), tried) if hit]
    if not found and (together := _ease_together(case, eased, solver)):
        found = [together]

    def priced(hit: _Found) -> Remedy:
        change, schedule = hit
        result = solver.solve(change.case, schedule)
        return Remedy(change.label, result.plan or simulate(change.case, schedule), result.status == "optimal")

    return solver.map(priced, found[:_MOST_OFFERED], so_far)


def _works(change: Change, solver: VariantSolver, near: _Found | None = None) -> _Found | None:
    schedule = solver.solve(unpriced(change.case), near[1] if near else None).schedule
    return None if schedule is None else (change, schedule)


def _least(make: Callable[[int], Change], most: int, solver: VariantSolver) -> _Found | None:
    """The least size, from 1 to `most`, at which bisection finds the change to work."""
    best = _works(make(most), solver) if most >= 1 else None
    fails = 0
    while best and most - fails > max(1, most // 100):
        size = (fails + most) // 2
        if hit := _works(make(size), solver, best):
            best, most = hit, size
        else:
            fails = size
    return best


def _ease(case: Case, rule: Restriction, solver: VariantSolver) -> _Found | None:
    if rule.pin:
        return _ease_pin(case, rule.pin, solver)
    if rule.stream is not None and rule.level is not None:
        tank = changes.tank_of(case, rule.stream, rule.level)
        if rule.kind == "heel":
            more, most = changes.more_stock, tank.capacity - tank.stock
        else:
            more = changes.more_room
            dip = max(0, tank.stock - tank.capacity)
            most = min(changes.most_moved(case, rule.stream, rule.level) + dip, MAX_QUANTITY - tank.capacity)
        # In whole tonnes, or down to grams where the unit draws little in a day.
        rate = case.units[case.unit_names.index(rule.unit)].feed_rate_of(rule.stream)
        steps = 10 ** max(0, 2 - floor(log10(max(rate, 1e-4))))
        sized = partial(more, case, rule.stream, rule.level)
        return _least(lambda size: sized(size / steps), floor(most * steps), solver)
    if rule.kind == "no_idling":
        return _works(changes.idling(case, rule.unit), solver)
    longest = changes.longest_run(case, case.units[case.unit_names.index(rule.unit)])
    return _least(partial(changes.shorter_runs, case, rule.unit), longest - 1, solver) or _works(
        _owing_nothing(case, rule.unit), solver
    )


def _ease_pin(case: Case, pin: Pin, solver: VariantSolver) -> _Found | None:
    """Keep as much of the pin as will do: all but its last days, or all but its first."""
    last = min(pin.last_day, case.horizon)

    def freed(first: int, final: int) -> Change:
        label = f"Free {words.days_text(case, first, final)} from the pin of {changes.pin_words(case, pin)}"
        return Change(label, unpin(case, pin.unit, first, final))

    whole = _works(changes.without_pin(case, pin), solver)
    if whole is None:
        return None
    spare = last - pin.first_day
    ends = (
        _least(lambda count: freed(last - count + 1, last), spare, solver),
        _least(lambda count: freed(pin.first_day, pin.first_day + count - 1), spare, solver),
    )
    return max(
        filter(None, ends), key=lambda hit: sum(p.last_day - p.first_day for p in hit[0].case.pins), default=whole
    )


def _owing_nothing(case: Case, name: str) -> Change:
    return Change(f"Waive the minimum run of {name}", waived(case, [Restriction("min_run", name)]))


def _ease_together(case: Case, rules: list[Restriction], solver: VariantSolver) -> _Found | None:
    """With no pins, no minimum runs and every unit idle there is always a schedule. Put back all that can be."""

    def combined(chosen: list[Restriction]) -> Change:
        pins = [rule.pin for rule in chosen if rule.pin]
        changed, labels = replace(case, pins=[pin for pin in case.pins if pin not in pins]), []
        for rule in chosen:
            if not rule.pin:
                step = (changes.idling if rule.kind == "no_idling" else _owing_nothing)(changed, rule.unit)
                changed = step.case
                labels.append(step.label)
        dropped = [f"Drop the pin of {changes.pin_words(case, pin)}" for pin in pins]
        return Change(". ".join((dropped if len(pins) <= 4 else [f"Drop {len(pins)} pins"]) + labels), changed)

    chosen = sorted(rules, key=lambda rule: -_ORDER.index(rule.kind))
    best = _works(combined(chosen), solver)

    def put_back(group: list[Restriction]) -> None:
        nonlocal best, chosen
        rest = [rule for rule in chosen if rule not in group]
        if rest and not solver.stopped and (hit := _works(combined(rest), solver, best)):
            best, chosen = hit, rest
        elif len(group) > 1 and not solver.stopped:
            put_back(group[: len(group) // 2])
            put_back(group[len(group) // 2 :])

    if best:
        put_back(chosen)
    return best
