"""The choice between observed rides and the estimate."""

from dataclasses import replace

import streamlit as st

from fence_core.plan.study import Study
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.controls import bound


def choose_source(workspace: Workspace, study: Study) -> None:
    """Nothing is shown unless there are both."""
    if study.rides is None or study.campus.buildings.empty:
        return
    chosen = workspace.settings.demand
    estimate = tr("The estimate") if chosen.correction is None else tr("The corrected estimate")
    labels = {"rides": tr("Observed rides"), "estimate": estimate}
    bound(
        st.radio,
        tr("Plan on"),
        "demand_source",
        chosen.source,
        lambda source: workspace.set(demand=replace(chosen, source=source)),
        options=list(labels),
        format_func=labels.get,
        horizontal=True,
    )
