"""Who is timetabled to be where, slot by slot."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fence_core.arrays import Floats
from fence_core.campus.layers import hash_table
from fence_core.errors import InputError
from fence_core.text.language import tr
from fence_core.timetable.notes import Note

HOME_PERIOD = "home time"
# The columns of a timetable's tables, with their types.
TABLES: dict[str, dict[str, type]] = {
    "attendance": {"slot": str, "place": str, "people": float, "continuing": float},
    "places": {"place": str, "building": str, "enrolment": float, "examples": str},
    "untimed": {"row": int, "text": str, "enrolment": float, "reason": str},
}


def empty_table(name: str) -> pd.DataFrame:
    return pd.DataFrame({column: pd.Series(dtype=kind) for column, kind in TABLES[name].items()})


@dataclass(frozen=True)
class Slot:
    """One bell period, such as Slot("Mon 3", "Mon", "3"). `weight` is how often it occurs.

    `kind` is "class", "home" for the day's last trip, or "any" where there is no timetable.
    `name` identifies the slot on the command line and in JSON, whatever the language.
    """

    name: str
    day: str
    period: str
    weight: float = 1.0
    kind: str = "class"

    def __post_init__(self) -> None:
        if not (np.isfinite(self.weight) and self.weight > 0):
            raise InputError(tr("Slot {name!r} needs a weight above 0.", name=self.name))

    @classmethod
    def going_home(cls, day: str, weight: float = 1.0) -> Slot:
        return cls(f"{day} {HOME_PERIOD}".strip(), day, HOME_PERIOD, weight, "home")


@dataclass(frozen=True, eq=False)
class Timetable:
    """Slots in time order, and the people at each place in them.

    A place is a building name or a group of rooms, as the file gave it. `places` maps each to a
    building id, or to "" while it is unplaced. `continuing` counts those of `people` whose class
    began in an earlier slot. `untimed` lists the file's rows that gave no usable time, each with
    the key of its reason.
    """

    slots: tuple[Slot, ...]
    attendance: pd.DataFrame
    places: pd.DataFrame
    untimed: pd.DataFrame = field(default_factory=lambda: empty_table("untimed"))
    notes: tuple[Note | str, ...] = ()

    def __post_init__(self) -> None:
        names = [slot.name for slot in self.slots]
        if not names or len(set(names)) != len(names):
            raise InputError(tr("A timetable needs at least one slot, each with its own name."))
        if not self.attendance["slot"].isin(names).all():
            raise InputError(tr("The timetable has people in a slot that it does not list."))

    def __repr__(self) -> str:
        return f"<Timetable: {len(self.slots):,} slots, {len(self.places):,} places>"

    def count(self, building_ids: Sequence[str], column: str = "people") -> Floats:
        """A slots-by-buildings array of `people` or `continuing`, for the placed rows."""
        building = self.attendance["place"].map(self.places.set_index("place")["building"])
        columns = pd.Index(building_ids).get_indexer(building)
        rows = pd.Index([slot.name for slot in self.slots]).get_indexer(self.attendance["slot"])
        placed = columns >= 0
        counts = np.zeros((len(self.slots), len(building_ids)))
        values = self.attendance[column].to_numpy(dtype=float)
        np.add.at(counts, (rows[placed], columns[placed]), values[placed])
        return counts

    @property
    def terms(self) -> tuple[str, ...]:
        """Those that its file held, if several: first the one that was read."""
        keyed = (note for note in self.notes if isinstance(note, Note))
        return next((note.names for note in keyed if note.key == "term"), ())

    def placed_share(self, building_ids: Sequence[str]) -> float:
        """The share of all enrolment that has both a time and a building."""
        enrolment = self.places["enrolment"]
        total = enrolment.sum() + self.untimed["enrolment"].sum()
        placed = enrolment[self.places["building"].isin(building_ids)].sum()
        return float(placed / total) if total else 0.0

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for slot in self.slots:
            digest.update(f"{slot.name}|{slot.day}|{slot.period}|{slot.weight:g}|".encode())
        for name, columns in TABLES.items():
            digest.update(hash_table(getattr(self, name)[list(columns)].astype(columns)))
        return digest.hexdigest()[:16]
