"""The bound where riders split: the LP's, tightened with cuts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from fence_core.arrays import Bools, Floats
from fence_core.problem.network import Network
from fence_core.problem.program import Program
from fence_core.solver.kernels.lagrangian import Descent, Dual
from fence_core.solver.kernels.split.lagrangian import Packing, descend_split
from fence_core.solver.kernels.tables import Columns, Rows
from fence_core.solver.relaxation import Relaxation, cheap_cost, price_scales
from fence_core.solver.split.cuts import Cuts, violated_cuts

# By the generation that runs them: rounds of cuts, and each round's steps and first and last rates.
ROUNDS = {
    0: (1, 200, 0.25, 0.02),
    1: (2, 200, 0.08, 0.01),
    2: (3, 250, 0.05, 0.006),
    4: (3, 400, 0.03, 0.002),
    8: (3, 600, 0.02, 0.001),
    16: (4, 1000, 0.015, 3e-4),
}
FULL_DESCENT_BUILDINGS = 500
RARELY = 0.1
# From this generation on, and with few enough fences for one to matter, the count is branched on.
BRANCH_FROM, BRANCH_FENCES, BRANCH_DESCENT = 8, 120, (800, 0.05, 0.001)
BRANCH_SCALES = (0.3, 4.0)


@dataclass(frozen=True, eq=False)
class SplitRelaxation(Relaxation):
    """`sent` is near the LP's share along each pair. The next descent starts from `point`."""

    STAGES: ClassVar = frozenset(ROUNDS)
    SETTLED: ClassVar = 9

    columns: Columns
    cuts: Cuts
    point: Floats
    sent: Floats
    branched_bound: float = np.inf

    @classmethod
    def start(cls, network: Network) -> SplitRelaxation:
        """Prices at which a building can about pay for its part of a good fence."""
        problem, rows = network.problem, Rows.of(network)
        held = np.minimum(np.bincount(network.sites, network.bikes, len(rows.costs)), rows.space)
        paid = (held > 0) & (rows.costs > 0)
        per_bike = np.median(rows.costs[paid] / held[paid]) if paid.any() else 0.0
        per_bike += rows.slopes.mean()
        share = 2 * per_bike * rows.bikes_per_rider / problem.slot_count
        prices = np.maximum(share - rows.income, 0.0) * (problem.needed > 0)
        worths = rows.takings + rows.demand @ prices
        offers = np.minimum(np.maximum(per_bike * rows.bikes, 0.2 * worths), worths)
        point = np.concatenate([prices, [0.0, 0.0], offers * rows.best_shares])
        sites, pairs = np.zeros(len(rows.costs)), np.zeros(len(rows.sites))
        dual = Dual(point, sites)
        return cls(network, rows, np.inf, dual, sites, Columns.of(network), Cuts(), point, pairs)

    def for_generation(self, number: int, halt: Bools) -> SplitRelaxation:
        rounds, steps, first_rate, last_rate = ROUNDS[number]
        # Large problems take fewer steps: their errors average out, and each step is slow.
        share = np.clip((FULL_DESCENT_BUILDINGS / max(len(self.rows.floors), 1)) ** 0.4, 0.4, 1.0)
        relaxation = self
        for n in range(rounds):
            if number and not halt[0]:
                relaxation = relaxation.with_cuts(100 * number + n)
            relaxation = relaxation.tighten(int(steps * share), first_rate, last_rate, halt)
        if number >= BRANCH_FROM and relaxation.fence_count <= BRANCH_FENCES and share == 1:
            return relaxation.branched(halt)
        return relaxation

    def branched(self, halt: Bools) -> SplitRelaxation:
        """Also bound the plans with fewer fences than the LP opens, and those with more."""
        fewer, bounds = np.floor(self.usage.sum()), []
        load = max(self.rows.bikes.sum(), 1.0) / self.fence_count
        for scale, count in zip(BRANCH_SCALES, (fewer + 1, fewer), strict=True):
            # Either rule makes every fence cheaper or dearer, and all the prices scale with that.
            subsidy, point = (1 - scale) * self.fence_cost, scale * self.point
            point[: len(self.rows.income)] += (scale - 1) * self.rows.income
            rule = Cuts.on_count(len(self.usage), np.sign(subsidy) * load, count)
            cuts = self.cuts.renewed(np.ones(len(self.cuts.limits), dtype=bool), rule)
            point = np.append(point.clip(0), abs(subsidy) / load)
            branch = replace(self, cuts=cuts, point=point, bound=np.inf)
            bounds.append(branch.tighten(*BRANCH_DESCENT, halt).bound)
        return replace(self, branched_bound=min(max(bounds), self.branched_bound))

    @property
    def best_bound(self) -> float:
        return min(self.bound, self.branched_bound)

    def with_cuts(self, seed: int) -> SplitRelaxation:
        """Add the cuts that are violated now, and drop those that have no price."""
        more = violated_cuts(self.network, self.rows, self.columns, self.usage, self.sent, seed)
        others, prices = np.split(self.point, [len(self.point) - len(self.cuts.limits)])
        kept = prices > 0.003 * self._bike_price
        point = np.concatenate([others, prices[kept], np.zeros(len(more.limits))])
        return replace(self, cuts=self.cuts.renewed(kept, more), point=point)

    def tighten(
        self, steps: int, first_rate: float, last_rate: float, halt: Bools
    ) -> SplitRelaxation:
        rows = self.rows
        dual, best = (Dual(self.point.copy(), self.dual.profits.copy()) for _ in range(2))
        work, packing = Descent.of(rows, dual), Packing.of(rows)
        scales = np.append(price_scales(self.network), 0.1 * self._bike_price)
        tables = (rows, self.columns, self.cuts.tables(self.network))
        bound = descend_split(
            *tables, dual, best, work, packing, scales, steps, first_rate, last_rate, halt
        )
        if bound > self.bound:
            bound, best = self.bound, self.dual
        return replace(
            self, bound=bound, dual=best, usage=work.usage, point=dual.values, sent=packing.sent
        )

    def program_for(self, core: Network) -> Program:
        program = super().program_for(core)
        self.cuts.add_to(program, self.network, core)
        return program

    @cached_property
    def has_room(self) -> bool:
        """Whether size matters so seldom that a search which ignores it makes a good start."""
        network = self.network
        loads = np.bincount(network.sites, self.sent * network.bikes, len(self.usage))
        full = loads / np.maximum(self.usage, 1e-9) > 0.9 * network.space
        return (
            network.problem.size_cost is None and self.usage[full].sum() < RARELY * self.fence_count
        )

    @property
    def _bike_price(self) -> float:
        """About what a building pays for a bike's place."""
        offers = min(self.offers.sum(), self.rider_worth @ self.network.problem.slot_demand)
        return float(offers or cheap_cost(self.network)) / max(self.rows.bikes.sum(), 1e-9)
