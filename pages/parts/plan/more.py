"""Settings that a first-time planner does not need: money, limits, fence size and the search."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from fence_core.errors import InputError
from fence_core.plan.settings import LABELS
from fence_core.plan.study import Study
from fence_core.problem.model import SizeCost
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt, bound
from pages.widgets.text import literal

_SIZINGS = {
    "auto": "Automatic",
    "riders": "Riders served",
    "peak": "Most bikes standing at once",
}


def show_more_settings(workspace: Workspace, study: Study) -> None:
    money, limits, size, searching = st.tabs(["Money", "Limits", "Size", "Search"])
    with money:
        _money(workspace)
    with limits:
        _limits(workspace)
    with size:
        _size(workspace, study)
    with searching:
        _search(workspace)


def _number(
    label: str,
    owner: Any,
    name: str,
    store: Callable[..., object],
    least: float = 0.0,
    **options: Any,
) -> None:
    """A number box for a field of `owner`. The type of `least` decides whole or decimal."""
    value = getattr(owner, name)
    bound(
        st.number_input,
        literal(label),
        f"more_{name}",
        type(least)(value),
        lambda new: store(**{name: new}),
        min_value=least,
        **({"format": "%g", "step": 1.0} if isinstance(least, float) else {}) | options,
    )


def _optional(
    label: str,
    owner: Any,
    name: str,
    store: Callable[..., object],
    kind: type = float,
    **options: Any,
) -> None:
    """Typed as text, because a number box that starts with a value cannot be emptied."""

    def parse(text: str) -> None:
        try:
            number = kind(text) if text.strip() else None
        except ValueError:
            wanted = "a whole number" if kind is int else "a number"
            raise InputError(f"{label}: enter {wanted} in digits, or leave it empty.") from None
        store(**{name: number})

    value = getattr(owner, name)
    shown = "" if value is None else f"{value:.12g}"
    options.setdefault("placeholder", "No limit")
    bound(st.text_input, literal(label), f"more_{name}", shown, parse, **options)


def _money(workspace: Workspace) -> None:
    settings, currency = workspace.settings, workspace.project.currency
    _number(
        f"{LABELS['alpha']}, {currency}",
        settings,
        "alpha",
        workspace.set,
        step=0.1,
        help="Income from each rider served. At 0 the plan is the cheapest that meets the target. "
        "The starting value is an assumption.",
    )
    _number(f"{LABELS['bike_cost']}, {currency}", settings, "bike_cost", workspace.set, step=0.1)
    _number(f"{LABELS['fixed_cost']}, {currency}", settings, "fixed_cost", workspace.set, step=10.0)
    st.caption("Give single sites their own cost on the Data page.")


def _limits(workspace: Workspace) -> None:
    settings, currency = workspace.settings, workspace.project.currency
    _optional(LABELS["max_fences"], settings, "max_fences", workspace.set, int)
    _optional(f"{LABELS['budget']}, {currency}", settings, "budget", workspace.set)
    _optional(
        f"{LABELS['max_bikes']}, bikes",
        settings,
        "max_bikes",
        workspace.set,
        int,
        help="For sites with no limit of their own. Riders may then split over fences.",
    )
    if settings.pinned or settings.banned:
        st.button(
            f"Clear pins ({len(settings.pinned)}) and bans ({len(settings.banned)})",
            on_click=lambda: workspace.set(pinned=(), banned=()),
        )


def _size(workspace: Workspace, study: Study) -> None:
    settings = workspace.settings
    bound(
        st.selectbox,
        "Size each fence by",
        "sizing",
        settings.sizing,
        lambda sizing: workspace.set(sizing=sizing),
        options=list(_SIZINGS),
        format_func=_SIZINGS.get,
        disabled=not study.demand(settings.demand).knows_both_ends,
        help="Automatic: riders for one slot, standing bikes for the whole week. Standing bikes "
        "can be counted only with a timetable and its flows.",
    )
    area = f"{LABELS['area_per_bike']}, m²"
    _number(area, settings, "area_per_bike", workspace.set, 0.01, step=0.1)
    curve = settings.size_cost
    corners = {"bikes": curve.bikes if curve else (), "cost": curve.costs if curve else ()}
    with st.form("size_cost", border=False):
        st.caption("Extra cost by size: straight lines from 0 through these rows. Empty for none.")
        edited = st.data_editor(
            pd.DataFrame(corners, dtype=float),
            num_rows="dynamic",
            hide_index=True,
            column_config={
                "bikes": st.column_config.NumberColumn("Size (bikes)", min_value=1),
                "cost": st.column_config.NumberColumn(f"Cost ({workspace.project.currency})"),
            },
        )
        if st.form_submit_button("Use this cost"):
            rows = edited.dropna(how="all").sort_values("bikes")
            bikes, costs = tuple(rows["bikes"].tolist()), tuple(rows["cost"].tolist())
            attempt(lambda: workspace.set(size_cost=SizeCost(bikes, costs) if bikes else None))
            if workspace.settings is not settings:
                st.rerun()


def _search(workspace: Workspace) -> None:
    options = workspace.settings.search

    def store(**changes: Any) -> None:
        workspace.set(search=replace(options, **changes))

    st.caption("The search is a hybrid genetic annealing algorithm (HGAA).")
    with st.container(gap="xsmall"):
        _number("Seed", options, "seed", store, 0)
        _number("Population, layouts", options, "population", store, 2, max_value=500)
        _optional(
            "Annealing steps (Q)", options, "annealing_steps", store, int, placeholder="Automatic"
        )
        _optional("Time limit, s", options, "time_limit", store, placeholder="Automatic")
        _optional("Generations", options, "generations", store, int, placeholder="Automatic")
        _optional(
            "Generations without progress", options, "stall", store, int, placeholder="Automatic"
        )
