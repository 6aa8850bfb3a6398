"""Bikes standing at each place through the day, from the rides that start and end there."""

from collections.abc import Sequence

import numpy as np

from fence_core.arrays import Floats


def daily_stock(days: Sequence[str], departures: Floats, arrivals: Floats) -> tuple[Floats, Floats]:
    """The least morning stock that never runs out, and the change since morning after each slot.

    Rides are slots by places. In a slot everyone sets off before anyone arrives, and bikes are
    moved back only overnight.
    """
    change = np.zeros_like(departures)
    for day in set(days):
        today = np.array(days) == day
        change[today] = np.cumsum((arrivals - departures)[today], axis=0)
    return (arrivals - change).max(axis=0, initial=0), change
