"""Processor time to build the chart, in its default view and for one stream, and to write each export and report.

python -m benchmarks.charts
"""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from statistics import median

from scheduler import Case, Plan, Stream, Tank, Unit, Upliftment, simulate
from scheduler.charts.export import chart_bytes
from scheduler.charts.timeline import timeline_scene
from scheduler.charts.with_plotly import for_browser
from scheduler.reports.html import html_report
from scheduler.reports.pdf import pdf_report

SIZES = ((3, 3, 30), (8, 5, 90), (12, 8, 366))
WORK: dict[str, Callable[[Plan], object]] = {
    "Screen chart": lambda plan: for_browser(timeline_scene(plan)),
    "One stream": lambda plan: for_browser(timeline_scene(plan, streams=plan.case.stream_names[:1])),
    "PNG": partial(chart_bytes, kind="png"),
    "PDF report": pdf_report,
    "HTML report": html_report,
}


def four_day_runs(streams: int, units: int, days: int) -> Plan:
    names = [f"Grade {number + 1}" for number in range(streams)]
    case = Case(
        days,
        [Stream(name, 600 / streams, 5, 9, [Tank(9000, 4000, 300)] * (units + 1)) for name in names],
        [Unit(f"Unit {number + 1}", 600, 100, changeover_cost=100) for number in range(units)],
        [Upliftment(day, name, 9000 / streams) for name in names for day in range(14, days, 14)],
        start_date=date(2027, 1, 4),
    )
    return simulate(case, dict.fromkeys(case.unit_names, tuple(names[day // 4 % streams] for day in range(days))))


def seconds(work: Callable[[Plan], object], plan: Plan) -> float:
    start = time.process_time()
    work(plan)
    return time.process_time() - start


def main() -> None:
    print(f"| Streams × units × days | {' | '.join(WORK)} |\n{'|---' * (len(WORK) + 1)}|")
    for size in SIZES:
        plan = four_day_runs(*size)
        times = [f"{median(seconds(work, plan) for _ in range(3)):.2g} s" for work in WORK.values()]
        print(f"| {' × '.join(map(str, size))} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    main()
