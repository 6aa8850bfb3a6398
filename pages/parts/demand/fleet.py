"""The fleet, which sets how many ride."""

import streamlit as st

from fence_core import wording
from fence_core.demand.interface import Demand
from fence_core.plan.study import Study
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import note


def ask_for_fleet(workspace: Workspace) -> None:
    bound(
        st.number_input,
        tr("Fleet, bikes"),
        "fleet",
        workspace.settings.fleet,
        lambda bikes: workspace.set(fleet=bikes),
        min_value=1,
        step=100,
        placeholder=tr("How many bikes?"),
        help=tr(
            "The shared bikes that the campus has, or will have. Riders are scaled so that they "
            "need just these. Head counts alone cannot tell how many ride."
        ),
    )


def show_level(workspace: Workspace, study: Study, demand: Demand) -> None:
    settings = workspace.settings
    bikes = demand.bikes_needed(study.slot_numbers(settings))
    note(wording.level_sentence(bikes, study.fleet_basis(settings)))
