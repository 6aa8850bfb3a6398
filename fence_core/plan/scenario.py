"""A plan as it was when saved. It keeps its figures even after the data changes."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from fence_core.plan.figures import Figures, Search
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.sizes import SIZE_RULES
from fence_core.plan.study import Study

FENCE_COLUMNS = {"number": int, "id": str, "lon": float, "lat": float, "bikes": int}
BUILDING_COLUMNS = {"id": str, "name": str, "demand": float, "served": float, "distance": float}


@dataclass(frozen=True, eq=False)
class Scenario:
    """Only a saved scenario has a `name`. `slot` is None for the whole week.

    `fingerprint` is that of the study it was made on.
    """

    name: str
    settings: Settings
    figures: Figures
    search: Search | None
    slot: str | None
    size_basis: str
    fingerprint: str
    fences: pd.DataFrame
    buildings: pd.DataFrame

    @classmethod
    def of(cls, plan: Plan, name: str = "") -> Scenario:
        return cls(
            name=name.strip(),
            settings=plan.settings,
            figures=plan.figures,
            search=plan.search,
            slot=plan.only_slot,
            size_basis=plan.size_basis,
            fingerprint=(plan.study.demand_from or plan.study).fingerprint,
            fences=plan.fences[list(FENCE_COLUMNS)].astype(FENCE_COLUMNS),
            buildings=plan.buildings[list(BUILDING_COLUMNS)].astype(BUILDING_COLUMNS),
        )

    @property
    def size_rule(self) -> str:
        return SIZE_RULES[self.size_basis]

    def is_outdated(self, study: Study) -> bool:
        return self.fingerprint != study.fingerprint

    def restore(self, study: Study) -> Plan:
        """Its fences on `study`. What the search proved holds only for unchanged data."""
        search = None if self.is_outdated(study) else self.search
        return Plan(study, study.fitted(self.settings), study.layout(self.fences["id"]), search)
