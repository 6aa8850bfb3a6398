"""The trip model and its shares."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fence_core.demand.interface import Demand
from fence_core.demand.settings import TRIP_MODELS
from fence_core.plan.study import Study
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.tables import number, show_table

_EXPLAINED = {
    "flows": "People move from bell to bell, and everyone is home at night.",
    "split": "The published model: everyone sets off for the other buildings, in random shares.",
}


def show_trip_model(workspace: Workspace, study: Study, demand: Demand, slot: int) -> None:
    chosen = workspace.settings.demand
    if not demand.from_people:
        st.info("Your buildings file gives the riders, so no trips are modelled.")
        return

    def store(**changes: Any) -> None:
        workspace.set(demand=replace(chosen, **changes))

    bound(
        st.radio,
        "Trip model",
        "trip_model",
        demand.model,
        lambda model: store(model=model),
        options=list(TRIP_MODELS),
        format_func=TRIP_MODELS.get,
        captions=list(_EXPLAINED.values()),
        disabled=study.timetable is None,
        help=None if study.timetable else "Timetable flows need a timetable, from the Data page.",
    )
    if demand.follows_people:
        home, staying = round(100 * chosen.go_home), round(100 * chosen.stay)
        bound(
            st.slider,
            f"After class (assumed): {home}% go home, {staying}% stay, "
            f"{100 - home - staying}% go elsewhere",
            "after_class",
            (home, home + staying),
            lambda cuts: store(go_home=cuts[0] / 100, stay=(cuts[1] - cuts[0]) / 100),
            min_value=0,
            max_value=100,
            format="%d%%",
            help="The two handles cut the people whose class has ended into those three shares.",
        )
    bound(
        st.number_input,
        "Seed of the random choices",
        "demand_seed",
        chosen.seed,
        lambda seed: store(seed=seed),
        min_value=0,
        help="The same seed always gives the same riders.",
    )
    flows = demand.main_flows(slot)
    if len(flows):
        names = study.building_names
        show_table(
            flows.assign(origin=names[flows["origin"]], destination=names[flows["destination"]]),
            {"origin": "Main flows: from", "destination": "To", "riders": number("Riders")},
            height=215,
        )
