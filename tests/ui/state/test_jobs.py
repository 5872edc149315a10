import threading

import pytest

from scheduler import MethodError
from scheduler.ui.state.jobs import Jobs

PATIENCE = 60


def holding(started):
    """Work that runs until it is stopped."""

    def work(job):
        started.release()
        job.stop.wait()
        return "stopped"

    return work


@pytest.fixture
def jobs():
    jobs = Jobs(slots=2)
    yield jobs
    jobs.stop_all(PATIENCE)


@pytest.fixture
def hogs(jobs):
    started = threading.Semaphore(0)
    running = [jobs.start(owner, "solve", holding(started)) for owner in "ab"]
    assert all(started.acquire(timeout=PATIENCE) for _ in running)
    return running


def test_a_job_is_found_again_by_its_owner_only(jobs):
    job = jobs.start("me", "sum", lambda job: 1 + 1, tag="question")
    assert job.wait(PATIENCE)
    assert (job.value, job.error, job.tag, job.timed_out) == (2, None, "question", False)
    assert jobs.find("me", "sum") is job
    assert jobs.find("you", "sum") is None


def test_a_new_job_stops_the_one_it_replaces(jobs, hogs):
    assert jobs.start("a", "solve", lambda job: "new").wait(PATIENCE)
    assert hogs[0].wait(PATIENCE)
    assert not hogs[1].done


def test_jobs_beyond_the_slots_wait_and_start_in_order(jobs, hogs):
    order = []
    queued = [jobs.start(owner, "solve", lambda job, owner=owner: order.append(owner)) for owner in "cde"]
    assert not queued[0].wait(0.3)
    assert order == []
    hogs[0].stop.set()
    assert all(job.wait(PATIENCE) for job in queued)
    assert order == ["c", "d", "e"]


def test_a_job_stopped_in_the_queue_never_runs(jobs, hogs):
    job = jobs.start("c", "solve", lambda job: "ran")
    job.stop.set()
    assert job.wait(PATIENCE)
    assert job.value is None


def test_a_quick_question_is_answered_while_every_slot_is_taken(jobs, hogs):
    def first_try(job):
        job.value = "quick"
        return True

    job = jobs.start("c", "solve", lambda job: "slow", first_try=first_try)
    assert job.wait(PATIENCE)
    assert job.value == "quick"
    assert not any(hog.done for hog in hogs)


def test_the_time_cap_stops_work_that_nobody_watches(jobs):
    job = jobs.start("a", "solve", holding(threading.Semaphore(0)), time_cap=0.05)
    assert job.wait(PATIENCE)
    assert (job.value, job.timed_out) == ("stopped", True)


@pytest.mark.parametrize(
    ("error", "said"), [(MethodError("Install it."), "Install it."), (KeyError("secret"), "fault in Blockout")]
)
def test_a_failure_is_told_plainly_and_frees_its_slot(jobs, error, said):
    def fail(job):
        raise error

    for owner in "abc":
        job = jobs.start(owner, "solve", fail)
        assert job.wait(PATIENCE)
        assert said in job.error
        assert "secret" not in job.error
