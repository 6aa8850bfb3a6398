"""A file under review: what was made of it, the planner's corrections, and using it."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from fence_core.errors import InputError
from fence_core.files.coordinates import SYSTEMS
from fence_core.files.reading import FILE_TYPES
from fence_core.files.source import Source
from fence_core.files.table import Table, listed
from fence_core.loading.layers import chosen_boundary
from fence_core.loading.proposal import Draft, Proposal, open_draft, propose
from fence_core.progress import Progress
from fence_core.project.model import Project
from pages.parts.data.columns import show_columns, show_file_options
from pages.parts.data.kinds import KINDS
from pages.parts.data.layers import layer_summaries
from pages.parts.data.names import show_unmatched
from pages.parts.data.state import apply, choose, fresh_key, keep_report, review
from pages.state.session import start_project
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.text import bullets, literal, note, problem, warning
from pages.widgets.waiting import computed

T = TypeVar("T")


def show_review(workspace: Workspace, draft: Draft) -> Proposal | None:
    """Returns what the project would become, for the map to show."""
    campus, timetable = workspace.project.campus, workspace.project.timetable
    heading, status = st.container(), st.container(gap="xsmall")
    with status:
        opened = _tried(
            workspace,
            "open_file",
            (draft.sources, draft.sheet, draft.encoding),
            lambda _: open_draft(draft),
        )
        proposal = None
        if opened is not None:
            proposal = _tried(
                workspace,
                "read_file",
                (draft, campus, timetable),
                lambda progress: propose(draft, opened, campus, timetable, progress),
            )
    with heading:
        _heading(workspace, draft, proposal, opened)
    with st.container():
        if isinstance(opened, list):
            _boundary_choice(workspace, draft, opened)
        elif draft.kind == "map" and draft.sources[0].name.lower().endswith(FILE_TYPES):
            st.button(
                "Read it as a list of buildings instead",
                on_click=review,
                args=(workspace, Draft("buildings", draft.sources)),
            )
    with st.container():
        if proposal is not None:
            _choices(workspace, draft, proposal)
    with st.container():
        if isinstance(opened, Table):
            show_columns(workspace, draft, opened)
    with st.container():
        if proposal is not None:
            bullets(proposal.notes)
    if draft.kind == "timetable":
        _bell_times(workspace, draft)
    if draft.kind != "map":
        show_file_options(workspace, draft, opened if isinstance(opened, Table) else None)
    return proposal


def _tried(
    workspace: Workspace, name: str, inputs: Hashable, work: Callable[[Progress], T]
) -> T | None:
    """Like `computed`, but with no offer to try a faulty file again."""

    def outcome(progress: Progress) -> T | InputError:
        try:
            progress("Reading the file", 0.1)
            return work(progress)
        except InputError as error:
            return error

    result = computed(workspace, name, inputs, outcome)
    if isinstance(result, InputError):
        problem(f"{result}\n\nYour project is unchanged.")
        return None
    return result


def _heading(
    workspace: Workspace, draft: Draft, proposal: Proposal | None, opened: Table | list[str] | None
) -> None:
    names = listed([source.name for source in draft.sources], 2)
    if isinstance(opened, Table):
        names = opened.name

    def use() -> None:
        if proposal is None:
            return
        title = f"Loaded {KINDS[draft.kind].label.lower()} from {names}"
        review(workspace, None)
        if proposal.new_project:
            name = next(iter(proposal.campus.boundary["name"]), draft.title)
            keep_report(start_project(Project(name, proposal.campus)), draft.kind, title, proposal)
        else:
            apply(workspace, draft.kind, title, proposal)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{KINDS[draft.kind].label}:** {literal(names)}", width="stretch")
        st.button("Discard", on_click=review, args=(workspace, None))
        st.button(
            "Use this file",
            type="primary",
            disabled=proposal is None,
            on_click=attempt,
            args=(use,),
        )


def _boundary_choice(workspace: Workspace, draft: Draft, outlines: list[str]) -> None:
    key = fresh_key("boundary")
    if outlines:
        st.multiselect(
            "Limit the plan to a campus outline",
            outlines,
            chosen_boundary(draft, outlines),
            key=key,
            on_change=lambda: choose(workspace, boundary=tuple(st.session_state[key])),
            placeholder="The whole map, neighbours included",
        )


def _choices(workspace: Workspace, draft: Draft, proposal: Proposal) -> None:
    project = workspace.project
    has_data = any(len(layer) for layer in project.campus.layers.values())
    if proposal.may_join and has_data and draft.kind in ("map", "buildings"):
        bound(
            st.radio,
            "Where should it go?",
            fresh_key("new_project"),
            proposal.new_project,
            lambda new: choose(workspace, new_project=new),
            options=[False, True],
            format_func=lambda new: "Into a new project" if new else "Into this project",
            horizontal=True,
        )
    if proposal.new_project and project.campus.invented:
        note("This starts a project of your own, apart from the demo.")
    elif proposal.new_project:
        note(f'This starts a new project. "{project.name}" stays on the Projects page.')
    elif earlier := layer_summaries(workspace, project.campus).get(draft.kind):
        note(f"This replaces what you have now ({earlier}) and any edits to it. You can undo that.")
    for name, shift in proposal.shifts.items():
        warning(f"{KINDS[name].label}: {shift.message}")
    if proposal.shifts:
        systems = listed(sorted({SYSTEMS[shift.system] for shift in proposal.shifts.values()}))
        bound(
            st.checkbox,
            f"Convert from {systems}, so that it lines up",
            fresh_key("convert"),
            draft.convert,
            lambda convert: choose(workspace, convert=convert),
        )
    if proposal.unmatched:
        show_unmatched(workspace, draft, proposal.unmatched)
    if proposal.warnings:
        warning("\n\n".join(proposal.warnings))


def _bell_times(workspace: Workspace, draft: Draft) -> None:
    key = fresh_key("periods")

    def arrived() -> None:
        file = st.session_state[key]
        choose(workspace, periods=file and Source(file.name, file.getvalue()))

    with st.expander("Bell times (optional)"):
        note("With each period's start and end, classes given by the clock are counted in periods.")
        st.file_uploader("Bell times", key=key, on_change=arrived, label_visibility="collapsed")
        if draft.periods and not st.session_state[key]:  # an upload box forgets on a page change
            st.button(
                literal(f"Stop using {draft.periods.name}"),
                on_click=lambda: choose(workspace, periods=None),
            )
