"""The Gantt chart's rows: each unit's runs, with its rates, pins, broken rules and departures from other plans."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from math import nan

from scheduler.charts.changeovers import Changeover, add_changeovers, changeovers, describe_losses
from scheduler.charts.labels import fitting, halved, names_of
from scheduler.charts.palette import tint
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments, thinned
from scheduler.charts.time_axis import row_name
from scheduler.model.case import Case
from scheduler.model.plan import Plan, Run
from scheduler.model.words import days_text, listed, money, quantity, stretches, window_text

UNIT_ROW = 30
_WORDS = {"idle": "Idle", "shutdown": "Shutdown"}


def add_runs(
    scene: Scene,
    plan: Plan,
    colours: dict[str, str],
    *,
    heading: str = "",
    baseline: Plan | None = None,
    faded: Collection[str] = (),
) -> None:
    """A row of bars for each unit, pale for `faded` streams. A bar's data is [unit index, first day, last day]."""
    case, theme = plan.case, scene.theme
    top = scene.band(UNIT_ROW * len(case.units), heading)
    rows = {name: top + UNIT_ROW * index for index, name in enumerate(case.unit_names)}
    scene.y_ticks += [Tick(rows[unit.name] + UNIT_ROW / 2, row_name(unit)) for unit in case.units]
    moved = list(_moved(scene, plan, baseline, rows, colours)) if baseline else []
    pins = [pin for pin in case.pins if pin.first_day <= case.horizon]
    floor = UNIT_ROW - (7 if moved else 3)
    changes = {(change.unit, change.day): change for change in changeovers(plan)}
    names = {stream.name: names_of(stream) for stream in case.streams}
    fills = colours | {name: tint(colours[name], theme.panel, 0.2) for name in faded}

    bars: dict[str, list[Box]] = {"run": [], "faded run": [], "idle": [], "shutdown": []}
    for run in visible_runs(scene, plan.runs):
        left, right = max(run.first_day - 0.5, scene.x_range[0]), min(run.last_day + 0.5, scene.x_range[1])
        y, change = rows[run.unit], changes.get((run.unit, run.first_day))
        pinned = any(p.unit == run.unit and p.first_day <= run.last_day and p.last_day >= run.first_day for p in pins)
        colour, choices = (
            (fills[run.stream], names[run.stream]) if run.stream else (theme.quiet, (_WORDS[run.activity],))
        )
        if run.stream and " " in run.stream and not (moved or run.turned_down or run.slowed):  # it has the whole height
            choices = (run.stream, halved(run.stream), *choices[1:])
        inset = max(0, change.end - left) if change else 0
        label = fitting(choices, (right - left - inset) * scene.x_scale - 2)
        hover = _describe_run(case, run, change) + ("\nHas pinned days" if pinned else "")
        bar = Box(left, right, y + 3, y + floor, colour, label, hover, "/" if run.activity == "shutdown" else "")
        data = [case.unit_names.index(run.unit), run.first_day, run.last_day]
        bars["faded run" if run.stream in faded else run.activity].append(
            bar._replace(data=data, choices=choices, inset=inset)
        )
    for role, boxes in bars.items():
        ink = theme.muted if role == "faded run" else None
        scene.add(Boxes(role, boxes, _WORDS.get(role, ""), theme.panel, int(scene.x_scale >= 5), label_colour=ink))
    add_changeovers(
        scene, case, [*changes.values()], {name: (y + 3, y + floor) for name, y in rows.items()}, fills, faded
    )
    _add_rates(scene, plan, rows)
    scene.add(Boxes("moved", moved))
    if moved:
        scene.add(Line("key", [nan], [nan], theme.muted, "Baseline's run", width=4))
    _add_agreed(scene, plan, {name: y + floor - 1 for name, y in rows.items()}, colours)

    ends = [(p.first_day - 0.45, rows[p.unit] + 3, min(p.last_day, case.horizon) + 0.45) for p in pins]
    brackets = [piece for a, y, b in ends for piece in ((a, y, b, y), (a, y, a, y + 7), (b, y, b, y + 7))]
    scene.add(Line("pin", *segments(brackets), theme.ink, "Pinned", width=2.5))
    broken = [
        Mark(rule.day, rows[rule.unit] + 5, theme.alert, hover=rule.message) for rule in plan.broken_rules if rule.unit
    ]
    add_broken(scene, broken)


def add_broken(scene: Scene, marks: Sequence[Mark], size: float = 10) -> None:
    inside = [mark for mark in marks if scene.x_range[0] <= mark.x <= scene.x_range[1]]
    scene.add(Marks("broken", thinned(inside, scene.x_scale), "diamond", "Broken rule", size=size))


def visible_runs(scene: Scene, runs: Sequence[Run]) -> list[Run]:
    return [run for run in runs if run.last_day > scene.x_range[0] and run.first_day < scene.x_range[1]]


