"""The trade-off curve, and sweeps over one setting."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fence_core.comparison.series import Attempt, with_bound
from fence_core.comparison.sweeps import SWEEPS, sweep
from fence_core.maps import palette
from fence_core.plan.plan import Plan
from fence_core.plan.settings import LABELS
from fence_core.wording import plans as wording
from pages.state.searching import question
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, show_chart
from pages.widgets.plan_charts import trade_off_chart
from pages.widgets.scenarios import trade_off_curve
from pages.widgets.shell import link_to
from pages.widgets.tables import show_table
from pages.widgets.text import figure_cards, note
from pages.widgets.waiting import computed


def show_trade_off(workspace: Workspace, plan: Plan) -> None:
    currency = workspace.project.currency
    note(
        f"The cheapest layout found for each service level, for {wording.scope(plan)}. "
        "Click a point to make it the current plan."
    )
    curve = trade_off_curve(workspace, plan)
    if curve is None:
        return

    def adopt() -> None:
        picked = [
            p for p in st.session_state["trade_off"].selection.points if not p["curve_number"]
        ]
        if picked:
            chosen = curve[picked[0]["point_index"]]
            settings = replace(workspace.settings, t0=chosen.settings.t0)
            workspace.adopt(with_bound(replace(chosen, settings=settings)))

    chart = trade_off_chart(curve, plan, currency, height=430)
    show_chart(chart, "trade_off", on_select=adopt, selection_mode="points")
    figure_cards(plan.figures, currency)
    note(*wording.data_caveats(plan.study.campus))
    link_to("plan", "See this plan on the map →")


def show_sweeps(workspace: Workspace, plan: Plan) -> None:
    study, settings, currency = plan.study, plan.settings, workspace.project.currency
    name = st.selectbox(
        "What if this were different?", list(SWEEPS), format_func=LABELS.__getitem__, width=320
    )
    attempts = computed(
        workspace,
        f"sweep_{name}",
        question(study, settings),
        lambda progress: sweep(study, settings, name, progress),
    )
    if attempts is None:
        return
    unit = {"d0": "m", "k": "per m", "fixed_cost": currency}[name]
    measures = {
        "fences": "Fences",
        "profit": f"Profit ({currency})",
        "service_level": "Service level",
    }
    for column, (measure, title) in zip(st.columns(3), measures.items(), strict=True):
        with column:
            _sweep_chart(attempts, name, f"{LABELS[name]}, {unit}", measure, title)
    rows = [
        {
            LABELS[name]: wording.describe_settings(attempt.settings, currency)[name],
            **(
                wording.labelled(wording.describe_figures(attempt.plan.figures, currency))
                if attempt.plan
                else {"Why there is no plan": attempt.refusal}
            ),
        }
        for attempt in attempts
    ]
    columns = max(rows, key=len) | min(rows, key=len)
    show_table(pd.DataFrame(rows, columns=list(columns)), row_height=28, height="content")
    note("Each value gets its own brief search.", *wording.data_caveats(study.campus))


def _sweep_chart(attempts: list[Attempt], name: str, across: str, measure: str, title: str) -> None:
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [getattr(attempt.settings, name) for attempt in attempts],
        "y": [attempt.plan and getattr(attempt.plan.figures, measure) for attempt in attempts],
        "line": {"color": palette.BLUE},
        "hovertemplate": "%{x}: %{y}<extra></extra>",
    }
    if measure == "service_level":
        # It hugs its target, and a close-up would turn that into a zigzag.
        upward = axis(title, tickformat=".1%", range=[0, 1.05])
    else:
        upward = axis(title, tickformat=",.0f")
    chart = figure(
        [trace],
        height=230,
        xaxis=axis(across, **({"type": "log", "dtick": 1} if name == "k" else {})),
        yaxis=upward,
    )
    show_chart(chart, f"sweep_{measure}")
