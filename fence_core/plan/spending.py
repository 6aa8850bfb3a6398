"""Keeping fences and their spaces within one budget, when the search can count only fences."""

from collections.abc import Callable
from dataclasses import replace

from fence_core.errors import NoPlanError
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.problem.model import TOLERANCE, Problem
from fence_core.solver.result import Result
from fence_core.text.language import tr

_MOST_TRIES = 8

Found = tuple[Plan, Result]


def within_budget(problem: Problem, settings: Settings, solve: Callable[[Problem], Found]) -> Found:
    """If the spaces take a plan over budget, look for the most fences that leave enough for them.

    The first search grants the spaces for free, so only its bound holds for every plan.
    """
    first = plan, result = solve(problem)
    budget = settings.budget
    if budget is None or not settings.prices.in_use or _affordable(plan, budget):
        return first
    step = float(problem.fixed_cost[problem.fixed_cost > 0].min(initial=settings.fixed_cost))
    best: Found | None = None
    # The set-up cost is within budget at `low` fixed costs, and beyond it at `high`.
    low, high = 0.0, plan.figures.fixed_cost
    spent_low, spent_high = 0.0, plan.figures.setup_cost or 0.0
    for _ in range(_MOST_TRIES):
        if not step or high - low < 1.5 * step:
            break
        guess = low + (high - low) * (budget - spent_low) / (spent_high - spent_low)
        cap = min(max(guess // step * step, low + step), high - step)
        try:
            found = solve(replace(problem, budget=cap))
        except NoPlanError:
            low = cap
            continue
        if _affordable(found[0], budget):
            low, spent_low, best = cap, found[0].figures.setup_cost or 0.0, found
        else:
            high, spent_high = cap, found[0].figures.setup_cost or 0.0
    if best is None:
        raise NoPlanError(
            tr(
                "No plan was found within the budget of {budget:,.0f}. The nearest costs "
                "{cost:,.0f} to set up, spaces included. Raise the budget, or ask for less.",
                budget=budget,
                cost=spent_high,
            )
        )
    record = best[0].search and replace(best[0].search, bound=result.bound, optimal=False)
    return best[0].found_by(record), replace(best[1], bound=result.bound, optimal=False)


def _affordable(plan: Plan, budget: float) -> bool:
    return (plan.figures.setup_cost or 0.0) <= budget * (1 + TOLERANCE)
