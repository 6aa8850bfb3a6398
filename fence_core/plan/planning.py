"""From a study and settings to a plan, through either solver."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fence_core.arrays import Bools
from fence_core.errors import InputError, NoPlanError
from fence_core.plan.figures import Search, Step
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.solver.feasibility import UnreachableError
from fence_core.solver.result import Generation, Result
from fence_core.text.formats import count, percent

_NAMES_LISTED = 5


class TargetOutOfReach(NoPlanError):
    """Even `best`, with every allowed site open, misses the target. Worst `at_fault` first."""

    def __init__(self, study: Study, settings: Settings, cause: UnreachableError) -> None:
        slot = study.demand(settings.demand).names[study.slot_numbers(settings)[cause.slot]]
        worst = np.argsort(-cause.lost, kind="stable")
        self.best_level = cause.best_level
        self.lost = cause.lost
        self.at_fault = worst[cause.lost[worst] > min(0.5, cause.lost.max() / 2)]
        self.slot = slot
        names = ", ".join(
            f"{study.building_names[building]} ({count(cause.lost[building], 'rider')})"
            for building in self.at_fault[:_NAMES_LISTED]
        )
        when = f" in {slot}" if study.timetable else ""
        limited = study.problem(settings).max_bikes is not None
        super().__init__(
            f"The {percent(settings.t0)} service target cannot be met{when}: with every allowed "
            f"site open, the best is {percent(cause.best_level)}. Most riders are lost at {names}. "
            "Lower the target, lengthen the easy walk, "
            + ("raise the space limits, " if limited else "")
            + ("lift a ban, " if settings.banned else "")
            + "or add candidate sites near those buildings."
        )


def search(
    study: Study,
    settings: Settings,
    *,
    solver: str = "hgaa",
    warm_start: Bools | None = None,
    on_generation: Callable[[Generation], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    watched: bool = False,
) -> tuple[Plan, Result]:
    """Find a plan, and return the solver's own statistics with it."""
    problem = study.problem(settings)
    try:
        # The solvers load numba and HiGHS, which reading and exporting a plan never need.
        if solver == "milp":
            from fence_core.solver.milp import solve_exact

            limit = settings.search.time_limit
            result = solve_exact(
                problem, time_limit=limit, warm_start=warm_start, should_stop=should_stop
            )
        elif solver == "hgaa":
            from fence_core.solver.hgaa import solve

            result = solve(
                problem,
                settings.search,
                warm_start=warm_start,
                on_generation=on_generation,
                should_stop=should_stop,
                watched=watched,
            )
        else:
            raise InputError(f"There is no solver {solver!r}. Use hgaa or milp.")
    except UnreachableError as cause:
        raise TargetOutOfReach(study, settings, cause) from None
    record = Search(
        solver=solver,
        generations=result.generations[-1].number if result.generations else 0,
        start=None if warm_start is None else study.ids(warm_start),
        bound=result.bound,
        optimal=result.optimal,
        curve=curve_of(result.generations),
    )
    return Plan(study, settings, result.layout, record), result


def curve_of(generations: Sequence[Generation]) -> tuple[Step, ...]:
    return tuple(
        Step(
            each.number, each.objective if each.feasible else None, each.population_mean, each.bound
        )
        for each in generations
    )


def find_plan(study: Study, settings: Settings | None = None, *, solver: str = "hgaa") -> Plan:
    """The most profitable layout found that meets the settings.

    Args:
        study: The campus to plan for, from `Study.of`.
        settings: The model, its limits, and the search's seed and time limit. None for defaults.
        solver: "hgaa", the search, or "milp", which is exact but slower.

    Raises:
        NoPlanError: No layout meets the target and the limits. The message says what to relax.
        InputError: There is no such solver or slot.
    """
    return search(study, settings or Settings(), solver=solver)[0]


def repeated(settings: Settings, record: Search) -> Settings:
    """Settings under which a search from `record.start` stops where the recorded one did."""
    exact = replace(settings.search, generations=record.generations, time_limit=None, stall=None)
    return replace(settings, search=exact)


def with_proof(plan: Plan, exact: Result) -> Plan:
    """The plan, with what an exact check proved about it."""
    record = plan.search or Search.by_hand(None)
    bound = min((b for b in (record.bound, exact.bound) if b is not None), default=None)
    best = exact.score.objective
    matched = plan.figures.feasible and plan.figures.profit >= best - 1e-7 * max(1, abs(best))
    optimal = record.optimal or (exact.optimal and matched)
    return replace(plan, search=replace(record, bound=bound, optimal=optimal))
