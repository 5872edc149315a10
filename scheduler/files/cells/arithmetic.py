"""Plain formulas worked out, to tell a 0 that was calculated from one that only stands in for the result."""

import ast
import operator
import re
from collections.abc import Callable, Iterable

from scheduler.files.cells.sheet import column_number

Span = tuple[int, int, int, int]
"""The first row, first column, last row and last column of some cells."""
Figures = Callable[[Span], Iterable[float]]
"""Gives the numbers in a span, and raises ValueError if it holds anything else."""

_CELL = r"\$?([A-Z]{1,3})\$?(\d{1,7})"
_SPAN = re.compile(rf"{_CELL}(?::{_CELL})?", re.IGNORECASE)
_PLAIN = re.compile(r"[A-Z0-9$.,:()*/+ -]{1,150}")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def span_of(reference: str) -> Span:
    """Of "B3", "B3:E7", "B:E" or "3:7". Raises ValueError."""
    if found := _SPAN.fullmatch(reference):
        left, top, right, bottom = found.groups()
        return int(top), column_number(left), int(bottom or top), column_number(right or left)
    first, last = reference.replace("$", "").split(":")
    if first.isalpha() and len(first + last) <= 6:
        return 1, column_number(first), 2**20, column_number(last)
    return int(first), 1, int(last), 2**14


def worked_out(formula: str, figures: Figures) -> float | None:
    """None unless the formula keeps to numbers, cells of its own sheet, the four operations and SUM."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(str(reference)):
                return sum(figures(span_of(reference)))
            case ast.Constant(int(number) | float(number)):
                return number
            case ast.UnaryOp(sign, operand):
                return -value(operand) if isinstance(sign, ast.USub) else value(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](value(left), value(right))
            case ast.Call(ast.Name("SUM"), terms):
                return sum(map(value, terms))
        raise ValueError(formula)

    formula = formula.lstrip("= ").upper()
    if not _PLAIN.fullmatch(formula):
        return None
    try:
        return value(ast.parse(_SPAN.sub(r' "\g<0>" ', formula).strip(), mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError):
        return None
