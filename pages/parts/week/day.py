"""Stepping through a day on the map."""

import math
from dataclasses import replace

import streamlit as st

from fence_core import wording
from fence_core.maps import palette
from fence_core.maps.demand_overlay import flow_strokes
from fence_core.maps.plan_overlay import dot_radius, fence_dots, service_overlay
from fence_core.maps.scene import Dot, Key
from fence_core.plan.occupancy import Occupancy
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.text.language import number, tr, trn
from pages.widgets.map_view import show_map
from pages.widgets.text import Card, cards, literal, note


def show_day(plan: Plan) -> None:
    panel, map_column = st.columns([28, 72])
    with panel:
        slot = _slot_choice(plan)
        then = plan.in_slot(plan.demand.names[slot])
        figures, in_slot = then.figures, tr("in this slot")
        level = formats.percent(figures.service_level) if figures.riders_wanting else "–"
        cards(
            [
                Card(tr("Service level"), level, wide=True, missed=wording.misses_target(then)),
                Card(tr("Would-be riders"), number(figures.riders_wanting), in_slot),
                Card(tr("Riders served"), number(figures.riders_served), in_slot),
            ]
        )
        note(wording.source_sentence(plan))
    service, standing = service_overlay(then), plan.standing
    flows = flow_strokes(plan.study, plan.demand, slot)
    size = tr("Fence, sized by bikes standing") if standing else tr("Fence, sized by bikes")
    overlay = replace(
        service,
        dots=_standing_dots(plan, standing, slot) if standing else fence_dots(plan),
        strokes=[replace(flow, key=tr("Main flows")) for flow in flows],
        legend=[Key(size, palette.FENCE, "dot"), *service.legend],
    )
    with map_column:
        show_map(plan.study.campus, overlay, key="day_map", height=570)


def _slot_choice(plan: Plan) -> int:
    slots = plan.demand.slots
    days = {slot.day: wording.day_label(slot.day) for slot in slots}
    day = st.selectbox(tr("Day"), list(days), format_func=days.__getitem__)
    periods = {
        n: literal(wording.period_label(slot.period))
        for n, slot in enumerate(slots)
        if slot.day == day
    }
    busiest = max(periods, key=lambda slot: plan.demand.riders[slot].sum())
    if len(periods) == 1:
        return busiest
    return st.select_slider(tr("Time of day"), list(periods), busiest, periods.__getitem__)


def _standing_dots(plan: Plan, standing: Occupancy, slot: int) -> list[Dot]:
    most = standing.peak.max(initial=0)
    return [
        Dot(
            fence.lon,
            fence.lat,
            palette.FENCE,
            dot_radius(bikes, most),
            trn(
                "Fence {number}: {n:,} bike standing",
                "Fence {number}: {n:,} bikes standing",
                bikes,
                number=fence.number,
            ),
        )
        for fence, bikes in zip(plan.fences.itertuples(), standing.bikes[slot], strict=True)
        if not math.isnan(fence.lon)
    ]
