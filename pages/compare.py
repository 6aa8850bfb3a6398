"""Compare: scenarios side by side, and how the plan holds under other assumptions."""

from fence_core.text.language import tr
from pages.parts.compare.pair import show_pair
from pages.parts.compare.rides import show_ride_test
from pages.parts.compare.robustness import show_fairness, show_robustness
from pages.parts.compare.saved import show_saved
from pages.parts.compare.series import show_sweeps, show_trade_off
from pages.state.searching import require_plan
from pages.widgets.folds import fold, open_tab
from pages.widgets.scenarios import plan_choice
from pages.widgets.shell import open_page

workspace = open_page()
plan = require_plan(workspace)
view, tab = open_tab(
    "compare",
    {
        "pair": tr("Side by side"),
        "cost": tr("Cost against service"),
        "rides": tr("Test on rides"),
        "weak": tr("Weak spots"),
    },
)
with tab:
    if view == "pair":
        show_pair(workspace, plan)
        fold("saved", tr("All scenarios"), lambda: show_saved(workspace, plan))
    elif view == "cost":
        show_trade_off(workspace, plan)
        fold(
            "sweeps", tr("What if a setting were different?"), lambda: show_sweeps(workspace, plan)
        )
    elif view == "rides":
        show_ride_test(workspace, plan)
    else:
        chosen = plan_choice(workspace, plan)
        show_fairness(chosen)
        fold("draws", tr("What if the riders are off?"), lambda: show_robustness(workspace, chosen))
