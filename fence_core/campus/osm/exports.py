"""Layers exported from OpenStreetMap (by overpass-turbo, QuickOSM, GDAL or OSMnx) as elements."""

import re
from collections.abc import Iterator

import numpy as np
import shapely

from fence_core.campus.osm.tagged import KEYS, Element, Line, Tags, in_order
from fence_core.files.table import Table
from fence_core.files.values import share

_USUAL_VALUES = {
    "building": (
        "yes university college school dormitory residential apartments house commercial office "
        "retail industrial roof construction service garage garages public"
    ),
    "highway": "footway path service residential cycleway pedestrian steps unclassified tertiary",
    "amenity": "bicycle_parking bicycle_rental",
}
_ID = re.compile(r"(?:.*/)?(?:(n)(?:ode)?|(w)(?:ay)?|(r)(?:elation)?)[/ ]?(-?\d+)")
_ID_COLUMNS = ("@id", "id", "full_id", "osm_id")
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
# Shapefiles and geodatabases cut keys short, and have no colons.
_RESPELLED = {
    "building_l": "building:levels",
    "building:l": "building:levels",
    "building_levels": "building:levels",
    "name_en": "name:en",
    "name_zh": "name:zh",
}


def has_tags(table: Table) -> bool:
    for column in table.columns:
        if usual := _USUAL_VALUES.get(column.lower()):
            cells = table.cells[column]
            cells = cells[cells != ""].head(500).tolist()
            as_tags = all(re.fullmatch(r"[a-z_;]+", cell) for cell in cells[:20])
            if as_tags and share(cells, usual.split().__contains__) >= 0.3:
                return True
    return has_element_ids(table) and any(column.lower() in KEYS for column in table.columns)


def has_element_ids(table: Table) -> bool:
    return any(name in table.columns for name in ("osm_id", "osm_way_id", "osmid")) or any(
        name in table.columns and share(table.sample(name), lambda id: "/" in id and _ID.match(id))
        for name in _ID_COLUMNS
    )


def tags_of(table: Table) -> list[Tags]:
    rows: list[Tags] = [{} for _ in range(len(table))]
    for column, cells in table.cells.items():
        key = _RESPELLED.get(column.lower(), column.lower())
        given = np.flatnonzero(cells != "")
        for position, text in zip(given, cells.iloc[given].tolist(), strict=True):
            rows[position].update(_OTHER_TAG.findall(text) if key == "other_tags" else {key: text})
    return rows


def elements_of(table: Table, shapes: np.ndarray) -> list[Element]:
    """`shapes` are in WGS 84."""
    elements: dict[str, Element] = {}
    for number, (tags, shape) in enumerate(zip(tags_of(table), shapes, strict=True), 1):
        if shape is None or KEYS.isdisjoint(tags):
            continue
        lines, inner = list(_outer_lines(shape)), list(_inner_lines(shape))
        sort, digits = _element_id(tags) or ("r" if inner else "w", str(-number))
        if shapely.get_dimensions(shape) == 0:  # also an area exported as its centre
            sort = "n"
        elif sort == "n":
            sort = "w"
        # An export gives a way that is both a path and an area twice.
        elements.setdefault(sort + digits, Element(sort + digits, tags, lines, inner))
    return in_order(elements.values())


def _element_id(tags: Tags) -> tuple[str, str] | None:
    sort = tags.get("osm_type") or tags.get("element_type") or tags.get("element") or ""
    number = tags.get("osmid") or tags.get("osm_id") or tags.get("id") or ""
    written = [*(tags.get(name, "") for name in _ID_COLUMNS), sort + number]
    written += ["w" + tags.get("osm_way_id", ""), ("r" if "type" in tags else "w") + number]
    found = next(filter(None, map(_ID.fullmatch, map(str.lower, written))), None)
    return found and (found[1] or found[2] or found[3], found[4])


def _outer_lines(shape: shapely.Geometry) -> Iterator[Line]:
    for part in shapely.get_parts(shapely.get_parts(shape)):
        yield list((part.exterior if isinstance(part, shapely.Polygon) else part).coords)


def _inner_lines(shape: shapely.Geometry) -> Iterator[Line]:
    for part in shapely.get_parts(shapely.get_parts(shape)):
        yield from (list(ring.coords) for ring in getattr(part, "interiors", ()))
