"""A plan's tables as pandas frames, one row for each record."""

import pandas as pd

from scheduler.model.plan import Plan

_RECORDS = {
    "runs": ("runs", ["unit", "activity", "stream", "first_day", "last_day", "days", "feed", "output", "changeover"]),
    "costs": ("charges", ["day", "kind", "stream", "unit", "cost"]),
    "upliftments": ("liftings", ["day", "stream", "due", "lifted", "short", "penalty"]),
    "spills": ("spills", ["day", "stream", "quantity", "penalty"]),
}


def build_frame(plan: Plan, table: str) -> pd.DataFrame:
    case = plan.case
    if table == "levels":
        axes = [range(case.horizon + 1), case.stream_names, range(len(case.units) + 1)]
        index = pd.MultiIndex.from_product(axes, names=["day", "stream", "level"])
        frame = pd.DataFrame({"stock": plan.levels.ravel()}, index=index).reset_index()
    elif table in _RECORDS:
        attribute, columns = _RECORDS[table]
        rows = [[getattr(record, column) for column in columns] for record in getattr(plan, attribute)]
        frame = pd.DataFrame(rows, columns=columns)
    else:
        raise ValueError(f"{table!r} is not a table. Use one of: levels, {', '.join(_RECORDS)}.")
    if case.start_date:
        for column in ("day", "first_day", "last_day"):
            if column in frame:
                dates = [case.date_of(day) for day in frame[column].tolist()]
                frame.insert(list(frame.columns).index(column) + 1, column.replace("day", "date"), dates)
    return frame
