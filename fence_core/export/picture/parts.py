"""Dividing a crowded map into parts, on each of which every fence's number can be read."""

import math

import numpy as np

from fence_core.arrays import Floats, Ints

MOST_ON_ONE_MAP = 45
MOST_PARTS = 8


def map_parts(metres: Floats, shape: float) -> list[Ints]:
    """The fences of each part, in reading order. `shape` is a picture's width over its height.

    There are no parts where one map will do, or where even `MOST_PARTS` would not.
    """
    number = math.ceil(len(metres) / MOST_ON_ONE_MAP)
    if not 1 < number <= MOST_PARTS:
        return []
    return _divided(metres / [shape, 1], np.arange(len(metres)), number)


def _divided(places: Floats, fences: Ints, number: int) -> list[Ints]:
    """Cut the longer side, at the widest gap that leaves neither half too many."""
    if number == 1:
        return [fences]
    along = places[fences, np.ptp(places[fences], axis=0).argmax()]
    order, first = np.argsort(along, kind="stable"), number // 2
    cuts = np.arange(
        max(first, len(fences) - (number - first) * MOST_ON_ONE_MAP),
        min(len(fences) - (number - first), first * MOST_ON_ONE_MAP) + 1,
    )
    cut = cuts[np.diff(along[order])[cuts - 1].argmax()]
    return [
        *_divided(places, fences[order[:cut]], first),
        *_divided(places, fences[order[cut:]], number - first),
    ]
