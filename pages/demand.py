"""Demand: people, willingness and riders per building, and where those numbers come from."""

import streamlit as st

from fence_core import wording
from fence_core.maps.demand_overlay import demand_overlay
from fence_core.text.language import tr
from pages.parts.demand.source import choose_source
from pages.parts.demand.table import show_ride_ends, show_riders, show_totals
from pages.parts.demand.trips import show_trip_model
from pages.parts.demand.willingness import show_willingness
from pages.widgets.controls import slot_choice
from pages.widgets.first_steps import fleet_box
from pages.widgets.map_view import show_map
from pages.widgets.shell import link_to, open_page
from pages.widgets.text import note
from pages.widgets.waiting import require_study

workspace = open_page()
study = require_study(workspace)
settings = workspace.settings
demand, basis = study.scaled_demand(settings), study.fleet_basis(settings)

panel, map_column = st.columns([45, 55])
with panel:
    choose_source(workspace, study)
    slot_column, fleet_column = st.columns(2)
    with slot_column:
        slot = slot_choice(workspace, study, whole_week=False)
    with fleet_column:
        fleet_box(workspace, "demand", counted=basis == "counted")
    note(wording.level_sentence(demand.bikes_needed(study.slot_numbers(settings)), basis))
    show_totals(demand, slot)
    if study.on_rides:
        show_ride_ends(study, demand, slot)
        note(*demand.assumptions(settings.demand))
    else:
        riders, trips, willingness = st.tabs(
            [tr("Riders per building"), tr("Where people go"), tr("Who would ride")]
        )
        with riders:
            show_riders(workspace, study, demand, slot)
        with trips:
            show_trip_model(workspace, study, demand, slot)
        with willingness:
            show_willingness(workspace)
    link_to("plan", tr("See the plan for these riders →"))
with map_column, st.container(key="tall_map"):
    show_map(study.campus, demand_overlay(study, demand, slot), key="demand_map")
