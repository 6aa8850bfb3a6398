"""The Timetable tab: how much of it is placed, its rooms' buildings, and what is left over."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fence_core.campus.layers import Campus
from fence_core.maps.data_overlay import data_overlay, timetable_overlay
from fence_core.maps.scene import Overlay
from fence_core.text.formats import count, percent
from fence_core.timetable.model import Timetable
from pages.parts.data.grid import show_grid, unique_labels
from pages.state.workspace import Workspace
from pages.widgets.text import Card, bullets, cards, note

_UNPLACED = "(not placed)"


def show_timetable(workspace: Workspace, campus: Campus) -> Overlay:
    timetable = workspace.project.timetable
    if timetable is None:
        st.info(
            "There is no timetable, so the plan is for one busy time, from the head counts. "
            "To plan bell by bell, choose Timetable on the Load tab."
        )
        return data_overlay(campus)
    places, untimed, ids = timetable.places, timetable.untimed, campus.buildings["id"].tolist()
    unplaced = places["enrolment"][~places["building"].isin(ids)].sum()
    cards(
        [
            Card("Enrolment placed", percent(timetable.placed_share(ids))),
            Card("With no building", f"{unplaced:,.0f}", help="Enrolment in rooms not placed."),
            Card("With no time", f"{untimed['enrolment'].sum():,.0f}", help="Enrolment left out."),
            Card("Slots a week", f"{len(timetable.slots):,}"),
        ]
    )
    note("Double-click in the Building column to place a group of rooms. The largest come first.")
    _mapping(workspace, campus, timetable)
    if len(untimed):
        with st.expander(f"{count(len(untimed), 'row')} left out, with no usable time"):
            columns = {"row": "Row", "text": "Time", "enrolment": "Enrolment", "reason": "Why"}
            st.dataframe(untimed[list(columns)], column_config=columns, hide_index=True)
    bullets(timetable.notes)
    return timetable_overlay(campus, timetable)


def _mapping(workspace: Workspace, campus: Campus, timetable: Timetable) -> None:
    names, places = unique_labels(campus.buildings), timetable.places
    ids = {label: id for id, label in names.items()}

    def store(edited: pd.DataFrame) -> None:
        building = edited["building"].map(ids).fillna("").astype(str)
        changed = replace(timetable, places=places.assign(building=building))
        workspace.edit("Changed the building of some rooms", timetable=changed)

    choice = st.column_config.SelectboxColumn
    columns = {
        "place": st.column_config.TextColumn("Rooms", width=130),
        "building": choice("Building", options=[_UNPLACED, *ids], required=True, width=160),
        "enrolment": st.column_config.NumberColumn("Enrolment", format="%,.0f"),
        "examples": "Such as",
    }
    rows = places.assign(building=[names.get(id, _UNPLACED) for id in places["building"]])
    show_grid(workspace, "rooms", rows, columns, editable=["building"], store=store, height=290)
