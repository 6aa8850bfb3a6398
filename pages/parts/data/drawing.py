"""The Edit on map tab: choose a tool, then click."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fence_core.campus import editing
from fence_core.campus.layers import KINDS, Campus, labels
from fence_core.checks.health import Health
from fence_core.errors import InputError
from fence_core.maps import palette
from fence_core.maps.data_overlay import data_overlay, with_cut_off_paths
from fence_core.maps.scene import Dot, Overlay
from pages.parts.data.state import editable_campus
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.map_view import Click
from pages.widgets.text import note

_TOOLS = {
    "add_site": ("Add a candidate site", "Click where a fence could go."),
    "remove_site": ("Remove a candidate site", "Click the site to remove."),
    "add_building": ("Add a building", "Click where the building stands."),
    "remove_building": ("Remove a building", "Click the building to leave out of the plan."),
    "add_path": ("Add a missing path", "Click one end of the missing path."),
    "toggle_path": (
        "Close or reopen a path",
        "Click a path to close it, or a dashed one to reopen it.",
    ),
}
_CLICK_METRES = 20.0


def show_tools(workspace: Workspace, campus: Campus, health: Health | None) -> Overlay:
    memory = workspace.data_page
    tool = memory.tool

    def pick(chosen: str) -> None:
        memory.tool, memory.link_start = chosen, None

    bound(
        st.radio,
        "What should a click on the map do?",
        "data_tool",
        tool,
        pick,
        options=list(_TOOLS),
        format_func=lambda name: _TOOLS[name][0],
    )
    if tool == "add_building":
        _new_building(workspace)
    overlay, advice = data_overlay(campus), _TOOLS[tool][1]
    if start := memory.link_start:
        advice = "Now click its other end."
        overlay = replace(overlay, dots=[*overlay.dots, Dot(start[0], start[1], palette.INK)])
        st.button("Start again", on_click=pick, args=(tool,))
    st.info(advice, icon=":material/ads_click:")
    if workspace.history:
        note(f"Last change: {workspace.history[-1].label}.")
    if health is not None:
        overlay = with_cut_off_paths(overlay, campus, health)
    return replace(overlay, caption=advice)


def use_tool(workspace: Workspace, click: Click) -> None:
    campus, memory, place = editable_campus(workspace), workspace.data_page, (click.lon, click.lat)
    match memory.tool:
        case "add_site":
            label, campus = "Added a candidate site", editing.add_candidate(campus, *place)
        case "remove_site":
            id = click.site or _nearest(campus, "candidates", "candidate site", click)
            label, campus = f"Removed site {id}", editing.remove_candidate(campus, id)
        case "add_building":
            given = memory.new_building
            label = f"Added {given.name or 'a building'}"
            campus = editing.add_building(campus, *place, **vars(given))
        case "remove_building":
            id = click.building or _nearest(campus, "buildings", "building", click)
            before, campus = campus.buildings, editing.remove_building(campus, id)
            label = f"Removed {labels(before[before['id'] == id])[0]}"
        case "add_path":
            start, memory.link_start = memory.link_start, None
            if start is None:
                memory.link_start = place
                return
            label, campus = "Added a path", editing.add_link(campus, start, place)
        case _:
            id = _nearest(campus, "paths", "path", click)
            closed = not campus.paths["closed"][campus.paths["id"] == id].any()
            label = "Closed a path" if closed else "Reopened a path"
            campus = editing.set_path_closed(campus, id, closed)
    workspace.edit(label, campus=campus)


def _new_building(workspace: Workspace) -> None:
    given = workspace.data_page.new_building
    widgets: dict[str, Any] = {
        "name": (st.text_input, "Name", {}),
        "kind": (st.selectbox, "Kind", {"options": KINDS}),
        "people": (st.number_input, "People", {"min_value": 0, "step": 50}),
    }
    for column, (key, (widget, label, options)) in zip(st.columns(3), widgets.items(), strict=True):
        with column:
            store = partial(setattr, given, key)
            bound(widget, label, f"data_new_{key}", getattr(given, key), store, **options)


def _nearest(campus: Campus, layer: str, thing: str, click: Click) -> str:
    id = editing.nearest_feature(campus, layer, click.lon, click.lat, _CLICK_METRES)
    if id is None:
        raise InputError(f"There is no {thing} at that spot. Zoom in and click right on it.")
    return id
