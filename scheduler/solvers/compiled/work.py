"""How a search is paced: a kernel call does a set number of steps, and says why it returned."""

from scheduler.solvers.compiled.records import Record
from scheduler.solvers.tuning import Settings

PAUSED, FOUND, FINISHED = range(3)


class PerTechnique(Record):
    """A number for each technique that can be switched off. The comments say what `Work.used` counts."""

    chain: int  # rounds of the search that needs a chain
    site: int  # rounds of the search under the price bound
    merging: int  # states met again
    dominance: int  # bounds raised by a dominating state
    look_ahead: int  # days refused for the days that they owe
    windows: int  # propagations before any narrowing
    estimate: int  # bounds raised
    unit_alone: int  # branches of a relaxation's own search
    upstream_shortfall: int  # bounds with a share of the penalty before the last unit
    narrowing: int  # surveys completed
    ceilings: int  # passes under a ceiling
    prices: int  # steps in climbing to better prices
    refining: int  # times that the buckets have been made finer
    joining: int  # times that joint paths have been grown
    beam: int  # members expanded
    scouting: int  # beams finished
    rolling: int  # windows solved
    annealing: int  # steps
    tidying: int  # steps


TECHNIQUES = tuple(PerTechnique.__annotations__)


class Work(Record):
    steps: int  # the measure of work, in place of a clock
    pause_at: int
    halt_at: int  # when even a bound under way must stop
    nodes: int
    enabled: PerTechnique
    used: PerTechnique


def new_work(settings: Settings) -> Work:
    work = Work.new()
    for name in (*TECHNIQUES, *settings.off):
        setattr(work.enabled, name, name not in settings.off)
    return work
