"""Where rides end, as squares under the fences."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from fence_core.arrays import Floats
from fence_core.maps.scene import Cells, Key, Overlay
from fence_core.rides.model import Rides
from fence_core.rides.plane import Plane, grid_squares
from fence_core.rides.spreading import COARSE
from fence_core.text.language import tr

MOST_SQUARES = 4000
# Purples, apart from the blues and reds that say how well a place is served.
SHADES = ("#cfc3e6", "#9a7fcb", "#4f2d8f")
# The busiest squares that hold half of all the ends are darkest; the next 35% are between.
_SHARES_ABOVE = (0.85, 0.5)

_SQUARES: WeakKeyDictionary[Rides, tuple[Floats, Floats, float]] = WeakKeyDictionary()


def with_rides(overlay: Overlay, rides: Rides) -> Overlay:
    places, counts, side = squares(rides)
    order = np.argsort(-counts, kind="stable")
    before = np.cumsum(counts[order]) - counts[order]
    edges = [np.ceil(counts[order][before < share * counts.sum()][-1]) for share in _SHARES_ABOVE]
    shade = np.searchsorted(edges, np.ceil(counts), "right")
    offsets, side = _tiles(rides, side, len(places))
    opacity = 0.75 if max(rides.cell_width, rides.cell_height) <= COARSE else 0.55
    cells, legend = [], []
    for number in np.unique(shade):
        mine, colour = shade == number, SHADES[number]
        label = _label(rides, counts[mine].min(), counts[mine].max())
        at = (places[mine, None] + offsets).reshape(-1, 2)[:, ::-1].round(6).tolist()
        cells.append(Cells(at, side, colour, opacity, tip=label, switch="rides", key=label))
        legend.append(Key(label, colour))
    return replace(overlay, cells=[*cells, *overlay.cells], legend=[*overlay.legend, *legend])


def squares(rides: Rides) -> tuple[Floats, Floats, float]:
    """Their centres in degrees, their counts and their side in metres."""
    if rides not in _SQUARES:
        plane, used = Plane.around(rides.places), rides.counts > 0
        places, counts = rides.places[used], rides.counts[used]
        xy, side = plane.metres(places), min(rides.cell_width, rides.cell_height)
        if side <= COARSE or len(places) > MOST_SQUARES:
            side = max(side, 10.0)
            while len((found := grid_squares(xy, side))[1]) > MOST_SQUARES:
                side *= 1.5
            places, counts = plane.degrees(found[1]), np.bincount(found[0], counts).astype(float)
        _SQUARES[rides] = places, counts, side
    return _SQUARES[rides]


def _tiles(rides: Rides, side: float, count: int) -> tuple[Floats, float]:
    """Maps draw squares, so an oblong cell is filled with several: their offsets and their side."""
    size = np.array([rides.cell_width, rides.cell_height])
    if side != size.min():
        return np.zeros((1, 2)), side
    grids = [np.rint(size / side * across) for across in range(1, 7)]
    grids = [grid for grid in grids if count * grid.prod() <= MOST_SQUARES] or [np.ones(2)]
    grid = min(grids, key=lambda each: np.ptp(size / each) / (size / each).max())
    steps = np.argwhere(np.ones(grid.astype(int))) + 0.5 - grid / 2
    return steps * size / grid / Plane.around(rides.places).scale, float((size / grid).min())


def _label(rides: Rides, least: float, most: float) -> str:
    amount = (
        tr("{least:,.0f} to {most:,.0f}", least=least, most=most)
        if round(least) != round(most)
        else tr("{count:,.0f}", count=most)
    )
    if rides.standing:
        return tr("Bikes seen: {amount}", amount=amount)
    if rides.invented:
        return tr("Invented ride ends: {amount}", amount=amount)
    return tr("Ride ends: {amount}", amount=amount)
