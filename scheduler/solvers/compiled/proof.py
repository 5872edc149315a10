"""What the tasks of a proof share. A task is a generator that yields when the round's steps are used up."""

from collections.abc import Generator
from dataclasses import dataclass

from scheduler.solvers import tuning
from scheduler.solvers.compiled.incumbent import CheckedIncumbent, Rows
from scheduler.solvers.compiled.plant import Plant
from scheduler.solvers.compiled.work import Work
from scheduler.solvers.watch import tolerance

Task = Generator[None, None, None]
Attempt = Generator[None, None, bool]  # a task that says whether it got to its end


@dataclass
class Proof:
    work: Work
    plant: Plant
    incumbent: CheckedIncumbent
    bound: float  # proved, on every schedule
    round_end: int = 0

    @property
    def steps(self) -> int:
        return int(self.work.steps)

    @property
    def wide(self) -> bool:
        """Whether the gap is too wide for a search to close."""
        return self.incumbent.rows is not None and self.bound < (1 - tuning.WIDE_GAP) * self.incumbent.cost

    @property
    def done(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    def after(self, effort: float) -> int:
        """The step count at which this much effort, from now, is spent."""
        return self.steps + int(effort) + 1

    def may_work(self, end: float) -> Attempt:
        """Wait for the next round if this one is used up. False once the step count has reached `end`."""
        if self.steps >= self.round_end:
            yield
        self.work.pause_at = int(min(end, self.round_end))
        return self.steps < end and not self.done

    def take_leaf(self, rows: Rows, cost: float) -> None:
        """Offer the schedule that the branch and bound has found. A replay takes its time out of the round."""
        plant = self.plant
        self.incumbent.offer_leaf(rows, cost)
        if plant.needs_replay:
            tank_days = plant.streams * plant.units * plant.horizon
            self.round_end -= tuning.REPLAY_STEPS + tuning.REPLAY_STEPS_A_TANK_DAY * tank_days


def just_above(cost: float) -> float:
    """A cutoff under which a schedule that costs exactly this falls, whatever the rounding."""
    return cost + 100 * tolerance(cost)
