"""Riders as the planner's buildings file gives them."""

import geopandas as gpd

from fence_core.demand.interface import ONLY_SLOT, Demand
from fence_core.demand.settings import DemandSettings


class GivenDemand(Demand):
    model = "given"
    from_people = False

    def assumptions(self, settings: DemandSettings) -> list[str]:
        return []


def given_demand(buildings: gpd.GeoDataFrame) -> GivenDemand:
    people = buildings["people"].to_numpy()[None]
    return GivenDemand((ONLY_SLOT,), people, people, buildings["demand"].to_numpy()[None])
