"""The planner's menu for the title, the currency and the comparison."""

import streamlit as st

from fence_core.campus.parking import why_not_measurable
from fence_core.comparison.baseline import why_not_compared
from fence_core.export.presentation import default_title
from fence_core.plan.plan import Plan
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.scenarios import ask_if_parking_complete
from pages.widgets.text import note


def show_options(workspace: Workspace, plan: Plan) -> None:
    project = workspace.project
    names = [scenario.name for scenario in project.scenarios]
    otherwise = tr("Nothing") if why_not_compared(project.campus) else tr("Today's parking")
    with st.popover(tr("Customise"), icon=":material/edit:"), st.container(width=380):
        bound(
            st.text_input,
            tr("Title"),
            "present_title",
            project.title,
            lambda title: workspace.update(title=title),
            placeholder=default_title(project),
            max_chars=120,
        )
        bound(
            st.text_input,
            tr("Currency"),
            "present_currency",
            project.currency,
            lambda currency: workspace.update(currency=currency.strip()),
            max_chars=6,
            help=tr("A sign or a code, such as ¥, $ or EUR. Amounts are not converted."),
        )
        bound(
            st.selectbox,
            tr("Compare with"),
            "present_against",
            project.compare_with if project.compare_with in names else "",
            lambda name: workspace.update(compare_with=name),
            options=["", *names],
            format_func=lambda name: name or otherwise,
            disabled=not names,
        )
        note("" if names else tr("Save a scenario on the Plan page to compare with it."))
        note(why_not_measurable(project.campus))
        ask_if_parking_complete(workspace)
        if plan.figures.placeholders:
            note(tr("Enter your prices on the Plan page to show set-up cost and payback."))
