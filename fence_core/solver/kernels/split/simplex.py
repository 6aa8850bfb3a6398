"""The dual simplex method, with long steps, on a region's assignment LP.

Its objective only falls, so a move that cannot be accepted is given up after a pivot or two.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Floats, Ints
from fence_core.solver.kernels.bundle import Bundle
from fence_core.solver.kernels.jit import helper, inlined, wide
from fence_core.solver.kernels.split.basis import (
    BUILDINGS,
    CLOSING,
    ROWS,
    SLOTS,
    Basis,
    Lp,
    arc_value,
    note_shift,
    swap_key,
)
from fence_core.solver.kernels.tables import integers

FEASIBLE, ZERO = 1e-9, 1e-13
SMALLEST_PIVOT, LARGEST_PIVOT = 1e-6, 1e11


@dataclass(frozen=True, eq=False)
class Ray(Bundle):
    """One step of the prices, and the kinks ahead. A kink is a building's, or row r's as -1 - r."""

    direction: Floats  # by row
    trends: Floats  # by building: of its worth
    column: Floats  # by place
    tied_shares: Floats  # by building
    kinks: Ints
    times: Floats
    rises: Floats  # in the slope, on passing the kink
    arcs: Ints  # that takes over there

    @classmethod
    def sized(cls, buildings: int, rows: int) -> Ray:
        most = buildings + rows
        return cls(
            direction=np.zeros(rows),
            trends=np.zeros(buildings),
            column=np.zeros(rows),
            tied_shares=np.zeros(buildings),
            kinks=integers(most),
            times=np.zeros(most),
            rises=np.zeros(most),
            arcs=integers(most),
        )


@helper
def optimise(lp: Lp, basis: Basis, ray: Ray, value: float, floor: float, first: int) -> float:
    """From a dual feasible basis worth `value` to the optimum; minus infinity if below `floor`.

    It is also minus infinity, with the basis spoilt, if rounding errors take over.
    `first`, unless -1, is the place of a row whose price must fall before anything else.
    """
    for _ in range(50 + 10 * lp.counts[ROWS]):
        if not value >= floor:
            break
        _follow(lp, basis, basis.values)
        place, bound, sign = _leaving(lp, basis, ray, first)
        if place < 0:
            return value
        first = -1
        slope = sign * (basis.values[place] - bound)
        count = _aim(lp, basis, ray, place, sign)
        if basis.owners[place] < 0:
            row = basis.members[place]
            basis.places[row] = -1
            basis.pieces[row] += sign < 0
            ray.kinks[count] = -1 - row
            _next_kink(lp, basis, ray, count)
            count += 1
        time, kink = 0.0, wide(0)
        while True:
            for n in range(count):
                if ray.times[n] < ray.times[kink]:
                    kink = n
            if count == 0 or not ray.times[kink] < np.inf:
                return -np.inf
            value += slope * max(ray.times[kink] - time, 0.0)
            if not value >= floor:
                return -np.inf
            time = max(time, ray.times[kink])
            slope += ray.rises[kink]
            if not slope < -FEASIBLE or not _pass(lp, basis, ray, kink):
                break
        for row in range(lp.counts[ROWS]):
            basis.prices[row] += time * ray.direction[row]
        for building in range(lp.counts[BUILDINGS]):
            basis.worths[building] += time * ray.trends[building]
        if not _pivot(lp, basis, ray, place, bound, kink):
            break
    return -np.inf


@helper
def _follow(lp: Lp, basis: Basis, values: Floats) -> None:
    """Add the inverse times what is pending to `values`."""
    rows = lp.counts[ROWS]
    for row in range(1, rows):
        change = lp.pending[row]
        if change != 0:
            lp.pending[row] = 0.0
            for place in range(rows):
                values[place] += change * basis.inverse[row, place]


@inlined
def _leaving(lp: Lp, basis: Basis, ray: Ray, first: int) -> tuple[int, float, float]:
    """The place furthest out of bounds, its bound, and 1 if it is below that or -1 if above."""
    if first >= 0:
        row = basis.members[first]
        return first, lp.edges[row, basis.pieces[row]], 1.0
    chosen, overdrawn, worst, bound, sign = -1, wide(-1), FEASIBLE, 0.0, 1.0
    for place in range(1, lp.counts[ROWS]):
        if basis.owners[place] >= 0:
            ray.tied_shares[basis.owners[place]] = 0.0
    for place in range(1, lp.counts[ROWS]):
        owner, member, value = basis.owners[place], basis.members[place], basis.values[place]
        if owner < 0:
            low = lp.edges[member, basis.pieces[member]]
            high = lp.edges[member, basis.pieces[member] + 1]
            if low - value > worst:
                chosen, worst, bound, sign = place, low - value, low, 1.0
            elif value - high > worst:
                chosen, worst, bound, sign = place, value - high, high, -1.0
            continue
        if lp.arc_rows[member] == lp.counts[CLOSING] > 0:
            return place, 0.0, 1.0 if value < -FEASIBLE else -1.0
        ray.tied_shares[owner] += value
        if -value * lp.bikes[owner] > worst:
            chosen, worst, bound, sign = place, -value * lp.bikes[owner], 0.0, 1.0
    for place in range(1, lp.counts[ROWS]):
        owner = basis.owners[place]
        if owner >= 0 and (ray.tied_shares[owner] - 1) * lp.bikes[owner] > worst:
            overdrawn, worst = owner, (ray.tied_shares[owner] - 1) * lp.bikes[owner]
    if overdrawn >= 0:
        return swap_key(lp, basis, overdrawn), 0.0, 1.0
    return chosen, bound, sign


@inlined
def _aim(lp: Lp, basis: Basis, ray: Ray, place: int, sign: float) -> int:
    """Set the direction that frees a place, and list the first kink of each row and building."""
    count = wide(0)
    for row in range(lp.counts[ROWS]):
        step = sign * basis.inverse[row, place]
        ray.direction[row] = step if abs(step) > ZERO else 0.0
        if basis.places[row] < 0 and abs(step) > SMALLEST_PIVOT:
            ray.kinks[count] = -1 - row
            _next_kink(lp, basis, ray, count)
            count += 1
    for building in range(lp.counts[BUILDINGS]):
        ray.trends[building] = 0.0
    for slot in range(lp.counts[SLOTS]):
        step = ray.direction[slot + 1]
        if step != 0:
            for building in range(lp.counts[BUILDINGS]):
                ray.trends[building] += step * lp.riders[building, slot]
    for building in range(lp.counts[BUILDINGS]):
        count += _overtake(lp, basis, ray, building, count)
    return count


@inlined
def _overtake(lp: Lp, basis: Basis, ray: Ray, building: int, n: int) -> bool:
    """Note as kink `n` when another arc first overtakes a building's key, if any ever does."""
    key, bikes, trend = basis.keys[building], lp.bikes[building], ray.trends[building]
    slope = lp.arc_shares[key] * (trend - bikes * ray.direction[lp.arc_rows[key]])
    soonest = np.inf
    for arc in range(np.uint32(lp.firsts[building]), np.uint32(lp.ends[building])):
        row = np.uint32(lp.arc_rows[arc])
        rise = lp.arc_shares[arc] * (trend - bikes * ray.direction[row]) - slope
        if rise > SMALLEST_PIVOT and not row == lp.counts[CLOSING] > 0:
            lead = arc_value(lp, basis, building, key) - arc_value(lp, basis, building, arc)
            # The trace that is added makes the largest pivot win a tie.
            time = (lead + 1e-12 * (abs(basis.worths[building]) + 1e-3)) / rise
            if time < soonest:
                soonest = time
                ray.kinks[n], ray.rises[n], ray.arcs[n] = building, rise, arc
    ray.times[n] = soonest
    return soonest < np.inf


