"""The table of all scenarios, and keeping it tidy."""

import pandas as pd
import streamlit as st

from fence_core import wording
from fence_core.plan.plan import Plan
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.scenarios import (
    Unsaved,
    choice_label,
    known_figures,
    save_scenario_form,
    scenarios_at_hand,
)
from pages.widgets.tables import show_table
from pages.widgets.text import literal

_SCORED_UNDER, _PLANNED_UNDER = ("slot", "d0", "k"), ("goal", "t0", "fixed_cost", "fit_ground")


def show_saved(workspace: Workspace, plan: Plan) -> None:
    currency, table = workspace.project.currency, st.container()
    with st.container(width=620):
        save_scenario_form(workspace, plan, "all")
        _manage(workspace, plan)
    rows = []
    for choice, scenario in scenarios_at_hand(workspace, plan).items():
        settings = wording.describe_scenario(scenario, currency)
        shown = _SCORED_UNDER if choice is Unsaved.TODAY else (*_SCORED_UNDER, *_PLANNED_UNDER)
        rows.append(
            {
                tr("Scenario"): choice_label(choice),
                tr("Data"): tr("Changed since")
                if scenario.is_outdated(plan.study)
                else tr("Current"),
                **wording.labelled(known_figures(choice, scenario, currency)),
                **wording.labelled({key: settings[key] for key in shown}),
            }
        )
    with table:
        show_table(pd.DataFrame(rows))


def _manage(workspace: Workspace, plan: Plan) -> None:
    saved = {scenario.name: scenario for scenario in workspace.project.scenarios}
    if not saved:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(tr("Saved scenario"), list(saved))
        st.button(
            tr("Make it the current plan"),
            on_click=lambda: workspace.adopt(saved[name].restore(plan.study)),
            help=tr("Its settings and fences replace the current ones, scored on today's data."),
        )
        with st.popover(tr("Delete")):
            st.markdown(literal(tr('Delete "{name}"? This cannot be undone.', name=name)))
            if st.button(tr("Yes, delete it")):
                left = workspace.project.without_scenario(name)
                workspace.update(scenarios=left.scenarios, compare_with=left.compare_with)
                st.rerun()
