"""Two scenarios against each other."""

from dataclasses import dataclass

import pandas as pd

from fence_core import wording
from fence_core.plan.scenario import Scenario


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


def _fence_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    # An id can come to mean another place when the data changes, so the place must match too.
    both = first.round(6).merge(
        second.round(6), "outer", on=["id", "lon", "lat"], suffixes=("_before", ""), indicator=True
    )
    words = {"both": "kept", "left_only": "removed", "right_only": "added"}
    both["change"] = both["_merge"].astype(str).map(words)
    return both[["id", "lon", "lat", "change", "bikes_before", "bikes"]]


def _building_changes(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    both = second.merge(first, on="id", suffixes=("", "_before"))
    # Under another name, an id is taken to mean another building.
    names = both[["name", "name_before"]]
    both = both[(names == "").any(axis=1) | (both["name"] == both["name_before"])].copy()
    both["before"] = both["served_before"] / both["demand_before"].where(both["demand_before"] > 0)
    both["after"] = both["served"] / both["demand"].where(both["demand"] > 0)
    both["gain"] = ((both["after"] - both["before"]) * both["demand"]).fillna(0.0)
    columns = ["id", "name", "before", "after", "gain", "distance_before", "distance"]
    return both[columns].sort_values("gain", kind="stable")
