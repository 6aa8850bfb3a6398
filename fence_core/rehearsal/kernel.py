"""The compiled loops over rides.

Place `p` has the walks `walks[p]` to `walks[p + 1]`, nearest first, each to the fence `fence_of`
it. A rider makes a walk if their patience is at least its `beyond`.
"""

from typing import Any

import numpy as np

from fence_core.compiled import cached

# The columns of `outcomes`.
MADE, NO_FENCE, NO_BIKE, NO_SPACE = range(4)
# In place of the walk to its bike, for a ride that never starts.
_FOUND_NO_FENCE, _FOUND_NO_BIKE = -1, -2


@cached
def play_rides(rides: Any, reach: Any, sizes: Any, morning: Any, counts: Any) -> None:
    """Fill the arrays of `counts`, which `Played` describes."""
    places, patience, slots, days = rides
    walks, fence_of, beyond = reach
    outcomes, standing, wanting, used, taken = counts
    stock = morning.copy()
    for day in range(len(days) - 1):
        for fence in range(len(stock)):
            stock[fence] = morning[fence]
        for slot in range(days[day], days[day + 1]):
            for ride in range(slots[slot], slots[slot + 1]):
                origin, destination = places[ride, 0], places[ride, 1]
                walk, last, far_end = walks[origin], walks[origin + 1], walks[destination]
                if (
                    walk == last
                    or far_end == walks[destination + 1]
                    or beyond[walk] > patience[ride, 0]
                    or beyond[far_end] > patience[ride, 1]
                ):
                    outcomes[slot, NO_FENCE] += 1
                    taken[ride, 0] = _FOUND_NO_FENCE
                    continue
                while walk < last and beyond[walk] <= patience[ride, 0]:
                    if stock[fence_of[walk]] > 0:
                        stock[fence_of[walk]] -= 1
                        used[walk] += 1
                        taken[ride, 0] = walk
                        break
                    walk += 1
                else:
                    outcomes[slot, NO_BIKE] += 1
                    wanting[0, origin] += 1
                    taken[ride, 0] = _FOUND_NO_BIKE
            for ride in range(slots[slot], slots[slot + 1]):
                if taken[ride, 0] < 0:
                    continue
                destination = places[ride, 1]
                walk, last = walks[destination], walks[destination + 1]
                while walk < last and beyond[walk] <= patience[ride, 1]:
                    if stock[fence_of[walk]] < sizes[fence_of[walk]]:
                        outcomes[slot, MADE] += 1
                        break
                    walk += 1
                else:
                    walk = walks[destination]
                    outcomes[slot, NO_SPACE] += 1
                    wanting[1, destination] += 1
                stock[fence_of[walk]] += 1
                used[walk] += 1
                taken[ride, 1] = walk
            for fence in range(len(stock)):
                standing[slot, fence] = stock[fence]


@cached
def worth_of_a_bike(
    rides: Any, reach: Any, sizes: Any, standing: Any, taken: Any, spill_costs: Any
) -> Any:
    """The rides that one more bike in each fence's morning stock would save, over all the days.

    Perturbation analysis (Glasserman 1991), backwards through each day: the extra bike stays where
    it is until it changes some rider's choice, and from then on it is wherever that left one more.
    `spill_costs` is what a bike outside the lines costs after each slot, in rides.
    """
    places, patience, slots, days = rides
    walks, fence_of, beyond = reach
    total, worth, later = np.zeros(len(sizes)), np.zeros(len(sizes)), np.zeros(len(sizes))
    stock = sizes.copy()
    for day in range(len(days) - 1):
        for slot in range(days[day + 1] - 1, days[day] - 1, -1):
            for fence in range(len(stock)):
                stock[fence] = standing[slot, fence]
                worth[fence] -= spill_costs[slot] * (stock[fence] >= sizes[fence])
                later[fence] = worth[fence]
            for ride in range(slots[slot + 1] - 1, slots[slot] - 1, -1):
                if taken[ride, 0] < 0:
                    continue
                walk, destination = taken[ride, 1], places[ride, 1]
                fence = fence_of[walk]
                if stock[fence] == sizes[fence]:
                    # This rider took the last space, and would have had to look further.
                    instead = worth[fence_of[walks[destination]]] - 1
                    for other in range(walk + 1, walks[destination + 1]):
                        if beyond[other] > patience[ride, 1]:
                            break
                        if stock[fence_of[other]] < sizes[fence_of[other]]:
                            instead = worth[fence_of[other]]
                            break
                    worth[fence] = instead
                stock[fence] -= 1
            for ride in range(slots[slot + 1] - 1, slots[slot] - 1, -1):
                walk, origin, destination = taken[ride, 0], places[ride, 0], places[ride, 1]
                if walk >= 0:
                    for passed in range(walks[origin], walk):
                        worth[fence_of[passed]] = worth[fence_of[walk]]
                elif walk == _FOUND_NO_BIKE:
                    saved = later[fence_of[walks[destination]]]
                    for other in range(walks[destination], walks[destination + 1]):
                        if beyond[other] > patience[ride, 1]:
                            break
                        if standing[slot, fence_of[other]] < sizes[fence_of[other]]:
                            saved = later[fence_of[other]] + 1
                            break
                    for passed in range(walks[origin], walks[origin + 1]):
                        if beyond[passed] > patience[ride, 0]:
                            break
                        worth[fence_of[passed]] = saved
        for fence in range(len(stock)):
            total[fence] += worth[fence]
            worth[fence] = 0.0
    return total
