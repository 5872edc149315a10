"""Which of a case's optional fields each method honours. A method refuses a case that uses any other, by name.

So a new field is refused until it is listed here, and tests/test_every_field.py then checks the claim.
"""

from functools import cache

from scheduler.model.case import Case
from scheduler.model.fields import Field, fields_of, walk
from scheduler.solvers.watch import MethodError

_FORMAT_1 = {
    *("Case.name", "Case.start_date", "Case.upliftments", "Case.arrivals", "Case.shutdowns", "Case.pins"),
    *("Stream.holding_cost", "Tank.heel"),
    *("Unit.min_run", "Unit.changeover_cost", "Unit.changeover_hours", "Unit.idle_cost", "Unit.last_run"),
}
_LABELS = {
    *("Case.quantity_unit", "Case.currency", "Case.imports", "Stream.short_name", "Unit.short_name", "Upliftment.name"),
}
_SITE_RULES = {
    *("Case.slowdowns", "Case.targets", "Case.agreed", "Stream.route", "Stream.late_penalty", "Upliftment.until"),
    *("Unit.turndown_percent", "Unit.turndown_cost"),
    *("Target.min", "Target.max", "Target.first_day", "Target.last_day", "Target.closing"),
}
_PAPER = _FORMAT_1 | _LABELS
HONOURED = {"dfbb": _PAPER | _SITE_RULES, "published": _PAPER, "initial": _PAPER, "milp": _PAPER | _SITE_RULES}


@cache
def _optional(record: type) -> frozenset[str]:
    fields = fields_of(record)
    inner = [_optional(field.record) for field in fields if field.record]
    return frozenset(field.id for field in fields if not field.required).union(*inner)


def refused_fields(case: Case, method: str) -> list[Field]:
    """Those that the case uses and the method does not honour. A refused list stands for the fields of its rows."""
    if _optional(Case) <= HONOURED[method]:
        return []
    used = {field.id: field for _, field in walk(Case, case.to_dict()) if not field.required}
    refused = [field for name, field in used.items() if name not in HONOURED[method]]
    return [
        field for field in refused if field.owner not in {outer.record.__name__ for outer in refused if outer.record}
    ]


def require_honoured(case: Case, method: str) -> None:
    """Raises MethodError."""
    if refused := [field.key for field in refused_fields(case, method)]:
        able = [other for other in HONOURED if not refused_fields(case, other)]
        remedy = f"Use the {able[0]} method" if able else "Leave that out"
        raise MethodError(f"The {method} method cannot take a case that uses {', '.join(refused)}. {remedy}.")
