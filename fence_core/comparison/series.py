"""Many short searches in a row, each starting from the plan before it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fence_core.arrays import Bools
from fence_core.errors import NoPlanError
from fence_core.plan.claims import bound_passed_on
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.plan.planning import search
from fence_core.plan.settings import Settings
from fence_core.plan.steadying import footprint_of
from fence_core.plan.study import Study
from fence_core.progress import Progress, silent
from fence_core.text.language import tr

_GENERATIONS = 6
_MOST_SECONDS = 4.0
_SITES_ON_A_CAMPUS = 2000


@dataclass(frozen=True, eq=False)
class Attempt:
    """One search of a series: its plan, or why there is none."""

    settings: Settings
    plan: Plan | None
    refusal: str = ""


def solve_each(
    study: Study,
    variants: Sequence[Settings],
    step: str,
    progress: Progress = silent,
    start: Bools | None = None,
    *,
    on_points: Callable[[list[Attempt]], None] | None = None,
    near: Plan | None = None,
) -> list[Attempt]:
    """Each search is brief, and starts from the plan before it.

    `on_points` is given the attempts so far, after each. Each differs from `near` as little as
    it can, as in `find_plan`.
    """
    attempts, earlier = [], footprint_of(near) if near else None
    for number, settings in enumerate(variants):

        def keep_going(done: float = number / len(variants)) -> bool:
            progress(step, done)
            return False

        keep_going()
        try:
            plan, result = search(
                study,
                _brief(study, settings),
                warm_start=start,
                should_stop=keep_going,
                near=earlier,
            )
        except NoPlanError as refusal:
            attempts.append(Attempt(settings, None, str(refusal)))
        else:
            attempts.append(Attempt(settings, replace(plan, settings=settings)))
            start = result.layout
        if on_points is not None:
            on_points(list(attempts))
    return attempts


def solve_every_slot(
    study: Study, settings: Settings, progress: Progress = silent, *, near: Plan | None = None
) -> list[Attempt]:
    """A plan for each slot that has riders."""
    demand = study.demand(settings.demand)
    busy = [name for name, riders in zip(demand.names, demand.riders, strict=True) if riders.any()]
    variants = [replace(settings, slot=name, all_slots=False) for name in busy]
    return solve_each(study, variants, tr("Planning each slot"), progress, near=near)


def with_bound(plan: Plan) -> Plan:
    """A layout that no search of its own settings produced, with how near the best it is."""
    if plan.search is None:
        with suppress(NoPlanError):
            on_paper = _brief(plan.study, replace(plan.settings, rehearse=False))
            best, _ = search(plan.study, on_paper, warm_start=plan.layout)
            return plan.found_by(Search.by_hand(bound_passed_on(best, plan)))
    return plan


def _brief(study: Study, settings: Settings) -> Settings:
    """Counted in generations, so that a page and its exports agree. The clock is a backstop."""
    campuses = max(1, len(study.site_ids) / _SITES_ON_A_CAMPUS)
    # A generation does more where riders split over fences.
    quick = campuses == 1 and not study.problem(settings).splits_riders
    generations = _GENERATIONS if quick else _GENERATIONS // 2
    brief = replace(settings.search, generations=generations, time_limit=_MOST_SECONDS * campuses)
    return replace(settings, search=brief)
