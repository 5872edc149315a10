"""The scheduler is compiled once for all workers. No test reads or writes the user's own scenarios."""

import pytest

from scheduler.solvers.api import prepare


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    if session.config.getoption("numprocesses", None):  # the workers have yet to start
        prepare()


@pytest.fixture(autouse=True)
def _scratch_data_dir(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BLOCKOUT_DATA_DIR", str(tmp_path_factory.mktemp("data")))
