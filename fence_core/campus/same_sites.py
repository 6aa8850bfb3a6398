"""Which of today's sites is the one that an id once meant. An id may since have been reused."""

import re
from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import Geod
from scipy.spatial import KDTree

from fence_core.arrays import Floats, Ints
from fence_core.campus.layers import locations

# A site that keeps its id may be corrected by this many metres and still be the same site.
MOVED = 10.0
# In degrees, about 2 m.
_SAME_PLACE = 2e-5
_EARTH = Geod(ellps="WGS84")


def is_from_place(id: str) -> bool:
    """Such an id, from `ids_for_places`, can never mean anywhere else."""
    return re.search(r"\b[a-z]-[a-z2-7]{6}(-\d+)?\+*$", id) is not None


def metres_between(first: Floats, second: Floats) -> Floats:
    return np.asarray(_EARTH.inv(*first.T, *second.T)[2])


def rows_at(places: Floats, among: Floats) -> Ints:
    """For each place, the row of `among` that is there, or -1. No row is given twice."""
    rows = np.full(len(places), -1)
    asked, known = (np.flatnonzero(np.isfinite(each).all(axis=1)) for each in (places, among))
    if len(asked) and len(known):
        near = KDTree(places[asked]).sparse_distance_matrix(
            KDTree(among[known]), _SAME_PLACE, output_type="ndarray"
        )
        taken = set()
        for place, row, _ in np.sort(near, order=["v", "i", "j"]).tolist():
            if rows[asked[place]] < 0 and row not in taken:
                rows[asked[place]] = known[row]
                taken.add(row)
    return rows


def same_sites(ids: Sequence[str], places: Floats, sites: gpd.GeoDataFrame) -> dict[str, str]:
    """Today's id for each earlier one that still has a site. With no location, the id decides."""
    now, today = locations(sites), sites["id"].to_numpy(dtype=object)
    rows = pd.Index(today).get_indexer(pd.Index(ids))
    gaps = np.full(len(rows), np.inf)
    gaps[rows >= 0] = np.nan_to_num(metres_between(places[rows >= 0], now[rows[rows >= 0]]))
    doubtful = np.flatnonzero(gaps > 0)
    now[rows[gaps == 0]] = np.nan
    there = rows_at(places[doubtful], now)
    is_near = (gaps[doubtful] <= MOVED) & ~np.isin(rows[doubtful], there)
    rows[doubtful] = np.where((there < 0) & is_near, rows[doubtful], there)
    return {id: today[row] for id, row in zip(ids, rows, strict=True) if row >= 0}
