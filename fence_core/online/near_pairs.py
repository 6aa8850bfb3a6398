"""The few walks worth asking a route service for."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.spatial import Delaunay, KDTree

from fence_core.arrays import Floats, Ints
from fence_core.campus.doors import find_doors
from fence_core.campus.geometry import ground_of, least_per_group
from fence_core.campus.layers import Campus
from fence_core.errors import InputError
from fence_core.text.language import tr

MOST_PAIRS = 100_000


def near_pairs(campus: Campus, radius: float) -> pd.DataFrame:
    """Each building with the sites within `radius` metres, its nearest site and its neighbours.

    The columns are building and site (ids; a neighbour stands in the site column), straight
    (metres), and from_lon, from_lat, to_lon, to_lat in WGS 84.
    """
    if not 0 < radius < np.inf:
        raise InputError(tr("The distance within which to ask for walks must be above 0 m."))
    if campus.buildings.empty or campus.candidates.empty:
        raise InputError(tr("Walks need buildings and candidate sites. Load them first."))
    ground = ground_of(campus)
    ground.require_locations("buildings")
    ground.require_locations("candidates")
    sites = KDTree(ground.centres("candidates"))
    # One door each: with several, the repair would take short cuts through buildings.
    doors = find_doors(ground)
    door_xy = doors.xy[least_per_group(doors.building, sites.query(doors.xy)[0])]

    if (count := sites.query_ball_point(door_xy, radius, return_length=True).sum()) > MOST_PAIRS:
        raise InputError(
            tr(
                "That would take over {count:,} requests; the limit is {limit:,}. "
                "Choose a shorter distance, or use fewer candidate sites.",
                count=count,
                limit=MOST_PAIRS,
            )
        )
    within, nearest = sites.query_ball_point(door_xy, radius), sites.query(door_xy)[1]
    pairs = [
        (building, len(door_xy) + site)
        for building, near in enumerate(within)
        for site in sorted(near) or [nearest[building]]
    ]
    # An id that is also a site's would be taken for that site when it stands in the site column.
    ambiguous = campus.buildings["id"].isin(campus.candidates["id"]).to_numpy()
    if campus.buildings["demand"].isna().any():
        for first, second in _neighbours(door_xy):
            if not (ambiguous[first] and ambiguous[second]):
                pairs.append((second, first) if ambiguous[second] else (first, second))

    start, end = np.array(pairs).T
    xy = np.vstack([door_xy, sites.data])
    ids = np.concatenate([campus.buildings["id"], campus.candidates["id"]])
    lon, lat = ground.to_degrees(xy).T
    return pd.DataFrame(
        {
            "building": ids[start],
            "site": ids[end],
            "straight": np.linalg.norm(xy[start] - xy[end], axis=1),
            "from_lon": lon[start],
            "from_lat": lat[start],
            "to_lon": lon[end],
            "to_lat": lat[end],
        }
    )


def _neighbours(xy: Floats) -> Ints:
    """About three links a building, chains of which join any two with little detour."""
    if len(xy) < 4:
        return np.array(list(combinations(range(len(xy)), 2)), dtype=int)
    corners = np.sort(Delaunay(xy, qhull_options="QJ").simplices, axis=1)
    return np.unique(corners[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2), axis=0)
