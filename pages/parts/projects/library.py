"""Listing, opening, renaming, copying, downloading and uploading projects."""

import re
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from fence_core.files.limits import check_size
from fence_core.files.source import Source
from fence_core.project import library
from fence_core.project.model import Project
from fence_core.project.storage import load_project, project_bytes, project_from_bytes, save_project
from pages.state.session import demo_project, launch_project, start_project, switch_to
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.shell import go_to
from pages.widgets.text import literal, note, shown_problem

_LISTED = 30


def show_open_project(workspace: Workspace) -> None:
    project = workspace.project
    st.subheader("This project")

    def rename(name: str) -> None:
        workspace.update(name=name.strip())
        workspace.save()

    bound(st.text_input, "Name", "project_name", project.name, rename, max_chars=80)
    if workspace.path is None:
        st.caption("The demo is saved as a project of your own as soon as you change something.")
    else:
        note(f"Saved after every change, in {workspace.path}")
    st.download_button(
        "Download",
        lambda: project_bytes(workspace.project),
        re.sub(r"[^\w -]+", "_", project.name) + ".gpkg",
        "application/geopackage+sqlite3",
        icon=":material/download:",
        on_click="ignore",
        help="One GeoPackage with the data, settings and plans. It also opens in QGIS.",
    )


def show_starts() -> None:
    st.subheader("Start another")
    with st.container(horizontal=True):
        if st.button("New empty project"):
            start_project(Project("My campus"))
            go_to("data")
        if st.button("Open the demo"):
            _open(lambda: Workspace(demo_project()))
    upload = st.file_uploader("Upload a project (.gpkg)", key="project_file")
    if upload is not None:
        with shown_problem():
            source = Source(upload.name, upload.getvalue())
            check_size(source)
            start_project(project_from_bytes(source.name, source.data))
            go_to("plan")


def show_library(workspace: Workspace) -> None:
    st.subheader("Saved projects")
    launched = launch_project()
    if launched and workspace.path != launched and st.button(literal(f"Open {launched.name}")):
        _open(lambda: Workspace.opening(launched))
    entries = library.list_projects()
    if not entries:
        st.info("Nothing is saved yet. Change the demo, or start a project of your own.")
    if len(entries) > _LISTED:
        wanted = st.text_input(f"Find among {len(entries)} projects").casefold()
        entries = [entry for entry in entries if wanted in entry.name.casefold()][:_LISTED]
    for entry in entries:
        _row(workspace, entry)


def _row(workspace: Workspace, entry: library.Entry) -> None:
    is_open = workspace.path == entry.path
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"project_{entry.path.stem}"
    ):
        with st.container(gap=None):
            st.markdown(f"**{literal(entry.name)}**")
            note(
                entry.problem
                or f"Saved {entry.saved:%Y-%m-%d %H:%M}{', open in this tab' * is_open}"
            )
        if entry.problem:
            return
        opening = st.button("Open", key=f"open_{entry.path.stem}")
        st.button(
            "Duplicate",
            key=f"copy_{entry.path.stem}",
            on_click=attempt,
            args=(lambda: _duplicate(entry),),
        )
    if opening:
        _open(lambda: workspace if is_open else Workspace.opening(entry.path))


def _open(workspace: Callable[[], Workspace]) -> None:
    with shown_problem():
        switch_to(workspace())
        go_to("plan")


def _duplicate(entry: library.Entry) -> None:
    copy = replace(load_project(entry.path), name=library.unused_name(f"{entry.name} copy"))
    save_project(copy, library.path_of(library.new_id()))