def _describe_run(case: Case, run: Run, change: Changeover | None) -> str:
    days = days_text(case, run.first_day, run.last_day)
    if run.stream is None:
        return f"{run.unit} {'is shut down' if run.activity == 'shutdown' else 'stands idle'}\n{days}"
    text = f"{run.unit} runs {run.stream}\n{days}\nFeed {quantity(case, run.feed)}, output {quantity(case, run.output)}"
    for words, slow in (("Turned down", run.turned_down), ("Slowdown", run.slowed)):
        if slow:
            spans = (window_text(case, *span).replace("–", " to ") for span in stretches(slow))
            noun = "" if case.start_date else f"day{'s' * (len(slow) > 1)} "
            text += f"\n{words} on {noun}{listed(spans)}"
    return f"{text}\nStarts with a changeover from {change.before}\n{describe_losses(case, change)}" if change else text


def _add_rates(scene: Scene, plan: Plan, rows: dict[str, float]) -> None:
    """A notch in the top of the bars on days at the turndown rate: empty if it was chosen, and filled if imposed."""
    case, theme = plan.case, scene.theme
    chosen: list[Box] = []
    imposed: list[Box] = []
    for unit in (unit for unit in case.units if unit.turndown_percent):
        runs, y = [run for run in visible_runs(scene, plan.runs) if run.unit == unit.name], rows[unit.name] + 3
        rate = f"{unit.turndown_percent:g}% of its feed rate"
        price = f"\nCost {money(case, unit.turndown_cost)} a day" * bool(unit.turndown_cost)
        for first, last in stretches(day for run in runs for day in run.turned_down):
            hover = f"{unit.name} is turned down to {rate}\n{days_text(case, first, last)}{price}"
            chosen.append(Box(first - 0.5, last + 0.5, y, y + 5, theme.background, hover=hover))
        slowdowns = [row for row in case.slowdowns if row.unit == unit.name]
        working = (day for run in runs if run.activity != "shutdown" for day in range(run.first_day, run.last_day + 1))
        for first, last in stretches(d for d in working if any(r.first_day <= d <= r.last_day for r in slowdowns)):
            hover = f"A slowdown holds {unit.name} to {rate}\n{days_text(case, first, last)}"
            imposed.append(Box(first - 0.5, last + 0.5, y, y + 5, theme.muted, hover=hover, hatch="|"))
    scene.add(Boxes("turned down", chosen, "Turned down", theme.ink))
    scene.add(Boxes("slowdown", imposed, "Slowdown", theme.ink))


def _add_agreed(scene: Scene, plan: Plan, rows: dict[str, float], colours: dict[str, str]) -> None:
    """On each day that differs from the agreed plan, a dot in the colour of what was agreed."""
    case, marks = plan.case, []
    if case.agreed is None:
        return
    price = f"\nCost of the change {money(case, case.agreed.change_cost)}" * bool(case.agreed.change_cost)
    for run, day, told in replanned(plan):
        if scene.x_range[0] < day < scene.x_range[1]:
            hover = f"Agreed: {run.unit} {f'runs {told}' if told else 'stands idle'}\n{days_text(case, day)}{price}"
            marks.append(Mark(day, rows[run.unit], colours[told] if told else scene.theme.muted, hover=hover))
    if marks:
        scene.add(Marks("key", [Mark(nan, nan, scene.theme.muted)], "dot", "Not as agreed", size=8))
    scene.add(Marks("agreed", thinned(marks, scene.x_scale), "dot", size=8))


def replanned(plan: Plan) -> list[tuple[Run, int, str | None]]:
    """Each day on which a unit departs from the agreed plan, with its run and the stream that was agreed."""
    agreed = plan.case.agreed.schedule if plan.case.agreed else {}
    return [
        (run, day, told)
        for run in plan.runs
        if run.activity != "shutdown"
        for day, told in enumerate(agreed.get(run.unit, ())[run.first_day - 1 : run.last_day], run.first_day)
        if told != run.stream
    ]


def _moved(scene: Scene, plan: Plan, baseline: Plan, rows: dict[str, float], colours: dict[str, str]) -> Iterator[Box]:
    """Under each stretch of days on which the baseline did something else, a strip in the colour of that."""
    case = plan.case
    starts = case.start_date, baseline.case.start_date
    offset = (starts[0] - starts[1]).days if starts[0] and starts[1] else 0
    for unit, y in rows.items():
        now, before = plan.schedule[unit], baseline.schedule.get(unit, ())
        changes = [
            (before[t + offset],) if 0 <= t + offset < len(before) and before[t + offset] != now[t] else ()
            for t in range(case.horizon)
        ]
        for change, group in groupby(enumerate(changes, 1), lambda pair: pair[1]):
            if change:
                days, stream = [day for day, _ in group], change[0]
                hover = f"Baseline: {unit} ran {stream or 'nothing'}\n{days_text(case, days[0], days[-1])}"
                colour = colours.get(stream or "", scene.theme.muted)
                yield Box(days[0] - 0.5, days[-1] + 0.5, y + UNIT_ROW - 6, y + UNIT_ROW - 2, colour, hover=hover)
