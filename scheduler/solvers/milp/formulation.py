"""The plant's rules as a mixed-integer linear model, written to any `Sink`. docs/paper.md has it in symbols.

Names count from 1: `run_u2_s3_d14` is unit 2, stream 3, day 14. Tank levels count from 0, as everywhere.
"""

from scheduler.model.case import Case
from scheduler.model.exact import ExactCase
from scheduler.solvers.milp.sink import Sink
from scheduler.solvers.milp.tanks import StreamTanks
from scheduler.solvers.milp.units import UnitVariables


def formulate(case: Case, exact: ExactCase, sink: Sink) -> list[UnitVariables]:
    """Write the model, and return the variables that say what each unit does."""
    units = [UnitVariables(case, exact, sink, index) for index in range(len(case.units))]
    for stream in range(len(case.streams)):
        StreamTanks(case, exact, sink, stream, units).write()
    return units
