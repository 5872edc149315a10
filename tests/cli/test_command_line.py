import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from scheduler import MethodError, Pin, Progress, Result, Upliftment, load_case, save_case, simulate, solve
from scheduler.cli.console import ProgressLine
from scheduler.cli.summary import summary
from tests.files.books import book, read_case, slow_plan
from tests.plants import Exhaustive, tiny


def test_json_is_one_line_for_each_case_in_order(run):
    stuck = replace(tiny(), name="Stuck", pins=[Pin("U", 1, 1, "B"), Pin("U", 2, 2, "A")])
    save_case(stuck, "stuck.xlsx")
    status, out, _ = run("solve stuck.xlsx tiny.json --json --time-limit 30")
    first, second = map(json.loads, out.splitlines())
    assert status == 1
    assert (first["case"], first["status"], first["cost"], first["schedule"]) == ("Stuck", "infeasible", None, None)
    assert (second["status"], second["cost"]["total"]) == ("optimal", Exhaustive(tiny()).optimum())
    assert simulate(tiny(), second["schedule"]).cost.to_dict() == second["cost"]


def test_the_summary_is_readable_and_notices_go_to_standard_error(run):
    save_case(replace(tiny(), upliftments=[*tiny().upliftments, Upliftment(9, "A", 1)]), "late.json")
    status, out, err = run("solve late.json")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert lines[1].startswith("Optimal")
    assert lines[2] == "Cost 850: spillage 300, shortfall 500, changeover 50"
    assert {"U A 1 2 2 400 200", "U B 3 4 2 400 200", "A 3 250 200 50 500", "B 2 100 300"} <= set(lines)
    assert "late.json: 1 upliftment lies past the horizon" in err


def test_a_sites_summary_shows_its_rules_in_its_own_labels():
    plan = slow_plan()
    text = summary(Result(plan.case, "dfbb", "feasible", plan, 900, 1, 1))
    assert "no schedule costs less than €900" in text
    assert {
        "Unit Stream From To Days Feed (m³) Output (m³) Turned down on days Slowdown on days",
        "U A 1 2 2 300 150 2",
        "Upliftment Name Day Until Due (m³) Lifted (m³) Late (m³) Short (m³) Penalty (€)",
        "A =Ada 2 3 250 150 50 100 1,300",
        "B Finished below 200 m³ 4 50 150",
    } <= {" ".join(line.split()) for line in text.splitlines()}


def test_the_site_template_converts_with_a_dip_and_says_so(run):
    Path("dips.csv").write_text("Stream,After Extraction\nHeavy,5100")
    assert run("template site.xlsx --site")[0] == 0
    status, _, err = run("convert site.xlsx site.json --stocks dips.csv")
    assert (status, load_case("site.json").streams[1].tanks[2].stock) == (0, 5100)
    assert "site.xlsx: Heavy, After Extraction: the tank opens at 5,100 t, above its capacity of 5,000." in err


def test_what_is_not_proved_says_so():
    plan = simulate(tiny(), {"U": ["A", "A", "B", "B"]})
    assert "not proved optimal" in summary(Result(tiny(), "dfbb", "feasible", plan, 425, 1, 1))
    assert "a gap of 50.0%" in summary(Result(tiny(), "dfbb", "feasible", plan, 425, 1, 1))
    lost = summary(Result(tiny(), "initial", "unknown", None, 0, 1, 1, notes=("A dead end.",)))
    assert "one may exist" in lost
    assert lost.endswith("nodes).\nA dead end.")


def test_tables_load_over_the_case(run):
    Path("s.csv").write_text("stream;level 0\nB;800,5")
    Path("a#1.xlsx").write_bytes(book(Old=[["day", "A"], [1, 900]], New=[["day", "B"], [4, "1.500"]]))
    Path("r.csv").write_text("unit,stream,days\nU,B,1")
    flags = "--stocks s.csv --upliftments a#1.xlsx#New --last-runs r.csv --decimal comma"
    assert run(f"convert tiny.json new.json {flags}")[0] == 0
    case = load_case("new.json")
    assert (case.streams[1].tanks[0].stock, case.units[0].last_run.stream) == (800.5, "B")
    assert case.upliftments == (Upliftment(4, "B", 1500),)
    assert json.loads(run(f"solve tiny.json --json {flags}")[1])["cost"]["total"] == Exhaustive(case).optimum()


def test_the_faults_of_every_file_come_together_and_nothing_is_solved(run):
    Path("s.csv").write_text("stream,level 0\nC,1")
    Path("u.csv").write_text("day,A\n1,1.500")
    status, out, err = run("solve tiny.json none.json --json --stocks s.csv --upliftments u.csv --output {case}.xlsx")
    assert (status, out, Path("tiny.xlsx").exists()) == (2, "", False)
    assert [line.split(":")[0] for line in err.splitlines()] == [
        "s.csv, row 2, column A (stream)",
        "u.csv, row 2, column B (A)",
        "none.json",
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve", "required"),
        ("solve tiny.json --time 1", "unrecognized"),
        *((f"solve tiny.json --time-limit {text}", "is not a time") for text in ("0", "nan", "inf", "soon")),
        ("solve tiny.json --method best", "invalid choice"),
        ("solve tiny.json --stocks a --stocks b", "given twice"),
        ("solve tiny.json --start tiny.json", "holds no schedule"),
        ("solve tiny.json --output p.doc", "End it in .xlsx"),
        ("solve tiny.json --output none/p.pdf", "folder does not exist"),
        ("solve tiny.json case_01 --output p.pdf", "put {case} in the name"),
        ("convert tiny.json ./tiny.json", "would be overwritten"),
        ("template tiny.json", "already exists"),
        ("--port 70000", "is not a port"),
        ("--port 80 solve tiny.json", "is for the dashboard"),
    ],
)
def test_bad_usage_exits_2(run, line, expected):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert expected in err


