"""Walks from building to building, which decide who would rather ride."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from fence_core.arrays import Floats
from fence_core.distances.graphs import directed_graph, walk_matrix
from fence_core.distances.pairs import TripLengths
from fence_core.distances.routing import DETOUR_FACTOR, Router, split_evenly
from fence_core.distances.table.graph import TableGraph
from fence_core.progress import Progress

MOST_SINGLE_BUILDINGS = 1000
MOST_ZONES = 512
# In a disc, two random points are this much further apart than one is from the centre.
PAIR_TO_CENTRE_RATIO = 1.36


def trips_on_ground(router: Router, progress: Progress) -> TripLengths:
    """Between all buildings, or in a city between the most central buildings of zones."""
    xy = router.building_xy
    if len(xy) <= MOST_SINGLE_BUILDINGS:
        return _single_buildings(router.between(np.arange(len(xy)), progress))
    zone = np.empty(len(xy), dtype=int)
    centres, inside = [], []
    for number, members in enumerate(split_evenly(xy, -(-len(xy) // MOST_ZONES))):
        zone[members] = number
        from_middle = np.linalg.norm(xy[members] - xy[members].mean(axis=0), axis=1)
        centres.append(members[from_middle.argmin()])
        inside.append(from_middle.mean() * PAIR_TO_CENTRE_RATIO * DETOUR_FACTOR)
    metres = router.between(np.array(centres), progress)
    np.fill_diagonal(metres, inside)
    return TripLengths(zone, metres)


def trips_in_table(table: TableGraph, router: Router | None, progress: Progress) -> TripLengths:
    """Through the table's rows. Where they give no way, on the ground if there is a `router`."""
    count = table.shape[0]
    if count > MOST_SINGLE_BUILDINGS and router is not None:
        return trips_on_ground(router, progress)
    graph = directed_graph(sum(table.shape), table.both_ways())
    if count <= MOST_SINGLE_BUILDINGS:
        metres = walk_matrix(graph, np.arange(count), np.arange(count), progress)
        if router is not None and np.isinf(metres).any():
            metres = np.where(np.isinf(metres), router.between(np.arange(count), progress), metres)
        return _single_buildings(metres)

    # With no locations, zones form around evenly picked buildings. The last holds the unreached.
    centres = np.linspace(0, count - 1, MOST_ZONES).astype(int)
    walk, _, centre = dijkstra(graph, indices=centres, min_only=True, return_predecessors=True)
    zone = np.where(centre[:count] >= 0, np.searchsorted(centres, centre[:count]), MOST_ZONES)
    metres = np.pad(walk_matrix(graph, centres, centres, progress), (0, 1), constant_values=np.inf)
    others = np.maximum(np.bincount(zone, minlength=len(metres)) - 1, 1)
    from_centre = np.bincount(zone, walk[:count], minlength=len(metres)) / others
    np.fill_diagonal(metres, from_centre * PAIR_TO_CENTRE_RATIO)
    return TripLengths(zone, metres)


def _single_buildings(metres: Floats) -> TripLengths:
    np.fill_diagonal(metres, 0)
    return TripLengths(np.arange(len(metres)), metres)
