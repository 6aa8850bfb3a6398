"""Long steps on screen: a progress bar, Cancel, and the result when it is ready."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from fence_core.errors import Cancelled
from fence_core.plan.study import Study
from fence_core.progress import Progress
from fence_core.text.language import tr
from pages.state.jobs import Job
from pages.state.resuming import tab_saw
from pages.state.session import demo_project
from pages.state.workspace import Workspace
from pages.widgets.shell import link_to
from pages.widgets.text import literal, problem

T = TypeVar("T")


def computed(
    workspace: Workspace,
    name: str,
    inputs: Hashable,
    work: Callable[[Progress], T],
    *,
    button: str | None = None,
    patience_seconds: float = 0.4,
) -> T | None:
    """The result of `work`, kept until `inputs` change. Until then, None, with progress on screen.

    The work starts by itself, or on a click when there is a `button`. It must not call Streamlit.
    """
    # One container whatever the state, so that what follows keeps its place and is not reloaded.
    holder = st.container(key=f"waiting_{name}")

    def start() -> None:
        workspace.start_job(name, inputs, lambda job: work(job.progress)).wait(patience_seconds)

    if workspace.job(name, inputs) is None and button is None:
        start()
    job = workspace.job(name, inputs)
    with holder:
        if job and job.running:
            show_progress(job, name)
            return None
        if job and job.error is None:
            return job.result
        if job and isinstance(job.error, Cancelled):
            st.caption(tr("Cancelled."))
        elif job:
            problem(str(job.error))
        st.button(button or tr("Try again"), key=f"start_{name}", on_click=start, type="primary")
    return None


def show_progress(job: Job[Any], name: str) -> None:
    @st.fragment(run_every=0.4)
    def bar() -> None:
        if not job.running:
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(job.share_done, f"{literal(job.step)}…")
            st.button(tr("Cancel"), key=f"cancel_{name}", on_click=job.stop)

    bar()


def ready_study(workspace: Workspace) -> Study | None:
    """The project's study. None while its distances are being measured."""
    project, chosen = workspace.project, workspace.settings.demand
    campus, timetable = project.campus, project.timetable
    known = workspace.study
    if known is None and campus is demo_project().campus:
        known = _demo_study()

    def measure(progress: Progress) -> Study:
        if known and campus in (known.campus, workspace.measured):
            study = Study(known.campus, timetable, known.walks)
        else:
            study = Study.of(campus, timetable, progress=progress)
        progress(tr("Estimating riders"), 0.9)
        study.demand(chosen)
        return study

    # A progress bar in place of the page would drop the move that resumed this tab.
    patience = 30 if workspace.study is None and tab_saw(project) else 0.4
    study = computed(workspace, "study", (campus, timetable), measure, patience_seconds=patience)
    if study is not None:
        workspace.study, workspace.measured = study, campus
        if (fitted := study.fitted(workspace.settings)) != workspace.settings:
            workspace.update(settings=fitted)
    return study


def require_study(workspace: Workspace) -> Study:
    """The study, or the page ends here with progress or the next step."""
    if workspace.project.campus.buildings.empty:
        st.info("This project has no buildings yet.")
        link_to("data", "Load a map or a list of buildings")
        st.stop()
    study = ready_study(workspace)
    if study is None:
        st.stop()
    return study


@st.cache_resource(show_spinner="Opening the demo campus…")
def _demo_study() -> Study:
    return Study.of(demo_project().campus, demo_project().timetable)
