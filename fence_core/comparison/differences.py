"""Two scenarios against each other."""

from dataclasses import dataclass

import pandas as pd

from fence_core.plan.figures import Figures
from fence_core.plan.scenario import Scenario
from fence_core.text import formats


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
    old, new = (each.described_settings(currency) for each in (first, second))
    return Differences(
        fences=_fence_changes(first.fences, second.fences),
        buildings=_building_changes(first.buildings, second.buildings),
        settings={label: (old[label], new[label]) for label in old if old[label] != new[label]},
    )


def figure_changes(first: Figures, second: Figures, currency: str) -> dict[str, str]:
    """Signed differences of the figures as shown, labelled as in `wording.describe_figures`."""
    walks = (first.typical_walk, second.typical_walk)
    amounts = {
        "Fences": (second.fences - first.fences, lambda size: f"{size:,}"),
        "Service level": (
            round(formats.points(second.service_level) - formats.points(first.service_level), 1),
            lambda size: f"{size:.1f} points",
        ),
        "Riders served": (round(second.riders_served) - round(first.riders_served), "{:,}".format),
        "Cost": (
            _money_change(first.cost, second.cost),
            lambda size: formats.money(size, currency),
        ),
        "Profit": (
            _money_change(first.profit, second.profit),
            lambda size: formats.money(size, currency),
        ),
        "Typical walk": (
            0 if walks[0] is None or walks[1] is None else round(walks[1]) - round(walks[0]),
            formats.metres,
        ),
        "Bike spaces": (second.bikes - first.bikes, "{:,}".format),
    }
    return {
        label: f"{'+' if change > 0 else '−'}{written(abs(change))}" if change else ""
        for label, (change, written) in amounts.items()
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
