"""Which columns hold a table's locations."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from fence_core.files.columns import Field, Guess, names
from fence_core.files.positions import could_be_latitudes, is_shape, parse_coordinate, split_pair
from fence_core.files.table import Table
from fence_core.text.language import translatable

_PRECISE = re.compile(r"\d[.,]\d{3}|[°度]")
_IN_METRES = 0.3
_CITY_DEGREES = 2.0
_MOST_SEARCHED = 200


def _coordinates(cells: Sequence[str]) -> np.ndarray:
    """The cells that are numbers or angles, unless most are not."""
    values, filled = [], [cell for cell in cells if cell]
    for cell in filled[:60]:
        try:
            values.append(parse_coordinate(cell))
        except ValueError:
            values.append(np.inf)
    known = np.array([value for value in values if value == value and value != 0])
    return known[np.isfinite(known)] if 2 * np.isfinite(known).sum() >= len(known) else known[:0]


def _axis_fit(cells: Sequence[str]) -> float:
    """Degrees need no coordinate system, so they are better than metres."""
    values = _coordinates(cells)
    if not len(values):
        return 0.0
    if np.median(np.abs(values)) > 180:
        return _IN_METRES
    if any(map(_PRECISE.search, cells)):
        return 1.0
    return 0.8 if np.ptp(values) < 1 else 0.1


def _pair_fit(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell][:40]
    found = 0.0
    for cell in filled:
        try:
            parts = split_pair(cell)
            values = [parse_coordinate(part) for part in parts]
        except ValueError:
            continue
        if all(map(_PRECISE.search, parts)) and max(map(abs, values)) <= 180:
            found += 1
        elif re.search(r"\d[.,]\d|\d{5}", cell):
            found += 0.3
    return found / max(len(filled), 1)


def _shape_fit(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell][:40]
    return sum(map(is_shape, filled)) / max(len(filled), 1)


LOCATION_FIELDS = (
    Field(
        "lon",
        translatable("Longitude or easting"),
        aliases=names(
            "longitude lng long 经度 經度 东经 x easting east point_x xcoord x坐标 坐标x 横坐标"
        ),
        hint=r"lon|lng|经度|經度|längengrad|долгот|경도|\bx\b|easting",
        prefer="wgs|gps|84",
        veto=r"\blat|纬",
        fit=_axis_fit,
        asks=True,
    ),
    Field(
        "lat",
        translatable("Latitude or northing"),
        aliases=names("latitude 纬度 緯度 北纬 y northing north point_y ycoord y坐标 坐标y 纵坐标"),
        hint=r"\blat|lat\b|latit|纬度|緯度|breitengrad|широт|위도|\by\b|northing",
        prefer="wgs|gps|84",
        veto=r"\b(lon|lng)|经",
        fit=_axis_fit,
        asks=True,
    ),
    Field(
        "lon_lat",
        translatable("Both in one cell, longitude first"),
        aliases=names(
            "lnglat longlat longitudelatitude 经纬度 经度纬度 xy coordinates coordinate coords "
            "坐标 gps location position 位置"
        ),
        hint="经纬度|坐标|coord",
        fit=_pair_fit,
        telling=True,
    ),
    Field(
        "lat_lon",
        translatable("Both in one cell, latitude first"),
        aliases=names("latlng latlong latitudelongitude geo_point_2d 纬经度 纬度经度"),
        fit=_pair_fit,
    ),
    Field(
        "wkt",
        translatable("Shape (WKT or a list of corners)"),
        aliases=names("geometry geom the_geom shape wkt_geom 几何"),
        fit=_shape_fit,
        telling=True,
    ),
)
LOCATION_KEYS = tuple(field.key for field in LOCATION_FIELDS)


def with_unheaded_degrees(table: Table, guess: Guess) -> Guess:
    """Where the axes are no degrees: a column of pairs, or two with the degrees of one city."""
    chosen = guess.chosen
    axes = [chosen["lon"], chosen["lat"]]
    if guess.ties or all(axis and _axis_fit(table.sample(axis)) != _IN_METRES for axis in axes):
        return guess
    pair = chosen["lon_lat"] or chosen["lat_lon"]
    if pair and _pair_fit(table.sample(pair)) > 0.5:
        return Guess(chosen | {"lon": None, "lat": None})
    if pair or chosen["wkt"]:
        return guess
    free = [c for c in table.columns[:_MOST_SEARCHED] if c in axes or c not in chosen.values()]
    degrees = {
        column: values
        for column in free
        if _axis_fit(cells := table.sample(column)) == 1
        and np.ptp(np.percentile(values := _coordinates(cells), [10, 90])) < _CITY_DEGREES
    }
    if len(degrees) < 2:
        return guess
    pairs = [
        (lon, lat)
        for pair in combinations(degrees, 2)
        for lon, lat in (pair, pair[::-1])
        if could_be_latitudes(degrees[lat]) and lon != chosen["lat"] and lat != chosen["lon"]
    ]
    if len(pairs) == 1:
        return Guess(chosen | dict(zip(("lon", "lat"), pairs[0], strict=True)))
    if all(axes) or not pairs:
        return guess
    return Guess(chosen, {"lon": tuple(dict.fromkeys(lon for lon, _ in pairs))})
