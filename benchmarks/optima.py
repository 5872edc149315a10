"""Cases with costs that were established outside this project's scheduler."""

from dataclasses import replace
from pathlib import Path

from scheduler import Case, load_case, sample_case

# Proved by CP-SAT and by a separate dynamic program. `python -m benchmarks paper` proves them again, by both methods.
PAPER_OPTIMA = (
    5203.92, 2049.6, 3065.52, 4985.68, 2688.25, 19140.83, 13448.54, 0, 0, 0, 0, 1645.52, 18487.57, 11795.28,
    11795.28, 13215.28, 1420, 0, 0, 7518.33, 49306.6, 39406.6, 3783.92, 39406.6, 24271.48,
)  # fmt: skip
# With a changeover cost of 1,000 on every unit. Proved by that dynamic program.
CHANGEOVER_OPTIMA = (
    23203.92, 17049.6, 19065.52, 18985.68, 16688.25, 33140.83, 28448.54, 6000, 7000, 6000, 6000, 8645.52, 25487.57,
    18795.28, 19035.28, 27215.28, 15420, 8900, 7000, 19518.33, 67031.48, 56406.6, 16783.92, 56126.6, 40271.48,
)  # fmt: skip


def paper_case(number: int, changeover_cost: float = 0, idle_cost: float | None = None) -> Case:
    case = sample_case(f"case_{number:02}")
    units = [replace(unit, changeover_cost=changeover_cost, idle_cost=idle_cost) for unit in case.units]
    return replace(case, units=units)


def _numbered(kind: str, *costs: float) -> dict[str, float]:
    return {f"{kind}_{number:02}": cost for number, cost in enumerate(costs, 1)}


# The best known costs of the cases in benchmarks/cases. docs/performance.md says where each came from.
BEST_KNOWN: dict[str, dict[str, float]] = {
    "tight": _numbered(
        "tight", 92218.28, 99567.16, 30652, 10560, 7500, 40087.08, 18985.84, 10960, 75786.66, 95501.44, 72044.2, 49862.2
    ),
    "sites": _numbered("site", 22310, 18800, 28700, 75974.4, 19428, 22100, 44155, 41816),
    "quarter": _numbered("quarter", 63355.568, 37569.952, 29000, 17780, 86780, 28879.84),
    "scale": {
        "3streams_3units_45days": 22412,
        "3streams_3units_90days": 38202,
        "4streams_3units_30days": 12100,
        "4streams_4units_60days": 35400,
        "6streams_3units_60days": 22200,
        "8streams_5units_90days": 40900,
    },
}


def stored_case(name: str) -> Case:
    return replace(load_case(Path(__file__).parent / "cases" / f"{name}.json"), name=name)
