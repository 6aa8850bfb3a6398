"""Mutation and crossover on the search core."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Bools, Floats
from fence_core.problem.network import Network
from fence_core.solver.kernels.annealing import (
    STEERING_INTERVAL,
    Schedule,
    Slacks,
    anneal,
    evaluate,
)
from fence_core.solver.kernels.crossover import Patches, cross
from fence_core.solver.kernels.flows import Flows
from fence_core.solver.kernels.nearest import Nearest
from fence_core.solver.kernels.region import Region, grow_region
from fence_core.solver.kernels.tables import Columns, Rows, flags
from fence_core.solver.relaxation import Relaxation

# Work limits, in pairs of open sites: in a region at full pace, and over a child's rounds.
USUAL_ARCS = 700
MOST_ARCS_A_CHILD = 1_000_000


@dataclass(frozen=True, eq=False)
class Member:
    """One bit per core site. `shortfall` is how far it breaks the rules, counted in fences."""

    layout: Bools
    objective: float
    shortfall: float
    slack: Floats

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is fitter: the penalty is so large that any feasible member beats all others."""
        return self.shortfall, -round(self.objective, 8)


def fittest(*members: Member) -> Member:
    """The first of the fittest."""
    return min(members, key=lambda member: member.rank)


@dataclass(frozen=True)
class Mutation:
    """Everything random about one child, drawn beforehand so that timing cannot change it.

    The child takes `mate`'s bits in a region of `fences` fences, which is then annealed. `heat`
    and `stiffness` are shares of a fence's cost; `drift` is how far prices can move in the run.
    Further `rounds` anneal other regions. A child that `founds` gets more, until it is feasible.
    """

    parent: Member
    mate: Member | None
    seed: int
    fences: int
    centres: int
    steps: int | None
    steps_per_fence: float
    heat: float
    stiffness: float
    drift: float
    rounds: int = 1
    founds: bool = False


