"""What every source of demand offers. Nothing outside `demand` asks which source it has."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from fence_core.arrays import Floats
from fence_core.demand.settings import DemandSettings
from fence_core.errors import InputError
from fence_core.timetable.model import Slot

ONLY_SLOT = Slot("Busy time", "Any day", "Busy time", kind="any")


@dataclass(frozen=True, eq=False)
class Demand:
    """Slots-by-buildings arrays. Each source is a subclass, and `model` is its key.

    `from_people` says that riders are worked out from head counts, and `follows_people` that
    those people are followed from slot to slot.
    """

    model: ClassVar[str]
    from_people: ClassVar[bool] = True
    follows_people: ClassVar[bool] = False

    slots: tuple[Slot, ...]
    people: Floats
    travellers: Floats
    riders: Floats

    @property
    def names(self) -> list[str]:
        return [slot.name for slot in self.slots]

    def index(self, name: str | None) -> int:
        """The number of the named slot; of the busiest one for None."""
        if name is None:
            return int(self.riders.sum(axis=1).argmax())
        for number, slot in enumerate(self.slots):
            if slot.name.casefold() == name.strip().casefold():
                return number
        raise InputError(f"There is no slot {name!r}. Choose from: {', '.join(self.names)}.")

    @property
    def knows_both_ends(self) -> bool:
        """Whether `rides` can say where bikes are taken and where they are left."""
        return False

    def rides(self, slot: int, kept: Floats | None = None) -> tuple[Floats, Floats]:
        """Departures and arrivals per building. `kept` thins each ride at both of its ends."""
        raise NotImplementedError

    def main_flows(self, slot: int, most: int = 15) -> pd.DataFrame:
        """The largest rides of a slot: origin and destination (building numbers), and riders."""
        return pd.DataFrame(columns=["origin", "destination", "riders"])

    def with_given(self, given: Floats) -> Demand:
        """With a building's own riders, where it has any, in every slot."""
        return replace(self, riders=np.where(np.isnan(given), self.riders, given))

    def assumptions(self, settings: DemandSettings) -> list[str]:
        """Sentences on what these riders rest on."""
        raise NotImplementedError
