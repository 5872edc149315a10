"""With little memory a solve is as right as ever, and with too little it raises MemoryError."""

import json
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from benchmarks.optima import CHANGEOVER_OPTIMA, paper_case
from scheduler import solve
from scheduler.solvers.api import prepare

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
HARD = 25  # its proof needs the second thread, a large index and wide beams


def run(script):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # or the memory in use would depend on the cores
    return subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)


def leave(megabytes):
    """Code that limits the address space to what is in use, and this much more."""
    used = "int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()"
    return f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({used} + {megabytes} * 2**20, -1))\n"


@on_linux
def test_the_base_case_solves_in_800_megabytes():
    prepare()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (800_000 * 1024, -1))\n"
    done = run(limit + "import json, scheduler as s; print(json.dumps(s.solve(s.sample_case()).to_dict()))")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["schedule"] == solve(paper_case(1)).schedule.to_dict()


@on_linux
def test_a_hard_case_is_proved_with_a_few_megabytes_to_spare():
    script = "from benchmarks.optima import paper_case; from scheduler import solve; solve(paper_case(1))\n"
    done = run(
        script + leave(20) + f"r = solve(paper_case({HARD}, 1000), time_limit=600); print(r.status, r.cost.total)"
    )
    assert done.stdout.split()[:1] == ["optimal"], done.stderr
    assert float(done.stdout.split()[1]) == pytest.approx(CHANGEOVER_OPTIMA[HARD - 1], abs=0.01)


@on_linux
@pytest.mark.parametrize(
    ("loaded", "megabytes"), [("scheduler", 60), ("scheduler, numba", 20), ("scheduler, numba", 90)]
)
def test_too_little_to_import_load_or_compile_is_a_memory_error(tmp_path, loaded, megabytes):
    script = f"import os, {loaded}; os.environ['BLOCKOUT_CACHE_DIR'] = {str(tmp_path)!r}\n"
    done = run(script + leave(megabytes) + "scheduler.solve(scheduler.sample_case())")
    assert done.stderr.splitlines()[-1].startswith("MemoryError: About"), done.stderr


def test_with_no_room_for_a_thread_the_result_is_the_same(monkeypatch):
    usual, refused = solve(paper_case(HARD, 1000), time_limit=600), []

    def refuse(thread):
        refused.append(thread)
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    result = solve(paper_case(HARD, 1000), time_limit=600, workers=2)
    assert refused
    assert (result.status, result.schedule, result.nodes) == ("optimal", usual.schedule, usual.nodes)


def test_a_beam_that_does_not_fit_is_narrower(monkeypatch):
    prepare()
    refused, zeros = [], np.zeros

    def narrow_beams_only(shape, *more):
        if isinstance(shape, tuple) and shape[0] == 2 and shape[1] > 4 and len(shape) > 2:
            refused.append(shape)
            raise MemoryError
        return zeros(shape, *more)

    monkeypatch.setattr(np, "zeros", narrow_beams_only)
    result = solve(paper_case(HARD, 1000), time_limit=600)
    assert refused
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(CHANGEOVER_OPTIMA[HARD - 1], abs=0.01))
