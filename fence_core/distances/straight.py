"""Walks where there are no paths: the straight line times a detour factor."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from fence_core.arrays import Floats, Ints
from fence_core.campus.doors import find_doors
from fence_core.campus.geometry import Ground, least_per_group
from fence_core.distances.routing import DETOUR_FACTOR, within_reach
from fence_core.progress import Progress
from fence_core.text.language import tr


class StraightRouter:
    """A `Router` that measures from a building's nearest door."""

    def __init__(self, ground: Ground, site_xy: Floats) -> None:
        self.building_xy = ground.centres("buildings")
        self.site_xy = site_xy
        self._doors = find_doors(ground)
        starts = np.searchsorted(self._doors.building, np.arange(1, len(self.building_xy)))
        self._doors_of = np.split(self._doors.xy, starts)

    def to_sites(self, buildings: Ints, radius: float) -> tuple[Ints, Floats]:
        doors = [self._doors_of[building] for building in buildings]
        near = within_reach(self.site_xy, np.vstack(doors), radius / DETOUR_FACTOR)
        sites = self.site_xy[near]
        return near, DETOUR_FACTOR * np.array([cdist(xy, sites).min(axis=0) for xy in doors])

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        straight, site = KDTree(self.site_xy[sites]).query(self._doors.xy)
        best = least_per_group(self._doors.building, straight)
        return sites[site[best]], DETOUR_FACTOR * straight[best]

    def between(self, buildings: Ints, progress: Progress) -> Floats:
        doors = [self._doors_of[building] for building in buildings]
        every, starts = np.vstack(doors), np.cumsum([0] + [len(xy) for xy in doors[:-1]])
        rows = []
        for done, xy in enumerate(doors):
            progress(tr("Measuring trips"), done / len(doors))
            rows.append(np.minimum.reduceat(cdist(xy, every).min(axis=0), starts))
        return DETOUR_FACTOR * np.array(rows)

    def trace(self, buildings: Ints, sites: Ints) -> tuple[Floats, Ints]:
        points, walks = [], []
        for walk, (building, end) in enumerate(zip(buildings, self.site_xy[sites], strict=True)):
            doors = self._doors_of[building]
            if len(doors) and np.isfinite(end).all():
                points += [doors[np.linalg.norm(doors - end, axis=1).argmin()], end]
                walks += [walk, walk]
        return np.reshape(points, (-1, 2)), np.array(walks, dtype=int)
