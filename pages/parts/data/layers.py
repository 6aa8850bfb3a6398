"""What the project holds, layer by layer, and taking a layer out again."""

from dataclasses import replace

import streamlit as st

from fence_core.campus import assembly
from fence_core.campus.layers import Campus, make_layer
from fence_core.loading.draft import Proposal
from fence_core.loading.layers import fitted
from fence_core.plan.study import Study
from fence_core.text.formats import count, percent
from pages.parts.data.kinds import KINDS
from pages.parts.data.state import apply, editable_campus
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.text import literal, note


def show_layers(workspace: Workspace, campus: Campus, study: Study | None) -> None:
    contents = layer_summaries(workspace, campus)
    if not contents:
        return
    with st.container(border=True, gap="xxsmall", key="data_layers"):
        st.markdown("**In this project**")
        for name, summary in contents.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{KINDS[name].label}: {literal(summary)}", width="stretch")
                if name != "candidates" or not campus.candidates["generated"].all():
                    st.button(
                        "Remove",
                        key=f"remove_{name}",
                        type="tertiary",
                        on_click=attempt,
                        args=(lambda name=name: _remove(workspace, name),),
                    )
        if campus.distance_table is not None:
            _repair_switch(workspace, campus)
        if study is not None:
            note(study.walks.method)


def layer_summaries(workspace: Workspace, campus: Campus) -> dict[str, str]:
    buildings, sites, timetable = campus.buildings, campus.candidates, workspace.project.timetable
    contents = {}
    if len(buildings):
        estimated = "an estimated " if buildings["estimated"].any() else ""
        people = f"{estimated}{buildings['people'].sum():,.0f} people"
        contents["buildings"] = f"{len(buildings):,}, with {people}"
    if len(sites):
        own = int((~sites["generated"]).sum())
        parts = {"generated": len(sites) - own, "of your own": own}
        contents["candidates"] = ", ".join(f"{n:,} {words}" for words, n in parts.items() if n)
    if len(campus.paths):
        closed = int(campus.paths["closed"].sum())
        contents["paths"] = f"{len(campus.paths):,}" + (f", {closed:,} closed" if closed else "")
    if len(campus.parking):
        contents["parking"] = count(len(campus.parking), "place")
    if timetable is not None:
        placed = percent(timetable.placed_share(buildings["id"].tolist()))
        contents["timetable"] = f"{count(len(timetable.slots), 'slot')}, {placed} placed"
    if campus.distance_table is not None:
        contents["distances"] = count(len(campus.distance_table), "walk")
    return contents


def _remove(workspace: Workspace, name: str) -> None:
    campus, timetable = workspace.project.campus, workspace.project.timetable
    if name == "timetable":
        proposal = Proposal(campus, None)
    elif name == "distances":
        proposal = Proposal(assembly.without_table(campus), timetable)
    else:
        proposal = fitted(campus, assembly.with_layer(campus, name, make_layer(name)), timetable)
    apply(workspace, name, f"Removed {KINDS[name].label.lower()}", proposal)


def _repair_switch(workspace: Workspace, campus: Campus) -> None:
    def store(repair: bool) -> None:
        changed = replace(editable_campus(workspace), repair_distances=repair)
        workspace.edit(f"Switched the repair {'on' if repair else 'off'}", campus=changed)

    bound(
        st.toggle,
        "Repair the distance table",
        "data_repair",
        campus.repair_distances,
        store,
        help="Where a detour through other rows is shorter than a direct entry, use the detour.",
    )
