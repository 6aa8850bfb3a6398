"""What one fence is worth: whom it serves, what is lost without it, and its best stand-in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fence_core.plan.plan import Plan
from fence_core.problem.model import kept_share

_RESCORED = 4


@dataclass(frozen=True, eq=False)
class FenceValue:
    """`serves` has name, metres and riders. `with_stand_in` has the site `stand_in` instead."""

    serves: pd.DataFrame
    without: Plan
    stand_in: int | None
    with_stand_in: Plan | None


def switched(plan: Plan, *sites: int) -> Plan:
    """The plan with these sites opened if they were closed, and closed if they were open."""
    layout = plan.layout.copy()
    layout[list(sites)] ^= True
    return Plan(plan.study, plan.settings, layout)


def fence_value(plan: Plan, site: int) -> FenceValue:
    """The stand-in is the allowed site that wins back most of the fence's riders and profit."""
    users = plan.assignment[(plan.assignment["site"] == site) & (plan.assignment["riders"] > 0)]
    serves = users.assign(name=list(map(plan.study.landmarks.of_point, users["building"])))
    if plan.study.on_rides:
        serves = serves.groupby("name", as_index=False).agg({"metres": "mean", "riders": "sum"})
    serves = serves.sort_values("riders", ascending=False)[["name", "metres", "riders"]]
    without = switched(plan, site)
    trials = {int(other): switched(without, other) for other in _promising(plan, without)}
    if not trials:
        return FenceValue(serves, without, None, None)
    best = max(trials, key=lambda other: _merit(trials[other]))
    return FenceValue(serves, without, best, trials[best])


def _merit(plan: Plan) -> tuple[bool, float, float]:
    return plan.score.feasible, plan.score.objective, plan.score.service_level


def _promising(plan: Plan, without: Plan) -> np.ndarray:
    """Closed sites near those who lost out: the most profitable, and those that serve most."""
    problem, pairs = plan.problem, plan.study.walks.pairs
    wanted, left = (without.buildings[name].to_numpy() for name in ("demand", "served"))
    lost_out = plan.buildings["served"].to_numpy() > left + 1e-6
    offered = wanted[pairs.buildings] * kept_share(pairs.metres, problem.d0, problem.k)
    gain = np.maximum(offered - left[pairs.buildings], 0)
    regained = np.bincount(pairs.sites, gain * lost_out[pairs.buildings], pairs.site_count)
    gained = np.minimum(np.bincount(pairs.sites, gain, pairs.site_count), problem.space)
    usable = np.flatnonzero((regained > 1e-6) & ~plan.layout & ~problem.banned)
    profit = problem.alpha * gained - problem.fixed_cost
    rankings = (np.argsort(-value[usable], kind="stable") for value in (profit, gained))
    return np.unique([usable[order[:_RESCORED]] for order in rankings])
