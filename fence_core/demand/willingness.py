"""The share of people who would rather ride, by how long the walk would take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from fence_core.arrays import Floats
from fence_core.errors import InputError
from fence_core.resources import DATA_FOLDER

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
            raise InputError("The willingness table needs rows with both minutes and a share.")
        rising = all(a < b for a, b in pairwise(self.minutes))
        if not (rising and self.minutes[0] >= 0 and np.isfinite(self.minutes[-1])):
            raise InputError("Give each row of the willingness table its own minutes, from 0 up.")
        for minutes, share in zip(self.minutes, self.shares, strict=True):
            if not 0 <= share <= 1:
                raise InputError(f"The share who ride at {minutes:g} min must be 0% to 100%.")

    @property
    def sentence(self) -> str:
        origin = {
            "assumed": "is assumed, not surveyed",
            "edited": "was entered by the planner",
            "survey": f"comes from a survey of {self.replies or 0:,} people",
        }[self.origin]
        return f"The share of people who would rather ride {origin}."

    def at(self, metres: Floats) -> Floats:
        """The share who ride on walks of these lengths; 0 where there is no way."""
        row = np.searchsorted(self.minutes, metres / WALKING_METRES_PER_MINUTE, side="right")
        return np.where(np.isfinite(metres), np.array([0.0, *self.shares])[row], 0.0)


@cache
def assumed_willingness() -> Willingness:
    table = np.loadtxt(DATA_FOLDER / "assumed-willingness.csv", delimiter=",", skiprows=1)
    return Willingness(tuple(table[:, 0].tolist()), tuple(table[:, 1].tolist()), "assumed")
