"""Changing a plan by hand: moving a fence, checking it on site, and taking that back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from fence_core import wording
from fence_core.campus.ground.placed import LONGEST_PLACED, MOST_PLACED_ROWS, PlacedFence
from fence_core.maps.handles import handles
from fence_core.plan import by_hand
from fence_core.plan.claims import bound_passed_on
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.text.language import tr
from pages.state.searching import question, worth_outlining
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import literal, note, warning

_LONGEST_NOTE = 200
_FARTHEST = 100_000.0


def change_by_hand(workspace: Workspace, before: Plan, after: Plan, label: str) -> None:
    """Re-score at once, with no search. The figures then show the change since the last search."""
    earlier = workspace.plan_page.before_edits
    same_layout = np.array_equal(before.layout, after.layout)
    asked = question(before.study, before.settings)
    if same_layout and asked == question(after.study, after.settings):
        workspace.adopt(after.found_by(before.search), label)
        workspace.plan_page.before_edits = earlier
        return
    old, new = before.problem, after.problem
    # A bound holds while the rules only tighten.
    tighter = not ((old.pinned & ~new.pinned).any() or (old.banned & ~new.banned).any())
    tighter &= before.settings.placed == after.settings.placed
    record = before.search or Search.by_hand(None)
    found = Search.by_hand(bound_passed_on(before, after) if tighter else None, record.curve)
    still_best = record.optimal and tighter and same_layout
    workspace.adopt(after.found_by(replace(found, optimal=still_best)), label)
    workspace.plan_page.before_edits = earlier or before.figures


def undo_button(workspace: Workspace) -> None:
    """Only while the last change was to a plan. Changes of data are undone on the Data page."""
    if not workspace.history or workspace.history[-1].plan is None:
        return

    def undo() -> None:
        earlier = workspace.plan_page.before_edits
        if workspace.history and (plan := workspace.history[-1].plan):
            workspace.undo()
            if workspace.plan is plan and plan.search and not plan.search.repeatable:
                workspace.plan_page.before_edits = earlier

    explained = literal(tr("Undo: {edit}", edit=workspace.history[-1].label))
    st.button(tr("Undo"), on_click=undo, help=explained, width="stretch")


def is_editing(workspace: Workspace, plan: Plan, site: int) -> bool:
    opened = workspace.plan_page.editing == plan.study.site_ids[site]
    return bool(plan.layout[site] and (opened or plan.siting.by_hand[site]))


def handles_for(workspace: Workspace, plan: Plan | None, site: int | None) -> dict[str, Any] | None:
    if plan is None or site is None or (fence := _fence(plan, site)) is None:
        return None
    # The site's id of today, which a fence whose own has gone does not have.
    fence = replace(fence, site=plan.study.site_ids[site])
    return handles(fence, plan.settings, focus=is_editing(workspace, plan, site))


def dragged(workspace: Workspace, report: dict[str, Any]) -> None:
    shape = {name: value for name, value in report.items() if name != "site"}
    _move(workspace, report["site"], lambda fence: replace(fence, **shape))


def show_editor(workspace: Workspace, plan: Plan, site: int) -> None:
    site_id, said = plan.study.site_ids[site], plan.note_at(site)
    if fence := _fence(plan, site):
        outline = plan.outlines[int(np.flatnonzero(plan.sites == site)[0])]
        if outline.clashes:
            warning(wording.clash_sentence(outline))
        _boxes(workspace, plan, site, fence)
        note(wording.table_walks_sentence(plan))

    def write(**changes: Any) -> None:
        if now := _shown(workspace, site):
            new = replace(now.note_at(site), **changes)
            after = by_hand.noted(now, site, checked=new.checked, text=new.text)
            change_by_hand(workspace, now, after, tr("Note a check on site"))

    bound(
        st.checkbox,
        tr("Checked on site"),
        f"checked_{site_id}",
        said.checked,
        lambda checked: write(checked=checked),
        help=tr("A checked fence stays exactly as it is. Moving it takes the tick away."),
    )
    bound(
        st.text_input,
        tr("Site note"),
        f"site_note_{site_id}",
        said.text,
        lambda text: write(text=text),
        max_chars=max(_LONGEST_NOTE, len(said.text)),
        placeholder=tr("A note for the painter"),
        label_visibility="collapsed",
    )
    if plan.siting.by_hand[site]:
        released = by_hand.released(plan, site)
        st.button(
            tr("Leave it to the search"),
            on_click=change_by_hand,
            args=(workspace, plan, released, tr("Leave a fence to the search")),
            help=tr("It goes back to its site, and a search may resize or close it."),
            width="stretch",
        )


def _boxes(workspace: Workspace, plan: Plan, site: int, fence: PlacedFence) -> None:
    site_id, home = plan.study.site_ids[site], plan.study.site_places[site]
    aisle, space = plan.settings.rules.aisle, plan.settings.area_per_bike / 2

    def box(
        label: str, key: str, value: float, change: Callable[..., PlacedFence], **options: Any
    ) -> None:
        def store(new: float) -> None:
            _move(workspace, site_id, lambda now: change(now, new))

        options |= {} if isinstance(value, int) else {"format": "%g"}
        bound(
            st.number_input, label, f"fence_{key}_{site_id}", round(value, 2) + 0, store, **options
        )

    def towards(axis: int) -> Callable[..., PlacedFence]:
        return lambda now, to: now.shifted(*np.eye(2)[axis] * (to - now.offset_from(*home)[axis]))

    with st.container(horizontal=True, wrap=False, gap="xsmall", key="fence_sizes"):
        box(
            tr("Length, m"),
            "length",
            float(fence.length),
            lambda now, length: replace(now, length=length),
            min_value=min(space, float(fence.length)),
            max_value=LONGEST_PLACED,
            step=space,
        )
        box(
            tr("Rows"),
            "rows",
            int(fence.rows),
            lambda now, rows: now.with_rows(rows, aisle),
            min_value=1,
            max_value=MOST_PLACED_ROWS,
        )
        box(
            tr("Bearing, °"),
            "bearing",
            float(fence.bearing),
            lambda now, bearing: replace(now, bearing=bearing % 360),
            step=1.0,
        )
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="fence_place"):
        labels = tr("East of its site, m"), tr("North of its site, m")
        for axis, metres in enumerate(fence.offset_from(*home)):
            farthest = max(_FARTHEST, 2 * abs(metres))
            limits = {"min_value": -farthest, "max_value": farthest, "step": 0.5}
            box(labels[axis], f"offset{axis}", float(metres), towards(axis), **limits)


def _fence(plan: Plan, site: int) -> PlacedFence | None:
    return by_hand.fence_at(plan, site) if plan.layout[site] and worth_outlining(plan) else None


def _shown(workspace: Workspace, site: int) -> Plan | None:
    """The plan of now, as a second change may come before the page has drawn the first."""
    plan = workspace.plan
    current = plan is not None and plan.settings == workspace.settings
    return (
        plan if plan and current and plan.study is workspace.study and plan.layout[site] else None
    )


def _move(workspace: Workspace, site_id: str, change: Callable[[PlacedFence], PlacedFence]) -> None:
    if workspace.study is None:
        return
    for site in np.flatnonzero(workspace.study.site_ids == site_id).tolist():
        if (plan := _shown(workspace, site)) and (fence := _fence(plan, site)):
            after = by_hand.moved(plan, site, change(fence))
            change_by_hand(workspace, plan, after, tr("Move a fence"))
