"""Candidate sites for a log that comes with no map."""

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from fence_core.arrays import Floats
from fence_core.campus.candidates import ids_for_places
from fence_core.campus.layers import make_layer
from fence_core.rides.plane import Plane, grid_squares, weighted_centres

# In metres. A site between two busy places can serve both, so sites reach out from the rides.
SPACING = 10.0
REACH = 40.0
NEAR_EVERY_RIDE = 25.0
MOST_IN_BETWEEN = 5000


def sites_among(xy: Floats, weights: Floats, plane: Plane) -> gpd.GeoDataFrame:
    """Close together where rides are many, and one within a short walk of every ride."""
    sites = _where_busy(xy, weights)
    lonely = KDTree(sites).query(xy)[0] > NEAR_EVERY_RIDE
    if lonely.any():
        square, _ = grid_squares(xy[lonely], NEAR_EVERY_RIDE)
        sites = np.vstack([sites, weighted_centres(xy[lonely], weights[lonely], square)])
    lon_lat = plane.degrees(sites).round(8)
    ids = ids_for_places("c", lon_lat)
    return make_layer("candidates", shapely.points(lon_lat), id=ids, generated=True)


def _where_busy(xy: Floats, weights: Floats) -> Floats:
    steps = np.arange(-REACH, REACH + 1, SPACING)
    around = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    around = around[np.hypot(*around.T) <= REACH]
    # On the corners of the cells, so that no ring of cells lies at just a round walk from a site.
    corner = SPACING / 2
    square, centres = grid_squares((xy[:, None] + around).reshape(-1, 2), SPACING)
    # Staying on the rides themselves counts for a little more than being in reach of them.
    pull = 2 - np.hypot(*around.T) / REACH
    busy = np.bincount(square, np.outer(weights, pull).ravel())
    return centres[np.sort(np.argsort(-busy, kind="stable")[:MOST_IN_BETWEEN])] + corner
