"""Week: how a plan fares in every slot, and one layout for all of them."""

import streamlit as st

from pages.parts.week.bikes import show_bikes
from pages.parts.week.day import show_day
from pages.parts.week.service import show_service
from pages.parts.week.slots import show_slot_plans
from pages.state.searching import require_plan
from pages.widgets.scenarios import plan_choice
from pages.widgets.shell import link_to, open_page

workspace = open_page()
current = require_plan(workspace)
if len(current.demand.slots) == 1:
    st.info("This page follows riders from slot to slot, so it needs a timetable.")
    link_to("data", "Load a timetable on the Data page →")
    st.stop()

service, day, bikes, slots = st.tabs(
    ["Service in every slot", "Through the day", "Bikes standing", "A plan for each slot"],
    key="week_tab",
    on_change="rerun",
)
for tab, show in ((service, show_service), (day, show_day), (bikes, show_bikes)):
    if tab.open:
        with tab:
            show(workspace, plan_choice(workspace, current))
if slots.open:
    with slots:
        show_slot_plans(workspace, current)
