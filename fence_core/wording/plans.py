"""Names that moved to `fence_core.wording`, until their callers follow."""

import math
from typing import Any

from fence_core import wording
from fence_core.plan.figures import Figures
from fence_core.text.formats import DEFAULT_CURRENCY, money
from fence_core.wording.figures import FIGURE_LABELS as FIGURE_LABELS
from fence_core.wording.settings import SETTING_LABELS as SETTING_LABELS

CURRENT_PLAN, TODAYS_PARKING, WHOLE_WEEK = "Current plan", "Today's parking", "Whole week"


def gap_words(profit: float, best: float, currency: str = DEFAULT_CURRENCY) -> str:
    shortfall = max(0.0, best - profit)
    if best == 0 or profit * best < 0:
        return money(shortfall, currency)
    return f"{math.ceil(shortfall / abs(best) * 1e4 - 1e-6) / 100:.2f}%"


def describe_figures(figures: Figures, currency: str = DEFAULT_CURRENCY) -> dict[str, str]:
    described = {"profit": money(figures.profit, currency)}
    described |= wording.describe_figures(figures, currency)
    keys = ["fences", "service_level", "riders_served", "cost", "profit", "typical_walk", "bikes"]
    return {key: described[key] for key in keys}


def __getattr__(name: str) -> Any:
    return getattr(wording, name)
