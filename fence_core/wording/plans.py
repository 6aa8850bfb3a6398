"""The number formats and sentences that every page and export shares."""

import math

from fence_core.campus.layers import Campus
from fence_core.demand.settings import TRIP_MODELS
from fence_core.plan.figures import Figures, Search
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import LABELS, Settings
from fence_core.text.formats import (
    DEFAULT_CURRENCY,
    count,
    metres,
    money,
    percent,
)

CURRENT_PLAN, TODAYS_PARKING, WHOLE_WEEK = "Current plan", "Today's parking", "Whole week"
FIGURE_LABELS = {
    "fences": "Fences",
    "service_level": "Service level",
    "riders_served": "Riders served",
    "cost": "Cost",
    "profit": "Profit",
    "typical_walk": "Typical walk",
    "bikes": "Bike spaces",
}
SETTING_LABELS = LABELS | {
    "slot": "Slot",
    "size_cost": "Cost by size",
    "pinned": "Pinned sites",
    "banned": "Banned sites",
    "trip_model": "Trip model, given a timetable",
    "after_class": "After class",
    "willingness": "Willingness to ride",
    "demand_seed": "Demand seed",
    "search_seed": "Search seed",
}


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
    return [
        *data_caveats(plan.study.campus),
        plan.study.walks.method,
        *plan.demand.assumptions(plan.settings.demand),
        plan.size_rule,
    ]


def describe_figures(figures: Figures, currency: str = DEFAULT_CURRENCY) -> dict[str, str]:
    """Each headline figure's value with units, under its key in `FIGURE_LABELS`."""
    return {
        "fences": f"{figures.fences:,}",
        "service_level": percent(figures.service_level),
        "riders_served": f"{figures.riders_served:,.0f}",
        "cost": money(figures.cost, currency),
        "profit": money(figures.profit, currency),
        "typical_walk": metres(figures.typical_walk),
        "bikes": f"{figures.bikes:,}",
    }


def describe_settings(settings: Settings, currency: str = DEFAULT_CURRENCY) -> dict[str, str]:
    """Each setting's value with units, under its key in `SETTING_LABELS`."""

    def price(amount: float) -> str:
        # Unrounded, since a reader may type it in again.
        return money(0, currency).removesuffix("0") + f"{amount:,.12g}"

    demand, curve = settings.demand, settings.size_cost
    corners = zip(curve.bikes, curve.costs, strict=True) if curve else ()
    table = zip(demand.willingness.minutes, demand.willingness.shares, strict=True)
    fences, budget, bikes = settings.max_fences, settings.budget, settings.max_bikes
    return {
        "slot": WHOLE_WEEK if settings.all_slots else settings.slot or "Busiest slot",
        "d0": f"{settings.d0:g} m",
        "k": drop_off(settings.k),
        "t0": f"{settings.t0 * 100:g}%",
        "fixed_cost": price(settings.fixed_cost),
        "alpha": price(settings.alpha),
        "bike_cost": price(settings.bike_cost),
        "max_fences": "No limit" if fences is None else count(fences, "fence"),
        "budget": "No limit" if budget is None else price(budget),
        "max_bikes": "No limit" if bikes is None else count(bikes, "bike"),
        "size_cost": ", ".join(f"{price(cost)} at {count(size, 'bike')}" for size, cost in corners)
        or "None",
        "pinned": ", ".join(settings.pinned) or "None",
        "banned": ", ".join(settings.banned) or "None",
        "area_per_bike": f"{settings.area_per_bike:g} m²",
        "trip_model": TRIP_MODELS[demand.model],
        "after_class": f"{demand.go_home:.0%} go home, {demand.stay:.0%} stay",
        "willingness": ", ".join(f"{s:.0%} from {m:g} min" for m, s in table),
        "demand_seed": str(demand.seed),
        "search_seed": str(settings.search.seed),
    }


def describe_scenario(scenario: Scenario, currency: str) -> dict[str, str]:
    """Its settings, with the slot by name also where they only said "the busiest"."""
    return describe_settings(scenario.settings, currency) | {"slot": scenario.slot or WHOLE_WEEK}


def labelled(values: dict[str, str]) -> dict[str, str]:
    """Described figures or settings under their labels, for a table."""
    labels = FIGURE_LABELS | SETTING_LABELS
    return {labels[key]: value for key, value in values.items()}
