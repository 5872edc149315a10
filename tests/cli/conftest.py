import pytest

from scheduler import save_case
from scheduler.cli import main
from tests.plants import tiny


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds tiny.json, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    save_case(tiny(), "tiny.json")

    def command(line):
        try:
            status = main(line.split())
        except SystemExit as ended:
            status = ended.code
        return status, *capsys.readouterr()

    return command
