"""Candidate sites for a log that comes with no map."""

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from fence_core.arrays import Floats
from fence_core.campus.candidates import ids_for_places
from fence_core.campus.layers import make_layer
from fence_core.rides.plane import Plane, grid_squares, weighted_centres

# A site between two busy places can serve both, so sites reach out from the rides: on a fine
# lattice where they are busiest, and on a wide one further out. Spacings are in metres.
FINE, WIDE = 10.0, 20.0
STEPS_OUT = 4
MOST_ON_A_LATTICE = 2000
NEAR_EVERY_RIDE = 25.0


def sites_among(xy: Floats, weights: Floats, plane: Plane) -> gpd.GeoDataFrame:
    """Close together where rides are many, and one within a short walk of every ride."""
    sites = np.unique(np.vstack([_where_busy(xy, weights, each) for each in (FINE, WIDE)]), axis=0)
    lonely = KDTree(sites).query(xy)[0] > NEAR_EVERY_RIDE
    if lonely.any():
        square, _ = grid_squares(xy[lonely], NEAR_EVERY_RIDE)
        sites = np.vstack([sites, weighted_centres(xy[lonely], weights[lonely], square)])
    lon_lat = plane.degrees(sites).round(8)
    ids = ids_for_places("c", lon_lat)
    return make_layer("candidates", shapely.points(lon_lat), id=ids, generated=True)


def _where_busy(xy: Floats, weights: Floats, spacing: float) -> Floats:
    steps = np.arange(-STEPS_OUT, STEPS_OUT + 1)
    around = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    around = around[np.hypot(*around.T) <= STEPS_OUT]
    square, centres = grid_squares((xy[:, None] + around * spacing).reshape(-1, 2), spacing)
    # Staying on the rides themselves counts for a little more than being in reach of them.
    pull = 2 - np.hypot(*around.T) / STEPS_OUT
    busy = np.bincount(square, np.outer(weights, pull).ravel())
    # On the corners of the cells, so that no ring of cells lies at just a round walk from a site.
    return np.ceil(centres[np.argsort(-busy, kind="stable")[:MOST_ON_A_LATTICE]] / FINE) * FINE
