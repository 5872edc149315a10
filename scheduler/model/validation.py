"""Checks every value of a case file against its field's description, so that all faults are found at once."""

import json
import math
import re
import unicodedata
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from scheduler.model.conflicts import find_conflicts
from scheduler.model.errors import KeyPath, Problem, show, suggest
from scheduler.model.fields import Field, fields_of
from scheduler.model.limits import MAX_DATA_DEPTH, MAX_DAY, MAX_NAME_LENGTH, MAX_UNITS

FORMAT = 2  # the newest
_MAX_PROBLEMS = 200
_FAULTY: Any = object()


def find_problems(record: type, data: object) -> list[Problem]:
    """What is wrong with a parsed case file, whose top `record` is the case: nothing, if it is valid."""
    checker = _Checker(record, data)
    try:
        checker.case()
    except _TooManyProblems:
        checker.problems.append(Problem("", "There are more faults. Mend those above, then try again."))
    return checker.problems


def format_needed(record: type, data: object) -> int:
    """The oldest format that has every field of this record, which need not be valid."""
    needed = 1
    for field in fields_of(record) if isinstance(data, dict) else ():
        if isinstance(data, dict) and field.key in data:
            rows = data[field.key] if isinstance(data[field.key], list) else [data[field.key]]
            inner = (format_needed(field.record, row) for row in rows) if _has_newer(field) else ()
            needed = max(needed, field.since, *inner)
    return needed


@cache
def _has_newer(field: Field) -> bool:
    return bool(field.record) and any(inner.since > field.since for inner in fields_of(field.record))


def is_text(value: str) -> bool:
    """Whether a name is one line that every page, chart and workbook can hold."""
    return not any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" for c in value)


def _no_deeper(value: object, depth: int) -> bool:
    if not isinstance(value, dict | list | tuple):
        return True
    items = value.values() if isinstance(value, dict) else value
    return depth > 0 and all(_no_deeper(item, depth - 1) for item in items)


class _TooManyProblems(Exception):
    pass


@cache
def _in_order(record: type) -> tuple[list[Field], list[str], list[str]]:
    """A record's fields with those that hold records last, its required keys, and all of its keys."""
    fields = sorted(fields_of(record), key=lambda field: field.record is not None)
    required = [field.key for field in fields_of(record) if field.required]
    return fields, required, required + [field.key for field in fields if not field.required]


