"""Which ride ends belong to a campus."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from fence_core.arrays import Bools, Floats
from fence_core.campus.geometry import ground_of
from fence_core.campus.layers import Campus
from fence_core.errors import InputError
from fence_core.rides.model import Rides
from fence_core.text.language import tr

# In metres. The first allows for GPS error, and for bikes left just outside a gate.
BEYOND_THE_BOUNDARY = 20.0
BEYOND_THE_BUILDINGS = 80.0

_AREAS: WeakKeyDictionary[Campus, shapely.Geometry | None] = WeakKeyDictionary()


def campus_area(campus: Campus) -> shapely.Geometry | None:
    """The boundary, or else the ground round the buildings, in WGS 84. None if there is no map."""
    if campus not in _AREAS:
        _AREAS[campus] = _area(campus)
    return _AREAS[campus]


def on_campus(campus: Campus, lon_lat: Floats) -> Bools:
    area = campus_area(campus)
    if area is None:
        return np.ones(len(lon_lat), dtype=bool)
    return np.asarray(shapely.contains_xy(area, lon_lat[:, 0], lon_lat[:, 1]))


def clipped(rides: Rides, campus: Campus) -> Rides:
    """Without the cells that lie off the campus, as when the map came after the log."""
    inside = on_campus(campus, rides.places) | (rides.cells["name"] != "").to_numpy()
    if inside.all():
        return rides
    if not inside.any():
        raise InputError(
            tr(
                "None of the rides ends on this campus. Load a log that covers it, "
                "or remove the rides on the Data page."
            )
        )
    outside = rides.account.outside + round(rides.counts[~inside].sum())
    return replace(rides.only(inside), account=replace(rides.account, outside=outside))


def _area(campus: Campus) -> shapely.Geometry | None:
    if campus.bounds is None:
        return None
    ground = ground_of(campus)
    if len(campus.boundary):
        area = shapely.union_all(shapely.buffer(ground.shapes("boundary"), BEYOND_THE_BOUNDARY))
    elif campus.buildings.geometry.notna().any():
        hull = shapely.convex_hull(shapely.geometrycollections(ground.shapes("buildings")))
        area = shapely.buffer(hull, BEYOND_THE_BUILDINGS)
    else:
        return None
    area = shapely.transform(area, ground.to_degrees)
    shapely.prepare(area)
    return area
