"""Each candidate's own piece of ground."""

import numpy as np

from fence_core.arrays import Bools, Floats, Ints
from fence_core.campus.ground.outlines import Outline, draw_outlines
from fence_core.campus.layers import Campus
from fence_core.progress import Progress, silent


class Bays:
    caveats: tuple[str, ...] = ()

    def __init__(self, campus: Campus) -> None:
        self._campus = campus

    def capacity(self, area_per_bike: float) -> Floats:
        sites = self._campus.candidates
        usual = np.where(sites.geometry.isna(), np.inf, 150 / area_per_bike)
        return np.floor(np.where(sites["max_bikes"].isna(), usual, sites["max_bikes"]))

    def outlines(self, sites: Ints, bikes: Ints, area_per_bike: float) -> list[Outline]:
        return draw_outlines(self._campus, sites, bikes, area_per_bike=area_per_bike)


def bays_of(campus: Campus, progress: Progress = silent) -> Bays:
    return Bays(campus)


def barred_sites(campus: Campus) -> Bools:
    return np.zeros(len(campus.candidates), dtype=bool)
