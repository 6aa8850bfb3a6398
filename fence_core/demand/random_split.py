"""The published trip model: everyone sets off for the other buildings, in random shares."""

import geopandas as gpd
import numpy as np

from fence_core.arrays import Floats, Ints
from fence_core.demand.interface import ONLY_SLOT, Demand
from fence_core.demand.settings import DemandSettings
from fence_core.demand.trips import RideRates
from fence_core.text.language import tr
from fence_core.timetable.model import Slot, Timetable

SHARE_SPREAD = 0.5
_ROWS_AT_ONCE = 2000


class SplitDemand(Demand):
    model = "split"

    def assumptions(self, settings: DemandSettings) -> list[str]:
        return [
            settings.willingness.sentence,
            tr("Assumed: each building's people travel to the others in random shares."),
        ]


def split_demand(
    buildings: gpd.GeoDataFrame,
    timetable: Timetable | None,
    rates: RideRates,
    settings: DemandSettings,
) -> SplitDemand:
    slots: tuple[Slot, ...] = (ONLY_SLOT,)
    people = buildings["people"].to_numpy()[None]
    if timetable is not None:
        attendance = timetable.count(buildings["id"].tolist())
        slots, people = timetable.slots, _present(buildings, attendance, rates.district)
    rng = np.random.default_rng(settings.seed)
    riders = np.array([split_riders(present, rates, rng) for present in people])
    return SplitDemand(slots, people, people, riders)


def _present(buildings: gpd.GeoDataFrame, attendance: Floats, district: Ints) -> Floats:
    """Those in class are not also at home. A dormitory in the timetable holds those it lists."""
    dormitory = (buildings["kind"] == "dormitory").to_numpy()
    residents = buildings["people"].to_numpy() * dormitory
    beds = np.bincount(district, residents)
    away = np.array([np.bincount(district, slot * ~dormitory) for slot in attendance])
    home = np.divide(beds - away, beds, out=np.zeros_like(away), where=beds > away)
    lived_in = dormitory & ~attendance.any(axis=0)
    return np.where(lived_in, residents * home[:, district], attendance)


def random_shares(zone: Ints, origins: Ints, rng: np.random.Generator) -> Floats:
    """For each origin, the share of its people bound for each zone. Rows sum to 1."""
    destinations = np.tile(np.bincount(zone).astype(float), (len(origins), 1))
    destinations[np.arange(len(origins)), zone[origins]] -= 1
    # A zone's draw is the sum of its buildings' draws, each normal with mean 1.
    draws = np.maximum(rng.normal(destinations, SHARE_SPREAD * np.sqrt(destinations)), 0)
    unlucky = draws.sum(axis=1) == 0
    draws[unlucky] = destinations[unlucky]
    return draws / np.maximum(draws.sum(axis=1, keepdims=True), np.finfo(float).tiny)


def split_riders(people: Floats, rates: RideRates, rng: np.random.Generator) -> Floats:
    """Riders leaving each building in one slot."""
    riders = np.zeros(len(people))
    for campus in rates.campuses:
        zones, zone = np.unique(rates.lengths.zone[campus], return_inverse=True)
        for first in range(0, len(campus), _ROWS_AT_ONCE):
            origins = np.arange(first, min(first + _ROWS_AT_ONCE, len(campus)))
            willing = rates.between_zones[zones[zone[origins]]][:, zones]
            riding = (random_shares(zone, origins, rng) * willing).sum(axis=1)
            riders[campus[origins]] = people[campus[origins]] * riding
    return riders
