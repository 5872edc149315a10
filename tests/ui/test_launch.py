import socket
import tomllib

from scheduler.bundled import ROOT
from scheduler.ui.launch import flags, launch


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


def test_a_port_in_use_gets_a_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert launch(port=port, open_browser=False) == 2
    said = capsys.readouterr().err
    assert f"port {port}" in said
    assert "--port" in said