def test_a_method_that_cannot_be_used_says_why(run, monkeypatch):
    def refuse(*_, **__):
        raise MethodError("It cannot handle pins.")

    monkeypatch.setattr("scheduler.cli.solve.solve", refuse)
    assert run("solve tiny.json")[::2] == (2, "tiny.json: It cannot handle pins.\n")


def test_every_kind_of_output(run):
    starts = {"xlsx": b"PK", "pdf": b"%PDF", "html": b"<!doctype html", "png": b"\x89PNG", "svg": b"<?xml"}
    status, out, _ = run("solve tiny.json --json " + " ".join(f"--output {{case}}.{kind}" for kind in [*starts, "csv"]))
    assert status == 0
    for kind, start in starts.items():
        assert Path(f"tiny.{kind}").read_bytes().lower().startswith(start.lower())
    assert read_case(Path("tiny.xlsx").read_bytes(), "x")[1].to_dict() == json.loads(out)["schedule"]
    assert Path("tiny-spills.csv").read_text("utf-8-sig").splitlines()[1] == '2,"B",100,300'


def test_one_output_that_cannot_be_written_spares_the_rest(run):
    Path("a.xlsx").mkdir()
    status, out, err = run("solve tiny.json --output a.xlsx --output b.xlsx")
    assert (status, Path("b.xlsx").exists()) == (2, True)
    assert "Optimal" in out
    assert "a.xlsx: cannot be written" in err


@pytest.mark.parametrize("days", [["A", "A", "B", "B"], ["B", "B", "B", "A"]])
def test_an_earlier_schedule_is_kept_if_still_optimal(run, days):
    free = [replace(stream, spill_penalty=0) for stream in tiny().streams]
    save_case(
        replace(tiny(), streams=free, units=[replace(tiny().units[0], changeover_cost=0)], upliftments=()), "f.json"
    )
    Path("start.json").write_text(json.dumps({"case": "earlier", "schedule": {"U": days}}))
    assert json.loads(run("solve f.json --json --start start.json --output p.xlsx")[1])["schedule"] == {"U": days}
    assert json.loads(run("solve p.xlsx --json")[1])["schedule"] == {"U": days}


def test_the_template_solves_and_converts(run):
    assert [run(line)[0] for line in ("template t.xlsx", "solve t.xlsx", "convert t.xlsx t.mps")] == [0, 0, 0]
    assert Path("t.mps").read_text().rstrip().endswith("ENDATA")


def test_no_command_opens_the_dashboard(run, monkeypatch):
    calls = []
    monkeypatch.setattr("scheduler.cli.dashboard.launch", lambda *args: calls.append(args) or 0)
    assert [run("")[0], run("--host ::1 --port 9000 --data-dir d --no-browser")[0]] == [0, 0]
    assert calls == [("127.0.0.1", None, None, True), ("::1", 9000, Path("d"), False)]


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_ctrl_c_prints_the_best_so_far_and_a_second_quits(run, monkeypatch):
    def interrupted(times):
        def search(case, *, stop, **options):
            result = solve(case)
            for _ in range(times):
                os.kill(os.getpid(), signal.SIGINT)
                assert stop.wait(60)
            return replace(result, status="feasible", lower_bound=0)

        monkeypatch.setattr("scheduler.cli.solve.solve", search)
        return run("solve tiny.json")

    usual = signal.getsignal(signal.SIGINT)
    status, out, _ = interrupted(1)
    assert (status, out.splitlines()[1][:17], out.splitlines()[2][:8]) == (0, "Stopped. Feasible", "Cost 850")
    assert interrupted(2)[:2] == (130, "")
    assert signal.getsignal(signal.SIGINT) == usual


def test_progress_shows_on_a_terminal_only(capsys, monkeypatch):
    line = ProgressLine()
    line.show(Progress(1.5, 2000, 100, 75))
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    line.show(Progress(1.5, 2000, 100, 75))
    assert capsys.readouterr().err.startswith("\r1.5 s: best 100, gap 25.0%, bound 75, 2,000 nodes")


def test_a_solve_imports_nothing_slow_and_survives_an_ascii_terminal(tmp_path):
    save_case(replace(tiny(), name="润滑油"), tmp_path / "x.json")
    script = (
        "import sys; from scheduler.cli import main; main(['solve', sys.argv[1]]);"
        "print([*{'pandas', 'plotly', 'matplotlib', 'openpyxl', 'xlsxwriter', 'streamlit'} & set(sys.modules)])"
    )
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "x.json"], capture_output=True, env=environment)
    lines = done.stdout.decode().splitlines()
    assert (done.returncode, lines[0], lines[-1]) == (0, r"\u6da6\u6ed1\u6cb9", "[]")


def test_wildcards_are_expanded_where_the_shell_has_not(run):
    Path("may [old]").mkdir()
    for name in ("b", "a", "~$a"):
        save_case(replace(tiny(), name=name), f"may [old]/{name}.json")
    status, out, _ = run("solve may?[old]/*.json t?ny.json --json --output {case}.svg")
    assert (status, [json.loads(line)["case"] for line in out.splitlines()]) == (0, ["a", "b", "Tiny"])
    assert sorted(path.name for path in Path().glob("*.svg")) == ["a.svg", "b.svg", "tiny.svg"]
    status, _, err = run("solve *.xlsx")
    assert (status, "no file matches *.xlsx" in err) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="no name can hold a * there")
def test_a_file_whose_name_holds_a_wildcard_is_taken_alone(run):
    save_case(replace(tiny(), name="Star"), "*.json")
    assert [json.loads(line)["case"] for line in run("solve *.json --json")[1].splitlines()] == ["Star"]
