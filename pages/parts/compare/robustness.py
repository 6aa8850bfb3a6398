"""Whether a plan holds under other demand, and whom it serves worst."""

import numpy as np
import streamlit as st

from fence_core.comparison.robustness import (
    levels_under_other_demand,
    share_meeting,
    worst_served,
)
from fence_core.maps import palette
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, show_chart
from pages.widgets.scenarios import plan_choice
from pages.widgets.tables import number, show_table
from pages.widgets.text import Card, cards, note
from pages.widgets.waiting import computed

_LONGEST_WALK_CHARTED = 400


def show_robustness(workspace: Workspace, current: Plan) -> None:
    plan = plan_choice(workspace, current)
    spread = st.slider(
        "How far a building's riders may be off (assumed, one standard deviation)",
        0,
        50,
        20,
        5,
        format="%d%%",
        width=520,
        help="Each draw also re-seeds the trip model.",
    )
    levels = computed(
        workspace,
        "robustness",
        (plan.study, plan.settings, plan.layout.tobytes(), spread),
        lambda progress: levels_under_other_demand(plan, spread=spread / 100, progress=progress),
    )
    if levels is None:
        return
    target = plan.settings.t0
    met = round(share_meeting(levels, target) * len(levels))
    low, middle = np.quantile(levels, [0.05, 0.5])
    cards(
        [
            Card(f"Draws that meet the {100 * target:g}% target", f"{met} of {len(levels)}"),
            Card("Typical service level", formats.percent(middle)),
            Card("In 19 draws of 20, at least", formats.percent(low)),
        ]
    )
    bars = {
        "type": "histogram",
        "x": levels.tolist(),
        "nbinsx": 30,
        "marker": {"color": palette.BLUE},
    }
    worst = " in the worst slot" if len(plan.slot_names) > 1 else ""
    chart = figure(
        [bars],
        height=290,
        bargap=0.08,
        xaxis=axis(f"Service level{worst}", tickformat=".1%"),
        yaxis=axis("Draws"),
        **_marker(target, "Target"),
    )
    show_chart(chart, "robustness")
    note(
        "The fences stay put while demand varies. A plan that only just meets its target misses "
        "it in many draws; raise the target a little for a safety margin.",
        *wording.data_caveats(plan.study.campus),
    )


def show_fairness(workspace: Workspace, current: Plan) -> None:
    plan = plan_choice(workspace, current)
    shares = {"Half walk at most": 0.5, "Nine in ten walk at most": 0.9, "The longest walk": 1.0}
    cards(Card(label, formats.metres(plan.walk_covering(share))) for label, share in shares.items())
    table, chart = st.columns(2)
    with table:
        st.subheader("Worst-served buildings")
        worst = worst_served(plan)
        if worst.empty:
            st.caption("No building loses a rider.")
        else:
            columns = {
                "name": "Building",
                "lost": number("Riders lost"),
                "level": number("Served", "%.0f%%"),
                "distance": number("Walk to a fence (m)"),
            }
            show_table(worst.assign(level=100 * worst["level"]), columns)
    with chart:
        st.subheader("Spread of walks")
        _walk_chart(plan)
    note(
        "Walks count every would-be rider, served or not.", *wording.data_caveats(plan.study.campus)
    )


def _walk_chart(plan: Plan) -> None:
    buildings = plan.buildings[plan.buildings["demand"] > 0]
    longest = max(_LONGEST_WALK_CHARTED, 2 * plan.settings.d0)
    bars = {
        "type": "histogram",
        "x": buildings["distance"].fillna(longest).clip(upper=longest).tolist(),
        "y": buildings["demand"].tolist(),
        "histfunc": "sum",
        "xbins": {"start": 0, "size": longest / 40},
        "marker": {"color": palette.BLUE},
        "hovertemplate": "%{x} m: %{y:,.0f} riders<extra></extra>",
    }
    chart = figure(
        [bars],
        height=350,
        bargap=0.08,
        xaxis=axis(f"Walk to a fence (m; longer walks count as {longest:g} m)"),
        yaxis=axis("Would-be riders", tickformat=",.0f"),
        **_marker(plan.settings.d0, "Easy walk"),
    )
    show_chart(chart, "walks")


def _marker(x: float, text: str) -> dict:
    line = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
    label = {"x": x, "y": 1, "yref": "paper", "text": text, "showarrow": False, "yanchor": "bottom"}
    return {
        "shapes": [line | {"line": {"color": palette.FENCE, "dash": "dash"}}],
        "annotations": [label],
        "margin": {"l": 4, "r": 8, "t": 24, "b": 4},
    }
