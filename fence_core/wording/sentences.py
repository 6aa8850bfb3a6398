"""What a plan means, in plain sentences with no symbols."""

import numpy as np

from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.problem.model import TOLERANCE
from fence_core.text.formats import count, metres, money, percent
from fence_core.wording.plans import describe_settings, loss_sentence

GLOSSARY = (
    "A fence is a marked zone where a ride may end. The service level is the share of would-be "
    "riders who still ride, given their walk to a fence. Half of would-be riders have a fence "
    "within the typical walk."
)
BEST_MEANS = "Best means the most profit among layouts that meet the service target and the limits."
_NUMBERS_LISTED = 12


def recommendation(plan: Plan, currency: str) -> str:
    figures = plan.figures
    if figures.fences == 0 and figures.feasible:
        return "Install no fences: these settings call for none."
    level, cost = percent(figures.service_level), money(figures.cost, currency)
    if len(plan.slot_names) > 1:
        riders = f"at least {level} of would-be riders in every slot of the week"
    else:
        when = f" in the {plan.slot_names[0]} slot" if len(plan.demand.slots) > 1 else ""
        riders = f"{level} of would-be riders{when}"
    fences = f"{count(figures.fences, 'fence')} with room for {count(figures.bikes, 'bike')}"
    if not figures.feasible:
        return f"Not recommended as it stands: {fences} would serve {riders}, at a cost of {cost}."
    return f"Install {fences} to serve {riders}, at a cost of {cost}."


def meets_target(levels: np.ndarray, plan: Plan) -> np.ndarray:
    return levels >= plan.settings.t0 - TOLERANCE


def misses_target(plan: Plan) -> bool:
    return bool((plan.score.served < plan.problem.needed).any())


def target(plan: Plan) -> str:
    return f"{100 * plan.settings.t0:g}%"


def broken_rules(plan: Plan, currency: str) -> list[str]:
    """Why a layout changed by hand is not a valid plan."""
    figures, problem = plan.figures, plan.problem
    if figures.feasible:
        return []
    faults = {
        f"misses the {target(plan)} service target": misses_target(plan),
        f"has more than the {count(plan.settings.max_fences or 0, 'fence')} allowed": (
            figures.fences > problem.fence_limit
        ),
        f"is over the budget of {money(plan.settings.budget or 0, currency)}": (
            figures.fixed_cost > problem.cost_limit
        ),
        "leaves out a site that must have a fence": not plan.layout[problem.pinned].all(),
        "uses a banned site": plan.layout[problem.banned].any(),
    }
    return [f"This layout {' and '.join(fault for fault, found in faults.items() if found)}."]


def misfits(plan: Plan) -> list[str]:
    numbers = [str(n) for n, outline in enumerate(plan.outlines, start=1) if not outline.fits]
    if not numbers:
        return []
    listed = ", ".join(numbers[:_NUMBERS_LISTED]) + "…" * (len(numbers) > _NUMBERS_LISTED)
    return [
        f"No clear ground was found for {'fences' if numbers[1:] else 'fence'} {listed} at the "
        "size needed. Check on site."
    ]


def premises(plan: Plan, currency: str) -> list[str]:
    """The settings that matter most, and how much of the timetable was counted."""
    settings, defaults, study = plan.settings, Settings(), plan.study
    own_costs = study.campus.candidates["fixed_cost"].notna()
    described = describe_settings(settings, currency)
    fixed, price = described["fixed_cost"], described["alpha"]
    if own_costs.all():
        fence = "Each fence has its site's own cost"
    else:
        fence = f"A fence costs {fixed}" + (
            " unless its site has its own" if own_costs.any() else ""
        )
    assumed = settings.alpha == defaults.alpha and settings.fixed_cost == defaults.fixed_cost
    lines = [
        f"Riders are taken to accept a walk of {metres(settings.d0)} to a fence. "
        + loss_sentence(settings.d0, settings.k),
        f"{fence}, and each rider brings {price} over the same period."
        + (" These are placeholder prices." if assumed and not own_costs.all() else ""),
    ]
    if settings.bike_cost or settings.size_cost:
        figures = plan.figures
        lines.append(
            f"The cost includes {money(figures.size_cost, currency)} for the fences' sizes and "
            f"{money(figures.running_cost, currency)} of running costs."
        )
    if len(plan.slot_names) > 1:
        lines.append("The service level is the worst slot's. Riders and profit are slot averages.")
    if study.timetable is not None and plan.demand.from_people:
        placed = study.timetable.placed_share(study.campus.buildings["id"].tolist())
        if placed < 1 - TOLERANCE:
            lines.append(
                f"Only the {percent(placed)} of the timetable's enrolment that has a time and a "
                "building on this map is counted."
            )
    return lines
