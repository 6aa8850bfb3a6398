"""Demand: people, willingness and riders per building, and where those numbers come from."""

import streamlit as st

from fence_core.maps.demand_overlay import demand_overlay
from pages.parts.demand.table import show_riders, show_totals
from pages.parts.demand.trips import show_trip_model
from pages.parts.demand.willingness import show_willingness
from pages.widgets.controls import slot_choice
from pages.widgets.map_view import show_map
from pages.widgets.shell import link_to, open_page
from pages.widgets.waiting import require_study

workspace = open_page()
study = require_study(workspace)
demand = study.demand(workspace.settings.demand)

panel, map_column = st.columns([45, 55])
with panel:
    slot = slot_choice(workspace, study, whole_week=False)
    show_totals(demand, slot)
    riders, trips, willingness = st.tabs(
        ["Riders per building", "Where people go", "Who would ride"]
    )
    with riders:
        show_riders(workspace, study, demand, slot)
    with trips:
        show_trip_model(workspace, study, demand, slot)
    with willingness:
        show_willingness(workspace)
    link_to("plan", "See the plan for these riders →")
with map_column, st.container(key="tall_map"):
    show_map(study.campus, demand_overlay(study, demand, slot), key="demand_map")
