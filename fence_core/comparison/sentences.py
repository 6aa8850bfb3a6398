"""A plan against others, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from fence_core.comparison.reference import Reference
from fence_core.comparison.week import levels_by_slot
from fence_core.plan.figures import Figures
from fence_core.plan.plan import Plan
from fence_core.text.formats import count, money, percent, points, rounded_money
from fence_core.wording.sentences import meets_target, target


def comparison(plan: Plan, other: Reference, currency: str) -> str:
    ours, theirs = plan.figures, other.figures
    extra = _extra_cost(theirs, ours)
    cost = f"{money(abs(extra), currency)} {'more' if extra > 0 else 'less'}"
    return (
        f"This plan serves {percent(ours.service_level)} of riders, against "
        f"{percent(theirs.service_level)} for {other.phrase}, and costs "
        f"{cost if extra else 'the same'}."
    )


def trade_off(plan: Plan, curve: Sequence[Plan], currency: str) -> str:
    """The plan's neighbours on the curve, which is cheapest first."""
    ours, lines = plan.figures, []
    extras = [(_extra_cost(ours, each.figures), each.figures.service_level) for each in curve]
    better = [
        (x, level) for x, level in extras if x > 0 and points(level) > points(ours.service_level)
    ]
    cheaper = [(-x, level) for x, level in extras if x < 0]
    for word, nearest in (("more", better[:1]), ("less", cheaper[-1:])):
        for amount, level in nearest:
            lines.append(f"Spending {money(amount, currency)} {word} would serve {percent(level)}.")
    return " ".join(lines) or "No layout found costs less, and none that costs more serves more."


def _extra_cost(first: Figures, second: Figures) -> float:
    """Between the costs as shown, so that a reader's own subtraction agrees."""
    return round(rounded_money(second.cost) - rounded_money(first.cost), 2)


def week(plan: Plan) -> str:
    levels = levels_by_slot(plan)
    met, busy = int(meets_target(levels, plan).sum()), int(np.isfinite(levels).sum())
    worst = int(np.nanargmin(levels))
    share = "all" if met == busy else f"{met} of the"
    return (
        f"These fences meet the {target(plan)} target in {share} {count(busy, 'slot')} with "
        f"riders. The lowest is {percent(levels[worst])} ({plan.demand.names[worst]})."
    )
