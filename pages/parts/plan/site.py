"""One site, clicked on the map: what it is worth, and the planner's say over it."""

from dataclasses import replace

import numpy as np
import streamlit as st

from fence_core.comparison.fence_value import FenceValue, fence_value, switched
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.plan.study import Study
from fence_core.text import formats
from pages.state.workspace import Workspace
from pages.widgets.text import literal, note

_NAMES_LISTED = 3


def select_site(workspace: Workspace, site_id: str) -> None:
    workspace.plan_page.site = site_id


def selected_site(workspace: Workspace, study: Study) -> int | None:
    found = np.flatnonzero(study.site_ids == workspace.plan_page.site)
    return int(found[0]) if len(found) else None


def show_site(workspace: Workspace, plan: Plan, site: int) -> None:
    site_id = plan.study.site_ids[site]
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if plan.layout[site]:
                fence = plan.fences[plan.fences["id"] == site_id].iloc[0]
                title = f"Fence {fence['number']}, {formats.count(fence['bikes'], 'bike')}"
            else:
                title = f"Candidate site {site_id}"
            st.markdown(f"**{literal(title)}**", width="stretch")
            st.button("Done", on_click=select_site, args=(workspace, ""), type="tertiary")
        if plan.layout[site]:
            _worth(workspace, plan, site, fence_value(plan, site))
        else:
            note(f"Opening it: {_effect(workspace, plan, switched(plan, site))}.")
        _actions(workspace, plan, site)


def _worth(workspace: Workspace, plan: Plan, site: int, value: FenceValue) -> None:
    users = value.serves[value.serves["riders"] >= 0.05]
    named = [
        f"{user.name} ({formats.count(user.riders, 'rider')}, {formats.metres(user.metres)})"
        for user in users.head(_NAMES_LISTED).itertuples()
    ]
    more = f" and {len(users) - _NAMES_LISTED} more" if len(users) > _NAMES_LISTED else ""
    note(f"Serves {', '.join(named) or 'nobody'}{more}.")
    note(f"Without it: {_effect(workspace, plan, value.without)}.")
    if value.stand_in is None or value.with_stand_in is None:
        note("No other site could stand in for it.")
        return
    other = plan.study.site_ids[value.stand_in]
    effect = _effect(workspace, plan, value.with_stand_in)
    note(f"Best stand-in, site {other}: {effect}.")
    if not plan.problem.pinned[site]:

        def swap() -> None:
            _change(workspace, plan, value.with_stand_in or plan)
            select_site(workspace, other)

        st.button("Swap for the stand-in", on_click=swap, width="stretch")


def _effect(workspace: Workspace, before: Plan, after: Plan) -> str:
    riders = round(after.figures.riders_served - before.figures.riders_served)
    served = (
        f"{abs(riders):,} {'more' if riders > 0 else 'fewer'} served"
        if riders
        else "as many served"
    )
    profit = formats.money(after.figures.profit, workspace.project.currency)
    return f"{served}, service {formats.percent(after.figures.service_level)}, profit {profit}"


def _actions(workspace: Workspace, plan: Plan, site: int) -> None:
    site_id, is_open = plan.study.site_ids[site], bool(plan.layout[site])
    pinned, banned = bool(plan.problem.pinned[site]), bool(plan.problem.banned[site])
    own_rule = plan.study.campus.candidates["rule"].iloc[site]

    def rule(label: str, new_rule: str, stays_open: bool, explained: str) -> None:
        changed = plan if stays_open == is_open else switched(plan, site)
        changed = replace(changed, settings=plan.settings.with_rule(site_id, new_rule))
        from_data = new_rule == "may" and own_rule == ("must" if pinned else "never")
        st.button(
            label,
            on_click=_change,
            args=(workspace, plan, changed),
            width="stretch",
            disabled=from_data,
            help="This rule is in your data. Change it on the Data page."
            if from_data
            else explained,
        )

    with st.container(horizontal=True, gap="xsmall", key="site_buttons"):
        if pinned:
            rule("Unpin", "may", is_open, "Let the search decide.")
        else:
            rule("Pin", "must", True, "Keep a fence here in every search.")
        if banned:
            rule("Allow", "may", is_open, "Let the search decide.")
        else:
            rule("Ban", "never", False, "Never put a fence here.")
        st.button(
            "Close" if is_open else "Open",
            on_click=_change,
            args=(workspace, plan, switched(plan, site)),
            disabled=pinned or banned,
            width="stretch",
            help="Try it by hand. The next search may undo this, unless you pin or ban the site.",
        )


def _change(workspace: Workspace, before: Plan, after: Plan) -> None:
    """Re-score at once, with no search. The figures then show the change since the last search."""
    earlier = workspace.plan_page.before_edits or before.figures
    old, new = before.problem, after.problem
    # A bound holds while the rules only tighten.
    tighter = not ((old.pinned & ~new.pinned).any() or (old.banned & ~new.banned).any())
    record = before.search or Search.by_hand(None)
    by_hand = Search.by_hand(record.bound if tighter else None, record.curve)
    still_best = record.optimal and tighter and np.array_equal(before.layout, after.layout)
    workspace.adopt(replace(after, search=replace(by_hand, optimal=still_best)))
    workspace.plan_page.before_edits = earlier
