"""The mutation: simulated annealing within a region."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fence_core.arrays import Bools, Floats
from fence_core.solver.kernels.bundle import Bundle
from fence_core.solver.kernels.jit import helper, inlined, kernel
from fence_core.solver.kernels.nearest import (
    Nearest,
    add_fence,
    add_riders,
    price_move,
    remove_fence,
    reset,
)
from fence_core.solver.kernels.region import Region, uniform
from fence_core.solver.kernels.tables import Columns, Rows

STEERING_INTERVAL = 32
# Urgency fades at the rate that leaves about this many buildings losing riders at a time.
LACKING_BUILDINGS = 3


@dataclass(frozen=True, eq=False)
class Slacks(Bundle):
    """A layout's slack in each rule, and working arrays of the same length."""

    slack: Floats
    change: Floats
    served: Floats

    @classmethod
    def of(cls, rows: Rows) -> Slacks:
        return cls(*(np.zeros(len(rows.empty_slack)) for _ in range(3)))


class Schedule(NamedTuple):
    """How one run cools, and how it is drawn towards the rules.

    A rule costs `price` per unit of slack given up, plus `stiffness` times half its square.
    Prices drift up while their rule is broken and down otherwise, by `drift` at each steering.
    When the target spares no rider, each building's urgency drifts likewise, by `urging`.
    """

    steps: int
    first_temperature: float
    last_temperature: float
    drift: float
    urging: float
    least_urgency: float
    prices: Floats
    least_prices: Floats
    stiffness: Floats
    units: Floats  # about how much one fence changes each rule's slack


@kernel
def evaluate(
    rows: Rows,
    columns: Columns,
    near: Nearest,
    slacks: Slacks,
    layout: Bools,
) -> float:
    """A layout's objective, with its slack in `slacks`."""
    slots = len(rows.income)
    reset(columns, near, layout)
    for rule in range(slots + 2):
        slacks.served[rule] = 0.0
    for building in range(len(near.first)):
        add_riders(rows, slacks.served, building, near.first_share[building])
    for site in range(len(layout)):
        if layout[site]:
            slacks.served[slots] -= 1
            slacks.served[slots + 1] -= rows.costs[site]
    for rule in range(slots + 2):
        slacks.slack[rule] = rows.empty_slack[rule] + slacks.served[rule]
    return profit(rows, slacks.served)


@inlined
def profit(rows: Rows, change: Floats) -> float:
    """The income less the fixed cost that goes with a change in the rules' slack."""
    total = change[len(rows.income) + 1]
    for slot in range(len(rows.income)):
        total += rows.income[slot] * change[slot]
    return total


@kernel
def anneal(
    rows: Rows,
    columns: Columns,
    near: Nearest,
    slacks: Slacks,
    region: Region,
    schedule: Schedule,
    layout: Bools,
    best: Bools,
    halt: Bools,
) -> None:
    """Walk on from `layout`, which was just evaluated. `best` gets the best feasible one seen."""
    slots, rng = len(rows.income), region.rng
    slack, change = slacks.slack, slacks.change
    count = 0
    for n in range(region.counts[0]):
        if layout[region.sites[n]] and region.movable[region.sites[n]]:
            region.fences[count] = region.sites[n]
            count += 1
    objective = penalty = temperature = 0.0
    lacking = np.int64(-1)
    best_objective = -np.inf
    cooling = schedule.last_temperature / schedule.first_temperature
    for step in range(schedule.steps if region.counts[0] else 0):
        if halt[0]:
            break
        if step % STEERING_INTERVAL == 0:
            temperature = schedule.first_temperature * cooling ** (step / schedule.steps)
            penalty = steer(schedule, slack)
            if schedule.urging:
                lacking = _urge(rows, near, region, schedule)
        place, opening = _propose(rows, columns, near, region, count, lacking)
        closing = region.fences[place] if place >= 0 else -1
        if opening >= 0 and (layout[opening] or not region.movable[opening]):
            continue
        for rule in range(slots + 2):
            change[rule] = 0.0
        _flip(layout, closing, opening)
        relief = price_move(rows, columns, near, closing, opening, change)
        if closing >= 0:
            change[slots] += 1
            change[slots + 1] += rows.costs[closing]
        if opening >= 0:
            change[slots] -= 1
            change[slots + 1] -= rows.costs[opening]
        gain = profit(rows, change)
        new_penalty, feasible = 0.0, True
        for rule in range(slots + 2):
            feasible &= slack[rule] + change[rule] >= 0
            new_penalty += rule_penalty(schedule, rule, slack[rule] + change[rule])
        if feasible and objective + gain > best_objective + 1e-9:
            best_objective = objective + gain
            for site in range(len(layout)):
                best[site] = layout[site]
        loss = (new_penalty - penalty - gain - relief) / temperature
        if loss > 0 and (loss > 12 or uniform(rng) > np.exp(-loss)):
            _flip(layout, closing, opening)
            continue
        objective, penalty = objective + gain, new_penalty
        for rule in range(slots + 2):
            slack[rule] += change[rule]
        if opening >= 0:
            add_fence(columns, near, opening)
            region.fences[count] = opening
            count += 1
        if closing >= 0:
            remove_fence(rows, columns, near, layout, closing)
            count -= 1
            region.fences[place] = region.fences[count]


