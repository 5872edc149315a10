"""The methods side by side on the desk's case."""

from dataclasses import dataclass, field, replace
from functools import partial
from importlib.util import find_spec

import streamlit as st

from scheduler.analysis.methods import refused_rules, try_methods
from scheduler.charts.convergence import convergence_figure
from scheduler.charts.timeline import gantt_scene
from scheduler.files.names import safe_file_name
from scheduler.model.case import Case
from scheduler.model.words import listed, money
from scheduler.solvers.milp.export import model_text
from scheduler.solvers.result import Progress, Result
from scheduler.solvers.watch import MethodError
from scheduler.ui.methods.widgets import NAMES, figures_table, search_progress, time_limit_box
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, download_button, watch_job

_JOB = "methods"
_VERDICTS = {
    "optimal": "Proved optimal",
    "feasible": "Valid, not proved",
    "infeasible": "No schedule exists",
    "unknown": "None found",
}
_HEADINGS = ["Method", "Outcome", "Cost", "Lower bound", "Seconds", "Nodes", "Updates", "Last update at node"]


@dataclass(frozen=True)
class _Trial:
    case: Case
    methods: tuple[str, ...]
    time_limit: float
    outcomes: dict[str, Result | MethodError] = field(default_factory=dict)
    latest: Progress | None = None


def side_by_side(desk: Desk) -> None:
    job = jobs.find(desk.id, _JOB)
    running = job is not None and not job.done
    usable = [method for method in NAMES if method != "milp" or find_spec("ortools")]
    asked: _Trial = job.tag if job else _Trial(desk.case, tuple(usable), 10)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        picked = st.pills(
            f"Methods to run on {md(desk.case.name)}",
            list(NAMES),
            selection_mode="multi",
            default=list(asked.methods),
            format_func=NAMES.__getitem__,
            key="methods_picked",
        )
        time_limit = time_limit_box("Seconds a method", asked.time_limit, "methods_limit")
        if st.button("Run the methods", type="primary", icon=":material/play_arrow:", disabled=running or not picked):
            trial = _Trial(desk.case, tuple(method for method in NAMES if method in picked), time_limit)
            jobs.start(desk.id, _JOB, _work, time_cap=jobs.MAX_SECONDS, tag=trial)
            st.rerun()
        _model_files(desk.case)
    if job is None:
        _introduce()
    elif running:
        watch_job(job, _draw_progress)
    elif job.error:
        st.error(md(job.error), icon=":material/error:")
    else:
        _show(desk, job.progress or job.tag)


def _work(job: jobs.Job) -> None:
    trial = job.progress = job.tag

    def report(progress: Progress) -> None:
        job.progress = replace(job.progress, latest=progress)

    for method, outcome in try_methods(
        trial.case, trial.methods, time_limit=trial.time_limit, workers=job.workers, stop=job.stop, on_progress=report
    ):
        job.progress = replace(trial, outcomes=job.progress.outcomes | {method: outcome})


def _draw_progress(job: jobs.Job) -> None:
    trial: _Trial = job.progress or job.tag
    done = min(len(trial.outcomes), len(trial.methods) - 1)
    method = trial.methods[done]
    search_progress(NAMES[method], method, trial.latest, done, len(trial.methods))
    if rows := [_cells(NAMES[name], found) for name, found in trial.outcomes.items() if isinstance(found, Result)]:
        figures_table(_HEADINGS, rows, text_columns=2)


def _introduce() -> None:
    st.markdown(
        f"- **{NAMES['initial']}:** the paper's rules of thumb, in one pass (its figure 4).\n"
        f"- **{NAMES['published']}:** the paper's depth-first branch and bound from there, with its bounds corrected "
        "(its figure 5).\n"
        f"- **{NAMES['dfbb']}:** the scheduler that Blockout plans with.\n"
        f"- **{NAMES['milp']}:** the paper's model made linear, and solved by CP-SAT from OR-Tools."
    )


def _model_files(case: Case) -> None:
    with st.popover("Model for another solver", icon=":material/download:"):
        st.caption("This case as a mixed-integer linear model, for HiGHS, Gurobi, CPLEX and the like.")
        for form in ("mps", "lp"):
            name, make = safe_file_name(case.name, form), partial(model_text, case, form)
            download_button(f"{form.upper()} file", name, make, width="stretch")


def _show(desk: Desk, trial: _Trial) -> None:
    stale = trial.case != desk.case
    if stale:
        st.warning(
            f"These results are for earlier inputs ({md(trial.case.name)}). Run the methods again to bring them up "
            "to date.",
            icon=":material/history:",
        )
    if skipped := [NAMES[method] for method in trial.methods if method not in trial.outcomes]:
        st.info(f"Stopped before these were run: {', '.join(skipped)}.", icon=":material/stop_circle:")
    results: dict[str, Result] = {}
    for method, outcome in trial.outcomes.items():
        if rules := refused_rules(trial.case, method):
            refusal = f"**{NAMES[method]}** cannot take this case, because of its {listed(rules)}."
            st.warning(refusal, icon=":material/warning:")
        elif isinstance(outcome, MethodError):
            st.warning(md(outcome), icon=":material/warning:")
        else:
            results[NAMES[method]] = outcome
    if not results:
        return
    figures_table(_HEADINGS, [_cells(name, result) for name, result in results.items()], text_columns=2)
    for text in dict.fromkeys(text for result in results.values() for text in result.notes):
        st.caption(md(text))
    plans = {name: result.plan for name, result in results.items() if result.plan}
    if plans:
        titled = {f"{name}: cost {money(plan.case, plan.cost.total)}": plan for name, plan in plans.items()}
        chart(gantt_scene(titled, dark=is_dark(), width=1200), "methods_gantt")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Take a schedule to the Plan page:", width="content")
            for name, plan in plans.items():
                if st.button(name, key=f"methods_use_{results[name].method}", disabled=stale):
                    desk.apply(desk.case, f"Use the schedule of: {name}", plan.schedule)
                    st.switch_page(page("plan"))
    st.markdown("#### Cost and bound against time", anchors=False)
    st.caption("Solid: the best cost so far. Dashed: the lower bound. Where they meet, the schedule is proved optimal.")
    chart(convergence_figure(results, dark=is_dark()), "methods_convergence")


def _cells(name: str, result: Result) -> list[str]:
    line = result.to_dict()
    return [
        name,
        _VERDICTS[result.status],
        money(result.case, result.cost.total) if result.cost else "–",
        "–" if result.lower_bound is None else money(result.case, result.lower_bound),
        f"{result.seconds:,.3f}",
        *(f"{line[key]:,}" for key in ("nodes", "updates", "nodes_at_last_update")),
    ]
