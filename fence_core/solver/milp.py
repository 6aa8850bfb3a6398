"""The exact check: the MILP on HiGHS, after presolve and with the HGAA's plan as a start."""

from __future__ import annotations

import queue
from collections.abc import Callable

import numpy as np

from fence_core.arrays import Bools
from fence_core.errors import FenceError
from fence_core.problem.formulation import formulate
from fence_core.problem.model import Problem
from fence_core.problem.network import Network
from fence_core.problem.score import score
from fence_core.solver import result
from fence_core.solver.compilation import await_kernels
from fence_core.solver.exact import Finding
from fence_core.solver.feasibility import require_possible
from fence_core.solver.incumbent import GRACE_SECONDS, Incumbent
from fence_core.solver.options import SearchOptions, require_time_limit
from fence_core.solver.presolve import exact_core
from fence_core.solver.result import Result
from fence_core.solver.search import SETTLED, Search
from fence_core.solver.thread_pool import POLL_SECONDS, Interrupted, ThreadPool
from fence_core.solver.worker import Worker

# The search for a start ends after this many generations without progress, or in all.
START_STALL, SPLIT_STALL, START_GENERATIONS = 4, 40, 200


def solve_exact(
    problem: Problem,
    *,
    time_limit: float | None = None,
    warm_start: Bools | None = None,
    should_stop: Callable[[], bool] | None = None,
    presolve: bool = True,
) -> Result:
    """Prove the best layout, or return the best found when stopped or out of time.

    With `presolve` off, HiGHS gets the whole problem and no help from the HGAA or its bound.
    """
    require_time_limit(time_limit)
    require_possible(problem)
    if presolve:
        await_kernels(should_stop)
    record = Incumbent(problem)

    def reason_to_stop() -> str | None:
        if should_stop is not None and should_stop():
            return result.STOPPED
        grace = 0.0 if record.score else GRACE_SECONDS
        late = time_limit is not None and record.seconds > time_limit + grace
        return result.OUT_OF_TIME if late else None

    pool, worker, reason = ThreadPool(reason_to_stop), Worker(), result.SEARCHED
    try:
        if warm_start is not None:
            _offer(record, pool, np.array(warm_start, dtype=bool))
        if presolve:
            core = _presolve(record, pool, warm_start)
        else:
            core = Network.of(problem, ~problem.banned)
        if not (record.proven or record.impossible):
            start = None if record.layout is None else record.layout[core.ids]
            worker.submit(pool.run(formulate, core), len(core.ids), start)
            _follow(record, pool, worker, core)
    except Interrupted as interruption:
        reason = str(interruption)
    finally:
        pool.dismiss()
        worker.kill()
    return record.result(reason)


def _offer(record: Incumbent, pool: ThreadPool, layout: Bools) -> None:
    scored = pool.run(lambda: score(record.problem, layout, should_stop=pool.dismissed))
    record.offer(layout, scored)


def _presolve(record: Incumbent, pool: ThreadPool, warm_start: Bools | None) -> Network:
    search = Search(record, pool, SearchOptions(), warm_start, proves=False)
    stall = SPLIT_STALL if record.problem.splits_riders else START_STALL
    for number in range(START_GENERATIONS):
        search.advance()
        if record.proven or record.impossible or (number >= SETTLED and search.idle >= stall):
            break
    return pool.run(exact_core, search.relaxation, record.layout, record.objective)


def _follow(record: Incumbent, pool: ThreadPool, worker: Worker, core: Network) -> None:
    """Take in the worker's findings until it finishes."""
    finding, objective = Finding(), record.objective
    while not (finding.finished or record.proven):
        pool.check()
        try:
            news = worker.findings.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if news is None:
            raise FenceError(
                "The exact check ended unexpectedly, most likely for lack of memory. "
                "Use the HGAA's plan and its bound, or try fewer candidate sites."
            )
        finding = news
        if finding.chosen is not None and finding.objective > objective:
            objective = finding.objective
            _offer(record, pool, core.layout(finding.chosen))
        record.limit(finding.bound)