@inlined
def _flip(layout: Bools, closing: int, opening: int) -> None:
    if closing >= 0:
        layout[closing] = not layout[closing]
    if opening >= 0:
        layout[opening] = not layout[opening]


@inlined
def _propose(
    rows: Rows, columns: Columns, near: Nearest, region: Region, count: int, lacking: int
) -> tuple[int, int]:
    """A place in the list of fences to close and a site to open; either may be -1 for none."""
    rng = region.rng
    kind = uniform(rng)
    anywhere = np.int64(region.sites[int(uniform(rng) * region.counts[0])])
    if lacking >= 0:
        start, end = rows.starts[lacking], rows.starts[lacking + 1]
        anywhere = np.int64(rows.sites[start + int(uniform(rng) * (end - start))])
        kind *= 0.5
    if kind < 0.15 or count == 0:
        return -1, anywhere  # type: ignore[return-value]
    place = int(uniform(rng) * count)
    site = region.fences[place]
    first, length = columns.starts[site], columns.starts[site + 1] - columns.starts[site]
    if kind < 0.2 or length == 0:
        return place, -1
    if kind < 0.27:
        return place, anywhere  # type: ignore[return-value]
    # Most moves shift a fence to a site that is good for a building it serves.
    building = 0
    for _ in range(6):
        building = columns.buildings[first + int(uniform(rng) * length)]
        if near.first[building] == site:
            break
    start, end = rows.starts[building], rows.starts[building + 1]
    rank = uniform(rng)
    if rows.shares[start] > rows.shares[end - 1]:
        rank *= uniform(rng)
    return place, rows.sites[start + int(rank * (end - start))]


@inlined
def rule_penalty(schedule: Schedule, rule: int, slack: float) -> float:
    """The augmented Lagrangian term, less a constant."""
    price, stiffness = schedule.prices[rule], schedule.stiffness[rule]
    slack = min(slack, price / stiffness)
    return slack * (0.5 * stiffness * slack - price)


@helper
def steer(schedule: Schedule, slack: Floats) -> float:
    """Keep the walk near the edge of what is feasible. Returns the penalty at the new prices."""
    feasible = True
    for rule in range(len(slack)):
        feasible &= slack[rule] >= 0
    penalty = 0.0
    for rule in range(len(slack)):
        if slack[rule] < 0:
            step = schedule.drift * (schedule.prices[rule] + schedule.least_prices[rule])
            schedule.prices[rule] += step
        else:
            schedule.prices[rule] /= 1 + schedule.drift * (1.0 if feasible else 0.2)
        penalty += rule_penalty(schedule, rule, slack[rule])
    return penalty


@helper
def _urge(rows: Rows, near: Nearest, region: Region, schedule: Schedule) -> int:
    """Press for the buildings that are losing riders. Returns one of them at random, or -1."""
    chosen, seen = -1, 0
    for n in range(region.counts[2]):
        building = region.reached[n]
        if near.first_share[building] < rows.best_shares[building] - 1e-10:
            near.urgency[building] += schedule.urging * (
                near.urgency[building] + schedule.least_urgency
            )
            seen += 1
            if uniform(region.rng) * seen < 1:
                chosen = building
    fading = 1 - schedule.urging * min(LACKING_BUILDINGS / max(region.counts[2], 1), 0.2)
    for n in range(region.counts[2]):
        near.urgency[region.reached[n]] *= fading
    return chosen
