"""Compare: scenarios side by side, and how the plan responds to other assumptions."""

import streamlit as st

from pages.parts.compare.pair import show_pair
from pages.parts.compare.robustness import show_fairness, show_robustness
from pages.parts.compare.saved import show_saved
from pages.parts.compare.series import show_sweeps, show_trade_off
from pages.state.searching import require_plan
from pages.widgets.shell import open_page

VIEWS = {
    "Side by side": show_pair,
    "All scenarios": show_saved,
    "Cost against service": show_trade_off,
    "Other settings": show_sweeps,
    "Robustness": show_robustness,
    "Fairness": show_fairness,
}

workspace = open_page()
plan = require_plan(workspace)
tabs = st.tabs(list(VIEWS), key="compare_tab", on_change="rerun")
for tab, show in zip(tabs, VIEWS.values(), strict=True):
    if tab.open:
        with tab:
            show(workspace, plan)
