"""The Tables tab: buildings, candidate sites and the timetable's rooms, edited cell by cell."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from fence_core.campus.assembly import regenerated
from fence_core.campus.candidates import DEFAULT_SPACING, LEAST_SPACING
from fence_core.campus.layers import KIND_LABELS, KINDS, RULES, Campus, labels, locations
from fence_core.maps.data_overlay import data_overlay, ringed
from fence_core.maps.scene import Overlay
from fence_core.text.formats import listed
from fence_core.text.language import tr, translatable, trn
from pages.parts.data.grid import show_grid
from pages.parts.data.kinds import kind_label
from pages.parts.data.state import editable_campus
from pages.parts.data.timetable import show_timetable
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.map_view import Click
from pages.widgets.text import note

_RULES = {"may": translatable("May"), "must": translatable("Must"), "never": translatable("Never")}
_MOST_RINGS = 12


def show_tables(workspace: Workspace, campus: Campus) -> Overlay:
    memory = workspace.data_page
    timetable = workspace.project.timetable
    tables = ["buildings", "candidates", *(["timetable"] if timetable else [])]
    name, wanted = memory.table if memory.table in tables else tables[0], memory.table_filter

    def switch(table: str) -> None:
        memory.table, memory.table_filter = table, ""

    with st.container(horizontal=True):
        bound(
            st.segmented_control,
            tr("Table"),
            "data_table",
            name,
            switch,
            options=tables,
            format_func=kind_label,
            required=True,
            label_visibility="collapsed",
        )
        if name != "timetable":
            bound(
                st.text_input,
                tr("Find"),
                "data_filter",
                wanted,
                partial(setattr, memory, "table_filter"),
                placeholder=tr("Find by name, or click the map"),
                label_visibility="collapsed",
            )
    if timetable and name == "timetable":
        return show_timetable(workspace, campus, timetable)
    rows = _found(campus.layers[name], wanted.strip())
    if name == "buildings":
        _buildings(workspace, rows)
    else:
        _candidates(workspace, campus, rows)
    marked = locations(rows) if wanted and len(rows) <= _MOST_RINGS else ()
    return ringed(data_overlay(campus), marked)


def kind_name(kind: object) -> str:
    return tr(KIND_LABELS[str(kind)])


def find_clicked(workspace: Workspace, click: Click) -> None:
    if workspace.data_page.table == "timetable":
        return
    workspace.data_page.table_filter = click.site or click.building
    if click.site or click.building:
        workspace.data_page.table = "candidates" if click.site else "buildings"


def with_edits(campus: Campus, name: str, edited: pd.DataFrame) -> tuple[Campus, list[str]]:
    """The campus with these rows of a layer as given, and the names of those that differ."""
    layer = campus.layers[name].set_index("id")
    edited = edited[edited["id"].isin(layer.index)].set_index("id")
    edited = edited.drop(columns="estimated", errors="ignore")
    old = layer.loc[edited.index, edited.columns]
    differs = (old != edited) & ~(old.isna() & edited.isna())
    touched = edited.index[differs.any(axis=1)]
    layer.loc[edited.index, edited.columns] = edited
    if name == "buildings":
        layer.loc[edited.index[differs["people"]], "estimated"] = False
    else:  # an edited site is the planner's own, and outlives the generated ones
        layer.loc[touched, "generated"] = False
    changed = replace(campus, **{name: layer.reset_index()})
    return changed, labels(layer.loc[touched].reset_index())


def _found(layer: pd.DataFrame, wanted: str) -> pd.DataFrame:
    if (exact := layer["id"] == wanted).any():
        return layer[exact]
    found = layer[layer["name"].str.contains(wanted, case=False, regex=False)]
    return found.sort_values("name", key=lambda names: names == "", kind="stable")


def _store(workspace: Workspace, name: str, edited: pd.DataFrame) -> None:
    campus, names = with_edits(editable_campus(workspace), name, edited)
    workspace.edit(tr("Edited {names}", names=listed(names, 3)), campus=campus)


def _buildings(workspace: Workspace, rows: pd.DataFrame) -> None:
    number = st.column_config.NumberColumn
    columns = {
        "name": st.column_config.TextColumn(tr("Name"), width=190),
        "kind": st.column_config.SelectboxColumn(
            tr("Kind"), options=KINDS, format_func=kind_name, required=True
        ),
        "people": number(tr("People"), min_value=0, format="%,.0f", required=True),
        "estimated": st.column_config.CheckboxColumn(tr("Estimated")),
    }
    if rows["demand"].notna().any():
        columns["demand"] = number(tr("Riders, as given"), min_value=0)
    note(
        tr(
            "Double-click a cell to change it. "
            "A head count that you enter is no longer an estimate."
        )
    )
    show_grid(
        workspace,
        "buildings",
        pd.DataFrame(rows),
        {**columns, "id": tr("Id")},
        editable=["name", "kind", "people", "demand"],
        store=lambda edited: _store(workspace, "buildings", edited),
    )


def _candidates(workspace: Workspace, campus: Campus, rows: pd.DataFrame) -> None:
    number, currency = st.column_config.NumberColumn, workspace.project.currency
    columns = {
        "name": st.column_config.TextColumn(tr("Name"), width=170),
        "fixed_cost": number(tr("Fixed cost ({currency})", currency=currency), min_value=0),
        "max_bikes": number(tr("Space limit (bikes)"), min_value=0, step=1),
        "rule": st.column_config.SelectboxColumn(
            tr("Rule"), options=RULES, format_func=lambda rule: tr(_RULES[str(rule)]), required=True
        ),
    }
    note(
        tr(
            "Double-click a cell to change it. A blank cost or limit follows the Plan page. "
            "The rule says whether a fence may, must or must never go there."
        )
    )
    show_grid(
        workspace,
        "candidates",
        pd.DataFrame(rows),
        {**columns, "id": tr("Id")},
        editable=list(columns),
        store=lambda edited: _store(workspace, "candidates", edited),
        height=335,
    )
    if campus.distance_table is None:
        _generating(workspace)


def _generating(workspace: Workspace) -> None:
    def generate() -> None:
        campus = regenerated(workspace.project.campus, spacing=st.session_state["data_spacing"])
        workspace.edit(tr("Generated candidate sites"), campus=campus)
        st.toast(
            trn(
                "There is now {n:,} candidate site.",
                "There are now {n:,} candidate sites.",
                len(campus.candidates),
            )
        )

    with st.expander(tr("Generate sites afresh")):
        note(
            tr("Sites that you loaded, added or edited are kept. Ones that you removed may return.")
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input(
                tr("Spacing (m)"),
                LEAST_SPACING,
                500.0,
                DEFAULT_SPACING,
                5.0,
                "%g",
                key="data_spacing",
            )
            st.button(tr("Generate"), on_click=attempt, args=(generate,))
