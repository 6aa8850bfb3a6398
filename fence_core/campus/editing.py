"""Edits made on the map. Each returns a new campus, so undoing is keeping the old one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from fence_core.arrays import Floats
from fence_core.campus.candidates import SHORT_WALK, generate_candidates, ids_for_places
from fence_core.campus.geometry import ground_of
from fence_core.campus.layers import Campus, make_layer
from fence_core.errors import InputError
from fence_core.text.language import tr

# In metres.
SNAP_WITHIN = 15.0
SAME_PLACE = 1.0
LINK_WIDTH = 2.0


def add_building(
    campus: Campus, lon: float, lat: float, *, name: str, kind: str, people: float
) -> Campus:
    """Add a building as a point. Where candidates were generated, it gets some if it has none."""
    _refuse_with_table(campus)
    if _is_in_water(campus, _point(campus, lon, lat)):
        raise InputError(tr("That spot is in water. Put the building on land."))
    building = make_layer(
        "buildings",
        [shapely.Point(lon, lat)],
        id=_new_id("new", campus.buildings, lon, lat),
        name=name.strip(),
        kind=kind,
        people=people,
    )
    campus = replace(campus, buildings=_joined(campus.buildings, building))
    if not campus.candidates["generated"].any():
        return campus
    if nearest_feature(campus, "candidates", lon, lat, SHORT_WALK) is not None:
        return campus
    fresh = generate_candidates(campus)
    near = shapely.dwithin(campus.in_metres(fresh), _point(campus, lon, lat), SHORT_WALK)
    fresh = fresh[near & ~fresh["id"].isin(campus.candidates["id"])]
    return replace(campus, candidates=_joined(campus.candidates, fresh))


def remove_building(campus: Campus, id: str) -> Campus:
    """Stop planning for a building. Its outline, if it has one, stays in the way of fences."""
    removed = _row(campus.buildings, id)
    shapes = campus.buildings.geometry.to_numpy()[removed]
    outline = make_layer("land", shapes[shapely.get_dimensions(shapes) == 2], kind="building")
    return replace(
        campus,
        buildings=_without(campus.buildings, removed),
        entrances=_without(campus.entrances, campus.entrances["building"] == id),
        land=_joined(campus.land, outline),
        distance_table=_table_without(campus, id, "building", campus.candidates),
    )


def add_candidate(campus: Campus, lon: float, lat: float) -> Campus:
    _refuse_with_table(campus)
    point = _point(campus, lon, lat)
    if _is_in_water(campus, point):
        raise InputError(tr("That spot is in water. Put the site on land."))
    if not ground_of(campus).is_clear(np.array([point]))[0]:
        raise InputError(tr("That spot is inside a building. Put the site outside its walls."))
    if nearest_feature(campus, "no_parking", lon, lat, 0) is not None:
        raise InputError(tr("That spot is in a no-parking area. Put the site outside it."))
    if nearest_feature(campus, "candidates", lon, lat, SAME_PLACE) is not None:
        raise InputError(tr("There is already a candidate site at that spot."))
    site = make_layer(
        "candidates", [shapely.Point(lon, lat)], id=_new_id("c", campus.candidates, lon, lat)
    )
    return replace(campus, candidates=_joined(campus.candidates, site))


def remove_candidate(campus: Campus, id: str) -> Campus:
    return replace(
        campus,
        candidates=_without(campus.candidates, _row(campus.candidates, id)),
        distance_table=_table_without(campus, id, "site", campus.buildings),
    )


def add_link(campus: Campus, start: tuple[float, float], end: tuple[float, float]) -> Campus:
    """Add a straight path. Each end moves onto an open path if one is near."""
    _refuse_with_table(campus)
    ground = ground_of(campus)
    if ground.network is None:
        raise InputError(
            tr("There are no open paths to link. Load a map or a file of paths first.")
        )
    xy = shapely.get_coordinates([_point(campus, *start), _point(campus, *end)])
    landings = ground.all_paths.land(xy)
    xy = np.where(landings.offset[:, None] <= SNAP_WITHIN, landings.xy, xy)
    if np.linalg.norm(xy[0] - xy[1]) < SAME_PLACE / 10:
        raise InputError(
            tr("Both ends of the link are at the same spot. Pick two different paths.")
        )
    line = shapely.LineString(ground.to_degrees(xy))
    link = make_layer("paths", [line], id=_new_id("link", campus.paths, *start), width=LINK_WIDTH)
    return replace(campus, paths=_joined(campus.paths, link))


def set_path_closed(campus: Campus, id: str, closed: bool) -> Campus:
    _refuse_with_table(campus)
    states = campus.paths["closed"].mask(_row(campus.paths, id), closed)
    if states.all():
        raise InputError(tr("That is the last open path. Open or add another before closing it."))
    return replace(campus, paths=campus.paths.assign(closed=states))


def add_no_parking(campus: Campus, corners: Sequence[tuple[float, float]]) -> Campus:
    """Add the area inside these (lon, lat) corners. Its sides may cross."""
    xy = shapely.get_coordinates([_point(campus, *corner) for corner in corners])
    area = shapely.Polygon(xy if len(xy) > 2 else None)
    area = shapely.make_valid(area, method="structure", keep_collapsed=False)
    if area.area < SAME_PLACE**2:
        raise InputError(tr("Those corners enclose no ground. Click three or more round the area."))
    drawn = make_layer(
        "no_parking",
        [shapely.transform(area, ground_of(campus).to_degrees)],
        id=_new_id("area", campus.no_parking, *corners[0]),
    )
    return replace(campus, no_parking=_joined(campus.no_parking, drawn))


def remove_no_parking(campus: Campus, id: str) -> Campus:
    return replace(campus, no_parking=_without(campus.no_parking, _row(campus.no_parking, id)))


def nearest_feature(
    campus: Campus, layer_name: str, lon: float, lat: float, within_metres: float
) -> str | None:
    """The id of the layer's nearest feature, if one is that near."""
    shapes = ground_of(campus).shapes(layer_name)
    metres = shapely.distance(shapes, _point(campus, lon, lat))
    near = np.flatnonzero(metres <= within_metres)
    if not len(near):
        return None
    return str(campus.layers[layer_name]["id"].iloc[near[metres[near].argmin()]])


