"""The linear model as MPS or LP text, in the case's own quantities and money, for another solver."""

import json
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from scheduler.model.case import Case
from scheduler.model.exact import exact_case
from scheduler.solvers.coverage import require_honoured
from scheduler.solvers.milp.formulation import formulate
from scheduler.solvers.milp.sink import Terms

Format = Literal["mps", "lp"]

_TERMS_A_LINE = 4  # some readers of LP take no more than 255 characters a line


def model_text(case: Case, form: Format) -> str:
    """The case in free MPS or CPLEX LP format. The text is ASCII, and the user's names appear only in comments."""
    if form not in ("mps", "lp"):
        raise ValueError(f"{form!r} is not a model format. Use 'mps' or 'lp'.")
    require_honoured(case, "milp")
    exact = exact_case(case)
    model = _TextModel(exact.scale)
    formulate(case, exact, model)
    mark, body = ("*", _mps(model)) if form == "mps" else ("\\", _lp(model))
    return "\n".join([*(f"{mark} {line}"[:255] for line in _legend(case)), *body, ""])


class _Column(NamedTuple):
    name: str
    most: float
    price: float
    whole: bool


class _Row(NamedTuple):
    name: str
    terms: dict[int, float]
    sense: str
    limit: float


class _TextModel:
    """A `Sink` that keeps the model. A row with two limits becomes two, as not every reader takes a range."""

    def __init__(self, scale: int) -> None:
        self.scale = scale
        self.columns: list[_Column] = []
        self.rows: list[_Row] = []

    def count(self, name: str, most: int, price: float = 0) -> int:
        self.columns.append(_Column(name, most, price, True))
        return len(self.columns) - 1

    def amount(self, name: str, most: int, price: float = 0) -> int:
        self.columns.append(_Column(name, most / self.scale, price, False))
        return len(self.columns) - 1

    def rule(self, name: str, counts: Terms, low: int | None, high: int | None) -> None:
        self._add(name, dict(counts), low, high, 1)

    def balance(self, name: str, counts: Terms, amounts: Terms, low: int | None, high: int | None) -> None:
        terms = {index: quantity / self.scale for index, quantity in counts.items()}
        self._add(name, terms | amounts, low, high, self.scale)

    def _add(self, name: str, terms: dict[int, float], low: int | None, high: int | None, scale: int) -> None:
        if low is not None and low == high:
            self.rows.append(_Row(name, terms, "=", low / scale))
            return
        both = low is not None and high is not None
        for limit, sense, suffix in ((low, ">=", "_min"), (high, "<=", "_max")):
            if limit is not None:
                self.rows.append(_Row(name + suffix * both, terms, sense, limit / scale))


def _legend(case: Case) -> Iterator[str]:
    yield f"Blockout case {json.dumps(case.name)}"
    measure = "tonnes" if case.quantity_unit == "t" else f"in {json.dumps(case.quantity_unit)}"
    yield f"Minimise. Quantities are {measure}. run_uJ_sI_dT is 1 if unit J runs stream I on day T."
    if any(unit.turndown_percent for unit in case.units):
        yield "slow_uJ_sI_dT is 1 if it chooses to do so at its turndown rate."
    for letter, names in (("u", case.unit_names), ("s", case.stream_names)):
        yield from (f"{letter}{number} = {json.dumps(name)}" for number, name in enumerate(names, 1))


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _mps(model: _TextModel) -> Iterator[str]:
    yield from ("NAME blockout", "ROWS", " N cost")
    senses = {"=": "E", ">=": "G", "<=": "L"}
    entries = [[("cost", column.price)] if column.price else [] for column in model.columns]
    for row in model.rows:
        yield f" {senses[row.sense]} {row.name}"
        for index, value in row.terms.items():
            entries[index].append((row.name, value))
    yield "COLUMNS"
    for whole in (True, False):
        if whole:
            yield " MARKER 'MARKER' 'INTORG'"
        for column, pairs in zip(model.columns, entries, strict=True):
            if column.whole == whole:
                yield from (f" {column.name} {name} {_number(value)}" for name, value in pairs)
        if whole:
            yield " MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" RHS {row.name} {_number(row.limit)}" for row in model.rows if row.limit)
    yield "BOUNDS"
    yield from (f" UP BOUND {column.name} {_number(column.most)}" for column in model.columns)
    yield "ENDATA"


def _lp(model: _TextModel) -> Iterator[str]:
    prices = {index: column.price for index, column in enumerate(model.columns) if column.price}
    yield from ("Minimize", f" cost: {_sum(model, (prices or {0: 0}).items())}", "Subject To")
    yield from (f" {r.name}: {_sum(model, r.terms.items())} {r.sense} {_number(r.limit)}" for r in model.rows)
    yield "Bounds"
    yield from (f" 0 <= {column.name} <= {_number(column.most)}" for column in model.columns)
    yield "Generals"
    yield from (f" {column.name}" for column in model.columns if column.whole)
    yield "End"


def _sum(model: _TextModel, terms: Iterable[tuple[int, float]]) -> str:
    words = [f"{'-' if value < 0 else '+'} {_number(abs(value))} {model.columns[index].name}" for index, value in terms]
    return "\n  ".join(" ".join(words[at : at + _TERMS_A_LINE]) for at in range(0, len(words), _TERMS_A_LINE))
