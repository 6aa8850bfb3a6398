"""Bikes standing at each fence through the day, from the rides that start and end there."""

from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Floats, Ints
from fence_core.demand.interface import Demand
from fence_core.problem.score import Score


def whole_bikes(amount: Floats) -> Ints:
    """Round up, but not for the last digits of a sum."""
    return np.ceil(np.asarray(amount) - 1e-6).astype(int)


@dataclass(frozen=True, eq=False)
class Occupancy:
    """`bikes` is slots by fences, after each slot's rides. Every day starts from `morning`."""

    days: tuple[str, ...]
    morning: Ints
    bikes: Floats

    @property
    def peak(self) -> Ints:
        return np.maximum(self.morning, whole_bikes(self.bikes.max(axis=0)))

    @property
    def fleet(self) -> int:
        return int(self.morning.sum())

    @property
    def moved_overnight(self) -> dict[str, int]:
        """Per day, the bikes to carry back to restore the morning stock."""
        last_slot = {day: slot for slot, day in enumerate(self.days)}
        return {
            day: round(float(np.maximum(self.bikes[slot] - self.morning, 0).sum()))
            for day, slot in last_slot.items()
        }


def track_bikes(days: tuple[str, ...], departures: Floats, arrivals: Floats) -> Occupancy:
    """From slots-by-fences rides. At a bell everyone sets off before anyone arrives."""
    change = np.zeros_like(departures)
    for day in set(days):
        today = np.array(days) == day
        change[today] = np.cumsum((arrivals - departures)[today], axis=0)
    morning = whole_bikes(np.maximum((arrivals - change).max(axis=0), 0))
    return Occupancy(days, morning, np.maximum(morning + change, 0))


def standing_bikes(demand: Demand, week: Score, sites: Ints) -> Occupancy | None:
    """`week` scores the fences `sites` in every slot. None unless the demand has flows."""
    if not demand.knows_both_ends:
        return None
    used = week.assignment
    fence_of = np.zeros(sites.max(initial=0) + 1, dtype=int)
    fence_of[sites] = np.arange(len(sites))
    rides = np.zeros((2, len(demand.slots), len(sites)))
    for slot in range(len(demand.slots)):
        rows = (used.slot == slot) & (used.riders > 0)
        building, riders, wanted = used.building[rows], used.riders[rows], demand.riders[slot]
        served = np.bincount(building, riders, minlength=len(wanted))
        kept = np.divide(served, wanted, out=np.zeros(len(wanted)), where=wanted > 0)
        for end, per_building in enumerate(demand.rides(slot, kept)):
            at_fence = per_building[building] * riders / served[building]
            np.add.at(rides[end, slot], fence_of[used.site[rows]], at_fence)
    return track_bikes(tuple(slot.day for slot in demand.slots), rides[0], rides[1])
