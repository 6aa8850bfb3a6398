"""A plan's service level in every slot."""

import numpy as np
import streamlit as st

from fence_core.comparison.week import levels_by_slot, week_grid
from fence_core.plan.plan import Plan
from fence_core.problem.model import TOLERANCE
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.state.workspace import Workspace
from pages.widgets.charts import show_chart
from pages.widgets.plan_charts import week_heatmap
from pages.widgets.shell import link_to
from pages.widgets.text import Card, cards, note


def show_service(workspace: Workspace, plan: Plan) -> None:
    levels, target = levels_by_slot(plan), plan.settings.t0
    if np.isnan(levels).all():
        st.info("Nobody rides in any slot. Check the timetable's rooms on the Data page.")
        return
    met, busy = int((levels >= target - TOLERANCE).sum()), int(np.isfinite(levels).sum())
    worst = int(np.nanargmin(levels))
    cards(
        [
            Card("Fences", f"{len(plan.sites):,}", f"for {wording.scope(plan)}"),
            Card(
                f"Slots that meet the {100 * target:g}% target",
                f"{met} of {busy}",
                missed=met < busy,
            ),
            Card("Worst slot", formats.percent(levels[worst]), plan.demand.names[worst]),
            Card("All the week's riders", formats.percent(plan.week.service_level), "served"),
        ]
    )
    grid = week_grid(plan)
    show_chart(week_heatmap(grid, target, height=340), "week_heatmap")
    gaps = grid.isna().any(axis=None)
    note("Empty cells have no riders." if gaps else "", *wording.data_caveats(plan.study.campus))
    if workspace.settings.all_slots:
        link_to("plan", "See the week's layout on the map →")
    else:
        st.button(
            "Plan one layout for the whole week",
            type="primary",
            on_click=lambda: workspace.set(all_slots=True),
            help="Fences are painted once. This layout meets the target in every slot.",
        )
