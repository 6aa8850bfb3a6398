"""Bikes standing at each fence through the day, from the rides that start and end there."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fence_core.arrays import Floats, Ints
from fence_core.demand.interface import Demand
from fence_core.demand.stock import daily_stock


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
    """From slots-by-fences rides."""
    least, change = daily_stock(days, departures, arrivals)
    morning = whole_bikes(least)
    return Occupancy(days, morning, np.maximum(morning + change, 0))


def standing_bikes(demand: Demand, usage: sparse.csr_array) -> Occupancy:
    """Replay the week. `usage` is the share of each point's riders who use each fence."""
    kept = usage.sum(axis=1)
    rides = np.array([demand.rides(slot, kept) for slot in range(len(demand.slots))])
    rides = np.divide(rides, kept, out=np.zeros_like(rides), where=kept > 0)
    days = tuple(slot.day for slot in demand.slots)
    return track_bikes(days, rides[:, 0] @ usage, rides[:, 1] @ usage)
