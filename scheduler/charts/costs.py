"""A plan's cost by kind, by stream or by day. Colour is the stream, as everywhere, and hatching is the kind."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Literal

from scheduler.charts.labels import block_width, compact, fitting, names_of, round_steps, stream_keys, text_width
from scheduler.charts.palette import stream_colours, theme, tint
from scheduler.charts.scene import Box, Boxes, Hatch, Heading, Mark, Marks, Scene, Tick, swatch
from scheduler.charts.time_axis import row_name, rule_days, time_scene
from scheduler.model.case import Case
from scheduler.model.plan import COST_KINDS, Charge, CostKind, Plan, cost_kinds
from scheduler.model.words import amount, days_text, money

By = Literal["kind", "stream", "day"]
NO_STREAM = "Idle units"
_HATCHES: dict[CostKind, Hatch] = {"shortfall": "", "spillage": "/", "changeover": "|", "idle": "x", "holding": "\\"}
_HATCHES |= {"late": "-", "turndown": "+", "targets": "."}
_ROW = 28
_DAY_HEIGHT = 150
_Parts = dict[tuple[str | None, CostKind], float]


def cost_scene(plan: Plan, by: By, *, dark: bool = False, width: float = 700) -> Scene:
    """Each box's data is the cost that it stands for."""
    if by == "day":
        scene = _by_day(plan, dark, width)
    elif by == "kind":
        parts = cost_parts(plan, lambda charge: charge.kind)
        scene = _rows(
            plan, [(kind.capitalize(), parts[kind]) for kind in cost_kinds(plan.case)], dark, width, hatched=False
        )
    elif by == "stream":
        parts = cost_parts(plan, lambda charge: charge.stream)
        rows = [(row_name(stream), parts[stream.name]) for stream in plan.case.streams]
        scene = _rows(plan, rows + [(NO_STREAM, parts[None])] * bool(parts[None]), dark, width, hatched=True)
    else:
        raise ValueError(f"{by!r} is not a way to break cost down. Use kind, stream or day.")
    charged = cost_parts(plan, lambda charge: None)[None]
    if by != "stream":
        for name, colour in stream_colours(plan.case).items():
            if any(stream == name for stream, _ in charged):
                scene.add(swatch("stream", stream_keys(plan.case)[name], colour))
    if by != "kind":
        for kind in COST_KINDS:
            if getattr(plan.cost, kind):
                scene.add(swatch("kind", kind.capitalize(), *_fill(scene, scene.theme.muted, kind)))
    return scene


def cost_parts(plan: Plan, group: Callable[[Charge], Hashable]) -> dict[Hashable, _Parts]:
    """The cost in each group by stream and kind, streams in the case's order. A group without cost is empty."""
    order = {name: index for index, name in enumerate((*plan.case.stream_names, None))}
    parts: dict[Hashable, _Parts] = defaultdict(dict)
    for charge in sorted(plan.charges, key=lambda charge: (order[charge.stream], COST_KINDS.index(charge.kind))):
        if charge.cost:
            own, key = parts[group(charge)], (charge.stream, charge.kind)
            own[key] = own.get(key, 0) + charge.cost
    return parts


def _rows(plan: Plan, rows: list[tuple[str, _Parts]], dark: bool, width: float, *, hatched: bool) -> Scene:
    case, totals = plan.case, [sum(parts.values()) for _, parts in rows]
    labels = {stream.name: names_of(stream) for stream in case.streams}
    left = max(block_width(name) for name, _ in rows) + 10
    scene = Scene(theme(dark), (0, max(totals) or 1), width, left, right=text_width(amount(max(totals))) + 14)
    colours, boxes, ends = stream_colours(plan.case), [], []
    scene.height = _ROW * len(rows)
    for index, (name, parts) in enumerate(rows):
        top, x = _ROW * index, 0.0
        scene.y_ticks.append(Tick(top + _ROW / 2, name))
        for (stream, kind), cost in parts.items():
            colour = colours[stream] if stream else scene.theme.muted
            colour, hatch = _fill(scene, colour, kind) if hatched else (colour, "")
            choices = () if hatched or not stream else labels[stream]
            label, hover = fitting(choices, cost * scene.x_scale - 2), _hover(case, stream, kind, cost)
            boxes.append(Box(x, x + cost, top + 4, top + _ROW - 4, colour, label, hover, hatch, cost, choices))
            x += cost
        ends.append(Mark(min(x, scene.x_range[1]), top + _ROW / 2, scene.theme.ink, amount(x)))
    scene.add(Boxes("cost", boxes, outline=scene.theme.background))
    scene.add(Marks("total", ends, "none", size=4))
    return scene


def _by_day(plan: Plan, dark: bool, width: float) -> Scene:
    case, colours = plan.case, stream_colours(plan.case)
    parts = cost_parts(plan, lambda charge: charge.day)
    most = max((sum(own.values()) for own in parts.values()), default=0)
    steps = round_steps(most, 4)
    scene = time_scene(case, (1, case.horizon), [compact(step) for step in steps], dark=dark, width=width)
    scene.top_ticks = []
    floor = scene.band(_DAY_HEIGHT) + _DAY_HEIGHT - 1
    pixels = (_DAY_HEIGHT - 8) / (most or 1)
    scene.y_ticks += [Tick(floor - step * pixels, compact(step)) for step in steps]
    if not most:
        scene.headings.append(Heading(_DAY_HEIGHT / 2, "  No cost on any day"))
    boxes = []
    for day in range(1, case.horizon + 1):
        y, whole = floor, f"\nAll of {days_text(case, day)}: {money(case, sum(parts[day].values()))}"
        for (stream, kind), cost in parts[day].items():
            colour, hatch = _fill(scene, colours[stream] if stream else scene.theme.muted, kind)
            top, hover = y - cost * pixels, _hover(case, stream, kind, cost) + whole
            boxes.append(Box(day - 0.42, day + 0.42, top, y, colour, "", hover, hatch, cost))
            y = top
    scene.add(Boxes("cost", boxes))
    rule_days(scene)
    return scene


def _fill(scene: Scene, colour: str, kind: CostKind) -> tuple[str, Hatch]:
    """There is one kind more than Plotly has hatchings, and that one is pale instead."""
    return (colour, _HATCHES[kind]) if kind in _HATCHES else (tint(colour, scene.theme.background, 0.4), "")


def _hover(case: Case, stream: str | None, kind: CostKind, cost: float) -> str:
    return f"{stream or NO_STREAM}, {kind} cost: {money(case, cost)}"
