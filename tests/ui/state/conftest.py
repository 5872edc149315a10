import secrets

import pytest

from scheduler.ui.state import jobs
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.desk import Desk


@pytest.fixture
def tab(tmp_path):
    """Opens another tab of one browser."""
    browser = secrets.token_hex(8)
    yield lambda branch=None: Desk(Autosave(tmp_path, browser, branch))
    jobs.stop_all(60)
