"""Two scenarios side by side."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fence_core.comparison.differences import Differences, differences, figure_changes
from fence_core.comparison.series import solve_each
from fence_core.maps.comparison_overlay import changes_overlay
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.timetable.model import Slot
from fence_core.wording import plans as wording
from pages.state.searching import question
from pages.state.workspace import Workspace
from pages.widgets.map_view import show_map
from pages.widgets.scenarios import Unsaved, choice_label, save_scenario_form, scenarios_at_hand
from pages.widgets.tables import number, show_table
from pages.widgets.text import Card, cards, note, problem, warning
from pages.widgets.waiting import computed


def show_pair(workspace: Workspace, plan: Plan) -> None:
    scenarios, currency = scenarios_at_hand(workspace, plan), workspace.project.currency
    slots = plan.demand.slots if len(plan.demand.slots) > 1 else ()
    choices: list[Unsaved | str | Slot] = [*scenarios, *slots]
    if len(choices) < 2:
        st.info(
            "Save this plan, change a setting on the Plan page, and come back to see what moved."
        )
        save_scenario_form(workspace, plan)
        return
    # A plan that was just saved would be compared with itself.
    now = scenarios[Unsaved.CURRENT].figures
    unlike = [name for name, scenario in scenarios.items() if scenario.figures != now]
    other = unlike[-1] if unlike else choices[1]

    panel, map_column = st.columns([42, 58])
    with panel:
        pair: list[Scenario | None] = []
        picked = []
        for column, label, start in zip(
            st.columns(2), ("From", "To"), (other, Unsaved.CURRENT), strict=True
        ):
            with column:
                choice = st.selectbox(label, choices, choices.index(start), _label)
                picked.append(choice)
                if isinstance(choice, Slot):
                    pair.append(_slot_plan(workspace, plan, len(pair), choice.name))
                else:
                    pair.append(scenarios[choice])
        first, second = pair
        if first is None or second is None:
            return
        for scenario in (first, second):
            if scenario.is_outdated(plan.study):
                warning(
                    f'The data has changed since "{scenario.name}" was saved with these figures.'
                )
        changes = differences(first, second, currency)
        moved = changes.fences["change"].value_counts()
        cards(
            Card(f"Fences {word}", f"{moved.get(word, 0):,}")
            for word in ("kept", "added", "removed")
        )
        _figures(first, second, changes, currency)
        if Unsaved.TODAY in picked:
            note("Each of today's places is charged the fixed cost of a fence.")
    with map_column:
        show_map(
            plan.study.campus, changes_overlay(plan.study, changes), key="pair_map", height=600
        )
    _buildings(changes)


def _label(choice: Unsaved | str | Slot) -> str:
    return f"Best plan for {choice.name}" if isinstance(choice, Slot) else choice_label(choice)


def _slot_plan(workspace: Workspace, plan: Plan, side: int, slot: str) -> Scenario | None:
    settings = replace(plan.settings, slot=slot, all_slots=False)
    attempts = computed(
        workspace,
        f"pair_{side}",
        question(plan.study, settings),
        lambda progress: solve_each(plan.study, [settings], "Planning", progress, plan.layout),
    )
    if attempts and attempts[0].plan:
        return Scenario.of(attempts[0].plan)
    if attempts:
        problem(attempts[0].refusal)
    return None


def _figures(first: Scenario, second: Scenario, changes: Differences, currency: str) -> None:
    figures = {
        "From": wording.describe_figures(first.figures, currency),
        "To": wording.describe_figures(second.figures, currency),
        "Change": figure_changes(first.figures, second.figures, currency),
    }
    table = pd.DataFrame(figures).rename(index=wording.FIGURE_LABELS)
    show_table(table.reset_index(names="Figure"), row_height=28, height="content")
    if changes.settings:
        rows = [(wording.SETTING_LABELS[key], *pair) for key, pair in changes.settings.items()]
        settings = pd.DataFrame(rows, columns=["Setting that differs", "From", "To"])
        show_table(settings, row_height=28, height="content")
    lines = list(dict.fromkeys([first.size_rule, second.size_rule]))
    if not changes.settings:
        lines.insert(0, "The settings are the same.")
    note(*lines)


def _buildings(changes: Differences) -> None:
    buildings = changes.buildings.assign(
        before=100 * changes.buildings["before"],
        after=100 * changes.buildings["after"],
        riders=changes.buildings["gain"].abs(),
    )
    sides = {
        "gain": buildings[buildings["gain"] >= 1][::-1],
        "lose": buildings[buildings["gain"] <= -1],
    }
    for column, (verb, rows) in zip(st.columns(2), sides.items(), strict=True):
        with column:
            st.subheader(f"Buildings that {verb} ({len(rows):,})")
            if rows.empty:
                st.caption("None, by a rider or more.")
                continue
            columns = {
                "name": "Building",
                "before": number("Served before", "%.0f%%"),
                "after": number("Served after", "%.0f%%"),
                "riders": number("Riders gained" if verb == "gain" else "Riders lost"),
            }
            show_table(rows, columns)
