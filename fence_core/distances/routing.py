"""What every way of measuring on the ground offers, and the pairs that follow from it."""

from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from fence_core.arrays import Floats, Ints
from fence_core.distances.pairs import Pairs
from fence_core.progress import Progress
from fence_core.text.language import tr

DETOUR_FACTOR = 1.3
# Up to this many pairs are all kept. Past it, each building keeps its share of them, or at least
# its LEAST_SITES nearest, looking at least LEAST_RADIUS metres.
PAIR_BUDGET = 4_000_000
LEAST_SITES = 400
LEAST_RADIUS = 450.0
BUILDINGS_PER_TILE = 64


class Router(Protocol):
    """Measures walks in metres. Infinity means there is no way."""

    building_xy: Floats
    site_xy: Floats

    def to_sites(self, buildings: Ints, radius: float) -> tuple[Ints, Floats]:
        """Some sites, ascending, and a matrix of walks that is exact and complete to `radius`."""

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        """Each building's nearest of these sites, and the walk to it."""

    def between(self, buildings: Ints, progress: Progress) -> Floats:
        """The square matrix of walks among these buildings."""

    def trace(self, buildings: Ints, sites: Ints) -> tuple[Floats, Ints]:
        """The points of these walks in order, and the walk that each point belongs to."""


def measure_pairs(router: Router, budget: int, progress: Progress) -> Pairs:
    """Every pair if the budget allows, else each building's nearest. Works tile by tile."""
    building_count, site_count = len(router.building_xy), len(router.site_xy)
    most = max(budget // building_count, LEAST_SITES)
    radius = np.inf if most >= site_count else _radius_holding(router, most)
    sites = [np.empty(0, dtype=np.int32)] * building_count
    metres = [np.empty(0)] * building_count
    beyond = np.full(building_count, radius)

    tiles = split_evenly(router.building_xy, BUILDINGS_PER_TILE)
    for done, tile in enumerate(tiles):
        progress(tr("Measuring walks"), done / len(tiles))
        near, matrix = router.to_sites(tile, radius)
        for building, row in zip(tile, matrix.round(3), strict=True):
            found = np.flatnonzero(row < radius)
            found = found[np.argsort(row[found], kind="stable")]
            if len(found) > most:
                beyond[building], found = row[found[most]], found[:most]
            sites[building], metres[building] = near[found].astype(np.int32), row[found]

    starts = np.concatenate([[0], np.cumsum([len(row) for row in sites])])
    pairs = Pairs(starts, np.concatenate(sites), np.concatenate(metres), site_count, beyond)
    return with_nearest(pairs, router, np.arange(site_count))


def with_nearest(pairs: Pairs, router: Router, sites: Ints) -> Pairs:
    """Give each building whose row was cut down to nothing its true nearest of `sites`."""
    counts = np.diff(pairs.starts)
    empty = np.flatnonzero((counts == 0) & np.isfinite(pairs.beyond))
    if not len(empty) or not len(sites):
        return pairs
    site, metres = router.nearest(sites)
    metres = metres.round(3)
    beyond = pairs.beyond.copy()
    beyond[empty] = metres[empty]
    found = empty[np.isfinite(metres[empty])]
    counts[found] = 1
    return Pairs(
        starts=np.concatenate([[0], np.cumsum(counts)]),
        sites=np.insert(pairs.sites, pairs.starts[found], site[found]),
        metres=np.insert(pairs.metres, pairs.starts[found], metres[found]),
        site_count=pairs.site_count,
        beyond=beyond,
    )


def split_evenly(xy: Floats, most: int) -> list[Ints]:
    """Compact groups of at most `most` points, by halving along the longer side."""
    groups: list[Ints] = []
    waiting = [np.arange(len(xy))]
    while waiting:
        group = waiting.pop()
        if len(group) <= most:
            groups.append(np.sort(group))
        else:
            side = np.ptp(xy[group], axis=0).argmax()
            waiting += np.array_split(group[np.argsort(xy[group, side], kind="stable")], 2)
    return groups


def within_reach(xy: Floats, starts: Floats, radius: float) -> Ints:
    """The points in the box that holds everything within `radius` of any start."""
    (west, south), (east, north) = starts.min(axis=0) - radius, starts.max(axis=0) + radius
    x, y = xy.T
    return np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))


def _radius_holding(router: Router, site_count: int) -> float:
    """A walk within which a typical building has about this many sites."""
    sample = router.building_xy[:: max(len(router.building_xy) // 200, 1)]
    straight, _ = KDTree(router.site_xy).query(sample, k=[site_count])
    return max(round(float(np.median(straight)) * DETOUR_FACTOR), LEAST_RADIUS)
