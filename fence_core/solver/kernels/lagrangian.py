"""The Lagrangian relaxation, and the descent on its multipliers.

Each building makes an *offer*: the most it would give up, from its best conceivable income, to be
served. A site collects what is left of the offers after the loss from the walk, and opens if that
beats its cost. Any offers and prices give a valid bound; the descent only makes it tighter.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Bools, Floats, Ints
from fence_core.solver.kernels.bundle import Bundle
from fence_core.solver.kernels.jit import helper, inlined, kernel
from fence_core.solver.kernels.tables import Rows


@dataclass(frozen=True, eq=False)
class Dual(Bundle):
    """One point of the descent. `values` holds the rules' prices, the offers, then the cuts'."""

    values: Floats
    profits: Floats  # of opening each site


@dataclass(frozen=True, eq=False)
class Descent(Bundle):
    """Working arrays. `usage` ends as the share of recent steps in which each site was open."""

    push: Floats
    momentum: Floats
    spread: Floats
    ceilings: Floats  # the offer at which a building would rather go unserved
    usage: Floats
    ends: Ints  # of the pairs that each building's offer reaches

    @classmethod
    def of(cls, rows: Rows, dual: Dual) -> Descent:
        return cls(
            push=np.zeros(len(dual.values)),
            momentum=np.zeros(len(dual.values)),
            spread=np.zeros(len(dual.values)),
            ceilings=np.zeros(len(dual.values)),
            usage=np.zeros(len(rows.costs)),
            ends=np.zeros(len(rows.floors), dtype=np.int64),
        )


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
    """Lower `bound` if possible, keeping its point in `best`."""
    values = dual.values
    for step in range(steps):
        if halt[0]:
            break
        value = _evaluate(rows, dual, work)
        if value < bound:
            bound = value
            for n in range(len(values)):
                best.values[n] = values[n]
            for site in range(len(rows.costs)):
                best.profits[site] = dual.profits[site]
        memory = max(1 / (step + 1), min(5 / steps, 0.5))
        for site in range(len(rows.costs)):
            is_open = dual.profits[site] > 0 or rows.forced[site]
            work.usage[site] += memory * (is_open - work.usage[site])
        rate = first_rate * (last_rate / first_rate) ** (step / steps)
        take_step(rows, values, work, scales, rate, step)
    return bound


@helper
def take_step(
    rows: Rows, values: Floats, work: Descent, scales: Floats, rate: float, step: int
) -> None:
    """Move each multiplier by a share of its own size, along its averaged, normalised subgradient.

    The method therefore needs no target value, and behaves alike at any scale.
    """
    rules, buildings = len(rows.empty_slack), len(rows.floors)
    typical = 0.0
    for n in range(rules, rules + buildings):
        typical += min(values[n], work.ceilings[n]) / buildings
    recent = max(1 / (step + 1), 0.05)
    for n in range(len(values)):
        push = work.push[n]
        work.momentum[n] += 0.3 * (push - work.momentum[n])
        work.spread[n] += recent * (push * push - work.spread[n])
        if n < rules:
            size = 1.5 * (values[n] + scales[n])
        elif n < rules + buildings:
            size = min(work.ceilings[n], values[n] + 0.2 * typical + scales[rules])
        else:
            size = values[n] + scales[rules + 1]
        direction = work.momentum[n] / np.sqrt(work.spread[n] + 1e-30)
        values[n] = min(max(values[n] + rate * size * direction, 0.0), 1e15)


@helper
def _evaluate(rows: Rows, dual: Dual, work: Descent) -> float:
    """The bound at this point, with each site's profit and the way each multiplier should go."""
    slots, prices = len(rows.income), dual.values
    value = 0.0
    for rule in range(slots + 2):
        work.push[rule] = -rows.empty_slack[rule]
        value += prices[rule] * rows.empty_slack[rule]
    for site in range(len(rows.costs)):
        dual.profits[site] = -rows.costs[site] * (1 + prices[slots + 1]) - prices[slots]
    value += _collect(rows, dual, work)
    _respond(rows, dual, work)
    for site in range(len(rows.costs)):
        if dual.profits[site] > 0 or rows.forced[site]:
            value += dual.profits[site]
            work.push[slots] += 1
            work.push[slots + 1] += rows.costs[site]
    return value


@helper
def _collect(rows: Rows, dual: Dual, work: Descent) -> float:
    """Pass the offers to the sites. Returns what the buildings keep."""
    kept = 0.0
    for building in range(len(rows.floors)):
        worth = 0.0
        for slot in range(len(rows.income)):
            worth += (rows.income[slot] + dual.values[slot]) * rows.demand[building, slot]
        n = len(rows.empty_slack) + building
        work.ceilings[n] = worth * (rows.best_shares[building] - rows.floors[building])
        keeps = worth * rows.best_shares[building] - min(dual.values[n], work.ceilings[n])
        kept += keeps
        pair, end = rows.starts[building], rows.starts[building + 1]
        while pair < end and worth * rows.shares[pair] > keeps:
            dual.profits[rows.sites[pair]] += worth * rows.shares[pair] - keeps
            pair += 1
        work.ends[building] = pair
    return kept


@helper
def _respond(rows: Rows, dual: Dual, work: Descent) -> None:
    """An offer should rise if no open site took it, and fall if several did."""
    for building in range(len(rows.floors)):
        uses = loss = 0.0
        for pair in range(rows.starts[building], work.ends[building]):
            site = rows.sites[pair]
            if dual.profits[site] > 0 or rows.forced[site]:
                uses += 1
                loss += rows.best_shares[building] - rows.shares[pair]
        push_offer(rows, dual, work, building, uses, loss)


@inlined
def push_offer(
    rows: Rows, dual: Dual, work: Descent, building: int, uses: float, loss: float
) -> None:
    """Note that sites took an offer `uses` times, keeping `loss` less than the best share would."""
    n, best = len(rows.empty_slack) + building, rows.best_shares[building]
    if dual.values[n] >= work.ceilings[n]:
        if uses < 1:
            loss += (1 - uses) * (best - rows.floors[building])
            uses = 1.0
        else:
            dual.values[n] = work.ceilings[n]
    work.push[n] = 1 - uses
    for slot in range(len(rows.income)):
        work.push[slot] -= rows.demand[building, slot] * (best - loss)
