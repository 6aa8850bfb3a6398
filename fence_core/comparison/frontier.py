"""The trade-off between cost and service level."""

from dataclasses import replace

import numpy as np

from fence_core.comparison.series import solve_each
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.progress import Progress, silent


def trade_off(
    study: Study, settings: Settings, progress: Progress = silent, *, points: int = 15
) -> list[Plan]:
    """The cheapest layout found for each of a range of targets, cheapest first.

    Each plan has the given settings with its own target. Layouts that another beats on both cost
    and service level are left out.
    """
    problem = study.problem(settings)
    best = Plan(study, settings, ~problem.banned).score.levels.min()
    targets = np.unique(np.floor(np.linspace(99, 43, points) * best) / 100)[::-1]
    # A token price makes the search prefer, among equally cheap layouts, the one that serves most.
    token = 1e-3 * problem.fixed_cost.mean() / max(problem.slot_demand.max(), 1)
    variants = [replace(settings, t0=float(t0), alpha=token, bike_cost=0.0) for t0 in targets]
    plans = [
        Plan(study, replace(settings, t0=attempt.settings.t0), attempt.plan.layout)
        for attempt in solve_each(study, variants, "Tracing cost against service", progress)
        if attempt.plan
    ]
    frontier: list[Plan] = []
    for plan in sorted(plans, key=lambda each: (each.figures.cost, -each.figures.service_level)):
        if not frontier or plan.figures.service_level > frontier[-1].figures.service_level:
            frontier.append(plan)
    return frontier
