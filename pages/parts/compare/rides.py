"""A plan against observed rides: its score, where the estimate errs, and what it misses."""

import pandas as pd
import streamlit as st

from fence_core.comparison import held_out
from fence_core.comparison.disagreement import side_by_side
from fence_core.comparison.unserved import busiest_without_a_fence
from fence_core.maps import palette
from fence_core.maps.ride_overlay import with_rides
from fence_core.maps.ride_test_overlay import gaps_overlay, with_disagreement
from fence_core.plan.plan import Plan
from fence_core.rides.clipping import clipped
from fence_core.rides.model import Rides
from fence_core.text.language import tr
from pages.parts.data.rides_loaded import offer_demo_log
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, plain, show_chart
from pages.widgets.map_view import show_map
from pages.widgets.ride_test import ride_score
from pages.widgets.scenarios import plan_choice
from pages.widgets.shell import link_to
from pages.widgets.tables import number, show_table
from pages.widgets.text import literal, note
from pages.widgets.waiting import computed


def show_ride_test(workspace: Workspace, current: Plan) -> None:
    rides = workspace.project.rides
    if rides is None:
        st.info(
            tr(
                "How far can you trust this plan? Load an operator's log, or your own count of "
                "parked bikes, and it is tested here against where bikes really stand."
            )
        )
        link_to("data", tr("Load rides on the Data page"))
        offer_demo_log(workspace)
        return
    panel, map_column = st.columns([46, 54])
    with panel:
        plan = plan_choice(workspace, current)
        inputs = plan.study, plan.settings, plan.layout.tobytes(), rides
        if plan.fences["lon"].isna().any() or plan.fences.empty:
            st.info(tr("This plan has no fences on the map, so it cannot be tested on rides."))
            return
        score = ride_score(workspace, plan)
        if score is None:
            return
        _score(score)
        unserved = computed(
            workspace, "unserved", inputs, lambda _: busiest_without_a_fence(plan, rides)
        )
        if unserved is None:
            return
        _unserved(unserved, rides)
    with map_column:
        _map(workspace, plan, rides, unserved)


def _score(score: held_out.RideScore) -> None:
    result, _, *caveats = held_out.sentences(score)
    st.markdown(literal(result))
    shares = score.quotable
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [plain(held_out.label(each)) for each in shares],
        "x": [each.share for each in shares],
        "marker": {"color": [palette.FENCE, *[palette.MUTED] * (len(shares) - 1)]},
        "error_x": {
            "array": [each.high - each.share for each in shares],
            "arrayminus": [each.share - each.low for each in shares],
            "thickness": 1.2,
        },
        "hoverinfo": "skip",
    }
    texts = [
        {
            "x": 1,
            "xref": "paper",
            "xanchor": "left",
            "y": row,
            "showarrow": False,
            "text": plain(held_out.short_result(each)),
        }
        for row, each in enumerate(shares)
    ]
    chart = figure(
        [bars],
        height=60 + 32 * len(shares),
        margin={"l": 4, "r": 130, "t": 4, "b": 4},
        annotations=texts,
        xaxis=axis(tr("Share within the easy walk"), tickformat=".0%", range=[0, 1]),
        yaxis=axis("", autorange="reversed"),
    )
    show_chart(chart, "ride_test")
    if score.shares != shares:
        caveats.append(
            tr("To compare with today's parking, confirm on the Data page that it is complete.")
        )
    note(*caveats)


def _unserved(unserved: pd.DataFrame, rides: Rides) -> None:
    st.subheader(tr("Busiest places with no fence"))
    if unserved.empty:
        st.caption(tr("Every observed place has a fence within the easy walk."))
        return
    columns = {
        "number": number("#"),
        "name": tr("Near"),
        "ends": number(tr("Bikes seen") if rides.standing else tr("Ride ends")),
        "share": number(tr("Of all"), "%.1f%%"),
        "walk": number(tr("Walk to a fence (m)")),
    }
    shown = unserved.assign(number=unserved.index + 1, share=100 * unserved["share"])
    show_table(shown, columns, height=213)


def _map(workspace: Workspace, plan: Plan, rides: Rides, unserved: pd.DataFrame) -> None:
    project, overlay = workspace.project, gaps_overlay(plan, unserved)
    campus, timetable, demand = plan.study.campus, project.timetable, plan.settings.demand
    views = {"ends": tr("Where rides end"), "errors": tr("Where the estimate disagrees")}
    view = "ends"
    if len(campus.buildings):
        view = st.radio(
            tr("Map"),
            list(views),
            format_func=views.get,
            horizontal=True,
            label_visibility="collapsed",
        )
    with st.container():
        if view == "errors":
            both = computed(
                workspace,
                "disagreement",
                (campus, timetable, rides, demand),
                lambda step: side_by_side(campus, timetable, rides, demand, step),
            )
            overlay = with_disagreement(overlay, both) if both else overlay
        else:
            overlay = with_rides(overlay, clipped(rides, campus))
    show_map(campus, overlay, key="rides_map", height=560)
