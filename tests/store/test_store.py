import random
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from scheduler import CaseError, Schedule, load_case, simulate
from scheduler.store import database
from scheduler.store.journal import JournalEntry
from scheduler.store.scenarios import FILE_NAME, Conflict, NameTaken, Store, StoreError, data_dir
from scheduler.ui.state.autosave import Autosave
from tests.files.books import slow_plan
from tests.plants import tiny

ROOT = Path(__file__).parents[2]
SCHEDULE = Schedule({"U": "AABB"})  # B spills 100 t, A is 50 t short, and there is one changeover
COST = 300 + 500 + 50


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


@pytest.mark.parametrize("name", ["March", "=1+1", "<b>x</b>", "100", "NA", "'; DROP TABLE scenarios; --", "Été 三月"])
def test_a_scenario_comes_back_with_its_schedule(store, name):
    entry = store.add_scenario(f" {name} ", tiny(), SCHEDULE, proved=True)
    found = Store(store.path.parent).scenario(entry.id)
    assert (found.case, found.schedule) == (tiny(name=name), SCHEDULE)
    assert (found.entry.name, found.entry.cost, found.entry.quality) == (name, COST, "optimal")


def test_quality_never_overstates(store):
    assert store.add_scenario("a", tiny(), SCHEDULE).quality == "feasible"
    assert store.add_scenario("b", tiny(), Schedule({"U": "ABAB"}), proved=True).quality == "broken"
    assert store.add_scenario("c", tiny(), proved=True).quality == "unsolved"
    assert [entry.name for entry in store.scenarios()] == ["c", "b", "a"]


def test_rename_duplicate_replace_and_delete(store):
    first = store.rename_scenario(store.add_scenario("March", tiny(), SCHEDULE), "april")
    first = store.rename_scenario(first, "April")
    copies = [store.duplicate_scenario(first.id) for _ in range(2)]
    assert [store.scenario(copy.id).case.name for copy in copies] == ["April (copy)", "April (copy 2)"]
    store.delete_scenario(store.replace_scenario(first, tiny(horizon=9)))
    assert {store.scenario(entry.id).schedule for entry in store.scenarios()} == {SCHEDULE}
    assert len(store.duplicate_scenario(store.add_scenario("x" * 200, tiny()).id).name) == 200


def test_bad_names_are_refused(store):
    entry = store.add_scenario("March", tiny())
    other = store.add_scenario("April", tiny())
    for name, error in (("MARCH", NameTaken), (" ", CaseError), ("a\nb", CaseError), ("x" * 201, CaseError)):
        with pytest.raises(error):
            store.add_scenario(name, tiny())
        with pytest.raises(error):
            store.rename_scenario(other, name)
    assert store.scenarios() == [other, entry]


def test_a_second_tab_cannot_overwrite_rename_or_delete_what_it_has_not_seen(store):
    seen = store.add_scenario("March", tiny())
    newer = Store(store.path.parent).replace_scenario(seen, tiny(horizon=9))
    for write in (
        lambda: store.replace_scenario(seen, tiny(horizon=7)),
        lambda: store.rename_scenario(seen, "April"),
        lambda: store.delete_scenario(seen),
    ):
        with pytest.raises(Conflict, match="another tab"):
            write()
    assert store.scenario(seen.id).case.horizon == 9
    store.delete_scenario(newer)
    store.add_scenario("March", tiny())
    with pytest.raises(Conflict, match="deleted"):
        store.replace_scenario(seen, tiny())


def test_of_racing_draft_saves_exactly_one_wins(store):
    assert store.load_draft("desk") is None

    def save(tab):
        try:
            return store.save_draft("desk", {"tab": tab}, 0) and tab
        except Conflict:
            return None

    with ThreadPoolExecutor(6) as pool:
        (winner,) = filter(None, pool.map(save, range(1, 7)))
    assert store.load_draft("desk") == ({"tab": winner}, 1)


def test_pruning_spares_recent_drafts_and_the_latest(store):
    for key in "abc":
        store.save_draft(key, {}, 0)
    now = datetime.now(UTC)
    assert store.prune_drafts(now - timedelta(days=1), keep=0) == 0
    assert store.prune_drafts(now + timedelta(days=1), keep=2) == 1
    assert [key for key in "abc" if store.load_draft(key)] == ["b", "c"]
    assert store.save_draft("a", {"still": "open"}, 1) == 2


def test_the_variable_moves_the_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BLOCKOUT_DATA_DIR", str(tmp_path / "new" / "folder"))
    assert Store().path == tmp_path / "new" / "folder" / FILE_NAME
    monkeypatch.delenv("BLOCKOUT_DATA_DIR")
    assert "blockout" in data_dir().parts


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="BLOCKOUT_DATA_DIR"):
        Store(tmp_path / "file" / "folder")


