"""Timetable flows: riders from the moves between one slot and the next."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from fence_core.arrays import Floats
from fence_core.demand.bells import day_of_flows, homes_for
from fence_core.demand.interface import Demand
from fence_core.demand.settings import DemandSettings
from fence_core.demand.trips import Move, RideRates, travellers
from fence_core.timetable.model import Slot, Timetable


@dataclass(frozen=True, eq=False)
class FlowDemand(Demand):
    """`moves` holds each slot's moves, and is empty unless they explain all of the demand."""

    model = "flows"
    follows_people = True

    moves: tuple[tuple[Move, ...], ...]
    rates: RideRates

    @property
    def knows_both_ends(self) -> bool:
        return bool(self.moves)

    def rides(self, slot: int, kept: Floats | None = None) -> tuple[Floats, Floats]:
        return self.rates.rides(self.moves[slot], kept)

    def main_flows(self, slot: int, most: int = 15) -> pd.DataFrame:
        if not self.moves:
            return super().main_flows(slot)
        moves, zone = self.moves[slot], self.rates.lengths.zone
        departures, arrivals = self.rates.rides(moves)
        # Only the busiest ends can carry the largest flows, which keeps a city's table small.
        starts, ends = np.argsort(-departures)[:300], np.argsort(-arrivals)[:300]
        riders = np.zeros((len(starts), len(ends)))
        for move in moves:
            riders += np.outer(move.leaving[starts], move.heading[ends])
        riders *= self.rates.between_zones[np.ix_(zone[starts], zone[ends])]
        riders[starts[:, None] == ends] = 0
        top = np.unravel_index(np.argsort(-riders, axis=None)[:most], riders.shape)
        found = [(starts[a], ends[b], riders[a, b]) for a, b in zip(*top, strict=True)]
        flows = pd.DataFrame(found, columns=["origin", "destination", "riders"])
        return flows[flows["riders"] > 0]

    def with_given(self, given: Floats) -> Demand:
        known = ~np.isnan(given)
        return Demand.with_given(replace(self, moves=()) if known.any() else self, given)

    def assumptions(self, settings: DemandSettings) -> list[str]:
        return [
            settings.willingness.sentence,
            f"Trips follow the timetable. Assumed: after class {settings.go_home:.0%} go home, "
            f"{settings.stay:.0%} stay and {settings.go_elsewhere:.0%} go elsewhere.",
        ]


def flow_demand(
    buildings: gpd.GeoDataFrame, timetable: Timetable, rates: RideRates, settings: DemandSettings
) -> FlowDemand:
    ids, kind, heads = buildings["id"].tolist(), buildings["kind"], buildings["people"].to_numpy()
    dormitory, gate = (kind == "dormitory").to_numpy(), (kind == "gate").to_numpy()
    # People listed in a dormitory are at home, not in class.
    attendance = timetable.count(ids) * ~dormitory
    continuing = timetable.count(ids, "continuing") * ~dormitory
    homes = homes_for(heads * dormitory, gate, attendance.sum(axis=1).max())
    appeal = heads * ~dormitory * (kind != "teaching").to_numpy()
    rng = np.random.default_rng(settings.seed)

    slots, bells = [], []
    for day in dict.fromkeys(slot.day for slot in timetable.slots):
        rows = [number for number, slot in enumerate(timetable.slots) if slot.day == day]
        bells += day_of_flows(homes, attendance[rows], continuing[rows], appeal, settings, rng)
        slots += [timetable.slots[row] for row in rows]
        slots.append(Slot.going_home(day, slots[-1].weight))
    return FlowDemand(
        slots=tuple(slots),
        people=np.array([bell.present[:-1] for bell in bells]),
        travellers=np.array([travellers(bell.moves, len(ids)) for bell in bells]),
        riders=np.array([np.mean(rates.rides(bell.moves), axis=0) for bell in bells]),
        moves=tuple(bell.moves for bell in bells),
        rates=rates,
    )
