"""A table's shapes in WGS 84, whatever system they were saved in."""

import re

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError

from fence_core.arrays import Floats
from fence_core.errors import InputError
from fence_core.files.columns import Columns
from fence_core.files.coordinates import SHIFTED_SYSTEMS, SYSTEMS, in_china, shapes_to_wgs84
from fence_core.files.location_columns import LOCATION_KEYS
from fence_core.files.positions import could_be_latitudes, read_positions
from fence_core.files.source import Reading
from fence_core.files.table import Table
from fence_core.files.text import folded, squeezed
from fence_core.text.formats import paragraph
from fence_core.text.language import tr

_NAMED_IN_HEADER = {"gcj02": "gcj|高德|火星|amap|腾讯", "bd09": "bd.?09|百度|baidu", "wgs84": "wgs"}
_SYSTEM_COLUMN = re.compile(r"crs|srs|datum|(coord(inate)?)(system|sys|type)|坐标系统?|坐标类型")
_STRAY_DEGREES = 1.0
_AREA_MARGIN_DEGREES = 3.0


def parse_crs(crs: str | None) -> CRS | str | None:
    """One of `SYSTEMS`, or the system with that EPSG code."""
    key = squeezed(crs or "")
    if not key or key in SYSTEMS:
        return key or None
    try:
        system = CRS.from_epsg(int(key.removeprefix("epsg")))
    except (CRSError, ValueError):
        system = None
    if system is None or not (system.is_geographic or system.is_projected):
        raise InputError(
            tr(
                "{name!r} is not a known coordinate system. "
                "Use wgs84, gcj02, bd09 or an EPSG code such as EPSG:32650.",
                name=crs,
            )
        )
    return system


def locate(table: Table, chosen: Columns, crs: str | None) -> Reading[np.ndarray] | None:
    """A shape in WGS 84 for each row (None where blank), or None if the table has no locations."""
    given = parse_crs(crs)
    stated: CRS | str | None
    if table.shapes is not None and not shapely.is_missing(table.shapes).all():
        found, stated = Reading(table.shapes), _stated_system(table)
    elif written := read_positions(table, chosen):
        found, stated = written, _system_in_headers(chosen) or _stated_system(table)
    else:
        return None
    shapes, notes, warnings = found.value, list(found.notes), list(found.warnings)
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    if not len(points):
        return None
    _refuse_rows(
        table, owners[~np.isfinite(points).all(axis=1)], tr("The location is not a number.")
    )

    system = stated or given or "wgs84"
    if stated and given and _label(stated) != _label(given):
        warnings.append(
            tr(
                "{file} states its own coordinates, {stated}, so {given} was not applied to it.",
                file=table.name,
                stated=_label(stated),
                given=_label(given),
            )
        )
    in_degrees = bool((np.median(np.abs(points), axis=0) <= 180).all())
    if isinstance(system, CRS) and system.is_projected and in_degrees and not stated:
        warnings.append(
            tr(
                "{file} holds degrees, so it was read as WGS 84 and not as {system}.",
                file=table.name,
                system=_label(system),
            )
        )
        system = "wgs84"
    if isinstance(system, str) or system.is_geographic:
        _require_degrees(table, points, owners, in_degrees)
    if isinstance(system, CRS):
        shapes = _project(table, shapes, system, warnings)
    elif system in SHIFTED_SYSTEMS and not in_china(*points.T).any():
        warnings.append(
            tr(
                "{file} lies outside mainland China, where {system} does not apply. "
                "Its coordinates were not shifted.",
                file=table.name,
                system=_label(system),
            )
        )
        system = "wgs84"
    elif system in SHIFTED_SYSTEMS:
        shapes = shapes_to_wgs84(shapes, system)
    if _label(system) != _label("wgs84"):
        note = tr("Coordinates converted from {system} to WGS 84.", system=_label(system))
        notes.append(table.remark(note))
    return Reading(shapes, tuple(notes), (*warnings, *_strays(table, shapes)))


