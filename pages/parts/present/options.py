"""The planner's menu for the title, the currency and the comparison."""

import streamlit as st

from fence_core.campus.layers import Campus
from fence_core.export.presentation import default_title
from fence_core.plan.plan import Plan
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import note


def show_options(workspace: Workspace, plan: Plan) -> None:
    project = workspace.project
    names = [scenario.name for scenario in project.scenarios]
    advice = _before_comparing_with_today(project.campus)
    otherwise = tr("Nothing") if advice else tr("Today's parking")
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
        note("" if names else tr("Save a scenario on the Plan page to compare with it."), advice)
        if plan.figures.placeholders:
            note(tr("Enter your prices on the Plan page to show set-up cost and payback."))


def _before_comparing_with_today(campus: Campus) -> str:
    if campus.parking.empty:
        return tr("Load today's parking on the Data page to compare with it.")
    if not campus.parking_complete:
        return tr("To compare with today's parking, confirm that the data has all of it.")
    return ""
