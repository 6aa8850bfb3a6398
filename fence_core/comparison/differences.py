"""Two scenarios against each other."""

from dataclasses import dataclass

import pandas as pd

from fence_core.plan.figures import Figures
from fence_core.plan.scenario import Scenario
from fence_core.text import formats
from fence_core.wording import plans as wording


@dataclass(frozen=True, eq=False)
class Differences:
    """From a first scenario to a second.

    `fences` has a `change` of kept, added or removed. `buildings` has the share served `before`
    and `after`, and `gain`: the riders served in the second, less those that the first's share
    would have served of the same demand. `settings` holds only those that differ.
    """

    fences: pd.DataFrame
    buildings: pd.DataFrame
    settings: dict[str, tuple[str, str]]


def differences(first: Scenario, second: Scenario, currency: str) -> Differences:
    old, new = (wording.describe_scenario(each, currency) for each in (first, second))
    return Differences(
        fences=_fence_changes(first.fences, second.fences),
        buildings=_building_changes(first.buildings, second.buildings),
        settings={key: (old[key], new[key]) for key in old if old[key] != new[key]},
    )


def figure_changes(first: Figures, second: Figures, currency: str) -> dict[str, str]:
    """Signed differences of the figures as shown, keyed as in `wording.describe_figures`."""
    walks = (first.typical_walk, second.typical_walk)
    amounts = {
        "fences": (second.fences - first.fences, lambda size: f"{size:,}"),
        "service_level": (
            round(formats.points(second.service_level) - formats.points(first.service_level), 1),
            lambda size: f"{size:.1f} points",
        ),
        "riders_served": (round(second.riders_served) - round(first.riders_served), "{:,}".format),
        "cost": (
            _money_change(first.cost, second.cost),
            lambda size: formats.money(size, currency),
        ),
        "profit": (
            _money_change(first.profit, second.profit),
            lambda size: formats.money(size, currency),
        ),
        "typical_walk": (
            0 if walks[0] is None or walks[1] is None else round(walks[1]) - round(walks[0]),
            formats.metres,
        ),
        "bikes": (second.bikes - first.bikes, "{:,}".format),
    }
    return {
        key: f"{'+' if change > 0 else '−'}{written(abs(change))}" if change else ""
        for key, (change, written) in amounts.items()
    }


def _money_change(before: float, after: float) -> float:
    return round(formats.rounded_money(after) - formats.rounded_money(before), 2)


def _fence_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    # An id can come to mean another place when the data changes, so the place must match too.
    both = first.round(6).merge(
        second.round(6), "outer", on=["id", "lon", "lat"], suffixes=("_before", ""), indicator=True
    )
    words = {"both": "kept", "left_only": "removed", "right_only": "added"}
    both["change"] = both["_merge"].astype(str).map(words)
    return both[["id", "lon", "lat", "change", "bikes_before", "bikes"]]


def _building_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    both = second.merge(first, on=["id", "name"], suffixes=("", "_before"))
    both["before"] = both["served_before"] / both["demand_before"].where(both["demand_before"] > 0)
    both["after"] = both["served"] / both["demand"].where(both["demand"] > 0)
    both["gain"] = ((both["after"] - both["before"]) * both["demand"]).fillna(0.0)
    columns = ["id", "name", "before", "after", "gain", "distance_before", "distance"]
    return both[columns].sort_values("gain", kind="stable")
