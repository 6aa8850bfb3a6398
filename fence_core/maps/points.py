"""Colouring a study's demand points, which are its buildings or the cells of its ride ends."""

from collections.abc import Sequence

import numpy as np

from fence_core.arrays import Floats
from fence_core.maps import palette
from fence_core.maps.scene import Cells, Overlay
from fence_core.plan.study import Study
from fence_core.rides.spreading import COARSE, POINT_SPACING

_FINE_CELL_METRES = 10.0
# The busiest cells that hold half of all the weight are the strongest, and so on.
_SHARES_HELD, _OPACITIES = (0.5, 0.85), (0.9, 0.55, 0.25)


def shaded(
    study: Study, colours: Sequence[str], notes: Sequence[str] = (), weights: Floats | None = None
) -> Overlay:
    """The arguments follow `study.points`. Cells have no notes, and fade with their `weights`."""
    if study.places is None:
        return Overlay(colours=colours, notes=notes)
    places, shades = study.building_places[:, ::-1].round(6), np.array(colours)
    strength = np.zeros(len(places), dtype=int) if weights is None else _strengths(weights)
    rides = study.places.rides
    metres = (
        POINT_SPACING if max(rides.cell_width, rides.cell_height) > COARSE else _FINE_CELL_METRES
    )
    cells = [
        Cells(places[rows].tolist(), metres, colour, opacity, switch="rides")
        for colour in sorted(set(colours) - {palette.QUIET_BUILDING})
        for level, opacity in enumerate(_OPACITIES)
        if (rows := (shades == colour) & (strength == level)).any()
    ]
    return Overlay(colours=[palette.QUIET_BUILDING] * len(study.campus.buildings), cells=cells)


def _strengths(weights: Floats) -> np.ndarray:
    """0 for the busiest. Equal weights are equally strong."""
    falling = np.sort(weights)[::-1]
    held = np.cumsum(falling)
    least = falling[np.searchsorted(held, np.array(_SHARES_HELD) * held[-1])]
    return (weights[:, None] < least).sum(axis=1)