def _point(campus: Campus, lon: float, lat: float) -> shapely.Point:
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise InputError(
            tr("Longitude {lon:g}, latitude {lat:g} is not on the map.", lon=lon, lat=lat)
        )
    xy: Floats = ground_of(campus).to_metres(np.array([[lon, lat]]))
    return shapely.Point(xy[0])


def _is_in_water(campus: Campus, point: shapely.Point) -> bool:
    return bool(shapely.intersects(ground_of(campus).land("water"), point).any())


def _refuse_with_table(campus: Campus) -> None:
    if campus.distance_table is not None:
        raise InputError(
            tr(
                "That change would not count, because walks come from your distance table. "
                "Change the table, or remove it so that walks are measured on the map."
            )
        )


def _row(layer: gpd.GeoDataFrame, id: str) -> np.ndarray:
    found = (layer["id"] == id).to_numpy()
    if not found.any():
        raise InputError(tr("Nothing of that kind has the id {id!r}.", id=id))
    return found


def _new_id(prefix: str, layer: gpd.GeoDataFrame, lon: float, lat: float) -> str:
    (code,) = ids_for_places(prefix, np.array([[lon, lat]]))
    taken = set(layer["id"])
    options = (f"{code}-{number}" if number > 1 else code for number in count(1))
    return next(option for option in options if option not in taken)


def _joined(layer: gpd.GeoDataFrame, rows: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return pd.concat([layer, rows], ignore_index=True)


def _without(table: pd.DataFrame, rows: np.ndarray | pd.Series) -> pd.DataFrame:
    return table[~rows].reset_index(drop=True)


def _table_without(
    campus: Campus, id: str, column: str, other_layer: gpd.GeoDataFrame
) -> pd.DataFrame | None:
    """Drop the id's rows. In the other column it may name something in the other layer."""
    table = campus.distance_table
    if table is None:
        return None
    columns = [column] if (other_layer["id"] == id).any() else ["building", "site"]
    return _without(table, (table[columns] == id).any(axis=1))
