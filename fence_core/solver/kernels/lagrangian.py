"""The Lagrangian relaxation, and the descent on its multipliers.

Each building makes an *offer*: the most it would give up, from its best conceivable income, to be
served. A site collects what is left of the offers after the loss from the walk, and opens if that
beats its cost. Any offers and prices give a valid bound; the descent only makes it tighter.
Where riders may split, each building makes one offer per slot and each site packs a knapsack.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fence_core.arrays import Bools, Floats, Ints
from fence_core.solver.kernels.jit import helper, inlined, kernel
from fence_core.solver.kernels.tables import Rows, flags, integers

# Packing is slow, so sites that are far from opening are packed only once in this many steps.
WAKE_INTERVAL = 10


class Dual(NamedTuple):
    """One point of the descent. `values` holds the rules' prices, then the offers."""

    values: Floats
    profits: Floats  # of opening each site


class Descent(NamedTuple):
    """Working arrays. `usage` ends as the share of recent steps in which each site was open."""

    push: Floats
    momentum: Floats
    spread: Floats
    ceilings: Floats  # the offer at which a building would rather go unserved
    usage: Floats
    awake: Bools
    ends: Ints  # of the pairs that each building's offer reaches
    heads: Ints  # with `links`, a list of the pairs that offer something to each site
    links: Ints
    owners: Ints
    taken: Floats
    peak_shares: Floats  # the part of each site's size cost that each slot bears
    loads: Floats

    @classmethod
    def of(cls, rows: Rows, dual: Dual) -> Descent:
        sites, multipliers = len(rows.costs), len(dual.values)
        items, packed = len(rows.sites) * rows.splits, sites * rows.splits
        return cls(
            push=np.zeros(multipliers),
            momentum=np.zeros(multipliers),
            spread=np.zeros(multipliers),
            ceilings=np.zeros(multipliers),
            usage=np.zeros(sites),
            awake=flags(sites),
            ends=np.zeros(len(rows.floors), dtype=np.int64),
            heads=integers(sites),
            links=integers(items),
            owners=integers(items),
            taken=np.zeros(items),
            peak_shares=np.outer(peak_chances(rows), np.ones(packed)),
            loads=np.zeros((len(rows.income), packed)),
        )


def peak_chances(rows: Rows) -> Floats:
    """A guess at how often each slot is a fence's fullest: mostly the busiest ones."""
    totals = rows.demand.sum(axis=0) + 1e-9
    busy = (totals / totals.max()) ** 8 + 1e-4
    return busy / busy.sum()


@kernel
def descend(
    rows: Rows,
    dual: Dual,
    best: Dual,
    work: Descent,
    bound: float,
    scales: Floats,
    steps: int,
    first_rate: float,
    last_rate: float,
    halt: Bools,
) -> float:
    """Lower `bound` if possible, keeping its point in `best`.

    Each multiplier moves by a share of its own size, along its averaged and normalised
    subgradient, so the method needs no target value and behaves alike at any scale.
    """
    rules = len(rows.empty_slack)
    values = dual.values
    for step in range(steps):
        if halt[0]:
            break
        rate = first_rate * (last_rate / first_rate) ** (step / steps)
        complete = not rows.splits or step % WAKE_INTERVAL == 0 or step == steps - 1
        for site in range(len(rows.costs) if complete else 0):
            work.awake[site] = True
        value = _evaluate(rows, dual, work, rate)
        for site in range(len(rows.costs) if complete and rows.splits else 0):
            margin = (4 * rate + 0.01) * (rows.costs[site] + values[rules - 2])
            work.awake[site] = rows.forced[site] or dual.profits[site] >= -margin
        if complete and value < bound:
            bound = value
            for n in range(len(values)):
                best.values[n] = values[n]
            for site in range(len(rows.costs)):
                best.profits[site] = dual.profits[site]
        memory = max(1 / (step + 1), min(5 / steps, 0.5))
        for site in range(len(rows.costs)):
            is_open = dual.profits[site] > 0 or rows.forced[site]
            work.usage[site] += memory * (is_open - work.usage[site])
        typical = 0.0
        for n in range(rules, len(values)):
            typical += min(values[n], work.ceilings[n]) / (len(values) - rules)
        recent = max(1 / (step + 1), 0.05)
        for n in range(len(values)):
            push = work.push[n]
            work.momentum[n] += 0.3 * (push - work.momentum[n])
            work.spread[n] += recent * (push * push - work.spread[n])
            if n < rules:
                size = 1.5 * (values[n] + scales[n])
            else:
                size = min(work.ceilings[n], values[n] + 0.2 * typical + scales[rules])
            direction = work.momentum[n] / np.sqrt(work.spread[n] + 1e-30)
            values[n] = min(max(values[n] + rate * size * direction, 0.0), 1e15)
    return bound


@helper
def _evaluate(rows: Rows, dual: Dual, work: Descent, rate: float) -> float:
    """The bound at this point, with each site's profit and the way each multiplier should go."""
    slots, prices = len(rows.income), dual.values
    value = 0.0
    for rule in range(slots + 2):
        work.push[rule] = -rows.empty_slack[rule]
        value += prices[rule] * rows.empty_slack[rule]
    for site in range(len(rows.costs)):
        dual.profits[site] = -rows.costs[site] * (1 + prices[slots + 1]) - prices[slots]
    if rows.splits:
        for slot in range(slots):
            value += _collect(rows, dual, work, slot, slot + 1)
            for site in range(len(rows.costs)):
                if work.awake[site]:
                    dual.profits[site] += _pack(rows, work, slot, site)
        for slot in range(slots):
            if slots > 1:
                _collect(rows, dual, work, slot, slot + 1)
                for site in range(len(rows.costs)):
                    if dual.profits[site] > 0 or rows.forced[site]:
                        _pack(rows, work, slot, site)
            _respond(rows, dual, work, slot, slot + 1)
        _follow_peaks(rows, dual, work, rate)
    else:
        value += _collect(rows, dual, work, np.int64(0), slots)
        _respond(rows, dual, work, np.int64(0), slots)
    for site in range(len(rows.costs)):
        if dual.profits[site] > 0 or rows.forced[site]:
            value += dual.profits[site]
            work.push[slots] += 1
            work.push[slots + 1] += rows.costs[site]
    return value


