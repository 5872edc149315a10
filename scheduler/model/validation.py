"""Every rule that a case must keep, checked on the case file's shape so that all faults are found at once."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from scheduler.model import limits
from scheduler.model.errors import Path, Problem, show, suggest

FORMAT = 1
_MAX_PROBLEMS = 200
_ROW_WORDS = {
    "streams": "Stream",
    "units": "Unit",
    "upliftments": "Upliftment",
    "arrivals": "Arrival",
    "shutdowns": "Shutdown",
    "pins": "Pin",
}
_LISTS = ("upliftments", "arrivals", "shutdowns", "pins")
_Row = dict[str, Any]


def find_problems(data: object) -> list[Problem]:
    """What is wrong with a parsed case file: nothing, if it is a valid case."""
    checker = _Checker(data)
    try:
        checker.case()
    except _TooManyProblems:
        checker.problems.append(Problem("", "There are more faults. Mend those above, then try again."))
    return checker.problems


def is_text(value: str) -> bool:
    """Whether a name is one line that every page, chart and workbook can hold."""
    return not any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" for c in value)


class _TooManyProblems(Exception):
    pass


class _Checker:
    def __init__(self, data: Any) -> None:
        self.data = data
        self.problems: list[Problem] = []
        self.names: dict[str, list[str]] = {"stream": [], "unit": []}

    def fault(self, path: Path, message: str) -> None:
        self.problems.append(Problem(self.place(path), message, path))
        if len(self.problems) >= _MAX_PROBLEMS:
            raise _TooManyProblems

    def place(self, path: Path) -> str:
        """A path in the planner's words, such as "Stream IO, level 1, stock"."""
        words = [str(key) if is_text(str(key)) and len(str(key)) <= 70 else show(key) for key in path]
        if len(path) > 1 and path[0] in _ROW_WORDS and isinstance(path[1], int):
            row = self.data[path[0]][path[1]]
            name = row.get("name") if isinstance(row, dict) else None
            named = isinstance(name, str) and 0 < len(name) <= limits.MAX_NAME_LENGTH and is_text(name)
            if len(path) > 3 and path[2] == "tanks":
                words[2:4] = [f"level {path[3]}"]
            words[:2] = [f"{_ROW_WORDS[str(path[0])]} {name if named else path[1] + 1}"]
        return ", ".join(words) or "Case"

    def record(self, value: object, path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> _Row:
        if not isinstance(value, dict):
            self.fault(path, f"found {show(value)}. Give a mapping with the fields {', '.join(required)}.")
            return {}
        for key in value:
            if key not in required and key not in optional:
                self.fault((*path, str(key)), f"{show(key)} is not a field. {suggest(key, [*required, *optional])}")
        for key in required:
            if key not in value:
                self.fault((*path, key), "this field is missing. Add it.")
        return value

    def rows(self, parent: _Row, path: Path, least: int, most: int) -> list[Any]:
        if path[-1] not in parent:
            return []
        value = parent[str(path[-1])]
        if not isinstance(value, list):
            self.fault(path, f"found {show(value)}. Give a list.")
        elif len(value) < least:
            self.fault(path, f"the list is empty. Add at least {least}.")
        elif len(value) > most:
            self.fault(path, f"found {len(value):,}, and the limit is {most:,}. Remove some, or split the case.")
        else:
            return value
        return []

    def number(self, parent: _Row, path: Path, most: float, least: int = 0, whole: bool = False) -> bool:
        """Check the number at the end of `path`, if it is there. True if it is there and valid."""
        if path[-1] not in parent:
            return False
        value = parent[str(path[-1])]
        if isinstance(value, bool) or not isinstance(value, int | float):
            fault = "is not a number"
        elif isinstance(value, float) and not math.isfinite(value):
            fault = "is not a finite number"
        elif value < least:
            fault = "is negative" if value < 0 else "is too small"
        elif value > most:
            fault = "is too large"
        elif whole and value != int(value):
            fault = "is not a whole number"
        else:
            return True
        kind = "whole number" if whole else "number"
        self.fault(path, f"{show(value)} {fault}. Enter a {kind} from {least} to {show(most)}.")
        return False

    def text(self, value: object, path: Path, longest: int) -> bool:
        if not isinstance(value, str):
            self.fault(path, f"{show(value)} is not text. Enter a name; in a JSON file it stands in quotes.")
        elif not value.strip():
            self.fault(path, "the name is empty. Enter a name.")
        elif len(value) > longest:
            self.fault(path, f"{show(value)} has {len(value):,} characters. Shorten it to {longest}.")
        elif not is_text(value):
            self.fault(path, f"{show(value)} holds a line break or control character. Remove it.")
        elif value != value.strip():
            self.fault(path, f"{show(value)} starts or ends with a space. Remove the space.")
        else:
            return True
        return False

    def define(self, row: _Row, path: Path, kind: str) -> None:
        if "name" in row and self.text(row["name"], (*path, "name"), limits.MAX_NAME_LENGTH):
            if row["name"] in self.names[kind]:
                self.fault((*path, "name"), f"{show(row['name'])} is used twice. Give each {kind} its own name.")
            else:
                self.names[kind].append(row["name"])

    def known(self, value: object, path: Path, kind: str) -> bool:
        if isinstance(value, str) and value in self.names[kind]:
            return True
        if self.names[kind]:  # with none defined, that is the fault worth reporting
            self.fault(path, f"{show(value)} is not a {kind} of this case. {suggest(value, self.names[kind])}")
        return False

    def refers(self, row: _Row, path: Path, kind: str) -> bool:
        return kind in row and self.known(row[kind], (*path, kind), kind)

    def case(self) -> None:
        version = self.data.get("format", FORMAT) if isinstance(self.data, dict) else FORMAT
        if not isinstance(version, int | float) or isinstance(version, bool):
            self.fault(("format",), f"{show(version)} is not a number. Write {FORMAT}, with no quotes.")
            return
        if version != FORMAT:
            self.fault(("format",), f"found {show(version)}, but this Blockout reads format {FORMAT}. "
                       "If the file comes from a newer Blockout, upgrade.")  # fmt: skip
            return
        case = self.record(self.data, (), ("format", "horizon", "streams", "units"), ("name", "start_date", *_LISTS))
        if "name" in case:
            self.text(case["name"], ("name",), limits.MAX_TITLE_LENGTH)
        self.number(case, ("horizon",), limits.MAX_HORIZON, least=1, whole=True)
        if case.get("start_date") is not None:
            self.start_date(case["start_date"])
        streams = self.rows(case, ("streams",), 1, limits.MAX_STREAMS)
        units = self.rows(case, ("units",), 1, limits.MAX_UNITS)
        for index, stream in enumerate(streams):
            self.stream(stream, ("streams", index), len(units))
        for index, unit in enumerate(units):
            self.unit(unit, ("units", index))
        for index, value in enumerate(self.rows(case, ("upliftments",), 0, limits.MAX_ROWS)):
            path = ("upliftments", index)
            row = self.record(value, path, ("day", "stream", "quantity"))
            self.number(row, (*path, "day"), limits.MAX_DAY, least=1, whole=True)
            self.refers(row, path, "stream")
            self.number(row, (*path, "quantity"), limits.MAX_QUANTITY)
        self.arrivals(case)
        self.pins_and_shutdowns(case)

    def start_date(self, value: object) -> None:
        try:
            if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
                if not 1901 <= date.fromisoformat(value).year <= 2150:
                    self.fault(("start_date",), f"{show(value)} is out of range. Use a year from 1901 to 2150.")
                return
        except ValueError:
            pass
        self.fault(("start_date",), f"{show(value)} is not a date. Write year-month-day, such as 2027-03-01.")

    def stream(self, value: object, path: Path, unit_count: int) -> None:
        required = ("name", "arrival_rate", "spill_penalty", "shortfall_penalty", "tanks")
        stream = self.record(value, path, required, ("holding_cost",))
        self.define(stream, path, "stream")
        self.number(stream, (*path, "arrival_rate"), limits.MAX_QUANTITY)
        for field in ("spill_penalty", "shortfall_penalty", "holding_cost"):
            self.number(stream, (*path, field), limits.MAX_PRICE)
        tanks = self.rows(stream, (*path, "tanks"), 1, limits.MAX_UNITS + 1)
        if tanks and unit_count and len(tanks) != unit_count + 1:
            self.fault((*path, "tanks"), f"found {len(tanks)}. Give {unit_count + 1}: "
                       "one tank before the first unit and one after each unit.")  # fmt: skip
        for level, tank in enumerate(tanks):
            self.tank(tank, (*path, "tanks", level))

    def tank(self, value: object, path: Path) -> None:
        tank = {"heel": 0} | self.record(value, path, ("capacity", "stock"), ("heel",))
        valid = {key: self.number(tank, (*path, key), limits.MAX_QUANTITY) for key in ("capacity", "stock", "heel")}
        if not (valid["capacity"] and valid["heel"]):
            return
        heel, capacity = show(tank["heel"]), show(tank["capacity"])
        if tank["heel"] > tank["capacity"]:
            self.fault((*path, "heel"), f"{heel} is above the capacity of {capacity}. Lower it, or raise the capacity.")
        elif valid["stock"] and not tank["heel"] <= tank["stock"] <= tank["capacity"]:
            side = "below the tank's heel" if tank["stock"] < tank["heel"] else "above the tank's capacity"
            self.fault((*path, "stock"), f"{show(tank['stock'])} is {side}. Enter a stock from {heel} to {capacity}.")

    def unit(self, value: object, path: Path) -> None:
        optional = ("min_run", "changeover_cost", "changeover_hours", "idle_cost", "last_run")
        unit = self.record(value, path, ("name", "feed_rate", "yield_percent"), optional)
        self.define(unit, path, "unit")
        self.per_stream(unit, (*path, "feed_rate"), lambda row, at: self.number(row, at, limits.MAX_QUANTITY))
        self.per_stream(unit, (*path, "yield_percent"), lambda row, at: self.number(row, at, limits.MAX_YIELD_PERCENT))
        self.per_stream(unit, (*path, "min_run"), lambda row, at: self.number(row, at, limits.MAX_DAY, 1, whole=True))
        self.changeover_cost(unit, (*path, "changeover_cost"))
        if self.number(unit, (*path, "changeover_hours"), 24) and unit["changeover_hours"] == 24:
            self.fault((*path, "changeover_hours"), "24 would take the whole day. Enter fewer than 24 hours.")
        if unit.get("idle_cost") is not None:
            self.number(unit, (*path, "idle_cost"), limits.MAX_PRICE)
        if unit.get("last_run") is not None:
            last = self.record(unit["last_run"], (*path, "last_run"), ("stream", "days"))
            self.refers(last, (*path, "last_run"), "stream")
            self.number(last, (*path, "last_run", "days"), limits.MAX_DAY, whole=True)

    def per_stream(self, unit: _Row, path: Path, check: Callable[[_Row, Path], bool]) -> None:
        value = unit.get(str(path[-1]))
        if not isinstance(value, dict):
            check(unit, path)
            return
        for name in value:
            if self.known(name, (*path, str(name)), "stream"):
                check(value, (*path, name))
        for name in self.names["stream"]:
            if name not in value:
                self.fault((*path, name), "no value for this stream. Give one for each, or one number for all.")

    def changeover_cost(self, unit: _Row, path: Path) -> None:
        matrix = unit.get("changeover_cost")
        if not isinstance(matrix, dict):
            self.number(unit, path, limits.MAX_PRICE)
            return
        for before, row in matrix.items():
            if not self.known(before, (*path, str(before)), "stream"):
                continue
            if not isinstance(row, dict):
                self.fault((*path, before), f"found {show(row)}. Give a mapping from the next stream to its cost.")
                continue
            for after in row:
                if self.known(after, (*path, before, str(after)), "stream"):
                    self.number(row, (*path, before, after), limits.MAX_PRICE)

    def spans(self, case: _Row, table: str, owner: str, extra: Sequence[str]) -> Iterator[tuple[int, _Row, bool]]:
        """Each row of a table of spans of days, with whether its owner and days are valid."""
        for index, value in enumerate(self.rows(case, (table,), 0, limits.MAX_ROWS)):
            path = (table, index)
            row = self.record(value, path, (owner, "from", "to", *extra))
            owned = self.refers(row, path, owner)
            days = [self.number(row, (*path, end), limits.MAX_DAY, least=1, whole=True) for end in ("from", "to")]
            if all(days) and row["to"] < row["from"]:
                self.fault((*path, "to"), f"day {show(row['to'])} is before the first day, {show(row['from'])}. "
                           "Swap the two, or enter a later day.")  # fmt: skip
                owned = False
            yield index, row, owned and all(days)

    def arrivals(self, case: _Row) -> None:
        rows = []
        for index, row, valid in self.spans(case, "arrivals", "stream", ("rate",)):
            self.number(row, ("arrivals", index, "rate"), limits.MAX_QUANTITY)
            if valid:
                rows.append((row["from"], index, row))
        latest: dict[str, tuple[float, int]] = {}
        for first, index, row in sorted(rows):
            end, other = latest.get(row["stream"], (0, 0))
            if first <= end:
                self.fault(("arrivals", index, "from"), f"day {show(first)} of {row['stream']} is also in arrival "
                           f"{other + 1}. Change the days so that the two do not overlap.")  # fmt: skip
            latest[row["stream"]] = max((end, other), (row["to"], index))

    def pins_and_shutdowns(self, case: _Row) -> None:
        rows = [(row["from"], "shutdowns", i, row) for i, row, ok in self.spans(case, "shutdowns", "unit", ()) if ok]
        for index, row, valid in self.spans(case, "pins", "unit", ("stream",)):
            named = "stream" in row and (row["stream"] is None or self.refers(row, ("pins", index), "stream"))
            if valid and named:
                rows.append((row["from"], "pins", index, row))
        # For each unit and each thing asked of it, the row seen so far that ends last.
        latest: dict[str, dict[tuple[str, str | None], tuple[float, int]]] = {name: {} for name in self.names["unit"]}
        for first, table, index, row in sorted(rows):
            seen, stream = latest[row["unit"]], row.get("stream")
            for (other_table, other_stream), (end, other) in seen.items():
                if first > end or other_stream == stream:
                    continue
                where = f"{row['unit']} on day {show(first)}"
                if table == other_table:
                    self.fault(("pins", index, "stream"), f"{stream or 'idle'} disagrees with pin {other + 1}, which "
                               f"has {other_stream or 'idle'} for {where}. Shorten or delete one.")  # fmt: skip
                else:
                    pin, shutdown = (index, other) if table == "pins" else (other, index)
                    self.fault(("pins", pin, "stream"), f"{stream or other_stream} is pinned for {where}, during "
                               f"shutdown {shutdown + 1}. Move the pin or the shutdown.")  # fmt: skip
            seen[table, stream] = max(seen.get((table, stream), (0, 0)), (row["to"], index))
