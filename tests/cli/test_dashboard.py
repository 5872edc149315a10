import signal
import socket
import sys
import tomllib

import pytest

from scheduler.bundled import ROOT
from scheduler.cli.dashboard import flags, launch
from tests.browser.harness import Server


def test_streamlit_run_stays_on_loopback_and_reports_nothing():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert "*" not in config["server"]["allowedHosts"]
    assert config["browser"]["gatherUsageStats"] is False


def test_other_host_names_are_accepted_only_when_serving_a_team(monkeypatch):
    monkeypatch.delenv("STREAMLIT_SERVER_ALLOWED_HOSTS", raising=False)
    assert "--server.allowedHosts=*" not in flags("127.0.0.1", 8501)
    assert "--server.allowedHosts=*" in flags("0.0.0.0", 8501)
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "planning.example")
    assert not any("allowedHosts" in flag for flag in flags("0.0.0.0", 8501))


@pytest.mark.skipif(sys.platform == "win32", reason="A child process cannot be sent Ctrl-C on Windows.")
def test_it_says_where_it_is_and_ends_quietly_on_ctrl_c(tmp_path):
    with Server(tmp_path) as server:
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(120) == 0
    assert f"Blockout is at {server.url}" in server.log.read_text()
    assert "Traceback" not in server.log.read_text()


def test_a_port_in_use_gets_a_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert launch("127.0.0.1", port, None, False) == 2
    said = capsys.readouterr().err
    assert f"port {port}" in said
    assert "--port" in said
