"""The scheduler is compiled once for all workers. No test reads or writes the user's own scenarios."""

import subprocess
import sys

import pytest

from scheduler.solvers.api import prepare

_COMPILE_THE_PAPERS = "from scheduler.solvers.api import prepare; prepare('published')"


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    if session.config.getoption("numprocesses", None):  # the workers have yet to start
        with subprocess.Popen([sys.executable, "-c", _COMPILE_THE_PAPERS], cwd=session.config.rootpath):
            prepare()


@pytest.fixture(autouse=True)
def _scratch_data_dir(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BLOCKOUT_DATA_DIR", str(tmp_path_factory.mktemp("data")))
