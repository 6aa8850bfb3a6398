"""Saving the plan as a scenario, and the other plans that pages hold it against."""

from dataclasses import replace
from enum import Enum

import streamlit as st

from fence_core.comparison.baseline import parking_study, todays_plan
from fence_core.comparison.frontier import trade_off
from fence_core.errors import InputError
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.solver.options import SearchOptions
from fence_core.wording.plans import CURRENT_PLAN, TODAYS_PARKING, WHOLE_WEEK
from pages.state.searching import question
from pages.state.workspace import Workspace
from pages.widgets.text import literal, note, problem
from pages.widgets.waiting import computed


class Unsaved(Enum):
    """The plans on offer that are not saved scenarios."""

    CURRENT = CURRENT_PLAN
    TODAY = TODAYS_PARKING


def choice_label(choice: Unsaved | str) -> str:
    """A scenario that is named like one of the other choices is told apart by quotes."""
    if isinstance(choice, Unsaved):
        return choice.value
    return f'"{choice}"' if choice in map(choice_label, Unsaved) else choice


def save_scenario_form(workspace: Workspace, plan: Plan) -> None:
    settings = plan.settings
    when = plan.only_slot or WHOLE_WEEK
    suggested = f"{when}, {settings.t0:.0%}, {len(plan.sites)} fences"
    with st.form("save_scenario", border=False, clear_on_submit=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input("Keep this plan to compare later, as", placeholder=suggested)
            wanted = st.form_submit_button("Save scenario")
        if wanted:
            scenario = Scenario.of(plan, name.strip() or suggested)
            try:
                workspace.update(scenarios=(*workspace.project.scenarios, scenario))
            except InputError as error:
                problem(str(error))
            else:
                workspace.save()
                st.toast(literal(f'Saved "{scenario.name}". Find it on the Compare page.'))


def todays_parking(workspace: Workspace, plan: Plan) -> Plan | None:
    """Today's parking under the plan's settings; None where the campus has none."""
    parking = workspace.plan_page.parking.get(plan.study, lambda: parking_study(plan.study))
    return todays_plan(parking, plan.settings) if parking else None


def scenarios_at_hand(workspace: Workspace, plan: Plan) -> dict[Unsaved | str, Scenario]:
    """The current plan, today's parking and the saved scenarios, by name."""
    today = todays_parking(workspace, plan)
    scenarios: dict[Unsaved | str, Scenario] = {Unsaved.CURRENT: Scenario.of(plan)}
    if today:
        scenarios[Unsaved.TODAY] = Scenario.of(today)
    return scenarios | {scenario.name: scenario for scenario in workspace.project.scenarios}


def plan_choice(workspace: Workspace, plan: Plan) -> Plan:
    """Let the planner look at another plan than the current one, scored on today's data."""
    saved = {scenario.name: scenario for scenario in workspace.project.scenarios}
    today = todays_parking(workspace, plan)
    names: list[Unsaved | str] = [Unsaved.CURRENT, *([Unsaved.TODAY] if today else []), *saved]
    name = st.selectbox(
        "Plan",
        names,
        format_func=choice_label,
        width=320,
        label_visibility="collapsed",
        disabled=len(names) == 1,
    )
    if isinstance(name, str):
        if saved[name].is_outdated(plan.study):
            note("The data has changed since this scenario was saved. It is scored on today's.")
        return saved[name].restore(plan.study)
    return today if today and name is Unsaved.TODAY else plan


def trade_off_curve(workspace: Workspace, plan: Plan) -> list[Plan] | None:
    """None while it is being traced. It is kept when only the target or the search changes."""
    study, settings = plan.study, plan.settings
    inputs = question(study, replace(settings, t0=0.0, search=SearchOptions())), settings.sizing
    return computed(workspace, "trade_off", inputs, lambda step: trade_off(study, settings, step))
