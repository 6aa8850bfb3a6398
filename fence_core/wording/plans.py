"""The number formats and sentences that every page and export shares."""

import math

from fence_core.campus.layers import Campus
from fence_core.demand.settings import TRIP_MODELS
from fence_core.plan.figures import Figures, Search
from fence_core.plan.plan import Plan
from fence_core.plan.settings import LABELS, Settings
from fence_core.text.formats import (
    DEFAULT_CURRENCY,
    count,
    metres,
    money,
    percent,
)


def drop_off(k: float) -> str:
    return "hard cut-off" if math.isinf(k) else f"{k:g} per m"


def loss_sentence(d0: float, k: float) -> str:
    if k == 0:
        return "Nobody gives up, however far the fence."
    if math.isinf(k):
        return f"Everyone gives up beyond {metres(d0)}."
    return f"Half of riders give up at {metres(d0 + math.log(2) / k)}."


def gap_words(profit: float, best: float, currency: str = DEFAULT_CURRENCY) -> str:
    """How far `profit` is below `best`, rounded up. A share means nothing across zero."""
    shortfall = max(0.0, best - profit)
    if best == 0 or profit * best < 0:
        return money(shortfall, currency)
    return f"{math.ceil(shortfall / abs(best) * 1e4 - 1e-6) / 100:.2f}%"


def proof_sentence(
    figures: Figures, search: Search | None, currency: str = DEFAULT_CURRENCY
) -> str:
    if not figures.feasible:
        return "This layout does not meet the target or the limits."
    if search is not None and search.optimal:
        return "Proven to be the best possible plan for these settings."
    if search is None or search.bound is None:
        return "Not checked against the best possible plan."
    return f"At most {gap_words(figures.profit, search.bound, currency)} from the best possible."


def scope(plan: Plan) -> str:
    names = plan.slot_names
    return f"the whole week ({len(names)} slots)" if len(names) > 1 else names[0]


def data_caveats(campus: Campus) -> list[str]:
    """What is invented or estimated in the campus's data."""
    if campus.invented:
        return ["Demo campus: the map, head counts and timetable are invented."]
    buildings = campus.buildings
    estimated = int((buildings["estimated"] & buildings["demand"].isna()).sum())
    if estimated == len(buildings) > 0:
        return ["All head counts are estimates."]
    if estimated:
        return [f"Head counts are estimates for {estimated:,} of {len(buildings):,} buildings."]
    return []


def data_caption(campus: Campus) -> str:
    """The caveats as a map's caption."""
    return " ".join(data_caveats(campus))


def assumptions(plan: Plan) -> list[str]:
    """Everything a reader should know before trusting the figures."""
    chosen = plan.settings.demand
    lines = [*data_caveats(plan.study.campus), plan.study.walks.method]
    if plan.demand.model == "given":
        lines.append("Riders per building are as given in the buildings file.")
    else:
        lines.append(willingness_sentence(plan.settings))
    if plan.demand.model == "flows":
        lines.append(
            f"Trips follow the timetable. Assumed: after class {chosen.go_home:.0%} go home, "
            f"{chosen.stay:.0%} stay and {chosen.go_elsewhere:.0%} go elsewhere."
        )
    elif plan.demand.model == "split":
        lines.append("Assumed: each building's people travel to the others in random shares.")
    return [*lines, plan.size_rule]


def willingness_sentence(settings: Settings) -> str:
    willingness = settings.demand.willingness
    origin = {
        "assumed": "is assumed, not surveyed",
        "edited": "was entered by the planner",
        "survey": f"comes from a survey of {willingness.replies or 0:,} people",
    }[willingness.origin]
    return f"The share of people who would rather ride {origin}."


def describe_figures(figures: Figures, currency: str = DEFAULT_CURRENCY) -> dict[str, str]:
    """Each headline figure's label and its value with units."""
    return {
        "Fences": f"{figures.fences:,}",
        "Service level": percent(figures.service_level),
        "Riders served": f"{figures.riders_served:,.0f}",
        "Cost": money(figures.cost, currency),
        "Profit": money(figures.profit, currency),
        "Typical walk": metres(figures.typical_walk),
        "Bike spaces": f"{figures.bikes:,}",
    }


def describe_settings(settings: Settings, currency: str = DEFAULT_CURRENCY) -> dict[str, str]:
    """Each setting's label and its value with units."""

    def price(amount: float) -> str:
        # Unrounded, since a reader may type it in again.
        return money(0, currency).removesuffix("0") + f"{amount:,.12g}"

    demand, curve = settings.demand, settings.size_cost
    corners = zip(curve.bikes, curve.costs, strict=True) if curve else ()
    table = zip(demand.willingness.minutes, demand.willingness.shares, strict=True)
    fences, budget, bikes = settings.max_fences, settings.budget, settings.max_bikes
    return {
        "Slot": "Whole week" if settings.all_slots else settings.slot or "Busiest slot",
        LABELS["d0"]: f"{settings.d0:g} m",
        LABELS["k"]: drop_off(settings.k),
        LABELS["t0"]: f"{settings.t0 * 100:g}%",
        LABELS["fixed_cost"]: price(settings.fixed_cost),
        LABELS["alpha"]: price(settings.alpha),
        LABELS["bike_cost"]: price(settings.bike_cost),
        LABELS["max_fences"]: "No limit" if fences is None else count(fences, "fence"),
        LABELS["budget"]: "No limit" if budget is None else price(budget),
        LABELS["max_bikes"]: "No limit" if bikes is None else count(bikes, "bike"),
        "Cost by size": ", ".join(
            f"{price(cost)} at {count(size, 'bike')}" for size, cost in corners
        )
        or "None",
        "Pinned sites": ", ".join(settings.pinned) or "None",
        "Banned sites": ", ".join(settings.banned) or "None",
        LABELS["area_per_bike"]: f"{settings.area_per_bike:g} m²",
        "Trip model, given a timetable": TRIP_MODELS[demand.model],
        "After class": f"{demand.go_home:.0%} go home, {demand.stay:.0%} stay",
        "Willingness to ride": ", ".join(f"{s:.0%} from {m:g} min" for m, s in table),
        "Demand seed": str(demand.seed),
        "Search seed": str(settings.search.seed),
    }