@inlined
def _offer(rows: Rows, slot: int, building: int) -> int:
    return len(rows.empty_slack) + slot * len(rows.floors) + building


@helper
def _collect(rows: Rows, dual: Dual, work: Descent, first: int, last: int) -> float:
    """Pass the offers for these slots to the sites. Returns what the buildings keep."""
    if rows.splits:
        for site in range(len(rows.costs)):
            work.heads[site] = -1
    kept = 0.0
    for building in range(len(rows.floors)):
        worth = 0.0
        for slot in range(first, last):
            worth += (rows.income[slot] + dual.values[slot]) * rows.demand[building, slot]
        n = _offer(rows, first, building)
        work.ceilings[n] = worth * (rows.best_shares[building] - rows.floors[building])
        keeps = worth * rows.best_shares[building] - min(dual.values[n], work.ceilings[n])
        kept += keeps
        pair, end = rows.starts[building], rows.starts[building + 1]
        while pair < end and worth * rows.shares[pair] > keeps:
            site, left = rows.sites[pair], worth * rows.shares[pair] - keeps
            if not rows.splits:
                dual.profits[site] += left
            elif work.awake[site]:
                work.links[pair], work.heads[site] = work.heads[site], pair
                work.owners[pair], work.taken[pair] = building, left
            pair += 1
        work.ends[building] = pair
    return kept


@inlined
def _pack(rows: Rows, work: Descent, slot: int, site: int) -> float:
    """Fill a site with the best offers per bike. `taken` turns from offers to shares accepted."""
    total = load = 0.0
    item = work.heads[site]
    while item >= 0:
        total += work.taken[item]
        load += rows.demand[work.owners[item], slot] * rows.shares[item]
        item = work.links[item]
    if load > rows.space[site] or rows.slopes[0] > 0 or len(rows.slopes) > 1:
        _sort_offers(rows, work, slot, site)
        total = load = running = filled = 0.0
        item, piece = work.heads[site], 0
        while item >= 0 and filled < rows.space[site]:
            riders = rows.demand[work.owners[item], slot] * rows.shares[item]
            per_bike, end = work.taken[item] / riders, min(filled + riders, rows.space[site])
            while filled < end:
                reach = min(end, rows.corners[piece + 1])
                charge = work.peak_shares[slot, site] * rows.slopes[piece]
                running += (reach - filled) * (per_bike - charge)
                filled = reach
                if filled >= rows.corners[piece + 1]:
                    piece += 1
                if running > total:
                    total, load = running, filled
            item = work.links[item]
    work.loads[slot, site] = load
    item = work.heads[site]
    while item >= 0:
        riders = rows.demand[work.owners[item], slot] * rows.shares[item]
        work.taken[item] = min(max(load / riders, 0.0), 1.0)
        load -= riders
        item = work.links[item]
    return total


@inlined
def _sort_offers(rows: Rows, work: Descent, slot: int, site: int) -> None:
    item, work.heads[site] = work.heads[site], -1
    while item >= 0:
        following = work.links[item]
        rate = work.taken[item] / (rows.demand[work.owners[item], slot] * rows.shares[item])
        before, after = -1, work.heads[site]
        while after >= 0 and (
            work.taken[after] > rate * rows.demand[work.owners[after], slot] * rows.shares[after]
        ):
            before, after = after, work.links[after]
        work.links[item] = after
        if before < 0:
            work.heads[site] = item
        else:
            work.links[before] = item
        item = following


@helper
def _respond(rows: Rows, dual: Dual, work: Descent, first: int, last: int) -> None:
    """An offer should rise if no open site took it, and fall if several did."""
    for building in range(len(rows.floors)):
        n, best = _offer(rows, first, building), rows.best_shares[building]
        uses = loss = 0.0
        for pair in range(rows.starts[building], work.ends[building]):
            site = rows.sites[pair]
            if dual.profits[site] > 0 or rows.forced[site]:
                used = work.taken[pair] if rows.splits else 1.0
                uses += used
                loss += used * (best - rows.shares[pair])
        if dual.values[n] >= work.ceilings[n]:
            if uses < 1:
                loss += (1 - uses) * (best - rows.floors[building])
                uses = 1.0
            else:
                dual.values[n] = work.ceilings[n]
        work.push[n] = 1 - uses
        for slot in range(first, last):
            work.push[slot] -= rows.demand[building, slot] * (best - loss)


@helper
def _follow_peaks(rows: Rows, dual: Dual, work: Descent, rate: float) -> None:
    """Shift each site's size cost towards the slots in which it is fullest."""
    slots = len(rows.income)
    if slots == 1 or (rows.slopes[0] == 0 and len(rows.slopes) == 1):
        return
    for site in range(len(rows.costs)):
        if not work.awake[site]:
            continue
        peak = total = 1e-30
        for slot in range(slots):
            peak = max(peak, work.loads[slot, site])
        for slot in range(slots):
            work.peak_shares[slot, site] *= 1 + 2 * rate * work.loads[slot, site] / peak
            work.peak_shares[slot, site] += 1e-9
            total += work.peak_shares[slot, site]
        for slot in range(slots):
            work.peak_shares[slot, site] /= total
