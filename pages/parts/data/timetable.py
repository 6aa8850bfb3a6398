"""The timetable's table: how much of it is placed, its rooms' buildings, and what is left over."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fence_core.campus.layers import Campus
from fence_core.maps.data_overlay import timetable_overlay
from fence_core.maps.scene import Overlay
from fence_core.text.formats import percent
from fence_core.text.language import number, tr, trn
from fence_core.timetable.model import Timetable
from fence_core.timetable.notes import describe_reason
from fence_core.timetable.rooms import describe_place
from pages.parts.data.grid import show_grid, unique_labels
from pages.state.workspace import Workspace
from pages.widgets.text import Card, bullets, cards, note


def show_timetable(workspace: Workspace, campus: Campus, timetable: Timetable) -> Overlay:
    places, untimed, ids = timetable.places, timetable.untimed, campus.buildings["id"].tolist()
    unplaced = places["enrolment"][~places["building"].isin(ids)].sum()
    cards(
        [
            Card(tr("Enrolment placed"), percent(timetable.placed_share(ids))),
            Card(
                tr("With no building"), number(unplaced), help=tr("Enrolment in rooms not placed.")
            ),
            Card(
                tr("With no time"),
                number(untimed["enrolment"].sum()),
                help=tr("Enrolment left out."),
            ),
            Card(tr("Slots a week"), number(len(timetable.slots))),
        ]
    )
    note(
        tr("Double-click in the Building column to place a group of rooms. The largest come first.")
    )
    _mapping(workspace, campus, timetable)
    if len(untimed):
        title = trn(
            "{n:,} row left out, with no usable time",
            "{n:,} rows left out, with no usable time",
            len(untimed),
        )
        columns = {
            "row": tr("Row"),
            "text": tr("Time"),
            "enrolment": tr("Enrolment"),
            "reason": tr("Why"),
        }
        worded = untimed.assign(reason=untimed["reason"].map(describe_reason))
        with st.expander(title):
            st.dataframe(worded[list(columns)], column_config=columns, hide_index=True)
    bullets(map(str, timetable.notes))
    return timetable_overlay(campus, timetable)


def _mapping(workspace: Workspace, campus: Campus, timetable: Timetable) -> None:
    names, places = unique_labels(campus.buildings), timetable.places
    ids = {label: id for id, label in names.items()}

    def store(edited: pd.DataFrame) -> None:
        building = edited["building"].map(ids).fillna("").astype(str)
        changed = replace(timetable, places=places.assign(building=building))
        workspace.edit(tr("Changed the building of some rooms"), timetable=changed)

    unplaced = tr("(not placed)")
    choice = st.column_config.SelectboxColumn
    columns = {
        "place": st.column_config.TextColumn(tr("Rooms"), width=130),
        "building": choice(tr("Building"), options=[unplaced, *ids], required=True, width=160),
        "enrolment": st.column_config.NumberColumn(tr("Enrolment"), format="%,.0f"),
        "examples": tr("Such as"),
    }
    rows = places.assign(
        place=places["place"].map(describe_place),
        building=[names.get(id, unplaced) for id in places["building"]],
    )
    show_grid(workspace, "rooms", rows, columns, editable=["building"], store=store, height=290)
