"""Whether a plan holds under other demand, and whom it serves worst."""

import numpy as np
import streamlit as st

from fence_core import wording
from fence_core.comparison.robustness import (
    levels_under_other_demand,
    share_meeting,
    worst_served,
)
from fence_core.maps import palette
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.text.language import number, tr
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, show_chart
from pages.widgets.tables import show_text_table
from pages.widgets.text import Card, cards, note
from pages.widgets.waiting import computed

_LONGEST_WALK_CHARTED = 400


def show_robustness(workspace: Workspace, plan: Plan) -> None:
    spread = st.slider(
        tr("How far a place's riders may be off (assumed, one standard deviation)"),
        0,
        50,
        20,
        5,
        format="%d%%",
        width=520,
        help=tr("Each draw also re-seeds the trip model."),
    )
    levels = computed(
        workspace,
        "robustness",
        (plan.study.demand_from or plan.study, plan.settings, plan.layout.tobytes(), spread),
        lambda progress: levels_under_other_demand(plan, spread=spread / 100, progress=progress),
    )
    if levels is None:
        return
    target = plan.settings.t0
    met = round(share_meeting(levels, target) * len(levels))
    low, middle = np.quantile(levels, [0.05, 0.5])
    cards(
        [
            Card(
                tr("Draws that meet the {target} target", target=wording.target(plan)),
                tr("{met:,} of {all:,}", met=met, all=len(levels)),
            ),
            Card(tr("Typical service level"), formats.percent(middle)),
            Card(tr("In 19 draws of 20, at least"), formats.percent(low)),
        ]
    )
    bars = {
        "type": "histogram",
        "x": levels.tolist(),
        "nbinsx": 30,
        "marker": {"color": palette.BLUE},
    }
    level = (
        tr("Service level in the worst slot") if len(plan.slot_names) > 1 else tr("Service level")
    )
    chart = figure(
        [bars],
        height=290,
        bargap=0.08,
        xaxis=axis(level, tickformat=".1%"),
        yaxis=axis(tr("Draws")),
        **_marker(target, tr("Target")),
    )
    show_chart(chart, "robustness")
    note(
        tr(
            "The fences stay put while demand varies. A plan that only just meets its target "
            "misses it in many draws; raise the target a little for a safety margin."
        )
    )


def show_fairness(plan: Plan) -> None:
    shares = {
        tr("Half walk at most"): 0.5,
        tr("Nine in ten walk at most"): 0.9,
        tr("The longest walk"): 1.0,
    }
    cards(Card(label, formats.metres(plan.walk_covering(share))) for label, share in shares.items())
    table, chart = st.columns(2)
    with table:
        st.subheader(tr("Worst-served places"))
        worst = worst_served(plan)
        if worst.empty:
            note(tr("No place loses a rider."))
        else:
            heads = [tr("Place"), tr("Riders lost per slot"), tr("Served"), tr("Walk to a fence")]
            rows = (
                (
                    row.name,
                    number(row.lost, ",.1f"),
                    number(row.level, ".0%"),
                    formats.metres(row.distance),
                )
                for row in worst.itertuples()
            )
            show_text_table(heads, rows)
    with chart:
        st.subheader(tr("Spread of walks"))
        _walk_chart(plan)
    note(
        tr("Walks count every would-be rider, served or not."),
        wording.source_sentence(plan),
        *wording.caveats(plan),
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
        "hovertemplate": tr("{metres} m: {riders} riders", metres="%{x}", riders="%{y:,.0f}")
        + "<extra></extra>",
    }
    chart = figure(
        [bars],
        height=350,
        bargap=0.08,
        xaxis=axis(tr("Walk to a fence (m; the last bar is {longest:g} or more)", longest=longest)),
        yaxis=axis(tr("Would-be riders per slot"), tickformat=",.0f"),
        **_marker(plan.settings.d0, tr("Easy walk")),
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