class _Checker:
    """Each check returns the value if it is sound, and otherwise _FAULTY. A record keeps only its sound values."""

    def __init__(self, record: type, data: Any) -> None:
        self.top, self.data = record, data
        self.version = FORMAT
        self.problems: list[Problem] = []
        self.names: dict[str, list[str]] = {"stream": [], "unit": []}

    def fault(self, path: KeyPath, message: str) -> Any:
        self.problems.append(Problem(self.place(path), message, path))
        if len(self.problems) >= _MAX_PROBLEMS:
            raise _TooManyProblems
        return _FAULTY

    def place(self, path: KeyPath) -> str:
        """A path in the planner's words, such as "Stream IO, level 1, stock"."""
        words = [str(key) if is_text(str(key)) and len(str(key)) <= 70 else show(key) for key in path]
        if len(path) == 4 and isinstance(path[3], int) and (path[0] == "agreed" or path[2] == "route"):
            words[3] = f"{'day' if path[0] == 'agreed' else 'step'} {path[3] + 1}"
        if len(path) > 1 and isinstance(path[1], int):
            row = self.data[path[0]][path[1]]
            name = row.get("name") if isinstance(row, dict) else None
            named = (
                path[0] != "upliftments"
                and isinstance(name, str)
                and 0 < len(name) <= MAX_NAME_LENGTH
                and is_text(name)
            )
            if len(path) > 3 and path[2] == "tanks":
                words[2:4] = [f"level {path[3]}"]
            label = next(field.label for field in fields_of(self.top) if field.key == path[0])
            words[:2] = [f"{label} {name if named else path[1] + 1}"]
        return ", ".join(words) or "Case"

    def case(self) -> None:
        version = self.data.get("format", FORMAT) if isinstance(self.data, dict) else FORMAT
        if not isinstance(version, int | float) or isinstance(version, bool):
            self.fault(("format",), f"{show(version)} is not a number. Write 1 or {FORMAT}, with no quotes.")
        elif version not in range(1, FORMAT + 1):
            remedy = "If the file comes from a newer Blockout, upgrade."
            self.fault(("format",), f"found {show(version)}, but this Blockout reads formats 1 and {FORMAT}. {remedy}")
        else:
            self.version = int(version)
            for path, message in find_conflicts(self.record(self.top, self.data, (), "format")):
                self.fault(path, message)

    def record(self, record: type, value: object, path: KeyPath, *also: str) -> dict[str, Any]:
        fields, required, keys = _in_order(record)
        if not isinstance(value, dict):
            self.fault(path, f"found {show(value)}. Give a mapping with the fields {', '.join([*also, *required])}.")
            return {}
        for key in value:
            if key not in keys and key not in also:
                self.fault((*path, str(key)), f"{show(key)} is not a field. {suggest(key, [*also, *keys])}")
        for key in (*also, *required):
            if key not in value:
                self.fault((*path, key), "this field is missing. Add it.")
        sound = {}
        for field in fields:
            if field.key not in value:
                if not field.required:
                    sound[field.key] = field.default
            elif field.since > self.version:
                remedy = f'Write "format": {field.since} at the top of the file, or delete the field.'
                self.fault((*path, field.key), f"format {self.version} has no such field. {remedy}")
            elif (checked := self.value(field, value[field.key], (*path, field.key))) is not _FAULTY:
                sound[field.key] = checked
        return sound

    def value(self, field: Field, value: Any, path: KeyPath) -> Any:
        if value is None and field.if_none:
            return None
        match field.kind:
            case "rows":
                return self.rows(field, value, path)
            case "record":
                return self.record(field.record, value, path)
            case "text" | "name":
                return self.text(field, value, path)
            case "stream" | "unit":
                return self.known(field.kind, value, path)
            case "date":
                return self.date(value, path)
            case "flag":
                return (
                    value if isinstance(value, bool) else self.fault(path, f"found {show(value)}. Give true or false.")
                )
            case "route":
                return self.route(value, path)
            case "schedule":
                return self.schedule(value, path)
            case "data":
                return self.any_mapping(value, path)
        if field.by and isinstance(value, dict):
            return self.mapping(field, value, path, depth=2 if field.by == "pair" else 1)
        return self.number(field, value, path)

    def rows(self, field: Field, value: object, path: KeyPath) -> Any:
        if not isinstance(value, list):
            return self.fault(path, f"found {show(value)}. Give a list.")
        if len(value) < field.least:
            return self.fault(path, f"the list is empty. Add at least {field.least}.")
        if len(value) > field.most:
            remedy = "Remove some, or split the case."
            return self.fault(path, f"found {len(value):,}, and the limit is {field.most:,}. {remedy}")
        return [self.record(field.record, row, (*path, index)) for index, row in enumerate(value)]

    def mapping(self, field: Field, value: object, path: KeyPath, depth: int) -> Any:
        if not depth:
            return self.number(field, value, path)
        if not isinstance(value, dict):
            return self.fault(path, f"found {show(value)}. Give a mapping from the next stream to its cost.")
        before = len(self.problems)
        for name, item in value.items():
            if self.known("stream", name, (*path, str(name))) is not _FAULTY:
                self.mapping(field, item, (*path, name), depth - 1)
        return value if len(self.problems) == before else {name: {} for name in value}

    def route(self, value: object, path: KeyPath) -> Any:
        """Its shape alone: the units are not known yet, so conflicts.py checks their names and order."""
        if not isinstance(value, list) or not 0 < len(value) <= MAX_UNITS:
            found = f"{len(value):,} steps" if isinstance(value, list) else show(value)
            return self.fault(path, f"found {found}. List from 1 to {MAX_UNITS} steps, or leave it out for every unit.")
        for index, step in enumerate(value):
            names = step if isinstance(step, list) else [step]
            if not 0 < len(names) <= MAX_UNITS or not all(isinstance(name, str) for name in names):
                remedy = "Give a unit's name, or a list of the names of units side by side."
                return self.fault((*path, index), f"found {show(step)}. {remedy}")
        return value

    def schedule(self, value: object, path: KeyPath) -> Any:
        if not isinstance(value, dict):
            return self.fault(path, f"found {show(value)}. Give a mapping from each unit to a list of its streams.")
        for unit, days in value.items():
            if self.known("unit", unit, (*path, str(unit))) is _FAULTY:
                continue
            if not isinstance(days, list) or len(days) > MAX_DAY:
                found = f"{len(days):,} days" if isinstance(days, list) else show(days)
                self.fault((*path, unit), f"found {found}. List a stream, or null, for each of up to {MAX_DAY:,} days.")
                continue
            for day, stream in enumerate(days):
                if stream is not None:
                    self.known("stream", stream, (*path, unit, day))
        return value

    def any_mapping(self, value: object, path: KeyPath) -> Any:
        if isinstance(value, dict) and _no_deeper(value, MAX_DATA_DEPTH):
            with suppress(TypeError, ValueError):
                if json.loads(json.dumps(value, allow_nan=False, ensure_ascii=False).encode()) == value:
                    return value
        remedy = f"Give a mapping of plain JSON values, nested at most {MAX_DATA_DEPTH} deep, or delete the field."
        return self.fault(path, f"found {show(value)}. {remedy}")

    def number(self, field: Field, value: object, path: KeyPath) -> Any:
        whole = field.kind in ("day", "days", "level")
        if isinstance(value, bool) or not isinstance(value, int | float):
            fault = "is not a number"
        elif isinstance(value, float) and not math.isfinite(value):
            fault = "is not a finite number"
        elif value < field.least:
            fault = "is negative" if value < 0 else "is too small"
        elif value > field.most:
            fault = "is too large"
        elif whole and value != int(value):
            fault = "is not a whole number"
        else:
            return value
        kind = "whole number" if whole else "number"
        return self.fault(path, f"{show(value)} {fault}. Enter a {kind} from {field.least} to {show(field.most)}.")

    def text(self, field: Field, value: object, path: KeyPath) -> Any:
        taken = self.names[field.names] if field.names else []
        noun = "name" if field.names else field.label.lower()
        if not isinstance(value, str):
            fault = f"{show(value)} is not text. Enter a {noun}; in a JSON file it stands in quotes."
        elif not value.strip():
            fault = f"the {noun} is empty. Enter a {noun}."
        elif len(value) > field.most:
            fault = f"{show(value)} has {len(value):,} characters. Shorten it to {field.most}."
        elif not is_text(value):
            fault = f"{show(value)} holds a line break or control character. Remove it."
        elif value != value.strip():
            fault = f"{show(value)} starts or ends with a space. Remove the space."
        elif value in taken:
            fault = f"{show(value)} is used twice. Give each {field.names} its own name."
        else:
            taken.append(value)
            return value
        return self.fault(path, fault)

    def known(self, kind: str, value: object, path: KeyPath) -> Any:
        if isinstance(value, str) and value in self.names[kind]:
            return value
        if self.names[kind]:  # with none defined, that is the fault worth reporting
            self.fault(path, f"{show(value)} is not a {kind} of this case. {suggest(value, self.names[kind])}")
        return _FAULTY

    def date(self, value: object, path: KeyPath) -> Any:
        with suppress(ValueError):
            if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
                if 1901 <= date.fromisoformat(value).year <= 2150:
                    return value
                return self.fault(path, f"{show(value)} is out of range. Use a year from 1901 to 2150.")
        return self.fault(path, f"{show(value)} is not a date. Write year-month-day, such as 2027-03-01.")
