"""HiGHS on a presolved network, reporting as it goes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_core.arrays import Bools
from fence_core.problem.program import PLAIN_BRANCHING, Program, solution


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best sites found, if any, and a bound for the program: minus infinity if it has none."""

    chosen: Bools | None = None
    objective: float = -np.inf
    bound: float = np.inf
    finished: bool = False


def branch_and_bound(
    program: Program,
    site_count: int,
    start: Bools | None,
    report: Callable[[Outcome], None],
    should_stop: Callable[[], bool],
    *,
    most_nodes: int | None = None,
) -> None:
    """Report each better layout or bound, and last a finished `Outcome`."""
    options = dict(PLAIN_BRANCHING)
    if not site_count:  # Without a whole-number column HiGHS would report no bound.
        program.add_columns(np.zeros(1), whole=True)
    if start is not None:
        _add_count_branches(program, start)
        # The start is nearly always the optimum already, so the time is better spent on proof.
        options["mip_heuristic_effort"] = 0.0
        for heuristic in ("rens", "rins", "root_reduced_cost"):
            options[f"mip_heuristic_run_{heuristic}"] = False
    if most_nodes is not None:
        options["mip_max_nodes"] = most_nodes
    highs = program.load(**options)
    if start is not None:
        _start_from(highs, start, should_stop)
    latest = Outcome()

    def improved(event: Any) -> None:
        nonlocal latest
        chosen = np.array(event.data_out.mip_solution[:site_count]) > 0.5
        latest = Outcome(chosen, event.data_out.objective_function_value, latest.bound)
        report(latest)

    def poll(event: Any) -> None:
        nonlocal latest
        event.interrupt(should_stop())
        if event.data_out.mip_dual_bound < latest.bound:
            latest = Outcome(latest.chosen, latest.objective, event.data_out.mip_dual_bound)
            report(latest)

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(poll)
    highs.run()
    status, info, values = highs.getModelStatus().name, highs.getInfo(), solution(highs)
    bound = latest.bound
    if status == "kInfeasible" and start is None:
        bound = -np.inf
    elif status in ("kOptimal", "kSolutionLimit"):
        bound = info.mip_dual_bound
    if values is None:
        report(Outcome(bound=bound, finished=True))
    else:
        report(Outcome(values[:site_count] > 0.5, info.objective_function_value, bound, True))


def _add_count_branches(program: Program, start: Bools) -> None:
    """Let HiGHS branch on having fewer or more fences than the start, which often ends the gap."""
    sites, count = np.arange(len(start)), int(start.sum())
    fewer_or_more = program.add_columns(np.zeros(2), whole=True)
    at_most, at_least = program.add_rows(1, high=count), program.add_rows(1, low=count)
    for row, coefficients in ((at_most, [1, -len(start)]), (at_least, [count, -1])):
        program.put(row, sites, 1.0)
        program.put(row, fewer_or_more, coefficients)
    program.put(program.add_rows(1, high=1.0), fewer_or_more, 1.0)


def _start_from(highs: Any, start: Bools, should_stop: Callable[[], bool]) -> None:
    """Work out the flows for a layout first: HiGHS would report that solve's bound as its own."""
    model, sites = highs.getLp(), np.arange(len(start), dtype=np.int32)
    low = np.array(model.col_lower_[: len(start)])
    highs.changeColsBounds(len(start), sites, start.astype(float), start.astype(float))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    highs.run()
    highs.cbMipInterrupt.clear()
    values = solution(highs)
    highs.changeColsBounds(len(start), sites, low, np.ones(len(start)))
    highs.clearSolver()
    if values is not None:
        highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
