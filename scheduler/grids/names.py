"""What a grid shows where a name has no room."""

from scheduler.charts.labels import stage_label, units_and_streams
from scheduler.model.case import Case, routes

_PREFIXES = ("", "To ", "Beside ")  # a name on its own, over a column of changeovers, and in a route


def short_forms(case: Case) -> dict[str, str]:
    """Each heading or cell that holds a name, with the same in the case's own short names."""
    named = [(item.name, item.short_name) for item in units_and_streams(case) if item.short_name]
    forms = {prefix + name: prefix + short for name, short in named for prefix in _PREFIXES}
    forms |= {stage.name: stage_label(case, stage, 0) for stage in routes(case).stages}
    return {text: short for text, short in forms.items() if short != text}