class Breeder:
    """The operators with their working arrays. Use each breeder in one thread at a time."""

    def __init__(self, core: Network, columns: Columns, relaxation: Relaxation, halt: Bools):
        rows, credits = Rows.of(core), _spare_rider_credits(relaxation)
        self._rows = rows = rows._replace(income=rows.income + credits)
        self._owed = float(credits @ core.problem.needed)
        self._columns, self._halt = columns, halt
        self._prices = relaxation.prices - np.append(credits, [0.0, 0.0])
        self._fence_cost = relaxation.fence_cost
        self._offers, self._covers = relaxation.offers, core.spares_no_rider
        self._units = _rule_units(relaxation)
        self._near, self._slacks = Nearest.of(rows), Slacks.of(rows)
        self._flows = Flows.of(rows, _bike_worths(relaxation))
        self._region, self._patches = Region.of(rows), Patches.of(rows)

    def assess(self, layout: Bools) -> Member:
        objective = self._evaluate(layout, flags(0)) - self._owed
        slack = self._slacks.slack.copy()
        return Member(layout, objective, float(np.maximum(-slack, 0) @ (1 / self._units)), slack)

    def breed(self, mutation: Mutation) -> list[Member]:
        """The child; and where its walk ended, which may hold good patches though infeasible."""
        self._region.rng[0] = mutation.seed
        child, last = self._mutate(mutation.parent, mutation.mate, mutation)
        arcs = self._arcs(child.layout)
        for done in range(1, min(4 * mutation.rounds, MOST_ARCS_A_CHILD // (arcs + 1))):
            if self._halt[0] or (
                done >= mutation.rounds and not (mutation.founds and child.shortfall)
            ):
                break
            other, last = self._mutate(child, None, mutation)
            child = fittest(other, child)
        return [child] if self._rows.splits else [child, last]

    def mix(self, receiver: Member, donor: Member) -> Member:
        """`receiver` with whichever patches of `donor` improve it."""
        layout = receiver.layout.copy()
        state = (self._near, self._patches, self._prices, receiver.slack.copy())
        cross(self._rows, self._columns, *state, layout, donor.layout)
        if not self._rows.splits:
            same = np.array_equal(layout, receiver.layout)
            return receiver if same else fittest(self.assess(layout), receiver)
        # Overflow ties the patches together, so each is tried in full.
        numbers = np.where(layout != donor.layout, self._patches.numbers, -1)
        for patch in range(numbers.max(initial=-1) + 1):
            if not self._halt[0]:
                receiver = fittest(receiver, self.assess(receiver.layout ^ (numbers == patch)))
        return receiver

    def _mutate(
        self, parent: Member, mate: Member | None, mutation: Mutation
    ) -> tuple[Member, Member]:
        """The best layout that annealing one region met, and the last."""
        rows, region, layout = self._rows, self._region, parent.layout.copy()
        fences = grow_region(rows, self._columns, region, layout, mutation.fences, mutation.centres)
        if mate is not None:
            layout[region.movable] = mate.layout[region.movable]
        steps = (
            mutation.steps
            or int(mutation.steps_per_fence * max(fences, 4) * self._pace(layout)) + 1
        )
        schedule, best = self._schedule(mutation, steps), layout.copy()
        self._evaluate(layout, region.buildings)
        state = (self._near, self._flows, self._slacks, region)
        anneal(rows, self._columns, *state, schedule, layout, best, self._halt)
        last = self.assess(layout)
        return fittest(self.assess(best), last), last

    def _pace(self, layout: Bools) -> float:
        """The share of the usual steps to take, fewer where each move's flow is large."""
        if not self._rows.splits:
            return 1.0
        return USUAL_ARCS / max(self._arcs(self._region.listed & layout), USUAL_ARCS)

    def _arcs(self, layout: Bools) -> int:
        return int(np.diff(self._columns.starts)[layout].sum())

    def _schedule(self, mutation: Mutation, steps: int) -> Schedule:
        cost = self._fence_cost
        schedule = Schedule(
            steps=steps,
            first_temperature=mutation.heat * cost,
            last_temperature=min(0.1 * mutation.heat, 0.004) * cost,
            drift=min(mutation.drift * STEERING_INTERVAL / steps, 0.2),
            urging=0.002 * mutation.drift * self._covers,
            least_urgency=0.1 * cost,
            prices=self._prices.copy(),
            least_prices=0.2 * cost / self._units,
            stiffness=mutation.stiffness * cost / self._units**2,
        )
        if self._covers:
            # Every building is then a rule of its own, and its urgency replaces the slots' prices.
            self._near.urgency[:] = self._offers + schedule.least_urgency
            schedule.prices[:-2] = schedule.least_prices[:-2] = 0.0
            schedule.stiffness[:-2] *= 1e-9
        return schedule

    def _evaluate(self, layout: Bools, focus: Bools) -> float:
        state = (self._near, self._flows, self._slacks)
        return evaluate(self._rows, self._columns, *state, layout, focus)


def _rule_units(relaxation: Relaxation) -> Floats:
    """About how much one fence changes each rule's slack."""
    network, demand = relaxation.network, relaxation.network.problem.slot_demand
    worth = max(float(relaxation.rider_worth @ demand), 1e-9)
    share = min(relaxation.fence_cost / worth, 1 / relaxation.fence_count)
    cost = (relaxation.usage + 1e-9) @ network.costs / relaxation.fence_count
    return np.maximum(np.append(share * demand, [1.0, cost]), 1e-6)


def _spare_rider_credits(relaxation: Relaxation) -> Floats:
    """What riders beyond the target are worth in each slot, for allowing smaller fences.

    The true score turns riders away at the peaks to save on size. The search's flows cannot.
    """
    rows = relaxation.rows
    if len(rows.income) == 1:
        return np.zeros(1)
    return np.clip(rows.slopes.max() - rows.income, 0.0, relaxation.prices[:-2])


def _bike_worths(relaxation: Relaxation) -> Floats:
    """What a rider is worth along each piece of the size cost, as a share, never rising."""
    slopes = np.maximum.accumulate(relaxation.rows.slopes)
    if relaxation.network.problem.slot_count > 1:
        # Size is paid for at the peak alone, so in most slots a further bike is free.
        return np.ones(len(slopes))
    worths = 1 - slopes / max(relaxation.rider_worth.sum(), 1e-9)
    # Riders who cost more than they bring are still served where the target depends on them.
    return np.maximum(worths, 0.01 * (relaxation.prices[:-2].sum() > 1e-3 * slopes[-1]))
