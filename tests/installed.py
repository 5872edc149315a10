"""Check an installation from the wheel, without the milp extra: python -m tests.installed PATH/TO/blockout"""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import Dashboard, launch_chromium

PAGES = ("Today", "Why", "Scenarios", "Plant", "Files", "Sweeps", "Paper's methods")


def check_command_line(command, folder):
    def run(*words):
        return subprocess.run(words, cwd=folder, capture_output=True, text=True)

    script = "import scheduler as s; s.save_case(s.sample_case(), 'base.xlsx'); print(s.__file__)"
    saved = run(command.with_name("python"), "-c", script)
    assert saved.stdout.startswith(str(command.parents[1])), saved
    solved = run(command, "solve", "base.xlsx", "--json")
    assert json.loads(solved.stdout)["cost"]["total"] == 5203.92, solved
    refused = run(command, "solve", "base.xlsx", "--method", "milp")
    assert refused.returncode == 2 and "milp extra" in refused.stderr, refused


def check_dashboard(command, folder):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = [command, "--no-browser", f"--port={port}", f"--data-dir={folder}"]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL) as server, sync_playwright() as playwright:
        try:
            wait_for(port)
            app = Dashboard.new_browser(launch_chromium(playwright), f"http://127.0.0.1:{port}").open()
            expect(app.page.get_by_text("5,204").first).to_be_visible()
            for title in PAGES:
                expect(app.go(title).page.get_by_test_id("stException")).to_have_count(0)
            assert app.outside == []
        finally:
            server.kill()


def wait_for(port):
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError("The dashboard did not start.")


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as scratch:
        check_command_line(Path(sys.argv[1]), scratch)
        check_dashboard(Path(sys.argv[1]), scratch)
    print("The installed command line and dashboard work.")
