"""The flow diagram: each stream's tanks in a row with their fill on one day, and the units between them."""

from scheduler.charts.labels import abbreviate, level_text, shorten, text_width
from scheduler.charts.palette import stream_colours, theme
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments
from scheduler.charts.time_axis import row_name
from scheduler.model.case import Case
from scheduler.model.plan import Plan, Run
from scheduler.model.words import amount

_ROW, _TANK = 40, 30
# Along x each level takes one unit: its tank, then its figures, then the box of the unit that it feeds.
_TANK_WIDTH, _UNIT_START, _UNIT_END = 0.15, 0.55, 0.9


def flow_scene(case: Case, plan: Plan | None, day: int, *, dark: bool = False, width: float = 1300) -> Scene:
    """The close of `day`, or with no plan the opening. The data of a tank's box is [stream index, level, stock]."""
    day, last = day if plan else 0, len(case.units)
    left = max(text_width(row_name(name)) for name in case.stream_names) + 12
    scene = Scene(theme(dark), (-0.1, last + 0.85), width, left, height=_ROW * len(case.streams) + 6)
    scene.y_ticks = [Tick(_middle(index), row_name(name)) for index, name in enumerate(case.stream_names)]
    for level in range(last + 1):
        title = "Feed" if level == 0 else "Finished" if level == last else f"Level {level}"
        scene.top_ticks.append(Tick(level + _TANK_WIDTH / 2, title))
    runs = {run.unit: run for run in plan.runs if run.first_day <= day <= run.last_day} if plan else {}
    _add_units(scene, case, runs)
    _add_tanks(scene, case, plan, day)
    return scene


def _middle(stream: int) -> float:
    return 3 + _ROW * (stream + 0.5)


def _pipe(stream: int) -> float:
    return _middle(stream) + _TANK / 2 - 3


def _add_units(scene: Scene, case: Case, runs: dict[str, Run]) -> None:
    colours, inks, last = stream_colours(case), scene.theme, len(case.units)
    pipes = [
        (level + _TANK_WIDTH if level >= 0 else -0.1, _pipe(i), level + (_UNIT_START if level >= 0 else 1), _pipe(i))
        for i in range(len(case.streams))
        for level in range(-1, last + 1)
    ]
    pipes += [(j + _UNIT_END, _pipe(i), j + 1, _pipe(i)) for i in range(len(case.streams)) for j in range(last)]
    scene.add(Line("pipe", *segments(pipes), inks.quiet, width=2))
    room = (_UNIT_END - _UNIT_START) * scene.x_scale
    bodies, working, entering = [], [], []
    for j, unit in enumerate(case.units):
        left, right, run = j + _UNIT_START, j + _UNIT_END, runs.get(unit.name)
        scene.top_ticks.append(Tick((left + right) / 2, shorten(unit.name, 0.7 * scene.x_scale - 40)))
        stream = run.stream if run else unit.last_run.stream if unit.last_run else None
        down = run is not None and run.activity == "shutdown"
        state = "" if stream else "Shut down" if down else "Idle" if run else "No last run"
        hover = f"{unit.name}: {state.lower()}" if state else ""
        bodies.append(Box(left, right, 2, scene.height - 2, inks.quiet, state, hover, "/" if down else ""))
        for i, name in enumerate(case.stream_names):
            entering.append((j, i, colours[name] if run and name == stream else inks.muted))
        if stream:
            i, verb = case.stream_names.index(stream), "runs" if run else "last ran"
            rates = f"Feed rate {amount(unit.feed_rate_of(stream))} t a day, yield {unit.yield_percent_of(stream):g}%"
            top, label = _middle(i) - _TANK / 2, abbreviate(stream, case.stream_names, room - 4)
            if not run and text_width(last_ran := f"Last ran {label}") < room:
                label = last_ran
            working.append(
                Box(left, right, top, top + _TANK, colours[stream], label, f"{unit.name} {verb} {stream}\n{rates}")
            )
            if run:
                pieces = [(j + _TANK_WIDTH, _pipe(i), left, _pipe(i)), (right, _pipe(i), j + 1, _pipe(i))]
                scene.add(Line("flow", *segments(pieces), colours[stream], width=4))
    arrows = [Mark(j + _UNIT_START - 4 / scene.x_scale, _pipe(i), colour) for j, i, colour in entering]
    scene.add(Marks("arrow", arrows, "right", size=10))
    scene.add(Boxes("unit", bodies, outline=inks.muted))
    scene.add(Boxes("running", working))


def _add_tanks(scene: Scene, case: Case, plan: Plan | None, day: int) -> None:
    colours, inks, last = stream_colours(case), scene.theme, len(case.units)
    notes = _notes(plan, day) if plan else {}
    broken = {(r.stream, r.level): r.message for r in plan.broken_rules if r.day == day} if plan else {}
    shells, fills, heels, tonnes = [], [], [], []
    shares: list[Mark] = []
    alerts: list[Mark] = []
    for i, stream in enumerate(case.streams):
        top, floor = _middle(i) - _TANK / 2, _middle(i) + _TANK / 2
        for level, tank in enumerate(stream.tanks):
            stock = float(plan.levels[day, i, level]) if plan else tank.stock
            share, right = stock / tank.capacity if tank.capacity else 0, level + _TANK_WIDTH
            note, detail = notes.get((stream.name, level), ("", ""))
            if (stream.name, level) in broken:
                note, detail = "overfull" if stock > tank.capacity else "below heel", broken[stream.name, level]
            hover = f"{stream.name}: {level_text(case, level)}\n{amount(stock)} t of {amount(tank.capacity)} t"
            hover += f", heel {amount(tank.heel)} t" * bool(tank.heel) + f"\n{detail}" * bool(detail)
            shells.append(Box(level, right, top, floor, inks.background, hover=hover, data=[i, level, stock]))
            fills.append(Box(level, right, floor - _TANK * min(1, max(0, share)), floor, colours[stream.name]))
            if tank.heel:
                y = floor - _TANK * tank.heel / tank.capacity
                heels.append((level, y, right, y))
            tonnes.append(Mark(right, top + 5, inks.ink, f"{amount(stock)} t"))
            lifted = level == last and note.endswith("lifted")
            (alerts if note and not lifted else shares).append(Mark(right, top + 18, inks.ink, note or f"{share:.0%}"))
    scene.add(Boxes("fill", [box for box in fills if box.top < box.bottom]))
    for i, colour in enumerate(colours.values()):  # so that an empty tank still shows whose it is
        scene.add(Boxes("tank", shells[i * (last + 1) : (i + 1) * (last + 1)], outline=colour, filled=False))
    scene.add(Line("heel", *segments(heels), inks.ink, dash="dot"))
    scene.add(Marks("tonnes", tonnes, "none", size=6))
    scene.add(Marks("share", shares, "none", size=6, label_colour=inks.muted))
    scene.add(Marks("alert", alerts, "none", size=6, label_colour=inks.alert))


def _notes(plan: Plan, day: int) -> dict[tuple[str, int], tuple[str, str]]:
    """What happened at a tank that day, in brief and in full."""
    notes = {
        (row.stream, 0): (f"{amount(row.quantity)} spilt", f"{amount(row.quantity)} t spilt")
        for row in plan.spills
        if row.day == day
    }
    for row in plan.liftings:
        if row.day == day:
            brief = f"{amount(row.short)} short" if row.short else f"{amount(row.lifted)} lifted"
            notes[row.stream, len(plan.case.units)] = brief, f"{amount(row.lifted)} t lifted of {amount(row.due)} t due"
    return notes
