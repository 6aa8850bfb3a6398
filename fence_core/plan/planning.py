"""From a study and settings to a plan, through any solver."""

from collections.abc import Callable
from dataclasses import replace

from fence_core.arrays import Bools
from fence_core.errors import InputError, NoPlanError
from fence_core.plan.claims import as_shown, bound_passed_on, restated
from fence_core.plan.claims import with_proof as with_proof
from fence_core.plan.convergence import curve_of as curve_of
from fence_core.plan.convergence import search_so_far
from fence_core.plan.figures import Footprint, Search
from fence_core.plan.plan import Plan
from fence_core.plan.refusals import TargetOutOfReach as TargetOutOfReach
from fence_core.plan.refusals import why_no_riders
from fence_core.plan.settings import Settings
from fence_core.plan.spending import bound_from_spaces, over_budget, within_budget
from fence_core.plan.steadying import footprint_of, steadied
from fence_core.plan.study import Study
from fence_core.problem.model import Problem
from fence_core.rehearsal.mending import mend
from fence_core.solver.feasibility import UnreachableError
from fence_core.solver.options import SearchOptions
from fence_core.solver.result import Generation, Result
from fence_core.text.language import tr


def search(
    study: Study,
    settings: Settings,
    *,
    solver: str = "hgaa",
    warm_start: Bools | None = None,
    on_generation: Callable[[Generation], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    watched: bool = False,
    near: Footprint | None = None,
) -> tuple[Plan, Result]:
    """Find a plan, and return the solver's own statistics with it.

    `should_stop` ends the search early, and its plan is still steadied and mended. To give that up
    too, raise `Cancelled` from it. `near` is as in `find_plan`, and is the default `warm_start`.
    """
    near = None if solver == "published" else near
    if near and warm_start is None and (earlier := study.layout(near.on_paper)).any():
        warm_start = earlier
    draft, result = _best_on_paper(
        study, settings, solver, warm_start, on_generation, should_stop, watched
    )
    if near:
        draft, result = steadied(draft, result, near, should_stop or (lambda: None))
    return mended(draft, should_stop), result


def mended(draft: Plan, pause: Callable[[], object] | None = None) -> Plan:
    """The bound holds for every layout, and so for this one. A proof does not pass to another."""
    study, layout, near = draft.study, draft.layout, draft.search and draft.search.near
    if draft.settings.rehearse and draft.is_weekly and (terms := draft.terms):
        # Mending leaves a margin, which is no reason to add to parking that is built and holds.
        built = draft.finished()
        if study.existing[layout].all() and built.rehearsal and built.rehearsal.holds:
            return built
        earlier = (study.layout(near.on_paper), study.layout(near.shown)) if near else None
        layout = mend(
            study.problem(draft.settings), layout, terms, pause or (lambda: None), earlier
        )
    if not (added := int((layout & ~draft.layout).sum())):
        return draft.finished()
    plan, on_paper = Plan(study, draft.settings, layout), study.ids(draft.layout)
    record = draft.search and replace(draft.search, optimal=False, mended=added, on_paper=on_paper)
    return plan.found_by(record and replace(record, bound=bound_passed_on(draft, plan)))


def _best_on_paper(
    study: Study,
    settings: Settings,
    solver: str,
    warm_start: Bools | None,
    on_generation: Callable[[Generation], None] | None,
    should_stop: Callable[[], bool] | None,
    watched: bool,
) -> tuple[Plan, Result]:
    if solver not in ("hgaa", "milp", "published"):
        raise InputError(
            tr("There is no solver {solver!r}. Use hgaa, milp or published.", solver=solver)
        )
    warm_start = None if solver == "published" else warm_start
    problem = study.problem(settings)
    if not study.demand(settings.demand).riders.any():
        raise NoPlanError(why_no_riders(study, settings))

    def run(problem: Problem, options: SearchOptions) -> tuple[Plan, Result]:
        # The solvers load numba and HiGHS, which reading and exporting a plan never need.
        if solver == "milp":
            from fence_core.solver.milp import solve_exact

            limit = settings.search.time_limit
            result = solve_exact(
                problem, time_limit=limit, warm_start=warm_start, should_stop=should_stop
            )
        elif solver == "published":
            from fence_core.solver.published import solve_beside_ours

            result = solve_beside_ours(
                problem, options, on_generation=on_generation, should_stop=should_stop
            )
        else:
            from fence_core.solver.hgaa import solve

            result = solve(
                problem,
                options,
                warm_start=warm_start,
                on_generation=on_generation,
                should_stop=should_stop,
                watched=watched,
            )
        plan = Plan(study, settings, result.layout, draft=True)
        result = as_shown(plan, result)
        record = search_so_far(solver, result.generations)
        record = replace(
            record,
            start=None if warm_start is None else study.ids(warm_start),
            bound=result.bound,
            optimal=result.optimal,
            optimum=result.bound if result.optimal else record.optimum,
        )
        return plan.found_by(record), result

    try:
        plan, result = run(problem, settings.search)
    except UnreachableError as cause:
        raise TargetOutOfReach(study, settings, cause) from None
    if not over_budget(plan):
        return plan, result
    # Counted in generations, so that the first search's record repeats these too. That search
    # kept spaces out of the budget, so its bound holds for every plan, and theirs do not.
    first = plan.search or Search.by_hand(None)
    again = repeated(settings, replace(first, generations=max(first.generations, 4))).search
    dear = plan
    plan, found = within_budget(dear, problem, lambda capped: run(capped, again))
    bound = bound_passed_on(dear, plan)
    if bound is not None and settings.prices.value("setup_per_space"):
        bound = min(bound, restated(bound_from_spaces(plan, problem), problem.needed, plan))
    unproven = replace(found, score=plan.score, bound=bound, optimal=False)
    return plan.found_by(
        replace(first, bound=bound, optimal=False, optimum=None, curve=())
    ), unproven


def find_plan(
    study: Study,
    settings: Settings | None = None,
    *,
    solver: str | None = None,
    near: Plan | None = None,
) -> Plan:
    """The best layout found for the settings' goal, within their target and limits.

    Args:
        study: The campus to plan for, from `Study.of`.
        settings: The model, its limits, and the search's seed and time limit. None for defaults.
        solver: "hgaa", our search; "published", the article's; or "milp", which is exact but
            slower. By default `settings.search.method`, which starts as "hgaa".
        near: An earlier plan. Among layouts within 0.5% of the best one's cost, one that changes
            it little is preferred. The article's search takes no notice of it.

    Raises:
        NoPlanError: No layout meets the target and the limits. The message says what to relax.
        InputError: There is no such solver or slot, or the article's search cannot apply.
    """
    settings = settings or Settings()
    earlier = footprint_of(near) if near else None
    return search(study, settings, solver=solver or settings.search.method, near=earlier)[0]


def repeated(settings: Settings, record: Search) -> Settings:
    """Settings under which a search from `record.start` stops where the recorded one did."""
    exact = replace(settings.search, generations=record.generations, time_limit=None, stall=None)
    return replace(settings, search=exact)