def _stated_system(table: Table) -> CRS | str | None:
    """GCJ-02 and BD-09 have no EPSG code, so files name them: as a CRS, or in a column."""
    if table.crs and (table.crs.is_projected or _system_named(table.crs.name) in SHIFTED_SYSTEMS):
        return table.crs if table.crs.is_projected else _system_named(table.crs.name)
    for column in table.columns:
        if _SYSTEM_COLUMN.fullmatch(squeezed(column)):
            named = set(map(_system_named, filter(None, table.cells[column].unique())))
            if len(named) == 1 and named <= set(SHIFTED_SYSTEMS if table.crs else SYSTEMS):
                return named.pop()
    return table.crs


def _system_in_headers(chosen: Columns) -> str | None:
    return _system_named(" ".join(chosen.get(key) or "" for key in LOCATION_KEYS))


def _system_named(text: str) -> str | None:
    named = [name for name, words in _NAMED_IN_HEADER.items() if re.search(words, folded(text))]
    return named[0] if len(named) == 1 else None


def _label(system: CRS | str) -> str:
    if isinstance(system, str):
        return tr(SYSTEMS[system])
    return _label("wgs84") if system.is_geographic and "WGS 84" in system.name else system.name


def _refuse_rows(table: Table, positions: np.ndarray, problem: str) -> None:
    if len(positions):
        remedy = tr("Correct it and load again.")
        raise InputError(table.remark(paragraph(problem, remedy), np.unique(positions)))


def _require_degrees(table: Table, points: Floats, owners: np.ndarray, in_degrees: bool) -> None:
    x, y = points.T
    if not in_degrees:
        problem = tr(
            "Coordinates such as {x}, {y} are not longitude and latitude. If they are projected, "
            "give their coordinate system, such as EPSG:32650 (a shapefile keeps it in its .prj "
            "file).",
            x=format(x[0], ".10g"),
            y=format(y[0], ".10g"),
        )
        raise InputError(table.remark(problem))
    if could_be_latitudes(x) and not could_be_latitudes(np.median(y, keepdims=True)):
        problem = tr(
            "Longitude and latitude look swapped, since the latitudes are around {latitude:.4g}. "
            "Swap the two columns, or their headers.",
            latitude=np.median(y),
        )
        raise InputError(table.remark(problem))
    outside = (np.abs(x) > 180) | (np.abs(y) > 90)
    if (np.abs(x[outside]) <= 90).all() and (np.abs(y[outside]) <= 180).all():
        problem = tr("The location has longitude and latitude swapped.")
    else:
        problem = tr("The location is out of range for degrees.")
    _refuse_rows(table, owners[outside], problem)


def _project(table: Table, shapes: np.ndarray, system: CRS, warnings: list[str]) -> np.ndarray:
    misfit = InputError(
        table.remark(
            tr(
                "The coordinates do not fit {system}. Check the coordinate system.",
                system=system.name,
            )
        )
    )
    try:
        transform = Transformer.from_crs(system, 4326, always_xy=True).transform
    except ProjError:
        raise misfit from None
    x, y = np.median(shapely.get_coordinates(shapes), axis=0)
    order = slice(None)
    if system.is_projected and not _covers(system, *transform(x, y)):
        if not _covers(system, *transform(y, x)):
            raise misfit
        order = slice(None, None, -1)  # surveyors in China and elsewhere call the northing X
        warnings.append(
            table.remark(
                tr("X was read as the northing, as only that fits {system}.", system=system.name)
            )
        )
    shapes = shapely.transform(shapes, lambda xy: np.column_stack(transform(*xy.T[order])))
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    _refuse_rows(
        table,
        owners[~np.isfinite(points).all(axis=1)],
        tr("The location does not fit {system}.", system=system.name),
    )
    return shapes


def _covers(system: CRS, lon: float, lat: float) -> bool:
    if not np.isfinite([lon, lat]).all():
        return False
    if system.area_of_use is None:
        return True
    west, south, east, north = system.area_of_use.bounds
    margin = _AREA_MARGIN_DEGREES
    along = west > east or west - margin <= lon <= east + margin
    return along and south - margin <= lat <= north + margin


def _strays(table: Table, shapes: np.ndarray) -> list[str]:
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    far = np.abs(points - np.median(points, axis=0)).max(axis=1) > _STRAY_DEGREES
    if not far.any():
        return []
    problem = tr(
        "More than a degree away from the rest. "
        "Check for a typing error, or for swapped longitude and latitude."
    )
    return [table.remark(problem, np.unique(owners[far]))]