@inlined
def _next_kink(lp: Lp, basis: Basis, ray: Ray, n: int) -> None:
    """When a row's price next meets the slope of one of its pieces."""
    row = -1 - ray.kinks[n]
    step = ray.direction[row]
    piece = basis.pieces[row] - (step < 0)
    ray.times[n] = (lp.slopes[row, piece] - basis.prices[row]) / step
    ray.rises[n] = abs(step) * (lp.edges[row, piece + 1] - lp.edges[row, piece])
    ray.arcs[n] = piece


@inlined
def _pass(lp: Lp, basis: Basis, ray: Ray, n: int) -> bool:
    """Step over a kink without a pivot, which a building with ties cannot do."""
    who = wide(ray.kinks[n])
    if who < 0:
        row = -1 - who
        lp.pending[row] -= lp.edges[row, basis.pieces[row]]
        basis.pieces[row] += 1 if ray.direction[row] > 0 else -1
        lp.pending[row] += lp.edges[row, basis.pieces[row]]
        _next_kink(lp, basis, ray, n)
    elif basis.ties[who]:
        return False
    else:
        note_shift(lp, who, wide(basis.keys[who]), wide(ray.arcs[n]))
        basis.keys[who] = ray.arcs[n]
        _overtake(lp, basis, ray, who, n)
    return True


@inlined
def _pivot(lp: Lp, basis: Basis, ray: Ray, place: int, bound: float, kink: int) -> bool:
    """Let the kink's arc or row take the place. Returns False if the basis would be singular."""
    rows, who, column = lp.counts[ROWS], wide(ray.kinks[kink]), ray.column
    _follow(lp, basis, basis.values)
    if basis.owners[place] >= 0:
        basis.ties[basis.owners[place]] -= 1
    start = 0.0
    if who >= 0:
        note_shift(lp, who, wide(ray.arcs[kink]), wide(basis.keys[who]))
        basis.owners[place], basis.members[place] = who, ray.arcs[kink]
        basis.ties[who] += 1
    else:
        row = -1 - who
        lp.pending[row], start = -1.0, lp.edges[row, basis.pieces[row]]
        basis.owners[place], basis.members[place] = -1, row
        basis.places[row], basis.pieces[row] = place, ray.arcs[kink]
    for other in range(rows):
        column[other] = 0.0
    _follow(lp, basis, column)
    if not 0.5 * SMALLEST_PIVOT < abs(column[place]) < LARGEST_PIVOT:
        return False
    scale = 1 / column[place]
    amount = (basis.values[place] - bound) * scale
    for other in range(rows):
        basis.values[other] -= amount * column[other]
    basis.values[place] = start + amount
    for row in range(rows):
        factor = 0.0
        if ray.direction[row] != 0:
            factor, lp.touched[row] = basis.inverse[row, place] * scale, True
            for other in range(rows):
                basis.inverse[row, other] -= factor * column[other]
        basis.inverse[row, place] = factor
    return True
