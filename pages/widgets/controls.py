"""Widgets that show and change values kept in the project, so they survive page changes."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fence_core import wording
from fence_core.errors import FenceError
from fence_core.plan.study import Study
from fence_core.text.language import current_language, tr
from pages.state.resuming import tab_saw, version_left
from pages.state.session import current_workspace
from pages.state.workspace import Workspace
from pages.widgets.text import literal

_WHOLE_WEEK = "\0week"


def attempt(action: Callable[[], object]) -> None:
    """For callbacks: a refused change is explained, and leaves things as they were."""
    try:
        action()
    except FenceError as error:
        st.toast(literal(str(error)), icon=":material/error:", duration="long")


def is_news(key: str, value: Any) -> bool:
    """Remember a widget's value, and say whether it differs from the one before.

    A timed redraw can report a widget that has just left the page, and Streamlit calls that a
    change. Acting on it would put an old value back.
    """
    known = st.session_state.setdefault("widget_values", {})
    before, known[key] = known.get(key), value
    return bool(value != before)


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    store: Callable[[Any], object],
    /,
    **options: Any,
) -> None:
    """Show `value` in a widget, and hand each change to `store`."""
    key, resumed = _versioned(key, value)
    choices = list(options["options"]) if widget in (st.selectbox, st.radio) else None
    if choices is not None:
        options["index"] = None if value is None else choices.index(value)
    else:
        options["default" if widget in (st.pills, st.segmented_control) else "value"] = value

    def keep(chosen: Any) -> None:
        if not is_news(key, chosen):
            return
        # A browser reports a choice by its label, which comes through as it is if it has changed.
        if choices is None or chosen is None or chosen in choices:
            attempt(lambda: store(chosen))

    is_news(key, value)
    shown = widget(label, key=key, on_change=lambda: keep(st.session_state[key]), **options)
    if resumed and shown != value:
        keep(shown)
        if not tab_saw(current_workspace().project):
            st.rerun()


def _versioned(key: str, value: Any) -> tuple[str, bool]:
    """The widget's key, and whether it takes over a widget from the tab's earlier session.

    A value pushed through session state is lost when runs overlap, and the browser then reports
    the default as the user's choice. So a value changed elsewhere gets a new widget, as does a
    change of language.
    """
    versions, language = st.session_state.setdefault("widget_versions", {}), current_language()
    resumed = False
    if key in versions:
        version, drawn_in = versions[key]
        shown = st.session_state.get(f"{key}_{version}", value)
        version += bool(shown != value or drawn_in != language)
    elif (version := version_left(key)) is None:
        version = 0
    else:
        resumed = tab_saw(current_workspace().project)
        version += not resumed
    versions[key] = version, language
    return f"{key}_{version}", resumed


def slot_choice(workspace: Workspace, study: Study, *, whole_week: bool = True) -> int:
    """Choose the slot to plan for. Returns the number of the single slot chosen last."""
    settings = workspace.settings
    demand = study.demand(settings.demand)
    slot = demand.index(settings.slot)
    several, busiest = len(demand.slots) > 1, demand.names[demand.index(None)]

    def store(choice: str) -> None:
        if choice == _WHOLE_WEEK:
            workspace.set(all_slots=True)
        else:
            workspace.set(slot=choice, all_slots=settings.all_slots and not whole_week)

    def named(choice: str) -> str:
        if choice == _WHOLE_WEEK:
            return tr("Whole week, one layout")
        label = wording.slot_label(choice)
        return tr("{slot} (busiest)", slot=label) if several and choice == busiest else label

    remedy = (
        tr("This log has no times of day.")
        if study.on_rides
        else tr("Load a timetable on the Data page to compare slots.")
    )
    offered = whole_week and several
    bound(
        st.selectbox,
        tr("Hours") if study.on_rides else tr("Timetable slot"),
        f"slot_{whole_week}",
        _WHOLE_WEEK if offered and settings.all_slots else demand.names[slot],
        store,
        options=[*([_WHOLE_WEEK] if offered else []), *demand.names],
        format_func=named,
        disabled=not several,
        help=None if several else remedy,
    )
    return slot
