"""A plan as it was when saved. It keeps its figures even after the data changes."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from fence_core.errors import InputError
from fence_core.plan.figures import Figures, Search
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.wording.plans import describe_settings

FENCE_COLUMNS = {"number": int, "id": str, "lon": float, "lat": float, "bikes": int}
BUILDING_COLUMNS = {"id": str, "name": str, "demand": float, "served": float, "distance": float}


@dataclass(frozen=True, eq=False)
class Scenario:
    """`fingerprint` is that of the study it was made on."""

    name: str
    settings: Settings
    figures: Figures
    search: Search | None
    slot: str
    size_rule: str
    fingerprint: str
    fences: pd.DataFrame
    buildings: pd.DataFrame

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("Give the scenario a name.")

    @classmethod
    def of(cls, plan: Plan, name: str) -> Scenario:
        return cls(
            name=name.strip(),
            settings=plan.settings,
            figures=plan.figures,
            search=plan.search,
            slot="Whole week" if len(plan.slot_names) > 1 else plan.slot_names[0],
            size_rule=plan.size_rule,
            fingerprint=(plan.study.demand_from or plan.study).fingerprint,
            fences=plan.fences[list(FENCE_COLUMNS)].astype(FENCE_COLUMNS),
            buildings=plan.buildings[list(BUILDING_COLUMNS)].astype(BUILDING_COLUMNS),
        )

    def described_settings(self, currency: str) -> dict[str, str]:
        """With the slot by name, also where the settings only said "the busiest"."""
        return describe_settings(self.settings, currency) | {"Slot": self.slot}

    def is_outdated(self, study: Study) -> bool:
        return self.fingerprint != study.fingerprint

    def restore(self, study: Study) -> Plan:
        """Its fences on `study`. What the search proved holds only for unchanged data."""
        search = None if self.is_outdated(study) else self.search
        return Plan(study, study.fitted(self.settings), study.layout(self.fences["id"]), search)