def test_a_locked_database_is_explained(store, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_SECONDS", 0.01)
    with database.transaction(store.path, write=True), pytest.raises(StoreError, match="locked"):
        store.add_scenario("March", tiny())


def test_a_newer_database_is_refused_and_untouched(store):
    sql(store.path, "PRAGMA user_version = 99")
    before = store.path.read_bytes()
    for use in (lambda: Store(store.path.parent), lambda: store.add_scenario("March", tiny())):
        with pytest.raises(StoreError, match="newer Blockout"):
            use()
    assert store.path.read_bytes() == before


def test_a_migration_is_applied_whole_or_not_at_all(store, monkeypatch):
    entry, shipped = store.add_scenario("March", tiny()), database.MIGRATIONS
    step = "ALTER TABLE scenarios ADD COLUMN note TEXT"
    monkeypatch.setattr(database, "MIGRATIONS", [*shipped, [step, "nonsense"]])
    with pytest.raises(StoreError):
        Store(store.path.parent)
    assert sql(store.path, "PRAGMA user_version") == [(len(shipped),)]
    monkeypatch.setattr(database, "MIGRATIONS", [*shipped, [step]])
    assert Store(store.path.parent).scenarios() == [entry]
    assert sql(store.path, "SELECT note FROM scenarios") == [(None,)]


def test_another_programs_database_is_left_alone(tmp_path):
    sql(tmp_path / FILE_NAME, "CREATE TABLE accounts (x)")
    with pytest.raises(StoreError, match="not Blockout's"):
        Store(tmp_path)
    assert sql(tmp_path / FILE_NAME, "SELECT name FROM sqlite_master") == [("accounts",)]


def test_damage_gives_data_or_a_clear_error_and_the_file_is_never_changed(store):
    for number in range(12):
        store.add_scenario(f"Plan {number}", tiny(), SCHEDULE)
    store.save_draft("desk", {"a": 1}, 0)
    sound, rng, refusals = store.path.read_bytes(), random.Random(1), 0
    for trial in range(150):
        data = bytearray(sound[: rng.randrange(100, len(sound))] if trial % 5 == 0 else sound)
        for _ in range(rng.choice([1, 10, 100])):
            data[rng.randrange(len(data))] = rng.randrange(256)
        store.path.write_bytes(data)
        try:
            again = Store(store.path.parent)
            again.load_draft("desk")
            for entry in again.scenarios():
                again.scenario(entry.id)
        except StoreError:
            refusals += 1
        assert store.path.read_bytes() == data
    assert refusals > 75


def test_one_damaged_scenario_does_not_hide_the_rest(store):
    bad, good = store.add_scenario("Bad", tiny()), store.add_scenario("Good", tiny())
    sql(store.path, f"UPDATE scenarios SET case_json = '{{' WHERE id = {bad.id}")
    with pytest.raises(StoreError, match='"Bad"'):
        store.scenario(bad.id)
    store.delete_scenario(bad)
    assert store.scenario(good.id).case == tiny(name="Good")


HALF_A_SAVE = """
import contextlib, pathlib, sys
from scheduler.store import scenarios as store

whole = store.transaction

@contextlib.contextmanager
def paused(path, **options):
    with whole(path, **options) as db:
        yield db
        print("written, not committed", flush=True)
        sys.stdin.read()

saver = store.Store(pathlib.Path(sys.argv[1]))
store.transaction = paused
saver.save_draft("desk", {"text": "x" * 8_000_000}, 1)  # past SQLite's cache, so the file itself is written to
"""


def test_a_kill_during_a_save_loses_nothing_saved_before(store):
    entry = store.add_scenario("March", tiny(), SCHEDULE)
    store.save_draft("desk", {"text": "saved"}, 0)
    size = store.path.stat().st_size
    command = [sys.executable, "-c", HALF_A_SAVE, str(store.path.parent)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT) as saver:
        assert saver.stdout.readline() == "written, not committed\n"
        saver.kill()
        saver.wait()
    assert store.path.stat().st_size > size + 1_000_000
    restarted = Store(store.path.parent)
    assert restarted.load_draft("desk") == ({"text": "saved"}, 1)
    assert restarted.scenario(entry.id).schedule == SCHEDULE
    assert restarted.save_draft("desk", {}, 1) == 2


def test_turned_down_days_are_saved_and_copied(tmp_path):
    store, plan = Store(tmp_path), slow_plan()
    entry = store.add_scenario("Slow", plan.case, plan.schedule)
    copy = store.scenario(store.duplicate_scenario(entry.id).id)
    assert (copy.schedule.turned_down, copy.entry.cost) == ({"U": (2,)}, plan.cost.total)
    plain = Schedule(plan.schedule.to_dict())
    assert store.scenario(store.replace_scenario(entry, plan.case, plain).id).schedule == plain


def test_the_version_1_database_opens(tmp_path):
    """Never regenerate the fixture: it stands for the databases that users already have."""
    shutil.copy(ROOT / "tests" / "fixtures" / "scenarios_v1.db", tmp_path / FILE_NAME)
    store = Store(tmp_path)
    found = {entry.name: store.scenario(entry.id) for entry in store.scenarios()}
    assert {name: (s.entry.quality, s.entry.cost) for name, s in found.items()} == {
        "Tiny": ("optimal", COST),
        "Été 三月 =1+1": ("broken", 200 + 1500 + 50),
        "Not solved": ("unsolved", None),
    }
    assert simulate(found["Tiny"].case, found["Tiny"].schedule).cost.total == COST
    dated = found["Été 三月 =1+1"]
    assert (str(dated.case.start_date), dated.schedule["U"]) == ("2027-03-01", ("A", None, "B", "B"))
    assert (len(dated.case.pins), len(dated.case.shutdowns), len(dated.case.arrivals)) == (1, 1, 1)
    assert store.load_draft("fixture") == ({"note": "Été"}, 1)
    assert store.replace_scenario(dated.entry, replace(dated.case, horizon=5)).revision == 2


def test_a_database_with_format_2_opens(tmp_path):
    """Never regenerate the fixture: it stands for the databases that users already have."""
    shutil.copy(ROOT / "tests" / "fixtures" / "scenarios-format-2.db", tmp_path / FILE_NAME)
    store, case = Store(tmp_path), load_case(ROOT / "tests" / "fixtures" / "case-format-2.json")
    unsolved, solved = (store.scenario(entry.id) for entry in store.scenarios())
    assert (unsolved.case, unsolved.schedule) == (replace(case, name="Not solved"), None)
    assert (solved.case, solved.schedule.turned_down) == (case, {"Extraction": (9, 10)})
    assert simulate(case, solved.schedule).cost.total == solved.entry.cost == 45_655
    saved = Autosave(tmp_path, "site").read()
    assert (saved.draft.case, saved.draft.plan.schedule) == (case, solved.schedule)
    assert saved.undos[0].draft.plan.schedule == saved.draft.baseline.schedule == Schedule(solved.schedule, {})


def rows_of(path):
    columns = "id, name, revision, saved_at, case_json, schedule_json, cost, quality"
    return sql(path, f"SELECT {columns} FROM scenarios"), sql(path, "SELECT * FROM drafts")


@pytest.mark.parametrize("name", ["scenarios_v1.db", "drafts_v1.db", "scenarios-format-2.db"])
def test_a_released_database_gains_a_journal_and_keeps_every_row(tmp_path, name):
    path = Path(shutil.copy(ROOT / "tests" / "fixtures" / name, tmp_path / FILE_NAME))
    before = rows_of(path)
    assert sql(path, "PRAGMA user_version") == [(1,)]
    store, entry = Store(tmp_path), JournalEntry("a", None, "issue", datetime.now(UTC), "March", {"notes": []})
    store.journal.add(entry, {"whole": 1})
    assert (sql(path, "PRAGMA user_version"), rows_of(path)) == ([(2,)], before)
    assert (store.journal.chain("a", 9), store.journal.content("a")) == ([entry], {"whole": 1})
    assert all(store.scenario(one.id).routine is None for one in store.scenarios())


def test_the_journal_follows_one_branch_and_lists_the_ends_of_all(store):
    for minute, (name, parent) in enumerate([("a", None), ("b", "a"), ("c", "a"), ("d", "b"), ("d", "b")]):
        store.journal.add(
            JournalEntry(name, parent, "morning", datetime(2027, 3, 1, 6, minute, tzinfo=UTC), "M", {}), {}
        )
    assert [[entry.id for entry in store.journal.chain("d", most)] for most in (9, 2)] == [list("abd"), list("bd")]
    assert [entry.id for entry in store.journal.ends(9)] == ["d", "c"]


def test_a_scenario_and_its_copy_keep_the_routine(store):
    entry = store.add_scenario("March", tiny(), routine={"journal": "a"})
    assert store.scenario(store.duplicate_scenario(entry.id).id).routine == {"journal": "a"}
