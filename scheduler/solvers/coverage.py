"""Which of a case's optional fields each method honours. A method refuses a case that uses any other, by name.

So a new field is refused until it is listed here, and tests/test_every_field.py then checks the claim.
"""

from scheduler.model.case import Case
from scheduler.model.fields import Field, walk
from scheduler.solvers.watch import MethodError

_FORMAT_1 = {
    *("Case.name", "Case.start_date", "Case.upliftments", "Case.arrivals", "Case.shutdowns", "Case.pins"),
    *("Stream.holding_cost", "Tank.heel"),
    *("Unit.min_run", "Unit.changeover_cost", "Unit.changeover_hours", "Unit.idle_cost", "Unit.last_run"),
}
HONOURED = {"dfbb": _FORMAT_1, "published": _FORMAT_1, "initial": _FORMAT_1, "milp": _FORMAT_1}


def require_honoured(case: Case, method: str) -> None:
    """Raises MethodError."""
    used: dict[str, Field] = {field.id: field for _, field in walk(Case, case.to_dict()) if not field.required}
    if refused := [field.key for name, field in used.items() if name not in HONOURED[method]]:
        able = [other for other, names in HONOURED.items() if used.keys() <= names]
        remedy = f"Use the {able[0]} method" if able else "Leave that out"
        raise MethodError(f"The {method} method cannot take a case that uses {', '.join(refused)}. {remedy}.")
