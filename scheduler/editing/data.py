"""A case in its file's shape, while it is being edited."""

from typing import Any

from scheduler.model.case import Case
from scheduler.model.validation import FORMAT

Data = dict[str, Any]


def rebuilt(data: Data) -> Case:
    """The case, whichever format the edit has come to need. Raises CaseError."""
    return Case.from_dict(data | {"format": FORMAT})
