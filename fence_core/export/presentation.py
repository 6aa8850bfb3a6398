"""One plan as it is shown to others. The Present page and every export read this value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

import pandas as pd

from fence_core.campus.layers import OSM_CREDIT, Campus
from fence_core.comparison import sentences as compared
from fence_core.comparison.differences import figure_changes
from fence_core.comparison.reference import Reference, choose_reference
from fence_core.comparison.week import week_grid
from fence_core.export.provenance import provenance, repeat_sentence
from fence_core.maps.plan_overlay import plan_overlay
from fence_core.maps.scene import Overlay
from fence_core.plan.plan import Plan
from fence_core.project.model import Project
from fence_core.wording import plans as wording
from fence_core.wording import sentences

HEADLINES = ("service_level", "cost", "typical_walk")
_MOST_DRAWN_TO_SCALE = 1000


@dataclass(frozen=True)
class Figure:
    """A headline figure in words. `other` and `change` are empty where nothing compares."""

    key: str
    value: str
    other: str = ""
    change: str = ""

    @property
    def label(self) -> str:
        return wording.FIGURE_LABELS[self.key]


@dataclass(frozen=True, eq=False)
class Presentation:
    """A part that does not apply is None or empty. `scenario` is empty for the current plan."""

    plan: Plan
    title: str
    currency: str
    against: Reference | None = None
    curve: tuple[Plan, ...] = ()
    scenario: str = ""
    made: datetime = field(default_factory=lambda: datetime.now().astimezone())

    @classmethod
    def of(
        cls,
        project: Project,
        plan: Plan,
        *,
        today: Plan | None = None,
        curve: Sequence[Plan] = (),
        scenario: str = "",
    ) -> Presentation:
        """`today` is today's parking under the plan's settings, and `curve` its trade-off."""
        others = {each.name: each for each in project.scenarios if each.name != scenario}
        chosen = others.get(project.compare_with)
        return cls(
            plan=plan,
            title=project.title.strip() or default_title(project),
            currency=project.currency,
            against=choose_reference(chosen, plan, today, project.currency),
            curve=tuple(curve) if len(curve) > 1 else (),
            scenario=scenario,
        )

    @property
    def campus(self) -> Campus:
        return self.plan.study.campus

    @property
    def located(self) -> bool:
        """Whether there is a map to show."""
        return self.campus.bounds is not None and bool(self.plan.fences["lon"].notna().all())

    @cached_property
    def overlay(self) -> Overlay:
        return plan_overlay(self.plan, numbered=True, to_scale=self._to_scale)

    @property
    def subtitle(self) -> str:
        scenario = f'Scenario "{self.scenario}"' if self.scenario else ""
        scope = f"Planned for {wording.scope(self.plan)}" if self.week is not None else ""
        date = f"{self.made.day} {self.made:%B %Y}"
        return " · ".join(filter(None, [scenario, scope, date]))

    @property
    def recommendation(self) -> str:
        return sentences.recommendation(self.plan, self.currency)

    @cached_property
    def figures(self) -> list[Figure]:
        """Every headline figure, `HEADLINES` first."""
        ours = wording.describe_figures(self.plan.figures, self.currency)
        theirs, changes = {}, {}
        if other := self.against:
            described = wording.describe_figures(other.figures, self.currency)
            theirs = {key: described[key] for key in described if key not in other.unknown}
            changed = figure_changes(other.figures, self.plan.figures, self.currency)
            changes = {key: changed[key] for key in theirs}
        return [
            Figure(key, ours[key], theirs.get(key, ""), changes.get(key, ""))
            for key in dict.fromkeys([*HEADLINES, *ours])
        ]

    @property
    def comparison(self) -> str:
        return compared.comparison(self.plan, self.against, self.currency) if self.against else ""

    @property
    def proof(self) -> str:
        return wording.proof_sentence(self.plan.figures, self.plan.search, self.currency)

    @property
    def trade_off(self) -> str:
        return compared.trade_off(self.plan, self.curve, self.currency) if self.curve else ""

    @cached_property
    def week(self) -> pd.DataFrame | None:
        """Service level by day and period."""
        demand = self.plan.demand
        return week_grid(self.plan) if len(demand.slots) > 1 and demand.riders.any() else None

    @property
    def week_summary(self) -> str:
        return "" if self.week is None else compared.week(self.plan)

    @cached_property
    def warnings(self) -> list[str]:
        """What must be put right before anyone acts on the plan."""
        misfits = sentences.misfits(self.plan) if self._to_scale else []
        return [*sentences.broken_rules(self.plan, self.currency), *misfits]

    @property
    def caveats(self) -> list[str]:
        """What is invented or estimated."""
        return wording.data_caveats(self.campus)

    @property
    def assumptions(self) -> list[str]:
        """Those that follow `caveats`."""
        general = [line for line in wording.assumptions(self.plan) if line not in self.caveats]
        return [*sentences.premises(self.plan, self.currency), *general]

    @property
    def credit(self) -> str:
        return OSM_CREDIT if self.campus.from_osm else ""

    @property
    def small_print(self) -> str:
        """For every page, row or feature that may be passed on alone."""
        return " ".join([*self.caveats, *([f"Map data {self.credit}."] if self.credit else [])])

    @property
    def settings(self) -> dict[str, str]:
        """Every setting, then how the layout was found."""
        described = wording.describe_settings(self.plan.settings, self.currency)
        if not self.plan.settings.all_slots:
            described["slot"] = self.plan.slot_names[0]
        return wording.labelled(described) | provenance(self.plan)

    @property
    def how_to_repeat(self) -> str:
        return repeat_sentence(self.plan, self.scenario)

    @property
    def _to_scale(self) -> bool:
        return len(self.plan.sites) <= _MOST_DRAWN_TO_SCALE


def default_title(project: Project) -> str:
    return f"Bike parking plan: {project.name}"
