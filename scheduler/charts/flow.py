"""The flow diagram: each stream's tanks in a row with their fill on one day, and the units between them."""

from scheduler.charts.flow_layout import TANK_HEIGHT, TANK_WIDTH, UNIT_WIDTH, WITH_FIGURES, FlowLayout
from scheduler.charts.labels import block_width, fitting, names_of, text_width, wrapped
from scheduler.charts.palette import stream_colours, theme
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments
from scheduler.charts.time_axis import row_name
from scheduler.model.case import Case, Unit, routes
from scheduler.model.plan import Plan, Run
from scheduler.model.words import amount, quantity, tank_name

_MOST_LINES = 3  # of a heading, before a short name takes its place


def flow_scene(case: Case, plan: Plan | None, day: int, *, dark: bool = False, width: float = 1300) -> Scene:
    """The close of `day`, or with no plan the opening. The data of a tank's box is [stream index, level, stock]."""
    day, layout = day if plan else 0, FlowLayout(case)
    names = [Tick(layout.middle(stream.name), row_name(stream)) for stream in case.streams]
    left = max(block_width(name.text) for name in names) + 12
    scene = Scene(theme(dark), layout.x_range, width, left, height=layout.height, y_ticks=names)
    runs = {run.unit: run for run in plan.runs if run.first_day <= day <= run.last_day} if plan else {}
    _add_headings(scene, layout, case)
    _add_units(scene, layout, case, runs, day)
    _add_tanks(scene, layout, case, plan, day)
    return scene


def _add_headings(scene: Scene, layout: FlowLayout, case: Case) -> None:
    room = (UNIT_WIDTH + 0.14) * scene.x_scale
    names = {
        unit.name: unit.short_name if unit.short_name and not _fits(unit.name, room) else unit.name
        for unit in case.units
    }
    for unit, name in names.items():
        scene.top_ticks.append(Tick(layout.unit_x[unit] + UNIT_WIDTH / 2, _wrapped(name, room)))
    filling: dict[int, set[str]] = {}
    for stream, slots in layout.slots.items():
        for level, slot in enumerate(slots):
            filling.setdefault(slot, set()).update(routes(case).stage(stream, level).units)
    for slot, units in filling.items():
        parts = [names[unit] for unit in names if unit in units]
        title = f"After {' or '.join(parts)}" if parts else "Finished" if slot else "Feed"
        if parts[1:] and not _fits(title.removeprefix("After "), room):
            shorts = " or ".join(unit.short_name or unit.name for unit in case.units if unit.name in units)
            title = f"After {shorts}" if _fits(shorts, room) else f"After the {len(parts)} parallel units"
        title = _wrapped(title, room)
        half = block_width(title) / 2 / scene.x_scale
        scene.top_ticks.append(Tick(layout.slot_x[slot] + max(TANK_WIDTH / 2, half - 0.03), title))


def _wrapped(text: str, room: float) -> str:
    """A word is divided only if it is well over, since widths are overestimated."""
    return wrapped(text, min(1.2 * room, max(room, *map(text_width, text.split()))))


def _fits(text: str, room: float) -> bool:
    return _wrapped(text, room).count("\n") < _MOST_LINES and max(map(text_width, text.split())) <= 1.2 * room


def _add_units(scene: Scene, layout: FlowLayout, case: Case, runs: dict[str, Run], day: int) -> None:
    colours, inks = stream_colours(case), scene.theme
    served = {unit: routes(case).streams_of(unit) for unit in case.unit_names}
    pipes = [piece for name in case.stream_names for piece in layout.ends(name)]
    pipes += [piece for unit, streams in served.items() for name in streams for piece in layout.pipes(name, unit)]
    routed = any(stream.route for stream in case.streams)  # then the pipes have something to tell, and are darker
    scene.add(Line("pipe", *segments(pipes), inks.muted if routed else inks.quiet, width=1 if routed else 2))
    columns, bodies, working, arrows = [], [], [], []
    for unit in case.units:
        left, run = layout.unit_x[unit.name], runs.get(unit.name)
        stream = run.stream if run else unit.last_run.stream if unit.last_run else None
        down = run is not None and run.activity == "shutdown"
        state = "Shut down" if down else "Idle" if run else "No last run"
        if stream:  # a schedule made by hand may have a stream that skips the unit
            state = "" if stream in served[unit.name] else "Off route"
        pieces = layout.body(unit.name, served[unit.name])
        tallest = max(pieces, key=lambda piece: piece[1] - piece[0])
        hover, right = f"{unit.name}: {state.lower()}" if state else "", left + UNIT_WIDTH
        for piece in pieces:
            label = state if piece == tallest else ""
            bodies.append(Box(left, right, piece[0] - 1, piece[1] + 1, inks.quiet, label, hover, "/" if down else ""))
        if pieces[1:]:  # so that the pieces are seen to be one unit
            columns.append(Box(left, right, pieces[0][0], pieces[-1][1], inks.panel))
        for name in served[unit.name]:
            colour = colours[name] if run and name == stream else inks.muted
            arrows.append(Mark(left - 4 / scene.x_scale, layout.inlet(name, unit.name), colour))
        if stream and not state:
            top, bottom = layout.lane(stream, unit.name)
            inset = max(2, (bottom - top - TANK_HEIGHT) / 2)
            texts = _work(case, unit, stream, run, day, UNIT_WIDTH * scene.x_scale)
            working.append(Box(left, right, top + inset, bottom - inset, colours[stream], *texts))
            if run:
                scene.add(Line("flow", *segments(layout.pipes(stream, unit.name)), colours[stream], width=4))
    scene.add(Marks("arrow", arrows, "right", size=10))
    scene.add(Boxes("unit column", columns, outline=inks.quiet))
    scene.add(Boxes("unit", bodies, outline=inks.muted))
    scene.add(Boxes("running", working))


