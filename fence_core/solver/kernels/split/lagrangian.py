"""The Lagrangian relaxation where riders split: each site packs a knapsack with the offers.

Cuts have prices too. A cut charges for each bike on its pairs, and pays its sites for opening.
Most steps look only at the pairs that were nearly used in the last complete step, and only
complete steps give a bound.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Bools, Floats, Ints
from fence_core.solver.kernels.bundle import Bundle
from fence_core.solver.kernels.jit import embedded, inlined, kernel, wide
from fence_core.solver.kernels.lagrangian import Descent, Dual, push_offer, take_step
from fence_core.solver.kernels.tables import Columns, Rows, flags, integers

COMPLETE_EVERY = 20
# A building that needs no space counts as this many bikes, and every site has room for those.
NO_BIKES, SPARE_ROOM = 1e-15, 1e-9


@dataclass(frozen=True, eq=False)
class CutTables(Bundle):
    """Cut c: bikes on its pairs <= `limits[c]` + the `allowances` of its open sites."""

    pair_starts: Ints
    pair_cuts: Ints
    site_starts: Ints
    site_cuts: Ints
    allowances: Floats
    limits: Floats


@dataclass(frozen=True, eq=False)
class Packing(Bundle):
    """Working arrays. `sent` ends as each pair's mean share over the later steps."""

    likely: Columns
    awake: Bools
    sent: Floats
    worths: Floats  # by building
    keeps: Floats
    uses: Floats
    losses: Floats
    entries: Ints  # of the offers to one site
    rates: Floats  # what each pays for a bike
    bikes: Floats
    undecided: Ints

    @classmethod
    def of(cls, rows: Rows) -> Packing:
        n, m, pairs = len(rows.floors), len(rows.costs), len(rows.sites)
        starts = np.zeros(m + 1, dtype=np.int64)
        return cls(
            likely=Columns(starts, integers(pairs), np.zeros(pairs), integers(pairs)),
            awake=flags(m),
            sent=np.zeros(pairs),
            worths=np.zeros(n),
            keeps=np.zeros(n),
            uses=np.zeros(n),
            losses=np.zeros(n),
            entries=integers(n),
            rates=np.zeros(n),
            bikes=np.zeros(n),
            undecided=integers(n),
        )


@kernel
def descend_split(
    rows: Rows,
    columns: Columns,
    cuts: CutTables,
    dual: Dual,
    best: Dual,
    work: Descent,
    packing: Packing,
    scales: Floats,
    steps: int,
    first_rate: float,
    last_rate: float,
    halt: Bools,
) -> float:
    """Returns the lowest bound met, with its point in `best`."""
    bound, values = np.inf, dual.values
    first_cut = len(rows.empty_slack) + len(rows.floors)
    unsettled = steps // 3
    for step in range(steps):
        if halt[0]:
            break
        rate = first_rate * (last_rate / first_rate) ** (step / steps)
        every = COMPLETE_EVERY if rate < 0.05 else COMPLETE_EVERY // 2
        complete = step % every == 0 or step == steps - 1
        weight = 1 / (steps - unsettled) if step >= unsettled else 0.0
        value = _make_offers(rows, dual, work, packing)
        for cut in range(len(cuts.limits)):
            value += values[first_cut + cut] * cuts.limits[cut]
            work.push[first_cut + cut] = -cuts.limits[cut]
        source, margin = (columns, 5 * rate + 0.02) if complete else (packing.likely, -1.0)
        value += _pack_sites(rows, source, cuts, dual, work, packing, margin, weight)
        for building in range(len(rows.floors)):
            push_offer(rows, dual, work, building, packing.uses[building], packing.losses[building])
        if complete and value < bound:
            bound = value
            for n in range(len(values)):
                best.values[n] = values[n]
            for site in range(len(rows.costs)):
                best.profits[site] = dual.profits[site]
        take_step(rows, values, work, scales, rate, step)
    return bound


@inlined
def _make_offers(rows: Rows, dual: Dual, work: Descent, packing: Packing) -> float:
    """Returns what the rules and the buildings add to the bound."""
    value, rules = 0.0, len(rows.empty_slack)
    for rule in range(rules):
        work.push[rule] = -rows.empty_slack[rule]
        value += dual.values[rule] * rows.empty_slack[rule]
    for building in range(len(rows.floors)):
        packing.worths[building] = rows.takings[building]
    for slot in range(len(rows.income)):
        if dual.values[slot] > 0:
            for building in range(len(rows.floors)):
                packing.worths[building] += dual.values[slot] * rows.demand[building, slot]
    for building in range(len(rows.floors)):
        n, worth, top = rules + building, packing.worths[building], rows.best_shares[building]
        work.ceilings[n] = worth * (top - rows.floors[building])
        packing.keeps[building] = worth * top - min(dual.values[n], work.ceilings[n])
        packing.uses[building] = packing.losses[building] = 0.0
        value += packing.keeps[building]
    return value


