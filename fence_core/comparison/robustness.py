"""How a plan holds up when demand is not quite as estimated, and whom it leaves behind."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fence_core.arrays import Floats
from fence_core.plan.plan import Plan
from fence_core.problem.model import TOLERANCE
from fence_core.problem.score import score
from fence_core.progress import Progress, silent
from fence_core.text.language import tr


def levels_under_other_demand(
    plan: Plan, *, draws: int = 100, spread: float = 0.2, progress: Progress = silent
) -> Floats:
    """The service level in each draw.

    A draw re-seeds the trip model, then scales each building's riders by a log-normal factor with
    mean 1 and standard deviation `spread`.
    """
    study, chosen, slots = plan.study, plan.settings.demand, plan.slot_numbers
    rng, sigma = np.random.default_rng(chosen.seed), np.sqrt(np.log1p(spread**2))
    levels, demand = np.zeros(draws), plan.demand
    for draw in range(draws):
        progress(tr("Drawing other demands"), draw / draws)
        if demand.from_people:
            drawn = study.draw_demand(replace(chosen, seed=chosen.seed + 1 + draw))
            demand = study.scaled_demand(plan.settings, drawn)
        noise = rng.lognormal(-(sigma**2) / 2, sigma, len(study.points))
        riders, peaks = demand.riders[slots] * noise, demand.peaks(slots) * noise
        problem = replace(plan.problem, demand=riders, peaks=peaks)
        levels[draw] = score(problem, plan.layout).levels.min()
    return levels


def share_meeting(levels: Floats, target: float) -> float:
    return float((levels >= target - TOLERANCE).mean())


def worst_served(plan: Plan, most: int = 10) -> pd.DataFrame:
    """The places that lose the most riders, of those that lose any to speak of.

    Cells of rides beside one building count as one place, at the cell that loses most.
    """
    points = plan.buildings.assign(lost=plan.buildings["demand"] - plan.buildings["served"])
    if plan.study.on_rides:
        totals = points.groupby("name")[["demand", "served", "lost"]].transform("sum")
        worst_first = points.sort_values("lost", ascending=False).drop_duplicates("name").index
        points = points.assign(**totals, level=totals["served"] / totals["demand"]).loc[worst_first]
    worst = points[points["lost"] >= 0.5].nlargest(most, "lost")
    return worst.assign(name=[plan.study.landmarks.of_point(point) for point in worst.index])
