"""Everything the planner sets, apart from the data."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from fence_core.demand.settings import DemandSettings
from fence_core.errors import InputError
from fence_core.problem.model import SizeCost
from fence_core.solver.options import SearchOptions

SIZINGS = ("auto", "riders", "peak")

# Plain words first, then the symbol. Pages, reports and messages all use these.
LABELS = {
    "d0": "Easy walk (d0)",
    "k": "Drop-off with distance (k)",
    "t0": "Service target (T0)",
    "alpha": "Price per rider (alpha)",
    "fixed_cost": "Fixed cost per fence",
    "bike_cost": "Running cost per rider",
    "max_fences": "Most fences allowed",
    "budget": "Budget for fixed costs",
    "max_bikes": "Space limit per fence",
    "area_per_bike": "Ground per bike",
}


@dataclass(frozen=True)
class Settings:
    """What a plan must achieve, and at what prices. Money is in any one currency, per slot.

    Args:
        d0: Easy walk, in metres. Everyone this near a fence uses it.
        k: Drop-off in use beyond `d0`, per metre. With `math.inf` nobody walks farther.
        t0: Service target: the share of riders to serve in each slot, from 0 to 1.
        alpha: Price per rider served.
        fixed_cost: Cost per fence, for sites without their own.
        bike_cost: Running cost per rider served, at most `alpha`.
        slot: The slot to plan for, such as "Mon 08:00". None means the busiest.
        all_slots: Find one layout for the whole week instead.
        max_fences: Most fences allowed.
        budget: Most to spend on fixed costs.
        max_bikes: Space limit per fence, in bikes, for sites without their own.
        size_cost: A cost that grows with the bikes at a fence.
        pinned: Ids of sites that must have a fence.
        banned: Ids of sites that must not.
        sizing: Size a fence by its "riders" or its "peak" of standing bikes. "auto" takes the
            peak for a whole week.
        area_per_bike: Ground per bike, in square metres.
        demand: How trips are estimated.
        search: The search's seed and limits.

    Raises:
        InputError: A value is out of range, or a site is both pinned and banned.
    """

    d0: float = 50.0
    k: float = 1.0
    t0: float = 0.9
    alpha: float = 1.0
    fixed_cost: float = 100.0
    bike_cost: float = 0.0
    slot: str | None = None
    all_slots: bool = False
    max_fences: int | None = None
    budget: float | None = None
    max_bikes: float | None = None
    size_cost: SizeCost | None = None
    pinned: tuple[str, ...] = ()
    banned: tuple[str, ...] = ()
    sizing: str = "auto"
    area_per_bike: float = 1.5
    demand: DemandSettings = field(default_factory=DemandSettings)
    search: SearchOptions = field(default_factory=SearchOptions)

    def __post_init__(self) -> None:
        for name, label in LABELS.items():
            value = getattr(self, name)
            if value is not None and not (value >= 0 and (name == "k" or math.isfinite(value))):
                raise InputError(f"{label} is {value:g}. Use a number that is 0 or more.")
        if self.t0 > 1:
            raise InputError(f"{LABELS['t0']} is {self.t0:g}. Use a share from 0 to 1, as in 0.9.")
        if self.bike_cost > self.alpha:
            raise InputError(
                "The running cost per rider is above the price per rider. Lower it, or set both "
                "to 0 to find the cheapest layout that meets the target."
            )
        if self.area_per_bike == 0:
            raise InputError(f"{LABELS['area_per_bike']} must be above 0 m².")
        if self.sizing not in SIZINGS:
            raise InputError(f"The sizing rule is {self.sizing!r}. Use {', '.join(SIZINGS)}.")
        if both := set(self.pinned) & set(self.banned):
            raise InputError(f"Site {min(both)} is both pinned and banned. Choose one.")

    def with_rule(self, site: str, rule: str) -> Settings:
        """Pin ("must"), ban ("never") or free ("may") one site."""
        pinned, banned = set(self.pinned) - {site}, set(self.banned) - {site}
        {"must": pinned, "never": banned, "may": set()}[rule].add(site)
        return replace(self, pinned=tuple(sorted(pinned)), banned=tuple(sorted(banned)))
