"""The Gantt chart's rows: each unit's runs, with its pins, broken rules and moves against a baseline."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import nan

from scheduler.charts.labels import abbreviate, text_width
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments, thinned
from scheduler.charts.time_axis import row_name
from scheduler.model.plan import Plan, Run
from scheduler.model.words import amount, days_text

UNIT_ROW = 30
_LEAST_LABEL = 34  # a bar too narrow for any label gets one this wide, which shows once the chart is zoomed


def add_runs(
    scene: Scene, plan: Plan, colours: dict[str, str], *, heading: str = "", baseline: Plan | None = None
) -> None:
    """A row of bars for each unit. A bar's data is [unit index, first day, last day]."""
    case, theme, names = plan.case, scene.theme, plan.case.stream_names
    top = scene.band(UNIT_ROW * len(case.units), heading)
    rows = {name: top + UNIT_ROW * index for index, name in enumerate(case.unit_names)}
    scene.y_ticks += [Tick(y + UNIT_ROW / 2, row_name(name)) for name, y in rows.items()]
    moved = list(_moved(scene, plan, baseline, rows, colours)) if baseline else []
    pins = [pin for pin in case.pins if pin.first_day <= case.horizon]

    bars: dict[str, list[Box]] = {"run": [], "idle": [], "shutdown": []}
    for run in _visible(scene, plan.runs):
        left, right = max(run.first_day - 0.5, scene.x_range[0]), min(run.last_day + 0.5, scene.x_range[1])
        unit, y = case.unit_names.index(run.unit), rows[run.unit]
        pinned = any(p.unit == run.unit and p.first_day <= run.last_day and p.last_day >= run.first_day for p in pins)
        colour, floor = colours[run.stream] if run.stream else theme.quiet, y + UNIT_ROW - (7 if moved else 3)
        label = _label(run, names, (right - left) * scene.x_scale - 2)
        hover = _describe(plan, run) + ("\nHas pinned days" if pinned else "")
        bar = Box(left, right, y + 3, floor, colour, label, hover, "/" if run.activity == "shutdown" else "")
        bars[run.activity].append(bar._replace(data=[unit, run.first_day, run.last_day]))
    edge = 1 if scene.x_scale >= 5 else 0
    for activity, key in (("run", ""), ("idle", "Idle"), ("shutdown", "Shutdown")):
        scene.add(Boxes(activity, bars[activity], key, theme.panel, edge))
    scene.add(Boxes("moved", moved))
    if moved:
        scene.add(Line("key", [nan], [nan], theme.muted, "Baseline's run", width=4))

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


def _visible(scene: Scene, runs: Sequence[Run]) -> list[Run]:
    return [run for run in runs if run.last_day > scene.x_range[0] and run.first_day < scene.x_range[1]]


def _label(run: Run, names: tuple[str, ...], room: float) -> str:
    if run.activity == "shutdown":
        return "Shutdown" if room >= text_width("Shutdown") else "Shut"
    if run.stream is None:
        return "Idle"
    return abbreviate(run.stream, names, int(room)) or abbreviate(run.stream, names, _LEAST_LABEL)


def _describe(plan: Plan, run: Run) -> str:
    days = days_text(plan.case, run.first_day, run.last_day)
    if run.stream is None:
        return f"{run.unit} {'is shut down' if run.activity == 'shutdown' else 'stands idle'}\n{days}"
    text = f"{run.unit} runs {run.stream}\n{days}\nFeed {amount(run.feed)} t, output {amount(run.output)} t"
    return text + ("\nStarts with a changeover" if run.changeover else "")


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
