"""Parts of a map that lie too far apart for anyone to walk or ride between them."""

import numpy as np
from scipy.spatial import KDTree

from fence_core.arrays import Floats, Ints
from fence_core.campus.network import label_pieces

GAP_METRES = 3000.0
_CELL_METRES = 100.0
_EARTH_RADIUS = 6_371_000.0


def districts(lon_lat: Floats) -> Ints:
    """Each place's district: 0 is the one with most places, and holds those with no location.

    Places share a district if a chain of steps under `GAP_METRES` joins them.
    """
    known = np.isfinite(lon_lat).all(axis=1)
    district = np.zeros(len(lon_lat), dtype=int)
    if known.any():
        lon, lat = np.radians(lon_lat[known]).T
        on_globe = np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
        # One place stands for its neighbours, or a city would have a hundred million pairs.
        size = _CELL_METRES if known.sum() < 2000 else 3 * _CELL_METRES
        xyz = on_globe * _EARTH_RADIUS
        _, first, cell = np.unique(xyz // size, axis=0, return_index=True, return_inverse=True)
        steps = KDTree(xyz[first]).query_pairs(GAP_METRES, output_type="ndarray")
        piece = label_pieces(steps, len(first))[cell]
        district[known] = np.argsort(np.argsort(-np.bincount(piece), kind="stable"))[piece]
    return district
