"""The Edit on map tab: choose a tool, then click."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fence_core.campus import editing
from fence_core.campus.layers import KIND_LABELS, Campus, labels
from fence_core.checks.health import Health
from fence_core.errors import InputError
from fence_core.maps.data_overlay import FIRST_CORNER, data_overlay, with_cut_off_paths, with_sketch
from fence_core.maps.scene import Overlay
from fence_core.text.language import tr, translatable
from pages.parts.data.state import editable_campus
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.map_view import Click
from pages.widgets.text import note

_TOOLS = {
    "add_site": (
        translatable("Add a candidate site"),
        translatable("Click where a fence could go."),
    ),
    "remove_site": (
        translatable("Remove a candidate site"),
        translatable("Click the site to remove."),
    ),
    "add_area": (
        translatable("Draw a no-parking area"),
        translatable("Click each corner of the area in turn."),
    ),
    "remove_area": (
        translatable("Remove a no-parking area"),
        translatable("Click inside the area to remove."),
    ),
    "add_building": (
        translatable("Add a building"),
        translatable("Click where the building stands."),
    ),
    "remove_building": (
        translatable("Remove a building"),
        translatable("Click the building to leave out of the plan."),
    ),
    "add_path": (
        translatable("Add a missing path"),
        translatable("Click one end of the missing path."),
    ),
    "toggle_path": (
        translatable("Close or reopen a path"),
        translatable("Click a path to close it, or a dashed one to reopen it."),
    ),
}
_NOTHING_THERE = {
    "candidates": translatable("There is no candidate site at that spot. Zoom in and click on it."),
    "no_parking": translatable("There is no no-parking area at that spot. Click inside one."),
    "buildings": translatable("There is no building at that spot. Zoom in and click right on it."),
    "paths": translatable("There is no path at that spot. Zoom in and click right on it."),
}
_CLICK_METRES = 20.0


def show_tools(workspace: Workspace, campus: Campus, health: Health | None) -> Overlay:
    memory = workspace.data_page
    tool = memory.tool

    def pick(chosen: str) -> None:
        memory.tool, memory.link_start, memory.corners = chosen, None, []

    bound(
        st.radio,
        tr("What should a click on the map do?"),
        "data_tool",
        tool,
        pick,
        options=list(_TOOLS),
        format_func={name: tr(label) for name, (label, _) in _TOOLS.items()}.get,
    )
    if tool == "add_building":
        _new_building(workspace)
    overlay, advice = data_overlay(campus), tr(_TOOLS[tool][1])
    closable = len(memory.corners) > 2
    if clicks := [memory.link_start] if memory.link_start else memory.corners:
        overlay = with_sketch(overlay, clicks)
        if memory.link_start:
            advice = tr("Now click its other end.")
        elif closable:
            advice = tr("Click more corners, or the first one again to finish.")
        with st.container(horizontal=True):
            if memory.corners:
                finish = partial(attempt, partial(_finish_area, workspace))
                st.button(tr("Finish area"), on_click=finish, type="primary", disabled=not closable)
            st.button(tr("Start again"), on_click=pick, args=(tool,))
    st.info(advice, icon=":material/ads_click:")
    if workspace.history:
        note(tr("Last change: {change}.", change=workspace.history[-1].label))
    if health is not None:
        overlay = with_cut_off_paths(overlay, campus, health)
    return replace(overlay, caption=advice)


def use_tool(workspace: Workspace, click: Click) -> None:
    campus, memory, place = editable_campus(workspace), workspace.data_page, (click.lon, click.lat)
    match memory.tool:
        case "add_site":
            label, campus = tr("Added a candidate site"), editing.add_candidate(campus, *place)
        case "remove_site":
            id = click.site or _nearest(campus, "candidates", click)
            label, campus = tr("Removed site {id}", id=id), editing.remove_candidate(campus, id)
        case "add_area":
            if click.site != FIRST_CORNER:
                memory.corners = [*memory.corners, place]
            elif len(memory.corners) > 2:
                _finish_area(workspace)
            return
        case "remove_area":
            id = _nearest(campus, "no_parking", click)
            label, campus = tr("Removed a no-parking area"), editing.remove_no_parking(campus, id)
        case "add_building":
            given = memory.new_building
            label = tr("Added {name}", name=given.name) if given.name else tr("Added a building")
            campus = editing.add_building(campus, *place, **vars(given))
        case "remove_building":
            id = click.building or _nearest(campus, "buildings", click)
            before, campus = campus.buildings, editing.remove_building(campus, id)
            label = tr("Removed {name}", name=labels(before[before["id"] == id])[0])
        case "add_path":
            start, memory.link_start = memory.link_start, None
            if start is None:
                memory.link_start = place
                return
            label, campus = tr("Added a path"), editing.add_link(campus, start, place)
        case _:
            id = _nearest(campus, "paths", click)
            closed = not campus.paths["closed"][campus.paths["id"] == id].any()
            label = tr("Closed a path") if closed else tr("Reopened a path")
            campus = editing.set_path_closed(campus, id, closed)
    workspace.edit(label, campus=campus)


def _finish_area(workspace: Workspace) -> None:
    campus = editing.add_no_parking(editable_campus(workspace), workspace.data_page.corners)
    workspace.data_page.corners = []
    workspace.edit(tr("Drew a no-parking area"), campus=campus)


def _new_building(workspace: Workspace) -> None:
    given = workspace.data_page.new_building
    kinds = {kind: tr(label) for kind, label in KIND_LABELS.items()}
    widgets: dict[str, Any] = {
        "name": (st.text_input, tr("Name"), {}),
        "kind": (st.selectbox, tr("Kind"), {"options": list(kinds), "format_func": kinds.get}),
        "people": (st.number_input, tr("People"), {"min_value": 0, "step": 50}),
    }
    for column, (key, (widget, label, options)) in zip(st.columns(3), widgets.items(), strict=True):
        with column:
            store = partial(setattr, given, key)
            bound(widget, label, f"data_new_{key}", getattr(given, key), store, **options)


def _nearest(campus: Campus, layer: str, click: Click) -> str:
    id = editing.nearest_feature(campus, layer, click.lon, click.lat, _CLICK_METRES)
    if id is None:
        raise InputError(tr(_NOTHING_THERE[layer]))
    return id
