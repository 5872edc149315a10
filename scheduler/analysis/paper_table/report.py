"""Our results beside Table 6: the table's cells, and every difference in words."""

from collections.abc import Sequence
from typing import Any

from scheduler.analysis.paper_table.rerun import Rerun
from scheduler.analysis.paper_table.table6 import TABLE_6
from scheduler.model.words import listed
from scheduler.solvers.result import Result

MEASURES = ("Initial", "Cost", "Seconds", "Updates", "Nodes", "Last update")
"""Each has two columns: the paper's figure, then ours."""
KEY = (
    "* The paper's search did not finish in an hour: its cost and time are those of its last update. "
    "† Not proved optimal here. “Last update” is the node count at which the best schedule was found."
)


def cells(number: int, rerun: Rerun | None = None) -> list[str]:
    """A row of the table: the case, then each of MEASURES in the paper and here. Ours are blank until it is run."""
    paper = TABLE_6[number]
    mark = "" if paper.finished else "*"
    theirs = [
        f"{paper.initial_cost:,}",
        f"{paper.cost:,}{mark}",
        f"{paper.seconds:,.2f}{mark}",
        str(paper.updates),
        "–" if paper.nodes is None else f"{paper.nodes:,}",
        f"{paper.nodes_at_last_update:,}",
    ]
    ours = [""] * len(MEASURES)
    if rerun:
        result, line = rerun.result, rerun.result.to_dict()
        ours = [
            _cost_text(rerun.initial),
            _cost_text(result) + ("" if result.proved else "†"),
            f"{result.seconds:,.2f}",
            str(line["updates"]),
            f"{result.nodes:,}",
            f"{line['nodes_at_last_update']:,}",
        ]
    return [str(number), *(cell for pair in zip(theirs, ours, strict=True) for cell in pair)]


def saving(rerun: Rerun) -> int | None:
    """How much less than the paper's our schedule costs, in whole numbers as the paper gives them."""
    cost = _whole_cost(rerun.result)
    return None if cost is None else rerun.paper.cost - cost


def differences(reruns: Sequence[Rerun]) -> list[str]:
    """Sentences that account for every case's cost, proof and initial solution."""
    groups: dict[str, list[str]] = {}
    for rerun in sorted(reruns, key=lambda rerun: (_finding(rerun)[0], rerun.number)):
        change = saving(rerun)
        by = f" (by {abs(change):,})" if change else ""
        groups.setdefault(_finding(rerun)[1], []).append(f"{rerun.number}{by}")
    lines = [_proofs(reruns)] if reruns else []
    lines += [f"{finding}: {_cases(cases)}." for finding, cases in groups.items()]

    initial: dict[str, list[int]] = {"cheaper": [], "the same": [], "dearer": [], "not found": []}
    for rerun in reruns:
        ours, theirs = _whole_cost(rerun.initial), rerun.paper.initial_cost
        word = (
            "not found" if ours is None else "the same" if ours == theirs else "dearer" if ours > theirs else "cheaper"
        )
        initial[word].append(rerun.number)
    if parts := [f"{word} in {_cases(numbers)}" for word, numbers in initial.items() if numbers]:
        lines.append(
            f"Against the paper's, our initial solution is {'; '.join(parts)}. Its decision trees are our own, so "
            "the searches start from different costs, and their updates and nodes differ too."
        )
    return lines


def record(rerun: Rerun) -> dict[str, Any]:
    """The line of JSON for a case: the solve's own, with the initial cost and the paper's figures."""
    initial = rerun.initial.cost.total if rerun.initial.cost else None
    return {"number": rerun.number, **rerun.result.to_dict(), "initial_cost": initial, "paper": rerun.paper._asdict()}


def markdown(reruns: Sequence[Rerun]) -> str:
    headings = ["Case", *(text for measure in MEASURES for text in (f"{measure}: paper", "here"))]
    rows = [headings, ["--:"] * len(headings), *(cells(rerun.number, rerun) for rerun in reruns)]
    lines = [*(f"| {' | '.join(row)} |" for row in rows), "", KEY, "", *(f"- {line}" for line in differences(reruns))]
    return "\n".join(lines).replace("*", r"\*")


def _finding(rerun: Rerun) -> tuple[int, str]:
    change = saving(rerun)
    if change is None:
        return 4, "No schedule was found"
    if change < 0:
        return 3, "Dearer than the paper's"
    if change == 0:
        return 0, "The same cost as the paper's"
    if rerun.paper.finished:
        return 1, "Cheaper than a cost that the paper calls optimal"
    return 2, "Cheaper than the best of a search that the paper did not finish"


def _proofs(reruns: Sequence[Rerun]) -> str:
    proved = [rerun for rerun in reruns if rerun.result.proved]
    text = (
        f"Proved optimal: {len(proved)} of {len(reruns)}, with {sum(r.paper.finished for r in proved)} of the "
        f"{sum(r.paper.finished for r in reruns)} that the paper finished."
    )
    unproved = [rerun.number for rerun in reruns if not rerun.result.proved]
    return f"{text} Not proved: {_cases(unproved)}." if unproved else text


def _cases(items: Sequence[object]) -> str:
    return f"case{'s' * (len(items) > 1)} {listed(map(str, items))}"


def _whole_cost(result: Result) -> int | None:
    return round(result.cost.total) if result.cost else None


def _cost_text(result: Result) -> str:
    cost = _whole_cost(result)
    return "none" if cost is None else f"{cost:,}"
