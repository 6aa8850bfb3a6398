"""The released import path of `timetable.model`."""

from fence_core.timetable.model import Slot, Timetable

__all__ = ["Slot", "Timetable"]
