"""Buildings, candidate sites, paths and today's parking, from a planner's tables."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from fence_core.arrays import Floats
from fence_core.campus.kinds import estimate_people, kind_from_text
from fence_core.campus.layers import WGS84, make_layer
from fence_core.campus.readers.fields import (
    BUILDING_FIELDS,
    CANDIDATE_FIELDS,
    PARKING_FIELDS,
    PATH_ENDS,
    PATH_FIELDS,
)
from fence_core.campus.readers.rows import LayerRows
from fence_core.errors import InputError
from fence_core.files.columns import Columns, missing_column, names
from fence_core.files.numbers import BLANKS, MONEY, PEOPLE, read_amounts
from fence_core.files.source import Reading
from fence_core.files.table import Table, counted, quoted

__all__ = [
    "BUILDING_FIELDS",
    "CANDIDATE_FIELDS",
    "LAYER_READERS",
    "PARKING_FIELDS",
    "PATH_FIELDS",
    "read_buildings",
    "read_candidates",
    "read_parking",
    "read_paths",
]

_RULES = {
    "may": names("may optional allowed 可选 可以 可 候选 允许"),
    "must": names("must required existing always pinned 必须 必选 必建 已有 现有"),
    "never": names("never banned forbidden excluded 禁止 禁用 不可 不选 排除"),
}
_CLOSED = {
    False: names("no n false f 0 open 否 开放"),
    True: names("yes y true t 1 x closed 是 封闭 关闭"),
}
_BIKES = dict.fromkeys(["辆", "个", "台", "bikes"], 1.0)
_NO_LIMIT = BLANKS | {"inf", "unlimited", "no limit", "不限"}
_FLOORS = dict.fromkeys(["层", "f", "floors"], 1.0)
_LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)


def read_buildings(
    table: Table,
    *,
    crs: str | None = None,
    columns: Columns | None = None,
    needs_location: bool = True,
) -> Reading[gpd.GeoDataFrame]:
    """Points or outlines. A head count is estimated where neither it nor `demand` is given."""
    rows = LayerRows(table, BUILDING_FIELDS, columns)
    shapes = _outlines_or_points(rows, rows.shapes(crs, needed=needs_location))
    keep = rows.located(shapes, needed=needs_location)
    _require_identity(rows, needs_location)
    kinds = _kinds(rows)
    people = read_amounts(table, rows.chosen["people"], units=PEOPLE, whole=True).copy()
    demand = read_amounts(table, rows.chosen["demand"], units=PEOPLE)
    estimated = np.isnan(people) & np.isnan(demand) & keep
    if estimated.any():
        floors = read_amounts(table, rows.chosen["floors"], units=_FLOORS)[estimated]
        sizes = zip(kinds[estimated], _footprints(shapes[estimated]), floors, strict=True)
        people[estimated] = [estimate_people(*size) for size in sizes]
        rows.warn(estimated, "no head count was given, so it is estimated from kind and size.")
    if rows.chosen["id"] is None and needs_location:
        copies = table.cells.assign(**{" shape": shapely.to_wkb(shapes)}).duplicated().to_numpy()
        rows.warn(copies & keep, "the same as an earlier row, so its people count twice.")
    return rows.layer(
        "buildings",
        "building",
        keep,
        shapes,
        id=rows.ids("b", from_names=not needs_location),
        name=rows.text("name"),
        kind=kinds,
        people=np.nan_to_num(people),
        estimated=estimated,
        demand=demand,
    )


def read_candidates(
    table: Table,
    *,
    crs: str | None = None,
    columns: Columns | None = None,
    needs_location: bool = True,
) -> Reading[gpd.GeoDataFrame]:
    rows = LayerRows(table, CANDIDATE_FIELDS, columns)
    points = _as_points(rows, rows.shapes(crs, needed=needs_location))
    _require_identity(rows, needs_location)
    return rows.layer(
        "candidates",
        "candidate site",
        rows.located(points, needed=needs_location),
        points,
        id=rows.ids("s", from_names=not needs_location),
        name=rows.text("name"),
        fixed_cost=read_amounts(table, rows.chosen["fixed_cost"], units=MONEY),
        max_bikes=_bikes(rows, "max_bikes"),
        rule=rows.choices("rule", _RULES),
    )


def read_parking(
    table: Table,
    *,
    crs: str | None = None,
    columns: Columns | None = None,
    needs_location: bool = True,
) -> Reading[gpd.GeoDataFrame]:
    rows = LayerRows(table, PARKING_FIELDS, columns)
    points = _as_points(rows, rows.shapes(crs, needed=needs_location))
    return rows.layer(
        "parking",
        "parking place",
        rows.located(points, needed=needs_location),
        points,
        id=rows.ids("k"),
        name=rows.text("name"),
        capacity=_bikes(rows, "capacity"),
    )


def read_paths(
    table: Table,
    *,
    crs: str | None = None,
    columns: Columns | None = None,
    needs_location: bool = True,
) -> Reading[gpd.GeoDataFrame]:
    """Lines, rows with a start and an end, or rows of points in order under their path's id.

    A path is nothing but its location, so `needs_location` changes nothing here.
    """
    rows = LayerRows(table, PATH_FIELDS, columns)
    shapes, drawn = _path_shapes(rows, crs)
    lines, owners = _single_parts(shapes)
    usable = np.isin(shapely.get_type_id(lines), _LINES) & (shapely.length(lines) > 0)
    lines, owners = lines[usable], owners[usable]
    if not len(lines):
        raise InputError(
            f"{table.name} holds no lines. Paths need a line layer, a 'wkt' column, or the "
            f"columns {', '.join(PATH_ENDS)}."
        )
    rows.warn(drawn & ~np.isin(np.arange(len(table)), owners), "left out, not being a line.")
    # Nothing refers to a path by id, and one road often comes in many pieces.
    given = rows.text("id").to_numpy(dtype=object)[owners]
    distinct = len(set(given)) == len(given) and "" not in given
    layer = make_layer(
        "paths",
        lines,
        id=given if distinct else [f"p{number + 1}" for number in range(len(lines))],
        name=rows.text("name").to_numpy(dtype=object)[owners],
        closed=rows.choices("closed", _CLOSED)[owners],
    )
    return rows.finish(layer, "path")


LAYER_READERS = {
    "buildings": read_buildings,
    "candidates": read_candidates,
    "paths": read_paths,
    "parking": read_parking,
}


def _require_identity(rows: LayerRows, needs_location: bool) -> None:
    """A distance table can only refer to rows that have an id or a name."""
    if not (needs_location or rows.chosen["id"] or rows.chosen["name"]):
        raise missing_column(rows.table, BUILDING_FIELDS[0])


def _bikes(rows: LayerRows, key: str) -> Floats:
    return read_amounts(rows.table, rows.chosen[key], units=_BIKES, whole=True, blanks=_NO_LIMIT)


def _kinds(rows: LayerRows) -> np.ndarray:
    """From the kind cell, else from the name, else "other"."""
    cells = rows.text("kind")
    stated = {text: kind_from_text(text) for text in cells.unique()}
    pairs = zip(cells.tolist(), rows.text("name").tolist(), strict=True)
    kinds = [stated[cell] or kind_from_text(name) or "other" for cell, name in pairs]
    unknown = [text for text, kind in stated.items() if text and kind is None]
    rows.warn(
        cells.isin(unknown).to_numpy(),
        f"the kind is not known ({quoted(unknown)}), so it comes from the name or is 'other'.",
    )
    if blank := int((cells == "").sum()):
        rows.notes.append(
            f"{rows.table.name}: the kind of {counted(blank, 'building')} is not given, "
            "so it comes from the name or is 'other'."
        )
    return np.array(kinds)


def _footprints(shapes: np.ndarray) -> Floats:
    """Square metres, on an equal-area projection."""
    return gpd.GeoSeries(shapes, crs=WGS84).to_crs("EPSG:6933").area.to_numpy()


def _single_parts(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every point, line and polygon in these shapes, and the position of its shape."""
    owners = np.arange(len(shapes))
    while True:
        shapes, index = shapely.get_parts(shapes, return_index=True)
        owners = owners[index]
        if (shapely.get_type_id(shapes) < shapely.GeometryType.MULTIPOINT).all():
            return shapes, owners


