"""Adding up a plan's figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fence_core.plan.figures import Figures
from fence_core.plan.money import Accounts, slot_accounts, yearly_accounts

if TYPE_CHECKING:
    from fence_core.plan.plan import Plan


def figures_of(plan: Plan) -> Figures:
    settings, problem, scored, demand = plan.settings, plan.problem, plan.score, plan.demand
    served = float(problem.slot_weights @ scored.served)
    wanting = float(problem.slot_weights @ problem.slot_demand)
    counts = demand.weekly_counts if len(plan.slot_numbers) == len(demand.slots) else None
    money, typical = _accounts(plan, served), plan.walk_covering(0.5)
    return Figures(
        fences=len(plan.sites),
        bikes=int(plan.fences["bikes"].sum()),
        service_level=float(scored.levels.min()),
        riders_wanting=wanting,
        riders_served=served,
        income=money.income,
        fixed_cost=money.fixed_cost,
        size_cost=money.size_cost,
        running_cost=money.running_cost,
        profit=money.income - money.cost,
        typical_walk=typical if np.isfinite(typical) else None,
        feasible=bool(scored.feasible) and money.within(settings.budget),
        both_ends=_both_ends(plan),
        fleet=round(plan.bikes_needed),
        fleet_basis=plan.study.fleet_basis(settings),
        kept=int(plan.fences["existing"].sum()),
        source=plan.study.source(settings),
        weekly_riders=None if counts is None else float(counts @ scored.served),
        whole_log=_is_whole_log(plan),
        ends_paired=demand.follows_people,
        setup_cost=money.setup_cost,
        yearly_result=money.yearly_result,
        payback_years=money.payback_years,
        placeholders=money.placeholders,
        goal=settings.goal,
        objective=float(scored.objective),
        gap_scale=problem.alpha * wanting if settings.goal == "service" else money.cost,
    )


def _is_whole_log(plan: Plan) -> bool:
    places = plan.study.places
    if places is None or len(plan.demand.slots) > 1:
        return False
    return not places.rides.timed and bool(places.rides.hours["times"].max() == 1)


def _both_ends(plan: Plan) -> float:
    """Over the same slots as the level that it stands beside: the worst, or all together."""
    problem = plan.problem
    kept = plan.score.assignment.kept_by_building(problem.building_count)
    shares = [plan.demand.both_ends(slot, kept) for slot in plan.slot_numbers]
    riders = problem.slot_weights * problem.slot_demand
    if plan.settings.goal == "service" and riders.any():
        return float(np.average(shares, weights=riders))
    return min(shares)


def _accounts(plan: Plan, served: float) -> Accounts:
    settings, fences, study = plan.settings, plan.fences, plan.study
    curve = settings.size_cost
    by_size = float(curve.at(plan.score.sizes).sum()) if curve else 0.0
    if not settings.prices.in_use:
        priced = study.campus.candidates["fixed_cost"].notna().to_numpy() | study.existing
        return slot_accounts(settings, fences, served, by_size, all_priced=bool(priced.all()))
    counts, times = plan.demand.weekly_counts, settings.prices.busy_times
    if counts is not None:
        return yearly_accounts(settings, fences, float(counts @ plan.week.served), by_size)
    return yearly_accounts(settings, fences, None if times is None else times * served, by_size)
