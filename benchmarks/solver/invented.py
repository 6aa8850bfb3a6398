"""Seeded, invented problems of the kinds that the shared cases do not cover."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from fence_core.arrays import Floats
from fence_core.distances.pairs import Pairs
from fence_core.problem.model import Problem

METRES_PER_BUILDING = 55.0


def town(
    buildings: int, sites: int, *, seed: int = 1, neighbours: int | None = None, slots: int = 1
) -> Problem:
    """Scattered buildings, and sites along a street grid. Each lists its `neighbours` nearest."""
    random = np.random.default_rng(seed)
    side = METRES_PER_BUILDING * np.sqrt(buildings)
    homes, spots = random.uniform(0, side, (buildings, 2)), random.uniform(0, side, (sites, 2))
    across = random.integers(2, size=sites)
    spots[np.arange(sites), across] = (spots[np.arange(sites), across] / 70).round() * 70
    listed = min(neighbours or sites, sites)
    metres, nearest = KDTree(spots).query(homes, listed, p=1.3)
    pairs = Pairs(
        starts=np.arange(buildings + 1) * listed,
        sites=nearest.astype(np.int32).ravel(),
        metres=metres.ravel(),
        site_count=sites,
        beyond=metres[:, -1].copy() if listed < sites else np.full(buildings, np.inf),
    )
    costs = 5 * random.integers(16, 25, sites).astype(float)
    return Problem(pairs, _demand(random, buildings, slots), costs, k=0.02, t0=0.9)


def with_ground(problem: Problem, seed: int = 1) -> Problem:
    """With space limits like those of real ground: about 100 bikes, and one site in eight none."""
    random = np.random.default_rng(seed)
    limits = np.floor(random.gamma(2.2, 55, problem.site_count))
    return replace(problem, max_bikes=limits * (random.random(len(limits)) > 1 / 8))


def _demand(random: np.random.Generator, buildings: int, slots: int) -> Floats:
    """Five kinds of building, each busy at its own times."""
    size = random.lognormal(3.4, 0.9, buildings)
    if slots == 1:
        return size
    rhythm = random.uniform(0, 1.4, (slots, 5)) ** 2
    busy = rhythm[:, random.integers(5, size=buildings)]
    return size * busy * random.gamma(2.0, 0.6, busy.shape) * (random.random(busy.shape) < 0.8)
