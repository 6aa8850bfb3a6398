"""Stepping through a day on the map."""

import math
from dataclasses import replace

import streamlit as st

from fence_core.maps import palette
from fence_core.maps.demand_overlay import flow_strokes
from fence_core.maps.plan_overlay import dot_radius, fence_dots, plan_overlay
from fence_core.maps.scene import Dot, Key
from fence_core.plan.plan import Plan
from fence_core.text import formats
from pages.state.workspace import Workspace
from pages.widgets.map_view import show_map
from pages.widgets.text import Card, cards, literal


def show_day(workspace: Workspace, plan: Plan) -> None:
    slots = plan.demand.slots
    panel, map_column = st.columns([28, 72])
    with panel:
        day = st.selectbox("Day", list(dict.fromkeys(slot.day for slot in slots)))
        today = [number for number, slot in enumerate(slots) if slot.day == day]
        slot = today[0]
        if len(today) > 1:
            slot = st.select_slider("Period", today, format_func=lambda n: literal(slots[n].period))
        then = plan.in_slot(slots[slot].name)
        figures = then.figures
        missed = figures.service_level < plan.settings.t0 - 1e-9
        cards(
            [
                Card(
                    "Service level",
                    formats.percent(figures.service_level),
                    wide=True,
                    missed=missed,
                ),
                Card("Would-be riders", f"{figures.riders_wanting:,.0f}"),
                Card("Riders served", f"{figures.riders_served:,.0f}"),
            ]
        )
        flows = flow_strokes(plan.study, plan.demand, slot)
        if not (flows and st.toggle("Show the main flows", value=True)):
            flows = []
    overlay = plan_overlay(then)
    legend = list(overlay.legend)
    if plan.standing:
        legend[0] = Key("Fence, sized by bikes standing", palette.FENCE, "dot")
    if flows:
        legend[1] = Key("Main flows", palette.WALK, "line")
    dots = _standing_dots(plan, slot) if plan.standing else fence_dots(plan)
    with map_column:
        shown = replace(overlay, dots=dots, strokes=flows or overlay.strokes, legend=legend)
        show_map(plan.study.campus, shown, key="day_map", height=530)


def _standing_dots(plan: Plan, slot: int) -> list[Dot]:
    assert plan.standing is not None
    most = plan.standing.peak.max(initial=0)
    return [
        Dot(
            fence.lon,
            fence.lat,
            palette.FENCE,
            dot_radius(bikes, most),
            f"Fence {fence.number}\n{formats.count(bikes, 'bike')} standing after this bell",
        )
        for fence, bikes in zip(plan.fences.itertuples(), plan.standing.bikes[slot], strict=True)
        if not math.isnan(fence.lon)
    ]
