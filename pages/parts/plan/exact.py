"""The check against the exact optimum, run in the background."""

from dataclasses import replace

import streamlit as st

from fence_core.errors import Cancelled
from fence_core.plan.plan import Plan
from fence_core.plan.planning import search, with_proof
from fence_core.solver.result import Result
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.state.jobs import Job
from pages.state.searching import Status, question
from pages.state.workspace import Workspace
from pages.widgets.text import note, problem


def exact_job(workspace: Workspace) -> Job[tuple[Plan, Result]] | None:
    return workspace.job("exact", _inputs(workspace))


def exact_result(workspace: Workspace) -> Result | None:
    job = exact_job(workspace)
    return job.result[1] if job and job.result else None


def collect_exact(workspace: Workspace, status: Status) -> Status:
    """Record with the plan what a finished check has proved."""
    exact = exact_result(workspace)
    if exact is None or status.plan is None:
        return status
    proven = with_proof(status.plan, exact)
    if proven.search == status.plan.search:
        return status
    workspace.keep_plan(proven)
    st.rerun()


def show_exact_check(workspace: Workspace, plan: Plan | None) -> None:
    job = exact_job(workspace)
    if job and job.running:
        note("Solving exactly (MILP). This can take from seconds to many minutes.")
        st.button("Cancel the check", on_click=job.stop, width="stretch")
        return
    if job and job.result and plan:
        _verdict(workspace, plan, *job.result)
        if job.result[1].optimal:
            return
    elif job and not isinstance(job.error, Cancelled | None):
        problem(str(job.error))
    st.button(
        "Check against the exact optimum",
        on_click=_start,
        args=(workspace, plan),
        disabled=plan is None,
        width="stretch",
    )


def _inputs(workspace: Workspace) -> object:
    """The optimum does not depend on how the HGAA searches."""
    settings = workspace.settings
    study = workspace.study
    return study and question(study, replace(settings, search=type(settings.search)()))


def _start(workspace: Workspace, plan: Plan) -> None:
    patient = replace(plan.settings, search=replace(plan.settings.search, time_limit=None))
    workspace.start_job(
        "exact",
        _inputs(workspace),
        lambda job: search(
            plan.study, patient, solver="milp", warm_start=plan.layout, should_stop=job.should_stop
        ),
    )


def _verdict(workspace: Workspace, plan: Plan, best: Plan, exact: Result) -> None:
    currency, profit = workspace.project.currency, plan.figures.profit
    found = formats.money(exact.score.objective, currency)
    if not exact.optimal:
        note(f"The check ended without a proof. Its best plan has a profit of {found}.")
    elif plan.figures.feasible:
        gap = wording.gap_words(profit, exact.score.objective, currency)
        note(f"The exact optimum is a profit of {found}. This plan's gap is {gap}.")
    else:
        note(f"The exact optimum is a profit of {found}.")
    if exact.score.objective > profit + 1e-6 * max(1, abs(profit)) or not plan.figures.feasible:
        curve = plan.search.curve if plan.search else ()
        record = best.search and replace(best.search, curve=curve)
        better = replace(best, settings=workspace.settings, search=record)
        st.button(
            "Use the exact check's plan", on_click=workspace.adopt, args=(better,), width="stretch"
        )
