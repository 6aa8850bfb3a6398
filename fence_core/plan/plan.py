"""A layout under its settings. Pages, the command line and exports all read these figures."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from fence_core.arrays import Bools, Floats, Ints
from fence_core.campus.ground.outlines import Outline, draw_outlines
from fence_core.demand.interface import Demand
from fence_core.plan.display import VIEWS
from fence_core.plan.figures import Figures, Search
from fence_core.plan.money import Accounts, setup_costs, slot_accounts, yearly_accounts
from fence_core.plan.occupancy import Occupancy, standing_bikes, whole_bikes
from fence_core.plan.settings import Settings
from fence_core.plan.sizes import SIZE_RULES
from fence_core.plan.study import Study
from fence_core.problem.model import Problem
from fence_core.problem.score import Score, score
from fence_core.text.language import tr

_NUMBERING_ROW_DEGREES = 0.001


@dataclass(frozen=True, eq=False)
class Plan:
    """A layout of fences, scored. In Jupyter it shows as its map and figures.

    Read `figures` (riders and money per slot, walks in metres, levels from 0 to 1) and the data
    frames `fences` and `buildings` (lon and lat in WGS 84, distance in metres).

    Args:
        study: The campus that the fences stand on.
        settings: The model to score them under.
        layout: One bool per candidate site, as from `study.layout(ids)`.
        search: The record of the search; None for a layout made or changed by hand.

    Raises:
        InputError: On first use, if the settings name a slot that the timetable lacks.
    """

    study: Study
    settings: Settings
    layout: Bools
    search: Search | None = None

    def __repr__(self) -> str:
        figures = self.figures
        return (
            f"<Plan: fences={figures.fences}, bikes={figures.bikes}, "
            f"service_level={figures.service_level:.3f}, profit={figures.profit:.2f}, "
            f"feasible={figures.feasible}>"
        )

    def _repr_html_(self) -> str:
        return VIEWS["text/html"](self)

    @cached_property
    def problem(self) -> Problem:
        return self.study.true_problem(self.settings, self.layout)

    @cached_property
    def score(self) -> Score:
        return score(self.problem, self.layout)

    @cached_property
    def demand(self) -> Demand:
        """In every slot of the week, scaled to the fleet."""
        return self.study.scaled_demand(self.settings)

    @cached_property
    def slot_numbers(self) -> list[int]:
        return self.study.slot_numbers(self.settings)

    @cached_property
    def slot_names(self) -> list[str]:
        """The slots that this plan was made for."""
        return [self.demand.names[slot] for slot in self.slot_numbers]

    def found_by(self, search: Search | None) -> Plan:
        """With another record of its search, and no need to be scored again."""
        plan = copy(self)
        object.__setattr__(plan, "search", search)
        return plan

    def in_slot(self, name: str) -> Plan:
        return Plan(self.study, replace(self.settings, slot=name, all_slots=False), self.layout)

    @cached_property
    def week(self) -> Score:
        """These fences scored in every slot."""
        if len(self.slot_names) == len(self.demand.slots):
            return self.score
        return Plan(self.study, replace(self.settings, all_slots=True), self.layout).score

    @cached_property
    def sites(self) -> Ints:
        """The open sites in the order of their fence numbers: as one reads a page of the map."""
        sites = np.flatnonzero(self.layout)
        lon, lat = np.nan_to_num(self.study.site_places[sites]).T
        return sites[np.lexsort((sites, lon, -np.floor(lat / _NUMBERING_ROW_DEGREES)))]

    @cached_property
    def standing(self) -> Occupancy | None:
        tracked = self.demand.knows_both_ends
        return standing_bikes(self.demand, self._usage(self.week)) if tracked else None

    def _usage(self, scored: Score) -> sparse.csr_array:
        """Points by fences: the share of a point's riders who ride from each fence."""
        used, shape = scored.assignment, (len(self.study.points), len(self.layout))
        key = np.unique(used.building * shape[1] + used.site, return_index=True)[1]
        kept = (used.riders / self.demand.riders[:, used.building].clip(1e-300)[used.slot, np.arange(len(used.slot))])[key]
        return sparse.csr_array((kept, (used.building[key], used.site[key])), shape)[:, self.sites]

    @property
    def sized_by_peak(self) -> bool:
        return True

    @property
    def size_basis(self) -> str:
        return "standing"

    @property
    def size_rule(self) -> str:
        return tr(SIZE_RULES[self.size_basis])

    @property
    def only_slot(self) -> str | None:
        """The name of the slot that this plan was made for; None for the whole week."""
        return self.slot_names[0] if len(self.slot_names) == 1 else None

    @cached_property
    def assignment(self) -> pd.DataFrame:
        """Who uses which fence: building and site numbers, metres, and riders per slot."""
        used = self.score.assignment
        rows = pd.DataFrame(
            {
                "building": used.building,
                "site": used.site,
                "metres": used.metres,
                "riders": used.riders * self._weights[used.slot],
            }
        )
        return rows.groupby(["building", "site"], as_index=False).agg(
            metres=("metres", "first"), riders=("riders", "sum")
        )

    @cached_property
    def fences(self) -> pd.DataFrame:
        """One row per fence. `overflow` counts peak bikes that its space limit cannot hold."""
        sites, used = self.sites, self.assignment
        limits = self.problem.max_bikes
        needed = whole_bikes(self.score.loads[:, sites].max(axis=0))
        bikes = needed if limits is None else np.minimum(needed, limits[sites]).astype(int)
        noticeable = used[used["riders"] >= 0.05].sort_values("riders", ascending=False)
        serves: dict[int, list[str]] = {}
        for site, building in zip(noticeable["site"], noticeable["building"], strict=True):
            serves.setdefault(site, []).append(self.study.building_names[building])
        return pd.DataFrame(
            {
                "number": np.arange(1, len(sites) + 1),
                "id": pd.Series(self.study.site_ids[sites], dtype=str),
                "lon": self.study.site_places[sites, 0],
                "lat": self.study.site_places[sites, 1],
                "bikes": bikes,
                "overflow": needed - bikes,
                "riders": self._total("site", len(self.layout))[sites],
                "fixed_cost": self.problem.fixed_cost[sites],
                "existing": self.study.existing[sites],
                "setup_cost": setup_costs(
                    self.settings, self.problem.fixed_cost[sites], bikes, self.study.existing[sites]
                ),
                "serves": pd.Series(["; ".join(serves.get(site, [])) for site in sites], dtype=str),
            }
        )

    @cached_property
    def buildings(self) -> pd.DataFrame:
        """One row per building. `fence` numbers the fence it uses most, or is 0."""
        layer, wanted = self.study.points, self._weights @ self.problem.demand
        served = self._total("building", len(layer))
        site, metres = self.score.nearest.copy(), self.score.metres.copy()
        used = self.assignment[self.assignment["riders"] > 0]
        main = used.sort_values("riders", kind="stable").drop_duplicates("building", keep="last")
        site[main["building"]], metres[main["building"]] = main["site"], main["metres"]
        # One spare entry at the end, for the -1 of a building that reaches no fence.
        number = np.zeros(len(self.layout) + 1, dtype=int)
        number[self.sites] = np.arange(1, len(self.sites) + 1)
        return pd.DataFrame(
            {
                "id": layer["id"].to_numpy(),
                "name": self.study.building_names,
                "kind": layer["kind"].to_numpy(),
                "people": layer["people"].to_numpy(),
                "estimated": layer["estimated"].to_numpy(),
                "lon": self.study.building_places[:, 0],
                "lat": self.study.building_places[:, 1],
                "demand": wanted,
                "served": served,
                "level": served / np.where(wanted > 0, wanted, np.nan),
                "fence": number[site],
                "distance": np.where(np.isfinite(metres), metres, np.nan),
            }
        )

    @cached_property
    def outlines(self) -> list[Outline]:
        """Each fence to scale, in the order of `fences`; empty when sites have no locations."""
        if np.isnan(self.study.site_places[self.sites]).any():
            return []
        bikes, area = self.fences["bikes"].to_numpy(), self.settings.area_per_bike
        return draw_outlines(self.study.campus, self.sites, bikes, area_per_bike=area)

    def walk_covering(self, share: float) -> float:
        """Metres within which this share of would-be riders, served or not, have their fence."""
        riding = self.buildings[self.buildings["demand"] > 0]
        if riding.empty:
            return np.inf
        metres, weights = riding["distance"].fillna(np.inf), riding["demand"].to_numpy()
        return float(np.quantile(metres, share, weights=weights, method="inverted_cdf"))

    @cached_property
    def figures(self) -> Figures:
        served, typical = float(self._weights @ self.score.served), self.walk_covering(0.5)
        settings, fences, slots = self.settings, self.fences, self.slot_numbers
        counts, wanting = self.demand.weekly_counts, float(self._weights @ self.problem.slot_demand)
        weekly = None if counts is None or not settings.all_slots else served * float(counts.sum())
        money = self._accounts(served)
        source, kept = self.study.source(settings), self.kept_shares
        counted = "guess" if source == "estimate" else "counted"
        objective = float(self.score.objective)
        return Figures(
            fences=len(self.sites),
            bikes=int(fences["bikes"].sum()),
            service_level=float(self.score.levels.min()),
            riders_wanting=wanting,
            riders_served=served,
            income=money.income,
            fixed_cost=money.fixed_cost,
            size_cost=money.size_cost,
            running_cost=money.running_cost,
            profit=money.profit,
            typical_walk=typical if np.isfinite(typical) else None,
            feasible=bool(self.score.feasible) and money.within(settings.budget),
            both_ends=min(self.demand.both_ends(slot, kept) for slot in slots),
            fleet=round(self.demand.bikes_needed(slots)),
            fleet_basis="given" if settings.fleet else counted,
            kept=int(fences["existing"].sum()),
            source=source,
            weekly_riders=weekly,
            setup_cost=money.setup_cost,
            yearly_result=money.yearly_result,
            payback_years=money.payback_years,
            placeholders=money.placeholders,
            goal=settings.goal,
            objective=objective,
            gap_scale=self.problem.alpha * wanting
            if settings.goal == "service"
            else money.fixed_cost + money.size_cost + money.running_cost,
        )

    @cached_property
    def kept_shares(self) -> Floats:
        """The share of each point's riders who are served."""
        return np.nan_to_num(self.buildings["level"].to_numpy())

    def _accounts(self, served: float) -> Accounts:
        settings, fences, counts = self.settings, self.fences, self.demand.weekly_counts
        by_size = settings.size_cost.at(fences["bikes"].to_numpy()).sum() if settings.size_cost else 0
        own_costs = self.study.campus.candidates["fixed_cost"].notna().to_numpy()
        all_priced = bool((own_costs | self.study.existing).all())
        if not settings.prices.in_use:
            return slot_accounts(settings, fences, served, float(by_size), all_priced=all_priced)
        times = settings.prices.busy_times
        a_week = (times and times * served) if counts is None else float(counts @ self.week.served)
        return yearly_accounts(settings, fences, a_week, float(by_size))

    @property
    def _weights(self) -> Floats:
        return self.problem.slot_weights

    def _total(self, by: str, length: int) -> Floats:
        return np.bincount(self.assignment[by], self.assignment["riders"], length).astype(float)
