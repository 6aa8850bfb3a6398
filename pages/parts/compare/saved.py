"""The table of all scenarios, and keeping it tidy."""

from collections import defaultdict

import pandas as pd
import streamlit as st

from fence_core.plan.plan import Plan
from fence_core.wording import plans as wording
from pages.state.workspace import Workspace
from pages.widgets.scenarios import choice_label, save_scenario_form, scenarios_at_hand
from pages.widgets.tables import show_table
from pages.widgets.text import literal, note

_SETTINGS_SHOWN = ("slot", "d0", "k", "t0", "fixed_cost")


def show_saved(workspace: Workspace, plan: Plan) -> None:
    currency, table = workspace.project.currency, st.container()
    with st.container(width=620):
        save_scenario_form(workspace, plan)
        _manage(workspace, plan)
    rows, sized_by = [], defaultdict(list)
    for choice, scenario in scenarios_at_hand(workspace, plan).items():
        name, settings = choice_label(choice), wording.describe_scenario(scenario, currency)
        sized_by[scenario.size_rule].append(name)
        rows.append(
            {
                "Scenario": name,
                "Data": "Changed since" if scenario.is_outdated(plan.study) else "Current",
                **wording.labelled(wording.describe_figures(scenario.figures, currency)),
                **wording.labelled({key: settings[key] for key in _SETTINGS_SHOWN}),
            }
        )
    with table:
        show_table(pd.DataFrame(rows))
        for rule, names in sized_by.items():
            note(f"{'; '.join(names)}:" if len(sized_by) > 1 else "", rule)
        note(*wording.data_caveats(plan.study.campus))


def _manage(workspace: Workspace, plan: Plan) -> None:
    saved = {scenario.name: scenario for scenario in workspace.project.scenarios}
    if not saved:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Saved scenario", list(saved))
        st.button(
            "Make it the current plan",
            on_click=lambda: workspace.adopt(saved[name].restore(plan.study)),
            help="Its settings and fences replace the current ones, scored on today's data.",
        )
        with st.popover("Delete"):
            st.markdown(literal(f'Delete "{name}"? This cannot be undone.'))
            if st.button("Yes, delete it"):
                left = workspace.project.without_scenario(name)
                workspace.update(scenarios=left.scenarios, compare_with=left.compare_with)
                st.rerun()
