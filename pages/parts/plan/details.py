"""Below the map: the table of fences, today's parking, and what the figures rest on."""

from typing import Any

import streamlit as st

from fence_core.export.tables import fence_rows
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.parts.plan.site import select_site
from pages.state.searching import Status
from pages.state.workspace import Workspace
from pages.widgets.scenarios import save_scenario_form, todays_parking
from pages.widgets.shell import link_to
from pages.widgets.tables import number, show_table
from pages.widgets.text import bullets, literal, note, warning

_MOST_OUTLINES = 1000


def show_details(workspace: Workspace, status: Status) -> None:
    plan = status.plan
    if plan is None:
        return
    table, context = st.columns([62, 38], gap="medium")
    with table:
        st.subheader(f"Fences for {literal(wording.scope(plan))}")
        note(
            f"{plan.size_rule} Click a fence on the map, or tick its row, to pin, ban or close it."
        )
        _fence_table(workspace, plan)
    with context:
        st.subheader("What this rests on")
        bullets(wording.assumptions(plan))
        if today := todays_parking(workspace, plan):
            figures = today.figures
            note(
                f"To beat: today's {formats.count(figures.fences, 'parking place')} would serve "
                f"{formats.percent(figures.service_level)} of these riders."
            )
        st.subheader("Next")
        save_scenario_form(workspace, plan)
        if plan.study.campus.invented:
            link_to("data", "Load your own campus →")
        link_to("present", "Present this plan →")


def _fence_table(workspace: Workspace, plan: Plan) -> None:
    fences = fence_rows(plan, check_fit=len(plan.sites) <= _MOST_OUTLINES)
    fits, currency = fences["fits"], workspace.project.currency
    if not fits.all():
        warning(
            f"{formats.count((~fits).sum(), 'fence')} cannot be drawn clear of buildings, water "
            "and other fences. Set a space limit under More settings, or ban the site."
        )

    def select() -> None:
        rows = st.session_state["fence_table"].selection.rows
        select_site(workspace, fences["id"].iloc[rows[0]] if rows else "")

    columns: dict[str, Any] = {
        "number": number("Fence"),
        "bikes": number("Size (bikes)"),
        "area": number("Ground (m²)"),
        "riders": number("Riders"),
        "fixed_cost": number(f"Fixed cost ({currency})"),
        **({"note": "Note"} if fences["note"].any() else {}),
        "serves": "Serves",
        "id": "Site",
    }
    show_table(
        fences,
        columns,
        key="fence_table",
        on_select=select,
        selection_mode="single-row",
    )
