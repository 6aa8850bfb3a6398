"""One slot's people and riders."""

import numpy as np
import pandas as pd
import streamlit as st

from fence_core.demand.interface import Demand
from fence_core.plan.study import Study
from pages.state.workspace import Workspace
from pages.widgets.tables import number, show_table
from pages.widgets.text import Card, cards, note


def show_totals(demand: Demand, slot: int) -> None:
    riders, moving = demand.riders[slot].sum(), demand.travellers[slot].sum()
    totals = [Card("Would-be riders", f"{riders:,.0f}")]
    if demand.from_people:
        totals[:0] = [
            Card("People on campus", f"{demand.people[slot].sum():,.0f}"),
            Card("People on the move", f"{moving:,.0f}"),
        ]
    cards(totals)


def show_riders(workspace: Workspace, study: Study, demand: Demand, slot: int) -> None:
    buildings, moving = study.campus.buildings, demand.travellers[slot]
    given = buildings["demand"].notna().to_numpy()
    basis = np.select([given, buildings["estimated"]], ["Riders given", "Estimated"], "Given")
    table = pd.DataFrame(
        {
            "name": study.building_names,
            "people": demand.people[slot],
            "moving": moving,
            "willing": 100 * demand.riders[slot] / np.where(given | (moving <= 0), np.nan, moving),
            "riders": demand.riders[slot],
            "basis": "Invented" if study.campus.invented else basis,
        }
    )
    columns = {
        "name": "Building",
        "people": number("People"),
        "moving": number("On the move"),
        "willing": number("Would ride", "%.0f%%"),
        "riders": number("Riders"),
        "basis": "Head count",
    }
    if not demand.follows_people:
        del columns["moving"]
    show_table(table.sort_values("riders", ascending=False), columns, height=320)
    if not demand.from_people:
        st.caption("Riders are as given in the demand column of your buildings file.")
        return
    both_ends = (
        " A ride needs a fence at both ends, so a building counts half of those who leave it "
        "and half of those who arrive."
    )
    note(workspace.settings.demand.willingness.sentence + both_ends * demand.follows_people)
