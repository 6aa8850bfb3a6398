"""Riders per building and slot, from head counts, the timetable and a trip model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from fence_core.arrays import Floats
from fence_core.demand.flows import day_of_flows, homes_for
from fence_core.demand.random_split import split_riders
from fence_core.demand.settings import DemandSettings
from fence_core.demand.trips import Move, RideRates, travellers
from fence_core.distances.pairs import TripLengths
from fence_core.errors import InputError
from fence_core.timetable.model import Slot, Timetable

ONLY_SLOT = Slot("Busy time", "Any day", "Busy time")
HOME_PERIOD = "home time"
_NEGLIGIBLE_RIDERS = 1e-9


@dataclass(frozen=True, eq=False)
class Demand:
    """Slots-by-buildings arrays. `model` is "flows", "split" or "given".

    `moves` holds each slot's moves, and is empty unless the flows explain all of the demand.
    """

    slots: tuple[Slot, ...]
    people: Floats
    travellers: Floats
    riders: Floats
    model: str
    moves: tuple[tuple[Move, ...], ...] = ()
    rates: RideRates | None = None

    @property
    def names(self) -> list[str]:
        return [slot.name for slot in self.slots]

    def index(self, name: str | None) -> int:
        """The number of the named slot; of the busiest one for None."""
        if name is None:
            return int(self.riders.sum(axis=1).argmax())
        for number, slot in enumerate(self.slots):
            if slot.name.casefold() == name.strip().casefold():
                return number
        raise InputError(f"There is no slot {name!r}. Choose from: {', '.join(self.names)}.")

    def main_flows(self, slot: int, most: int = 15) -> pd.DataFrame:
        """The largest rides of a slot: origin and destination (building numbers), and riders."""
        found = []
        if self.moves and self.rates is not None:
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


def estimate_demand(
    buildings: gpd.GeoDataFrame,
    timetable: Timetable | None,
    trip_lengths: Callable[[], TripLengths],
    settings: DemandSettings,
) -> Demand:
    """A building's own `demand`, where it has one, is used as given in every slot."""
    given = buildings["demand"].to_numpy()
    known = ~np.isnan(given)
    if known.all():
        people = buildings["people"].to_numpy()[None]
        return Demand((ONLY_SLOT,), people, people, given[None], "given")
    rates = RideRates(trip_lengths(), settings.willingness)
    if timetable is not None and settings.model == "flows":
        demand = _by_flows(buildings, timetable, rates, settings)
    else:
        demand = _by_split(buildings, timetable, rates, settings)
    riders = np.where(demand.riders > _NEGLIGIBLE_RIDERS, demand.riders, 0.0)
    moves = () if known.any() else demand.moves
    return replace(demand, riders=np.where(known, given, riders), moves=moves)


def _by_split(
    buildings: gpd.GeoDataFrame,
    timetable: Timetable | None,
    rates: RideRates,
    settings: DemandSettings,
) -> Demand:
    slots: tuple[Slot, ...] = (ONLY_SLOT,)
    people = buildings["people"].to_numpy()[None]
    if timetable is not None:
        attendance = timetable.count(buildings["id"].tolist())
        lived_in = (buildings["kind"] == "dormitory").to_numpy() & ~attendance.any(axis=0)
        slots, people = timetable.slots, np.where(lived_in, people, attendance)
    rng = np.random.default_rng(settings.seed)
    riders = np.array([split_riders(present, rates, rng) for present in people])
    return Demand(slots, people, people, riders, "split")


def _by_flows(
    buildings: gpd.GeoDataFrame, timetable: Timetable, rates: RideRates, settings: DemandSettings
) -> Demand:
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
        slots.append(Slot(f"{day} {HOME_PERIOD}".strip(), day, HOME_PERIOD, slots[-1].weight))
    return Demand(
        slots=tuple(slots),
        people=np.array([bell.present[:-1] for bell in bells]),
        travellers=np.array([travellers(bell.moves, len(ids)) for bell in bells]),
        riders=np.array([np.mean(rates.rides(bell.moves), axis=0) for bell in bells]),
        model="flows",
        moves=tuple(bell.moves for bell in bells),
        rates=rates,
    )
