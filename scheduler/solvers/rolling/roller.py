"""Keep the first days of the best schedule, and plan the rest window by window, keeping the first days of each.

On a very long horizon the first roll anneals its windows. That finds a fair schedule long before annealing the whole
would. Other rolls solve their windows, which needs few streams: a chain's own search then solves some forty days in
moments. Each of those rolls starts from another day, with other windows. Rolling proves nothing.
"""

import math
from collections.abc import Generator
from dataclasses import replace
from random import Random

from scheduler.model.exact import FREE
from scheduler.solvers import tuning
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.chain.proof.prover import Prover
from scheduler.solvers.compiled import CheckedIncumbent, Incumbent, Rows
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.rolling.window import window
from scheduler.solvers.watch import Watch


class Roller:
    def __init__(self, site: Site, watch: Watch, settings: tuning.Settings) -> None:
        self.found: list[Incumbent] = []  # the crew takes these
        self.incumbent = Incumbent()  # and gives this
        self.windows = 0
        self.annealing = bool(site.plant.horizon >= tuning.LEAST_ANNEALED * settings.window_days)  # in this roll
        self._site, self._plant, self._watch, self._random = site, site.plant, watch, Random(0)
        self._settings = replace(settings, memo_bytes=int(settings.memo_bytes * tuning.WINDOW_MEMO_SHARE))
        self._walker = Walker(site, 0, self._no_guide(site.plant.horizon))
        self._days, self._seconds = float(settings.window_days), 0.0
        self.course = self._roll()

    @property
    def used(self) -> dict[str, int]:
        return {"rolling": self.windows}

    @property
    def useful(self) -> bool:
        """Whether there is more to roll, in windows long enough to see ahead."""
        solvable = self._plant.streams <= tuning.MOST_EXACT_STREAMS
        return self.annealing or bool(solvable and self._days >= tuning.SHORTEST_WINDOW * self._settings.window_days)

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        self._seconds = seconds
        next(self.course)

    def _no_guide(self, days: int) -> Rows:
        return [[FREE] * days] * self._plant.units

    def _roll(self) -> Generator[None, None, None]:
        horizon, random = int(self._plant.horizon), self._random
        while True:
            days = max(2, min(horizon - 1, round(self._days * random.uniform(*tuning.WINDOW_SPREAD))))
            latest = horizon - days if self.incumbent.rows and self.windows else 0
            first = max(0, random.randint(-latest // tuning.FRESH_ROLL_PERIOD, latest))
            rows = [row[:first] for row in self.incumbent.rows or self._no_guide(0)]
            solve = self._anneal if self.annealing else self._solve
            shares = tuning.ANNEALED_KEPT if self.annealing else tuning.WINDOW_KEPT
            while first < horizon and (part := (yield from solve(rows, first, min(days, horizon - first)))):
                kept = days if first + days >= horizon else math.ceil(days * random.uniform(*shares))
                rows, first = [row + more[:kept] for row, more in zip(rows, part, strict=True)], first + kept
                days = max(2, min(days, round(self._days * tuning.WINDOW_SPREAD[1])))
            if first >= horizon:
                self._walker.state.best = math.inf
                self._walker.load(rows)
                self.found += [Incumbent(*self._walker.best())] * int(self._walker.state.best < math.inf)
            self.annealing = False
            yield

    def _solve(self, rows: Rows, first: int, days: int) -> Generator[None, None, Rows | None]:
        """The best schedule that a little effort finds. Windows grow while that is enough for a proof."""
        plant, spent = window(self._plant, rows, first, days), 0.0
        prover = Prover(plant, self._settings, CheckedIncumbent(self._watch, plant), self._no_guide(days))
        self._seconds -= tuning.WINDOW_SET_UP_SECONDS
        while not prover.proof.done and spent < tuning.WINDOW_SECONDS:
            if self._seconds <= 0:
                yield
            steps = prover.proof.steps
            prover.advance(self._seconds)
            seconds = (prover.proof.steps - steps + 1) * prover.step_seconds
            self._seconds, spent = self._seconds - seconds, spent + seconds
        if self._seconds <= 0:
            yield
        quick = spent < tuning.WINDOW_SECONDS * tuning.QUICK_WINDOW_SHARE and days >= self._days
        self._days *= tuning.WINDOW_SHRINKAGE if not prover.proof.done else tuning.WINDOW_GROWTH if quick else 1
        self.windows += 1
        return prover.proof.incumbent.rows

    def _anneal(self, rows: Rows, first: int, days: int) -> Generator[None, None, Rows | None]:
        site = self._site._replace(plant=window(self._plant, rows, first, days))
        annealer, spent = Annealer(site, first, self._no_guide(days)), 0.0
        self._seconds -= tuning.WINDOW_SET_UP_SECONDS
        while spent < (tuning.ANNEALED_SECONDS if annealer.settled else tuning.WINDOW_SECONDS):
            if self._seconds <= 0:
                yield
            seconds = min(self._seconds, tuning.ANNEALED_SECONDS / 4)
            annealer.advance(seconds)
            self._seconds, spent = self._seconds - seconds, spent + seconds
        self.windows += 1
        return annealer.best.rows
