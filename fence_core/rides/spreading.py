"""From stored cells to demand points: rounded positions are spread out, and a city's are merged."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from fence_core.arrays import Floats, Ints
from fence_core.rides.plane import grid_squares, weighted_centres

# A cell wider than this many metres is too coarse to stand for one place.
COARSE = 25.0
POINT_SPACING = 20.0
MOST_PER_CELL = 48
# This many of an exact cell's ends are blurred by this many metres. Both were chosen on the first
# three days of Xiamen's log.
SMOOTHED_ENDS = 15
SMOOTHING = 10.0
MOST_SMOOTHED = 4500
# Steps of a sequence that fills a square evenly, yet never forms rows (the plastic number).
_STEPS = 1 / 1.324717957244746 ** np.array([1, 2])

Suitability = Callable[[Floats], Floats]


def demand_points(
    xy: Floats,
    counts: Floats,
    size: Floats,
    most: int,
    suitability: Suitability | None = None,
    *,
    smooth: bool = False,
) -> tuple[Floats, csr_array]:
    """About `most` points or fewer, and the share of each cell's rides (rows) at each (columns).

    `suitability` weighs the places inside a coarse cell by how likely a bike is to stand there.
    `smooth` blurs exact cells, for planning.
    """
    cell: Ints = np.arange(len(xy))
    share = np.ones(len(xy))
    if size.max() > COARSE:
        cell, xy, share = _spread(xy, counts, size, most, suitability)
    elif smooth and 2 * len(xy) <= most:
        cell, xy, share = _smoothed(xy, counts, size)
        most = min(most, max(MOST_SMOOTHED, 2 * len(counts)))
    # Points that coincide are one.
    point, _ = grid_squares(xy - xy[0] + 1, 2.0)
    weights = counts[cell] * share
    centres = weighted_centres(xy, weights, point)
    point = merged(centres, np.bincount(point, weights).astype(float), most)[point]
    shares = csr_array((share, (cell, point)), shape=(len(counts), point.max() + 1))
    return weighted_centres(xy, weights, point), shares


def _smoothed(xy: Floats, counts: Floats, size: Floats) -> tuple[Ints, Floats, Floats]:
    """The next rides will end near the last few, not on them. A dock's many stay where they are."""
    steps = np.stack(np.meshgrid(*[np.arange(-2, 3)] * 2), axis=-1).reshape(-1, 2)
    steps = steps[(steps**2).sum(axis=1) <= 5]
    bell = np.exp(-((steps * size) ** 2).sum(axis=1) / (2 * SMOOTHING**2))
    loose = np.minimum(SMOOTHED_ENDS / counts, 1)[:, None]
    shares = loose * bell / bell.sum() + (1 - loose) * ~steps.any(axis=1)
    # A converted log's cells are not quite on one grid.
    points = xy[:, None] + steps * size
    on_grid = xy[0] + np.rint((points - xy[0]) / size) * size
    return np.repeat(np.arange(len(xy)), len(steps)), on_grid.reshape(-1, 2), shares.ravel()


def _spread(
    xy: Floats, counts: Floats, size: Floats, most: int, suitability: Suitability | None
) -> tuple[Ints, Floats, Floats]:
    full = int(np.clip(size.prod() / POINT_SPACING**2, 2, MOST_PER_CELL))
    each = np.full(len(xy), full)
    per_point = counts.min() / full
    while each.sum() > max(most, len(xy)):
        per_point *= 1.5
        each = np.minimum(np.ceil(counts / per_point), full).astype(int)
    cell = np.repeat(np.arange(len(xy)), each)
    rank = np.arange(len(cell)) - np.searchsorted(cell, cell)
    first = np.random.default_rng(0).random((len(xy), 2))
    points = xy[cell] + ((first[cell] + rank[:, None] * _STEPS) % 1 - 0.5) * size

    # Within its cell, a count leans towards the busier neighbours.
    near = KDTree(points / size).sparse_distance_matrix(
        KDTree(xy / size), 1.0, p=np.inf, output_type="ndarray"
    )
    tent = (1 - np.abs(points[near["i"]] - xy[near["j"]]) / size).prod(axis=1)
    weights = np.bincount(near["i"], tent * counts[near["j"]], len(points))
    if suitability is not None:
        suited = weights * suitability(points)
        weights = np.where(np.bincount(cell, suited)[cell] > 0, suited, weights)
    kept = weights > 0
    return cell[kept], points[kept], (weights / np.bincount(cell, weights)[cell])[kept]


def merged(xy: Floats, weights: Floats, most: int) -> Ints:
    """A group for each point. Quiet neighbours merge first, so busy places stay sharp."""
    if len(xy) <= most:
        return np.arange(len(xy))
    levels = [grid_squares(xy, side)[0] for side in 10.0 * 2 ** np.arange(9)]
    # Merging a square misplaces each of its rides by about its side.
    harm = [np.bincount(square, weights)[square] * 4**n for n, square in enumerate(levels)]
    allowed = float(np.median(weights))
    while True:
        group = np.arange(len(xy))
        for n, square in enumerate(levels, start=1):
            group = np.where(harm[n - 1] <= allowed, n * len(xy) + square, group)
        groups, group = np.unique(group, return_inverse=True)
        if len(groups) <= most or allowed > harm[-1].max():
            return group
        allowed *= 1.5
