"""Walks on a map whose parts lie far apart, or far from its paths."""

import numpy as np

from fence_core.arrays import Bools, Floats, Ints
from fence_core.campus.districts import districts
from fence_core.campus.geometry import Ground
from fence_core.distances.routing import Router
from fence_core.distances.straight import StraightRouter
from fence_core.progress import Progress


class DistrictRouter:
    """A `Router` on which no walk leaves its district.

    `stranded` buildings, which no path comes near, walk in straight lines. The rest use `inner`.
    """

    def __init__(
        self, ground: Ground, inner: Router, stranded: Bools, district: Ints, site_district: Ints
    ) -> None:
        self.building_xy, self.site_xy = inner.building_xy, inner.site_xy
        self._inner, self._stranded = inner, stranded
        self._district, self._site_district = district, site_district
        self._straight = StraightRouter(ground, inner.site_xy)

    def to_sites(self, buildings: Ints, radius: float) -> tuple[Ints, Floats]:
        found = [
            (rows, *router.to_sites(buildings[rows], radius))
            for router, rows in self._shares(buildings)
        ]
        sites = np.unique(np.concatenate([near for _, near, _ in found]))
        metres = np.full((len(buildings), len(sites)), np.inf)
        for rows, near, part in found:
            metres[np.ix_(rows, np.searchsorted(sites, near))] = part
        metres[self._district[buildings, None] != self._site_district[sites]] = np.inf
        return sites, metres

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        site, metres = np.zeros(len(self._district), dtype=int), np.empty(len(self._district))
        for router, rows in self._shares(np.arange(len(site))):
            site[rows], metres[rows] = (found[rows] for found in router.nearest(sites))
        metres[self._district != self._site_district[np.maximum(site, 0)]] = np.inf
        return site, metres

    def between(self, buildings: Ints, progress: Progress) -> Floats:
        metres = self._inner.between(buildings, progress)
        stranded, district = self._stranded[buildings], self._district[buildings]
        if stranded.any():
            straight = self._straight.between(buildings, progress)
            metres = np.where(stranded[:, None] | stranded, straight, metres)
        return np.where(district[:, None] == district, metres, np.inf)

    def trace(self, buildings: Ints, sites: Ints) -> tuple[Floats, Ints]:
        points, walks = [], []
        for router, rows in self._shares(buildings):
            xy, walk = router.trace(buildings[rows], sites[rows])
            points.append(xy)
            walks.append(rows[walk])
        xy, walk = np.vstack(points), np.concatenate(walks)
        order = np.argsort(walk, kind="stable")
        order = order[(self._district[buildings] == self._site_district[sites])[walk[order]]]
        return xy[order], walk[order]

    def _shares(self, buildings: Ints) -> list[tuple[Router, Ints]]:
        stranded = self._stranded[buildings]
        shares: list[tuple[Router, Ints]] = [
            (self._inner, np.flatnonzero(~stranded)),
            (self._straight, np.flatnonzero(stranded)),
        ]
        return [share for share in shares if len(share[1])]


def within_districts(ground: Ground, router: Router, stranded: Bools) -> Router:
    """The router itself, where all of the map hangs together."""
    count = len(router.building_xy)
    district = districts(ground.to_degrees(np.vstack([router.building_xy, router.site_xy])))
    if not district.any() and not stranded.any():
        return router
    return DistrictRouter(ground, router, stranded, district[:count], district[count:])
