"""What a solve leaves behind: prices for the next one, and no memory or waiting beyond that."""

import gc
import math
import weakref
from copy import copy
from dataclasses import replace
from threading import Event

import pytest

from benchmarks.generate import paper_quarter
from benchmarks.sites import large_site, next_morning, site_month
from scheduler import solve
from scheduler.solvers import api
from scheduler.solvers.driver import Driver
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch


def test_a_what_if_starts_from_the_last_prices_and_proves_the_same_cost():
    case = site_month(102)
    schedule, first_bounds, costs = solve(case, time_limit=600).plan.schedule, [], []
    edited = replace(next_morning(case, schedule, 0), agreed=None)
    for start in (schedule, copy(schedule)):  # a copy has no prices
        result = solve(edited, start=start, time_limit=600)
        assert result.proved
        costs.append(result.cost.total)
        first_bounds.append(next(step.lower_bound for step in result.history if step.lower_bound > costs[-1] / 2))
    assert costs[0] == pytest.approx(costs[1])
    assert first_bounds[0] > first_bounds[1]


def test_a_stopped_solve_frees_its_workers_without_a_collection():
    class AfterRounds(Event):
        def is_set(self):
            return len(driver.crew.provers) + len(driver.crew.finders) == 4

    api.prepare()
    gc.disable()
    try:
        driver = Driver(Watch(paper_quarter(100), math.inf, workers=1, stop=AfterRounds()), Settings(chain_rounds=1))
        assert not driver.search()
        workers = [weakref.ref(worker) for worker in [*driver.crew.provers, *driver.crew.finders]]
        driver = None
        assert [worker() for worker in workers] == [None] * 4
    finally:
        gc.enable()


def test_stop_does_not_wait_for_a_long_piece_of_work_on_the_second_core(monkeypatch):
    stop, released, finished, advance = Event(), Event(), Event(), SiteProver.advance

    def held_up(prover, seconds):
        if prover.proof.incumbent.rows and prover.proof.work.used.site > 1:
            stop.set()
            released.wait(60)
            finished.set()
        advance(prover, seconds)

    monkeypatch.setattr(SiteProver, "advance", held_up)
    result = solve(large_site(100, 4, 3, 60), stop=stop, workers=2)
    assert not finished.is_set()
    released.set()
    assert (result.status, result.plan.valid) == ("feasible", True)
