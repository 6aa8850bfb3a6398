"""Exact repair: HiGHS on the few sites that the bound leaves in doubt, beside the search."""

from __future__ import annotations

from fence_core.arrays import Bools
from fence_core.problem.network import Network
from fence_core.solver.exact import Outcome, branch_and_bound
from fence_core.solver.relaxation import Relaxation
from fence_core.solver.thread_pool import ThreadPool

# Sizes of task, by `size_of`.
LARGEST = 30_000
TINY = 250
MOST_NODES = 2_000


def size_of(core: Network) -> int:
    """Pairs, weighted by how much harder slots and split riders make them."""
    problem = core.problem
    return len(core.sites) * (1 + problem.slot_count // 8) * (8 if problem.splits_riders else 1)


class Prover:
    """Runs in the background. `outcome` is its latest news, and `job` ends with it."""

    def __init__(
        self, pool: ThreadPool, relaxation: Relaxation, core: Network, incumbent: Bools | None
    ) -> None:
        self._relaxation = relaxation
        self.core, self.outcome = core, Outcome()
        self.job = pool.start(self._run, pool, incumbent)

    @property
    def worth_waiting_after(self) -> float:
        """Generations without progress before the search waits: the easier the task, the fewer."""
        return min(5 + size_of(self.core) / (15 if self.core.problem.splits_riders else 150), 300)

    def _run(self, pool: ThreadPool, incumbent: Bools | None) -> None:
        branch_and_bound(
            self._relaxation.program_for(self.core),
            len(self.core.ids),
            None if incumbent is None else incumbent[self.core.ids],
            lambda outcome: setattr(self, "outcome", outcome),
            pool.dismissed,
            most_nodes=MOST_NODES,
        )
