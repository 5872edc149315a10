"""The SQLite file behind the store: its schema, its upgrades, and what its failures mean to a planner."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from scheduler.model.errors import CaseError, Problem

APPLICATION_ID = int.from_bytes(b"Blko")
_BUSY_SECONDS = 10
_CANNOT_WRITE = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_CANTOPEN)

# Entry n takes a database from version n to n + 1. Append to this list; never change an entry that has shipped.
MIGRATIONS: list[list[str]] = [
    [
        """CREATE TABLE scenarios (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL UNIQUE,
            revision INTEGER NOT NULL,
            saved_at TEXT NOT NULL,
            case_json TEXT NOT NULL,
            schedule_json TEXT,
            cost REAL,
            quality TEXT NOT NULL
        )""",
        """CREATE TABLE drafts (
            key TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            saved_at TEXT NOT NULL,
            content_json TEXT NOT NULL
        )""",
    ],
    [
        """CREATE TABLE journal (
            id TEXT PRIMARY KEY,
            parent TEXT,
            kind TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            name TEXT NOT NULL,
            summary_json TEXT NOT NULL,
            content_json TEXT NOT NULL
        )""",
        "CREATE INDEX journal_by_parent ON journal (parent)",
        "ALTER TABLE scenarios ADD COLUMN routine_json TEXT",
    ],
]


class StoreError(CaseError):
    """The store cannot do what was asked. Nothing in it has changed."""

    def __init__(self, place: str, message: str) -> None:
        super().__init__([Problem(place, message)])


class Locked(StoreError):
    """Another program holds the database. Nothing is wrong with it."""


class Unreadable(StoreError):
    """One row is damaged, or a newer Blockout wrote it."""


@contextmanager
def transaction(path: Path, *, write: bool = False, patience: float | None = None) -> Iterator[sqlite3.Connection]:
    """One all-or-nothing unit of work, on a connection of its own so that any thread may call.

    `patience` is how many seconds to wait for another program's lock.
    """
    seconds = _BUSY_SECONDS if patience is None else patience
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
        with closing(_upgraded(path, seconds, write=write)) as db:
            db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            _version(db, path)  # a newer Blockout may have upgraded the file since the line above
            yield db
            db.execute("COMMIT")  # closing without this rolls back
    except OSError as error:
        raise _unusable(path, error.strerror or str(error)) from error
    except sqlite3.DatabaseError as error:
        raise _explained(path, error) from error
    except UnicodeDecodeError as error:  # SQLite's own message quotes the damaged bytes
        raise damaged(path) from error


def check(path: Path, patience: float | None = None) -> None:
    """Create or upgrade the database, and refuse a damaged one before anything is written to it."""
    with transaction(path, patience=patience) as db:
        if db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise damaged(path)


def damaged(path: Path) -> StoreError:
    return StoreError(
        str(path),
        "this file is damaged, or is not Blockout's database. It has been left as it is. "
        "Restore it from a backup, or move it away and Blockout will start a new one.",
    )


@contextmanager
def decoding(place: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, AttributeError, LookupError, RecursionError) as error:
        raise Unreadable(
            place, "it is damaged, or a newer Blockout saved it. Upgrade, or restore the database from a backup."
        ) from error


def stamp(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="microseconds")


def _upgraded(path: Path, seconds: float, *, write: bool) -> sqlite3.Connection:
    """A file that is too old, and is read-only or on a full disk, can still be read: through a copy in memory."""
    db = sqlite3.connect(path, timeout=seconds, isolation_level=None)
    try:
        db.execute("PRAGMA synchronous = FULL")
        _upgrade(db, path)
    except BaseException as error:
        with closing(db) as file:
            if write or getattr(error, "sqlite_errorcode", 0) & 0xFF not in _CANNOT_WRITE:
                raise
            file.rollback()
            file.backup(db := sqlite3.connect(":memory:", isolation_level=None))
        _upgrade(db, path)
    db.row_factory = sqlite3.Row
    return db


def _version(db: sqlite3.Connection, path: Path) -> int:
    version, owner, entries = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if (version, owner, entries) != (0, 0, 0) and (owner != APPLICATION_ID or version < 1):
        raise damaged(path)
    if version > len(MIGRATIONS):
        raise StoreError(
            str(path),
            f"a newer Blockout wrote this database (version {version}; this one reads up to {len(MIGRATIONS)}). "
            "It has been left as it is. Upgrade Blockout, or use another data folder.",
        )
    return int(version)


def _upgrade(db: sqlite3.Connection, path: Path) -> None:
    if _version(db, path) == len(MIGRATIONS):
        return
    db.execute("BEGIN IMMEDIATE")
    for migration in MIGRATIONS[_version(db, path) :]:  # read again under the lock: another process may be first
        for statement in migration:
            db.execute(statement)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
    db.execute("COMMIT")


def _explained(path: Path, error: sqlite3.DatabaseError) -> StoreError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return Locked(str(path), "another program has locked the database. Close that program, then try again.")
    if code == sqlite3.SQLITE_FULL:
        return StoreError(str(path), "the disk is full. Free some space, then try again.")
    if code == sqlite3.SQLITE_READONLY:
        remedy = "Allow writing to it and its folder, or copy it to another folder and name that in BLOCKOUT_DATA_DIR."
        return StoreError(str(path), f"the database is read-only, so it can be opened but not changed. {remedy}")
    if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM, sqlite3.SQLITE_IOERR):
        return _unusable(path, str(error))
    return damaged(path)


def _unusable(path: Path, reason: str) -> StoreError:
    return StoreError(str(path), f"cannot be used ({reason}). Set BLOCKOUT_DATA_DIR to a folder that you may write to.")
