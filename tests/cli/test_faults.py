"""A fault has its own exit status and one line that says what to do, and spares the rest of the work."""

import errno
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from scheduler import MethodError, save_case, solve
from scheduler.solvers import api
from tests.plants import tiny

ROOT = Path(__file__).parents[2]
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def blockout(folder, line, **streams):
    save_case(tiny(), folder / "tiny.json")
    words = [sys.executable, "-m", "scheduler.cli", *line.split()]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(words, cwd=folder, env=os.environ | {"PYTHONPATH": str(ROOT)}, text=True, **options)


@pytest.mark.parametrize(
    ("line", "broken"),
    [
        ("solve tiny.json", "scheduler.cli.solve.solve"),
        ("convert tiny.json new.json", "scheduler.cli.convert.case_bytes"),
        ("template new.json", "scheduler.cli.template.template_case"),
        ("paper 10 --markdown", "scheduler.analysis.paper_table.report.markdown"),
        ("", "scheduler.cli.dashboard.launch"),
    ],
)
def test_a_crash_in_any_command_is_one_line_and_the_traceback_is_on_request(run, monkeypatch, line, broken):
    monkeypatch.setattr(broken, raising(KeyError("two\nlines")))
    status, _, err = run(line)
    assert (status, "Traceback" in err) == (3, False)
    assert "Blockout failed (KeyError" in err.splitlines()[-1]
    assert "--traceback" in err.splitlines()[-1]
    for asked in (f"{line} --traceback", f"--traceback {line}"):
        status, _, err = run(asked)
        assert (status, "Traceback (most recent call last)" in err) == (3, True)


def reworded(cause):
    error = OSError("Could not find/load shared object file")
    error.__context__ = cause
    return error


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        RuntimeError("can't start new thread"),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        ImportError("libortools.so.9: failed to map segment from shared object"),
        reworded(OSError("libllvmlite.so: failed to map segment from shared object")),
    ],
)
@pytest.mark.parametrize("place", ["scheduler.cli.import_module", "scheduler.cli.solve.solve"])
def test_too_little_memory_is_named(run, monkeypatch, error, place):
    monkeypatch.setattr(place, raising(error))
    status, _, err = run("solve tiny.json")
    assert (status, err.count("\n"), "not enough memory" in err) == (3, 1, True)


def test_or_tools_is_not_called_missing_when_memory_is_short(run, monkeypatch):
    monkeypatch.setattr(api, "_ready", {})
    monkeypatch.setattr("scheduler.solvers.milp.cpsat.import_module", raising(ImportError("failed to map segment")))
    status, _, err = run("solve tiny.json --method milp")
    assert (status, "not enough memory" in err) == (3, True)


def test_a_solve_needs_no_thread_for_its_note(run, monkeypatch):
    monkeypatch.setattr("threading.Timer.start", raising(RuntimeError("can't start new thread")))
    assert run("solve tiny.json")[0] == 0


@pytest.mark.parametrize(("error", "expected"), [(AssertionError("Wrong."), 3), (MethodError("No pins."), 2)])
def test_each_case_of_a_batch_keeps_its_line_and_its_files(run, monkeypatch, error, expected):
    save_case(replace(tiny(), name="Bad"), "bad.json")
    monkeypatch.setattr(
        "scheduler.cli.solve.solve", lambda case, **_: raising(error)() if case.name == "Bad" else solve(case)
    )
    status, out, err = run("solve bad.json tiny.json --json --output {case}.xlsx")
    bad, good = map(json.loads, out.splitlines())
    assert (status, good["status"], Path("tiny.xlsx").exists()) == (expected, "optimal", True)
    assert (bad["case"], bad["status"], bad["cost"], bad["schedule"]) == ("Bad", "unknown", None, None)
    assert set(bad) == {*good, "error"}
    assert bad["error"] == err.splitlines()[0]
    assert bad["error"].startswith("bad.json: ")


def test_each_of_the_papers_cases_keeps_its_line(run, monkeypatch):
    def search(case, **options):
        return raising(MemoryError())() if "10" in case.name else solve(case, **options)

    monkeypatch.setattr("scheduler.analysis.paper_table.rerun.solve", search)
    status, out, _ = run("paper 10 11 --json")
    bad, good = map(json.loads, out.splitlines())
    assert (status, bad["number"], bad["status"], good["status"]) == (3, 10, "unknown", "optimal")
    assert "not enough memory" in bad["error"]


def test_a_report_that_crashes_spares_the_other_files(run, monkeypatch):
    monkeypatch.setattr("scheduler.reports.html.html_report", raising(ZeroDivisionError()))
    status, out, err = run("solve tiny.json --output a.html --output b.xlsx")
    assert (status, "Optimal" in out, Path("b.xlsx").exists()) == (3, True, True)
    assert err.startswith("a.html: Blockout failed")


@pytest.mark.parametrize("line", ["solve tiny.json --output a.xlsx", "convert tiny.json a.xlsx"])
def test_a_full_disk_is_named_and_spares_the_earlier_file(run, monkeypatch, line):
    Path("a.xlsx").write_text("earlier")
    monkeypatch.setattr("pathlib.Path.write_bytes", raising(OSError(errno.ENOSPC, "No space left on device")))
    status, _, err = run(line)
    assert (status, err) == (3, "a.xlsx cannot be written (No space left on device). Free some disk space.\n")
    assert Path("a.xlsx").read_text() == "earlier"


@needs_full_device
@pytest.mark.parametrize("line", ["solve tiny.json tiny.json --json", "paper 10", "--help"])
def test_a_full_standard_output(tmp_path, line):
    with open("/dev/full", "w") as full:
        done = blockout(tmp_path, line, stdout=full)
    assert done.returncode == 3
    assert [text for text in done.stderr.splitlines() if not text.startswith("Preparing")] == [
        "Standard output cannot be written (No space left on device). Free some disk space."
    ]


@needs_full_device
def test_files_are_still_written_when_nothing_can_be_printed(tmp_path):
    with open("/dev/full", "w") as full:
        done = blockout(tmp_path, "solve tiny.json case_10 --output {case}.xlsx", stdout=full, stderr=full)
    assert (done.returncode, sorted(path.stem for path in tmp_path.glob("*.xlsx"))) == (3, ["case_10", "tiny"])


def test_a_reader_that_has_gone_is_no_fault(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = blockout(tmp_path, "--help", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (130, "")
