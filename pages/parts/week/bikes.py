"""Bikes standing at each fence: the peak, the fleet and the overnight moves."""

import streamlit as st

from fence_core.maps import palette
from fence_core.plan.occupancy import Occupancy
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, plain, show_chart
from pages.widgets.shell import link_to
from pages.widgets.tables import number, show_table
from pages.widgets.text import Card, cards, note


def show_bikes(workspace: Workspace, plan: Plan) -> None:
    standing = plan.standing
    if standing is None:
        st.info("Counting bikes needs to know where rides end, which only timetable flows say.")
        link_to("demand", "Choose timetable flows on the Demand page →")
        return
    if not len(plan.sites):
        st.info("This plan has no fences.")
        return
    moved = standing.moved_overnight
    hardest = max(moved, key=lambda day: moved[day])
    cards(
        [
            Card("Fleet", f"{standing.fleet:,}", "bikes", "The morning stock of all fences."),
            Card("Spaces needed at the peaks", f"{standing.peak.sum():,}", "bikes"),
            Card("To move back overnight", f"{moved[hardest]:,}", f"bikes, at most ({hardest})"),
        ]
    )
    fences = plan.fences.assign(morning=standing.morning, peak=standing.peak)
    table, chart = st.columns(2)
    with table:
        columns = {
            "number": "Fence",
            "morning": number("Morning stock (bikes)"),
            "peak": number("Peak (bikes)"),
            "bikes": number("Size in plan (bikes)"),
            "serves": "Serves",
        }
        show_table(fences, columns, height=360)
    with chart:
        labels = [f"Fence {fence.number}: {fence.serves}" for fence in fences.itertuples()]
        fence = st.selectbox(
            "Bikes standing at", range(len(labels)), int(standing.peak.argmax()), labels.__getitem__
        )
        _stock_chart(plan, standing, fence)
    nights = ", ".join(f"{day} {formats.count(bikes, 'bike')}" for day, bikes in moved.items())
    note(
        f"{plan.size_rule} Each day starts with the least stock that never runs out in the week. "
        f"To move back each night: {nights}.",
        *wording.data_caveats(plan.study.campus),
    )
    if plan is workspace.plan and not plan.sized_by_peak:
        st.button("Size the fences by their peaks", on_click=lambda: workspace.set(sizing="peak"))


def _stock_chart(plan: Plan, standing: Occupancy, fence: int) -> None:
    names = [plain(name) for name in plan.demand.names]
    bars = {
        "type": "bar",
        "x": names,
        "y": standing.bikes[:, fence].tolist(),
        "marker": {"color": palette.FENCE},
        "hovertemplate": "%{x}: %{y:,.0f} bikes<extra></extra>",
    }
    days = list(dict.fromkeys(standing.days))
    ticks = {
        "tickvals": [names[standing.days.index(d)] for d in days],
        "ticktext": [*map(plain, days)],
    }
    chart = figure(
        [bars],
        height=280,
        xaxis=axis("After each bell", type="category", **ticks),
        yaxis=axis("Bikes"),
    )
    show_chart(chart, "standing")