def _outlines_or_points(rows: LayerRows, shapes: np.ndarray) -> np.ndarray:
    shapes = shapes.copy()
    kind = shapely.GeometryType
    types = shapely.get_type_id(shapes)
    fine = np.isin(types, (kind.POINT, kind.POLYGON, kind.MULTIPOLYGON)) & shapely.is_valid(shapes)
    open_lines = np.zeros(len(shapes), dtype=bool)
    for position in np.flatnonzero(~fine & ~shapely.is_missing(shapes)):
        shape = shapes[position]
        parts, _ = _single_parts(np.array([shapely.make_valid(shape)]))
        areas = [part for part in parts if part.area > 0]
        # Drawings exported from CAD give each outline as a closed line.
        areas = areas or list(shapely.polygonize(parts).geoms)
        shapes[position] = shapely.union_all(areas) if areas else shape.centroid
        open_lines[position] = not areas and shape.length > 0
    rows.warn(open_lines, "a line and not an outline, so its middle is used. Is this a path layer?")
    return shapes


def _as_points(rows: LayerRows, shapes: np.ndarray) -> np.ndarray:
    if (shapely.get_num_coordinates(shapes) > 1).any():
        rows.notes.append(f"{rows.table.name}: the middle of each shape is used as its location.")
    return shapely.centroid(shapes)


def _path_shapes(rows: LayerRows, crs: str | None) -> tuple[np.ndarray, np.ndarray]:
    """A shape for each row, and which rows should have a line of their own."""
    every = np.ones(len(rows.table), dtype=bool)
    ends = [rows.chosen[key] for key in PATH_ENDS]
    if all(ends) and rows.table.shapes is None and not rows.chosen["wkt"]:
        start = rows.shapes(crs, needed=True, keys={"lon": ends[0], "lat": ends[1]})
        end = rows.shapes(crs, needed=True, keys={"lon": ends[2], "lat": ends[3]})
        return shapely.shortest_line(start, end), every
    shapes = rows.shapes(crs, needed=False)
    if rows.table.shapes is not None or shapely.get_dimensions(shapes).max() != 0:
        return shapes, every
    path = rows.text("id" if rows.chosen["id"] else "name").to_numpy(dtype=object)
    present = np.flatnonzero(rows.located(shapes, needed=True))
    lines, first = np.full(len(shapes), None), ~every
    for label, members in pd.Series(present).groupby(path[present]):
        first[members.iloc[0]] = True
        if label and len(members) > 1:
            lines[members.iloc[0]] = shapely.LineString(shapely.get_coordinates(shapes[members]))
    return lines, first