@embedded
def _pack_sites(
    rows: Rows,
    source: Columns,
    cuts: CutTables,
    dual: Dual,
    work: Descent,
    packing: Packing,
    margin: float,
    weight: float,
) -> float:
    """The profit of the sites that open. A `margin` above 0 also lists the likely pairs anew."""
    slots, first_cut = len(rows.income), len(rows.empty_slack) + len(rows.floors)
    prices, likely, total, listed = dual.values[first_cut:], packing.likely, 0.0, 0
    for site in range(len(rows.costs)):
        if margin < 0 and not packing.awake[site]:
            continue
        cost = rows.costs[site] * (1 + dual.values[slots + 1]) + dual.values[slots]
        profit, count = -cost, wide(0)
        for n in range(cuts.site_starts[site], cuts.site_starts[site + 1]):
            profit += prices[cuts.site_cuts[n]] * cuts.allowances[n]
        first, last = np.uint64(source.starts[site]), np.uint64(source.starts[site + 1])
        for entry in range(first, last):
            building, share = np.uint32(source.buildings[entry]), source.shares[entry]
            left = packing.worths[building] * share - packing.keeps[building]
            if left > 0:
                bikes = max(rows.bikes[building] * share, NO_BIKES)
                rate = left / bikes - _charge(cuts, prices, source.pairs[entry])
                packing.entries[count], packing.rates[count] = entry, rate
                packing.bikes[count] = bikes
                count += rate > 0
        gain, threshold, part = _knapsack(rows, packing, count, rows.space[site] + SPARE_ROOM)
        profit = dual.profits[site] = profit + gain
        if margin > 0:
            packing.awake[site] = rows.forced[site] or profit >= -margin * (cost + 0.3 * gain)
            for entry in range(first, last if packing.awake[site] else first):
                building, share = source.buildings[entry], source.shares[entry]
                worth = packing.worths[building] * share
                left = worth * (1 + margin) - packing.keeps[building]
                if left > (1 - margin) * threshold * rows.bikes[building] * share:
                    likely.buildings[listed], likely.shares[listed] = building, share
                    likely.pairs[listed] = source.pairs[entry]
                    listed += 1
            likely.starts[site + 1] = listed
        if profit <= 0 and not rows.forced[site]:
            continue
        total += profit
        work.usage[site] += weight
        work.push[slots] += 1
        work.push[slots + 1] += rows.costs[site]
        for n in range(cuts.site_starts[site], cuts.site_starts[site + 1]):
            work.push[first_cut + cuts.site_cuts[n]] -= cuts.allowances[n]
        for item in range(count):
            if packing.rates[item] >= threshold:
                taken = 1.0 if packing.rates[item] > threshold else part
                entry = packing.entries[item]
                building, pair = source.buildings[entry], source.pairs[entry]
                packing.uses[building] += taken
                lost = rows.best_shares[building] - source.shares[entry]
                packing.losses[building] += taken * lost
                packing.sent[pair] += weight * taken
                for n in range(cuts.pair_starts[pair], cuts.pair_starts[pair + 1]):
                    work.push[first_cut + cuts.pair_cuts[n]] += taken * packing.bikes[item]
    return total


@inlined
def _charge(cuts: CutTables, prices: Floats, pair: int) -> float:
    charge = 0.0
    for n in range(np.uint32(cuts.pair_starts[pair]), np.uint32(cuts.pair_starts[pair + 1])):
        charge += prices[np.uint32(cuts.pair_cuts[n])]
    return charge


@inlined
def _knapsack(rows: Rows, packing: Packing, count: int, room: float) -> tuple[float, float, float]:
    """The most that a site gains, the lowest rate that it accepts, and the part taken at that rate.

    Each straight piece of the size cost is tried in turn, so the cost need not be convex.
    """
    best, lowest, part, paid = 0.0, rows.slopes[0], 0.0, 0.0
    for piece in range(len(rows.slopes)):
        low, high, slope = rows.corners[piece], rows.corners[piece + 1], rows.slopes[piece]
        if low >= room:
            break
        threshold, fraction, load, gain = slope, 0.0, 0.0, 0.0
        for item in range(count):
            if packing.rates[item] > slope:
                load += packing.bikes[item]
                gain += packing.bikes[item] * packing.rates[item]
        if load > min(high, room):
            load = min(high, room)
            threshold, fraction = _threshold(packing, count, load)
            gain = threshold * load
            for item in range(count):
                gain += packing.bikes[item] * max(packing.rates[item] - threshold, 0.0)
        gain -= paid + slope * (load - low)
        if load >= low and gain > best:
            best, lowest, part = gain, threshold, fraction
        paid += slope * (high - low)
    return best, lowest, part


@inlined
def _threshold(packing: Packing, count: int, room: float) -> tuple[float, float]:
    """Quickselect the rate at which the best offers fill the room, and the part taken there."""
    items = packing.undecided
    for n in range(count):
        items[n] = n
    while True:
        pivot, above, equal = packing.rates[items[count // 2]], 0.0, 0.0
        for n in range(count):
            rate, bikes = packing.rates[items[n]], packing.bikes[items[n]]
            above += bikes * (rate > pivot)
            equal += bikes * (rate == pivot)
        if above <= room <= above + equal:
            return pivot, (room - above) / equal
        side, left = 1.0 if above > room else -1.0, 0
        for n in range(count):
            items[left] = items[n]
            left += side * (packing.rates[items[left]] - pivot) > 0
        if left == 0:
            return pivot, 1.0
        if side < 0:
            room -= above + equal
        count = left
