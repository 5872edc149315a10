"""What all compiled methods build on: the plant as arrays, a unit's day, the incumbent and the compile cache."""

# ruff: noqa: F401
from scheduler.solvers.compiled.day import UnitDay, allowed, changeover, unit_day
from scheduler.solvers.compiled.incumbent import CheckedIncumbent, Incumbent, Rows
from scheduler.solvers.compiled.jit import helper, kernel, routine, section, vectorised
from scheduler.solvers.compiled.plant import NONE, UNREACHABLE, Plant, compile_plant
from scheduler.solvers.compiled.records import DAYS, SLOTS, STREAMS, UNITS, Bytes, Floats, Grid, Ints, Record, Row
from scheduler.solvers.compiled.work import FINISHED, FOUND, PAUSED, TECHNIQUES, Work
