"""The HGAA as the article has it, to be watched beside ours.

It starts from all sites open, mutates by annealing random opens and closes under a fixed penalty
M, exchanges random bits and keeps the fittest. It has no presolve, prices or neighbourhoods. Only
the arithmetic is ours: it is compiled, and prices each move incrementally.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fence_core.arrays import Bools
from fence_core.errors import InputError
from fence_core.problem.model import Problem
from fence_core.problem.network import Network
from fence_core.problem.score import score
from fence_core.solver import result
from fence_core.solver.compilation import await_kernels
from fence_core.solver.feasibility import require_possible
from fence_core.solver.hgaa import solve
from fence_core.solver.incumbent import Incumbent
from fence_core.solver.kernels.flips import anneal_flips
from fence_core.solver.kernels.nearest import Nearest
from fence_core.solver.kernels.tables import Columns, Rows
from fence_core.solver.options import SearchOptions
from fence_core.solver.result import Generation, Result
from fence_core.solver.thread_pool import Interrupted, ThreadPool
from fence_core.text.formats import listed
from fence_core.text.language import tr


@dataclass(frozen=True)
class PublishedParams:
    """Our choices for what the method leaves open.

    Args:
        steps: Q, unless the options give it.
        penalty: M, as the dearest fences that an average building's riders are worth.
        first_heat: The first temperature, as a share of the mean fixed cost.
        last_heat: The last, likewise.
        stall: Generations without a better plan that end a run, unless the options say otherwise.
        seconds: The time limit, likewise.
        rival_seconds: The most that our own search gets.
        rival_share: The same, as a share of the time limit.
    """

    steps: int = 5_000
    penalty: float = 2.0
    first_heat: float = 0.3
    last_heat: float = 0.001
    stall: int = 200
    seconds: float = 10.0
    rival_seconds: float = 2.0
    rival_share: float = 0.25


PARAMS = PublishedParams()


class BeyondTheArticle(InputError):
    """The problem has a limit or a cost that the published method knows nothing of."""


def require_published(problem: Problem) -> None:
    extras = {
        tr("space limits (such as Fit the ground)"): np.isfinite(problem.space).any(),
        tr("costs by size"): problem.prices_size,
        tr("a limit on fences"): np.isfinite(problem.fence_limit),
        tr("a budget"): np.isfinite(problem.cost_limit),
    }
    if found := [name for name, present in extras.items() if present]:
        raise BeyondTheArticle(
            tr(
                "The search as published cannot plan with {extras}: the article has no such thing. "
                "Plan without, or use our search.",
                extras=listed(found),
            )
        )


def solve_beside_ours(
    problem: Problem,
    options: SearchOptions,
    *,
    on_generation: Callable[[Generation], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Our search runs first and briefly, for a bound and a curve to compare with."""
    require_published(problem)
    seconds = PARAMS.rival_share * (options.time_limit or PARAMS.seconds)
    brief = SearchOptions(options.seed, min(seconds, PARAMS.rival_seconds))
    rival = solve(problem, brief, should_stop=should_stop)
    return solve_published(
        problem, options, rival=rival, on_generation=on_generation, should_stop=should_stop
    )


