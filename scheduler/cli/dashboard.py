"""`blockout` alone: serve the dashboard."""

import errno
import ipaddress
import os
import socket
import sys
import threading
import time
import webbrowser
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from scheduler.bundled import ROOT
from scheduler.cli.faults import Outcome

_USUAL_PORTS = range(8501, 8601)


def run(args: Namespace, outcome: Outcome) -> None:
    outcome.worsen(launch(args.host or "127.0.0.1", args.port, args.data_dir, not args.no_browser))


def launch(host: str, port: int | None, data_dir: Path | None, open_browser: bool) -> int:
    """Serve the dashboard until interrupted, and return the exit status. With no port, 8501 or the next one free."""
    if data_dir is not None:
        os.environ["BLOCKOUT_DATA_DIR"] = str(Path(data_dir).expanduser().resolve())
    try:
        port = _free_port(host, _USUAL_PORTS if port is None else [port])
    except (OSError, OverflowError, TypeError) as error:
        place = host if port is None else f"{host}, port {port}"
        reason = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        remedy = "Give an address of this machine in --host, and a free port in --port."
        print(f"Cannot listen on {place}: {reason}. {remedy}", file=sys.stderr)
        return 2
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    print(f"Blockout is at {url}. Press Ctrl-C to stop it.", flush=True)
    if not is_loopback(host):
        print("There is no login: whoever can reach this port can read and delete saved scenarios.", file=sys.stderr)
    if open_browser and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ)):
        threading.Thread(target=_open_when_up, args=(local, port, url), daemon=True).start()

    from click import Abort
    from streamlit.web import cli

    with suppress(KeyboardInterrupt, Abort):  # Ctrl-C, once the server has shut down
        cli.main(["run", str(ROOT / "app.py"), *flags(host, port)], prog_name="streamlit", standalone_mode=False)
    return 0


def flags(host: str, port: int) -> list[str]:
    """Streamlit's settings for this launch. The rest are in .streamlit/config.toml, beside app.py."""
    # Streamlit's own welcome would ask a web service for this machine's public address.
    chosen = [f"--server.address={host}", f"--server.port={port}", "--logger.hideWelcomeMessage=true"]
    if "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ:
        # A team reaches the server by names that cannot be known here.
        names = dict.fromkeys(["localhost", "127.0.0.1", "::1", host]) if is_loopback(host) else ["*"]
        chosen += [f"--server.allowedHosts={name}" for name in names]
    return chosen


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _free_port(host: str, ports: Sequence[int]) -> int:
    for port in ports:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as held:
                return int(held.getsockname()[1])
        except OSError as error:
            if port == ports[-1] or error.errno != errno.EADDRINUSE:
                raise
    raise ValueError("No port to try.")


def _open_when_up(host: str, port: int, url: str) -> None:
    for _ in range(300):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.2)
        else:
            webbrowser.open(url)
            return
