"""The templates: a small made-up plant, to be overwritten, with an example on every sheet."""

from dataclasses import replace
from datetime import date

from scheduler.model.case import (
    Agreed,
    Arrival,
    Case,
    LastRun,
    Pin,
    Shutdown,
    Slowdown,
    Stream,
    Tank,
    Target,
    Unit,
    Upliftment,
)


def template_case() -> Case:
    return Case(
        name="My plant",
        horizon=14,
        start_date=date(2027, 3, 1),
        streams=[
            Stream("Light", 400, 10, 15, [Tank(6000, 4000, 200), Tank(5000, 2000), Tank(5000, 1000)]),
            Stream("Heavy", 300, 12, 18, [Tank(6000, 5000, 200), Tank(5000, 2500), Tank(5000, 1500)]),
        ],
        units=[
            Unit(
                "Extraction",
                feed_rate={"Light": 900, "Heavy": 750},
                yield_percent={"Light": 70, "Heavy": 60},
                min_run=3,
                changeover_cost={"Light": {"Heavy": 600}, "Heavy": {"Light": 900}},
                changeover_hours=6,
                idle_cost=500,
                last_run=LastRun("Light", 3),
            ),
            Unit("Finishing", 500, 98, min_run=2, changeover_cost=400, idle_cost=300, last_run=LastRun("Heavy", 1)),
        ],
        upliftments=[Upliftment(6, "Heavy", 2500), Upliftment(9, "Light", 3000), Upliftment(14, "Heavy", 1500)],
        arrivals=[Arrival("Heavy", 8, 9, 0)],
        shutdowns=[Shutdown("Finishing", 11, 11)],
        pins=[Pin("Extraction", 1, 1, "Light")],
    )


def site_template_case() -> Case:
    """The same plant with every rule of format 2. Only Heavy is deasphalted, and two finishing units share Light."""
    plain = template_case()
    (light, heavy), (first, *others) = plain.streams, plain.upliftments
    extraction, finishing = plain.units
    return replace(
        plain,
        name="My site",
        currency="€",
        streams=[
            replace(light, late_penalty=1, route=["Extraction", ["Finishing", "Spare finishing"]]),
            replace(
                heavy,
                arrival_rate=400,
                late_penalty=2,
                route=["Deasphalting", "Extraction", "Finishing"],
                tanks=[Tank(4000, 2000, 200), *heavy.tanks],
            ),
        ],
        units=[
            Unit("Deasphalting", 500, 70, idle_cost=100, short_name="PDA"),
            replace(extraction, turndown_percent=60, turndown_cost=200),
            finishing,
            Unit("Spare finishing", 200, 97, idle_cost=0),
        ],
        upliftments=[replace(first, until=8, name="Export parcel 1"), *others],
        slowdowns=[Slowdown("Extraction", 4, 5)],
        targets=[Target("Light", 2, 5, min=1000, closing=True), Target("Heavy", 2, 1, min=500, max=4500)],
        agreed=Agreed(150, {"Extraction": ["Light"] * 3, "Finishing": ["Heavy"] * 3, "Spare finishing": [None] * 2}),
    )