def solve_published(
    problem: Problem,
    options: SearchOptions,
    *,
    rival: Result | None = None,
    on_generation: Callable[[Generation], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The same problem, options and number of generations give the same layout.

    Args:
        problem: The buildings, sites and prices. Pinned and banned sites keep their bits.
        options: The seed, and how long to search. No time limit cuts generation 0 short.
        rival: Another search's result. Its bound is reported, and steers nothing.
        on_generation: Given each generation as it ends, in the caller's thread.
        should_stop: Asked about 50 times a second, in the caller's thread.

    Raises:
        BeyondTheArticle: There are space limits, costs by size, a fence limit or a budget.
        NoPlanError: There is no plan.
        Cancelled: Stopped before the first plan.
    """
    require_published(problem)
    require_possible(problem)
    await_kernels(should_stop)  # Which also discards what was compiled from older sources.
    counted = options.generations is not None
    time_limit = options.time_limit or (np.inf if counted else PARAMS.seconds)
    incumbent = Incumbent(problem)

    def reason_to_stop() -> str | None:
        if should_stop is not None and should_stop():
            return result.STOPPED
        late = incumbent.generations and incumbent.seconds > time_limit
        return result.OUT_OF_TIME if late else None

    pool = ThreadPool(reason_to_stop)
    try:
        flock = pool.run(_Flock, problem, options, pool.halt)
        incumbent = Incumbent(problem)  # Its clock leaves out the compiling.
        if rival is not None and rival.bound is not None:
            incumbent.limit(rival.bound)
        idle = 0
        while True:
            found = pool.run(flock.advance, incumbent.timeline.note)
            better = found is not None and incumbent.offer(found, pool.run(score, problem, found))
            idle = 0 if better else idle + 1
            incumbent.generations.append(latest := _summary(incumbent, flock, rival))
            if on_generation is not None:
                on_generation(latest)
            if latest.number == options.generations:
                return incumbent.result(result.ALL_GENERATIONS)
            if not counted and idle >= (options.stall or PARAMS.stall):
                return incumbent.result(result.STALLED)
    except Interrupted as interruption:
        return incumbent.result(str(interruption))
    finally:
        pool.dismiss()


class _Flock:
    """The population, fittest first, as bits for the allowed sites."""

    def __init__(self, problem: Problem, options: SearchOptions, halt: Bools) -> None:
        self.network = network = Network.of(problem, ~problem.banned)
        self.members: list[tuple[float, Bools]] = []
        self._size, self._steps = options.population, options.annealing_steps or PARAMS.steps
        self._random, self._halt = np.random.default_rng(options.seed), halt
        self._all_open = np.ones(len(network.ids), dtype=bool)
        self._record, self._best = np.array([-np.inf]), self._all_open.copy()
        paid = network.costs[network.costs > 0] if network.costs.any() else np.ones(1)
        rows, penalty = Rows.of(network), PARAMS.penalty * paid.max() * problem.building_count
        self._tables = rows, Columns.of(network), Nearest.of(rows)
        self._penalties = penalty / np.maximum(problem.slot_demand, 1e-9)
        self._heat = paid.mean() * np.array([PARAMS.first_heat, PARAMS.last_heat])
        self._mutated(self._all_open.copy(), 0)

    def advance(self, note: Callable[[float], None]) -> Bools | None:
        """One generation. Returns the best feasible layout that it saw, if that is news."""
        before = self._record[0] if self.members else -np.inf
        note(self._record[0])
        for child in self._children():
            self.members.append((self._mutated(child, self._steps), child))
            note(self._record[0])
        self.members = sorted(self.members, key=lambda member: -member[0])[: self._size]
        return self.network.layout(self._best) if self._record[0] > before else None

    def _children(self) -> Bools:
        if not self.members:
            return np.tile(self._all_open, (self._size, 1))
        parents = np.array([layout for _, layout in self.members])
        mates = parents[self._random.permutation(self._size)]
        return np.where(self._random.random(parents.shape) < 0.5, parents, mates)

    def _mutated(self, layout: Bools, steps: int) -> float:
        rules, best = (self._penalties, self._heat, self._halt), (self._record, self._best)
        change = np.zeros((2, len(self._penalties)))
        return anneal_flips(*self._tables, layout, steps, self._random, *rules, *best, *change)


def _summary(incumbent: Incumbent, flock: _Flock, rival: Result | None) -> Generation:
    fitness, fittest = flock.members[0]
    layout = flock.network.layout(fittest) if incumbent.layout is None else incumbent.layout
    return Generation(
        number=len(incumbent.generations),
        seconds=incumbent.seconds,
        layout=np.flatnonzero(layout),
        objective=fitness if incumbent.layout is None else incumbent.objective,
        feasible=incumbent.layout is not None,
        population_mean=float(np.mean([fitness for fitness, _ in flock.members])),
        bound=incumbent.shown_bound,
        progress=incumbent.progress(),
        rival=rival,
    )
