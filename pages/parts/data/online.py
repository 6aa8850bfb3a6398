"""The two optional online sources: a map from OpenStreetMap, and walks from Amap."""

import math
from functools import partial
from typing import Any

import streamlit as st

from fence_core.campus.layers import Campus
from fence_core.errors import Cancelled
from fence_core.loading.proposal import Draft, Proposal
from fence_core.online import amap
from fence_core.online.openstreetmap import Place, download_campus, find_campus
from fence_core.text.formats import paragraph
from fence_core.text.language import tr, trn
from pages.parts.data.state import apply, review
from pages.state.jobs import Job
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import literal, note, problem, shown_problem
from pages.widgets.waiting import show_progress


def show_campus_search(workspace: Workspace) -> None:
    def search() -> None:
        name = st.session_state["data_campus_name"]
        workspace.drop_job("download")
        workspace.start_job("find", name, lambda job: find_campus(name, progress=job.progress))

    with st.expander(tr("Or find your campus online"), icon=":material/travel_explore:"):
        # Only on a press of the button: the service's policy forbids searching as one types.
        with (
            st.form("data_search", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.text_input(tr("Campus name, and perhaps its city"), key="data_campus_name")
            st.form_submit_button(tr("Search"), on_click=search)
        if places := _outcome(workspace.jobs.get("find"), "find"):
            _choose_place(workspace, places)
        note(tr("The name is sent to OpenStreetMap. Data © OpenStreetMap contributors, ODbL."))


def show_amap(workspace: Workspace, campus: Campus) -> None:
    with st.expander(tr("Or get walks from Amap (高德)"), icon=":material/travel_explore:"):
        if campus.invented or campus.buildings.empty:
            note(tr("Load your own map or buildings first."))
            return
        job = workspace.job("amap", workspace.project.campus)
        if job and job.running:
            show_progress(job, "amap")
            note(
                tr("Keep this tab open. If you cancel, you can go on later from where it stopped.")
            )
        elif read := _outcome(job, "amap"):
            workspace.drop_job("amap")
            proposal = Proposal(read.value, workspace.project.timetable, read.notes, read.warnings)
            apply(workspace, "distances", tr("Loaded distances from Amap"), proposal)
            st.rerun()
        else:
            with shown_problem():
                _order_form(workspace, campus)


def _outcome(job: Job[Any] | None, name: str) -> Any:
    """A job's result. Until there is one, its progress or its error is shown."""
    if job is None:
        return None
    if job.running:
        show_progress(job, name)
        return None
    if isinstance(job.error, Cancelled):
        note(tr("Cancelled."))
    elif job.error:
        problem(str(job.error))
    return job.result


def _choose_place(workspace: Workspace, places: list[Place]) -> None:
    key = f"data_place_{hash(tuple(places))}"

    def download() -> None:
        place = places[st.session_state[key]]
        workspace.start_job(
            "download", place, lambda job: download_campus(place, progress=job.progress)
        )

    st.radio(
        tr("Which one?"),
        range(len(places)),
        format_func=lambda number: literal(places[number].name),
        captions=[
            literal(
                tr(
                    "{kind}, {area:,.1f} km²: {address}",
                    kind=p.kind,
                    area=p.square_km,
                    address=p.address,
                )
            )
            for p in places
        ],
        key=key,
    )
    job = workspace.jobs.get("download")
    st.button(tr("Download the map"), on_click=download, disabled=bool(job and job.running))
    if source := _outcome(job, "download"):
        review(workspace, Draft("map", (source,)))
        st.rerun()


def _order_form(workspace: Workspace, campus: Campus) -> None:
    memory = workspace.data_page
    radius = memory.amap_radius
    pace = memory.amap_pace
    left, right = st.columns(2)
    with left:
        bound(
            st.number_input,
            tr("Ask for sites within (m)"),
            "data_amap_radius",
            radius,
            partial(setattr, memory, "amap_radius"),
            min_value=10.0,
            step=25.0,
            format="%g",
            help=tr(
                "In a straight line from each building. Sites further off count as out of reach."
            ),
        )
    with right:
        bound(
            st.number_input,
            tr("Requests a second"),
            "data_amap_pace",
            pace,
            partial(setattr, memory, "amap_pace"),
            min_value=0.5,
            max_value=100.0,
            step=1.0,
            format="%g",
            help=tr("Amap's console shows how many your key allows (QPS)."),
        )
    order = amap.order_walks(campus, radius=radius)
    requests = order.requests_left()

    def start() -> None:
        key = st.session_state["data_amap_key"]
        workspace.start_job(
            "amap",
            workspace.project.campus,
            lambda job: amap.fetch_walks(order, key, per_second=pace, progress=job.progress),
        )

    minutes = math.ceil(requests / pace / 60)
    received = order.pairs["route"].nunique() - requests
    lines = [
        trn(
            "This takes **{n:,} request** of your quota.",
            "This takes **{n:,} requests** of your quota.",
            requests,
        ),
        trn("Allow at least {n:,} minute.", "Allow at least {n:,} minutes.", minutes)
        if requests
        else "",
        trn("Already received: {n:,} walk.", "Already received: {n:,} walks.", received)
        if received
        else "",
    ]
    st.markdown(paragraph(*lines))
    with (
        st.form("data_amap", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            tr("Your Amap key, of the type Web Service (Web服务)"),
            type="password",
            autocomplete="off",
            key="data_amap_key",
        )
        st.form_submit_button(tr("Get the walks"), on_click=start)
    note(tr("The key and the locations are sent to Amap only. The key is never saved."))
