"""The share of people who would rather ride, by how long the walk would take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from fence_core.arrays import Floats
from fence_core.errors import InputError
from fence_core.resources import DATA_FOLDER
from fence_core.text.language import tr, trn

WALKING_METRES_PER_MINUTE = 80.0


@dataclass(frozen=True)
class Willingness:
    """`shares[n]` would ride from `minutes[n]` of walking, up to the next row; none below.

    `origin` is "assumed", "edited" or "survey"; a survey also has its number of `replies`.
    """

    minutes: tuple[float, ...]
    shares: tuple[float, ...]
    origin: str = "edited"
    replies: int | None = None

    def __post_init__(self) -> None:
        if not self.minutes or len(self.minutes) != len(self.shares):
            raise InputError(tr("The willingness table needs rows with both minutes and a share."))
        rising = all(a < b for a, b in pairwise(self.minutes))
        if not (rising and self.minutes[0] >= 0 and np.isfinite(self.minutes[-1])):
            raise InputError(
                tr("Give each row of the willingness table its own minutes, from 0 up.")
            )
        for minutes, share in zip(self.minutes, self.shares, strict=True):
            if not 0 <= share <= 1:
                raise InputError(
                    tr("The share who ride at {minutes:g} min must be 0% to 100%.", minutes=minutes)
                )

    @property
    def sentence(self) -> str:
        if self.origin == "assumed":
            return tr("The share of people who would rather ride is assumed, not surveyed.")
        if self.origin == "edited":
            return tr("The share of people who would rather ride was entered by the planner.")
        return trn(
            "The share of people who would rather ride comes from a survey of {n:,} person.",
            "The share of people who would rather ride comes from a survey of {n:,} people.",
            self.replies or 0,
        )

    def at(self, metres: Floats) -> Floats:
        """The share who ride on walks of these lengths; 0 where there is no way."""
        row = np.searchsorted(self.minutes, metres / WALKING_METRES_PER_MINUTE, side="right")
        return np.where(np.isfinite(metres), np.array([0.0, *self.shares])[row], 0.0)


@cache
def assumed_willingness() -> Willingness:
    table = np.loadtxt(DATA_FOLDER / "assumed-willingness.csv", delimiter=",", skiprows=1)
    return Willingness(tuple(table[:, 0].tolist()), tuple(table[:, 1].tolist()), "assumed")
