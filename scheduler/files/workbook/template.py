"""The template: a small made-up plant, to be overwritten, with an example on every sheet."""

from datetime import date

from scheduler.model.case import Arrival, Case, LastRun, Pin, Shutdown, Stream, Tank, Unit, Upliftment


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
