"""GeoJSON. It is parsed here, not by GDAL, which would fetch a linked coordinate system."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError
from shapely.geometry import shape

from fence_core.files.features import MALFORMED, bad_shape, feature_table, unknown_system
from fence_core.files.table import Table

_PARTS = frozenset({"coordinates", "geometries"})


def read_geojson(name: str, features: list[dict[str, Any]], document: dict[str, Any]) -> Table:
    """`document` is the object that holds the features."""
    features = [{"geometry": each} if is_geometry(each) else each for each in features]
    try:
        records = list(map(_record, features))
        shapes = _shapes([feature.get("geometry") for feature in features])
    except MALFORMED:
        number = next(at for at, feature in enumerate(features, 1) if not _is_readable(feature))
        raise bad_shape(name, number) from None
    attributes = pd.DataFrame(records, index=range(len(records)), dtype=object)
    return feature_table(name, attributes, shapes, _stated_crs(name, document))


def is_geometry(value: Any) -> bool:
    return isinstance(value, dict) and "type" in value and not _PARTS.isdisjoint(value)


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    record = dict(feature.get("properties") or {})
    if isinstance(record.get("tags"), dict):  # some OpenStreetMap converters nest them
        record = record.pop("tags") | record
    if "id" in feature and not any(key.lower() == "id" for key in record):
        record["id"] = feature["id"]
    return record


def _shapes(geometries: list[Any]) -> np.ndarray:
    """Points and lines are built in bulk, since a city has hundreds of thousands."""
    shapes = np.full(len(geometries), None)
    spots, spot_owners, vertex_owners = [], [], []
    vertices: list[tuple[float, float]] = []
    for at, geometry in enumerate(geometries):
        if not geometry or geometry.get("coordinates") == []:
            continue
        if geometry["type"] == "Point":
            spots.append(_flat(geometry["coordinates"]))
            spot_owners.append(at)
        elif geometry["type"] == "LineString":
            vertices += map(_flat, geometry["coordinates"])
            vertex_owners += [at] * len(geometry["coordinates"])
        else:
            shapes[at] = shape(geometry)
    with np.errstate(invalid="ignore"):  # a NaN is reported later, with its feature
        if spots:
            shapes[spot_owners] = shapely.points(spots)
        if vertices:
            shapely.linestrings(vertices, indices=vertex_owners, out=shapes)
    return shapes


def _flat(position: list[Any]) -> tuple[float, float]:
    x, y, *_ = position if isinstance(position, list) else ()
    return float(x), float(y)


def _is_readable(feature: dict[str, Any]) -> bool:
    try:
        _record(feature)
        _shapes([feature.get("geometry")])
    except MALFORMED:
        return False
    return True


def _stated_crs(name: str, document: Any) -> CRS | None:
    """The `crs` member of older GeoJSON, which QGIS and ArcGIS still write."""
    stated = json.dumps(document.get("crs") or "") if isinstance(document, dict) else ""
    if "CRS84" in stated:
        return CRS.from_epsg(4326)
    code = re.search(r"(?i)EPSG.*?(\d{4,6})", stated)
    try:
        return CRS.from_epsg(int(code[1])) if code else None
    except CRSError:
        raise unknown_system(name) from None
