"""What a search proved, restated so that it holds for the figures that a plan shows."""

from dataclasses import replace

from fence_core.arrays import Floats
from fence_core.plan.figures import Search
from fence_core.plan.money import loss_on_a_rider
from fence_core.plan.plan import Plan
from fence_core.solver.result import PROVEN, STALLED, Result, refutes, rounding_error


def as_shown(plan: Plan, result: Result) -> Result:
    """The result of the search that found this plan.

    Priced spaces are rounded when the plan is scored again, perhaps in another way. And the search
    cannot count a loss on each ride, which a plan that only just meets the target would lessen.
    """
    settings = plan.settings
    loss = loss_on_a_rider(settings, plan.demand, plan.slot_numbers)
    if result.bound is None or not (loss or settings.prices.setup_per_space):
        return result
    scored, bound = plan.score, restated(result.bound, plan.problem.needed, plan)
    optimal = result.optimal and _meets(plan, bound)
    reason = STALLED if result.stopped_by == PROVEN and not optimal else result.stopped_by
    return replace(result, score=scored, bound=bound, optimal=optimal, stopped_by=reason)


def with_proof(plan: Plan, exact: Result) -> Plan:
    """The plan, with what an exact check proved about it. Each tests the other's bound."""
    record, scored = plan.search or Search.by_hand(None), plan.score
    # A layout off its target or over its budget is under no bound, and its own may be shifted.
    bounded = scored.feasible and (plan.settings.budget is None or plan.figures.feasible)
    if bounded and record.bound is not None and refutes(exact.score, record.bound):
        record = replace(record, bound=None, optimum=None, optimal=False)
    if exact.bound is None or (bounded and refutes(scored, exact.bound)):
        return plan.found_by(record)
    bound = restated(exact.bound, exact.score.served, plan)
    matched = exact.optimal and bounded and _meets(plan, bound)
    record = replace(record, optimum=bound) if exact.optimal else record
    bound = bound if record.bound is None else min(bound, record.bound)
    return plan.found_by(replace(record, bound=bound, optimal=record.optimal or matched))


def restated(bound: float, served: Floats, plan: Plan) -> float:
    """For this plan, a bound that was stated for a layout which serves so many in each slot.

    Objectives leave out a loss on each ride, so a plan with more riders is further from the best.
    """
    loss = loss_on_a_rider(plan.settings, plan.demand, plan.slot_numbers)
    return bound + loss * float(plan.problem.slot_weights @ (plan.score.served - served))


def bound_passed_on(earlier: Plan, plan: Plan) -> float | None:
    """The bound of an earlier plan's search, for another layout under the same rules."""
    bound = earlier.search.bound if earlier.search else None
    return None if bound is None else restated(bound, earlier.score.served, plan)


def _meets(plan: Plan, bound: float) -> bool:
    """A plan above a bound refutes it. Nor is one proven whose private spaces cost more, whole."""
    if plan.private_ratio and plan.problem.space_cost is not None:
        return False
    return abs(bound - plan.score.objective) <= rounding_error(plan.score)
