"""No test reads or writes the user's own scenarios."""

import pytest


@pytest.fixture(autouse=True)
def _scratch_data_dir(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BLOCKOUT_DATA_DIR", str(tmp_path_factory.mktemp("data")))