def _work(case: Case, unit: Unit, stream: str, run: Run | None, day: int, room: float) -> tuple[str, str]:
    """The label and the hover text for the stream that a unit is on."""
    names = names_of(case.streams[case.stream_names.index(stream)])
    hover = f"{unit.name} {'runs' if run else 'last ran'} {stream}\n"
    hover += f"Feed rate {quantity(case, unit.feed_rate_of(stream))} a day, yield {unit.yield_percent_of(stream):g}%"
    labels = [*names, "Running"] if run else [*(f"Last ran {name}" for name in names), *names, "Last run"]
    if run and day in (*run.turned_down, *run.slowed):
        share = f" at {unit.turndown_percent:g}%"
        labels = [*(label + share for label in labels), *labels]
        hover += f"\n{'In a slowdown,' if day in run.slowed else 'Turned down,'}{share} of that rate"
    return fitting(labels, room - 4), hover


def _add_tanks(scene: Scene, layout: FlowLayout, case: Case, plan: Plan | None, day: int) -> None:
    colours, inks = stream_colours(case), scene.theme
    notes, room = _notes(plan, day) if plan else {}, (WITH_FIGURES - TANK_WIDTH) * scene.x_scale
    broken = {(r.stream, r.level): r.message for r in plan.broken_rules if r.day == day} if plan else {}
    shells: dict[str, list[Box]] = {name: [] for name in colours}
    fills, heels, stocks = [], [], []
    shares: list[Mark] = []
    alerts: list[Mark] = []
    for i, stream in enumerate(case.streams):
        name = stream.name
        top, floor = layout.middle(name) - TANK_HEIGHT / 2, layout.middle(name) + TANK_HEIGHT / 2
        for level, tank in enumerate(stream.tanks):
            stock, left = float(plan.levels[day, i, level]) if plan else tank.stock, layout.tank_x(name, level)
            share, right = stock / tank.capacity if tank.capacity else 0, left + TANK_WIDTH
            note, detail = notes.get((name, level), ("", ""))
            if (name, level) in broken:
                note, detail = "overfull" if stock > tank.capacity else "below heel", broken[name, level]
            held = quantity(case, stock)
            hover = f"{name}: {tank_name(case, name, level)}\n{held} of {quantity(case, tank.capacity)}"
            hover += f", heel {quantity(case, tank.heel)}" * bool(tank.heel) + f"\n{detail}" * bool(detail)
            shells[name].append(Box(left, right, top, floor, inks.background, hover=hover, data=[i, level, stock]))
            fills.append(Box(left, right, floor - TANK_HEIGHT * min(1, max(0, share)), floor, colours[name]))
            if tank.heel:
                y = floor - TANK_HEIGHT * tank.heel / tank.capacity
                heels.append((left, y, right, y))
            fits = text_width(case.quantity_unit) < room - text_width("00,000")
            stocks.append(Mark(right, top + 5, inks.ink, held if fits else amount(stock)))
            alert = note and not note.endswith("lifted")
            (alerts if alert else shares).append(Mark(right, top + 18, inks.ink, note or f"{share:.0%}"))
    scene.add(Boxes("fill", [box for box in fills if box.top < box.bottom]))
    for name, colour in colours.items():  # so that an empty tank still shows whose it is
        scene.add(Boxes("tank", shells[name], outline=colour, filled=False))
    scene.add(Line("heel", *segments(heels), inks.ink, dash="dot"))
    scene.add(Marks("stock", stocks, "none", size=6))
    scene.add(Marks("share", shares, "none", size=6, label_colour=inks.muted))
    scene.add(Marks("alert", alerts, "none", size=6, label_colour=inks.alert))


def _notes(plan: Plan, day: int) -> dict[tuple[str, int], tuple[str, str]]:
    """What happened at a tank that day: the gravest thing in brief, and everything in full."""
    case = plan.case
    events: list[tuple[int, str, int, str, str]] = []  # how grave, the tank, in brief and in full
    for miss in plan.misses:
        if miss.day == day:
            brief = f"{amount(miss.quantity)} {'low' if miss.side == 'below' else 'high'}"
            events.append((1, miss.stream, miss.level, brief, f"{quantity(case, miss.quantity)} {miss.side} target"))
    for spill in plan.spills:
        if spill.day == day:
            brief, full = f"{amount(spill.quantity)} spilt", f"{quantity(case, spill.quantity)} spilt"
            events.append((2, spill.stream, 0, brief, full))
    for row in plan.liftings:
        if row.day <= day <= row.last_day:
            lifted, waiting = dict(row.parts).get(day, 0), dict(row.waiting).get(day, 0)
            outcomes = [(3, row.short * (day == row.last_day), "short"), (2, waiting, "waiting"), (0, lifted, "lifted")]
            if gravest := next((outcome for outcome in outcomes if outcome[1]), None):
                full = f"{row.name}: " * bool(row.name)
                full += f"{quantity(case, lifted)} lifted of {quantity(case, row.due)} due"
                level = len(routes(case).steps[row.stream])
                events.append((gravest[0], row.stream, level, f"{amount(gravest[1])} {gravest[2]}", full))
    notes: dict[tuple[str, int], tuple[str, str]] = {}
    for _, stream, level, brief, full in sorted(events, reverse=True):
        graver = notes.get((stream, level))
        notes[stream, level] = (graver[0], f"{graver[1]}\n{full}") if graver else (brief, full)
    return notes
