"""The campus: a set of layers with fixed columns, all in WGS 84."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from fence_core.errors import InputError
from fence_core.text.language import tr, translatable

WGS84 = "EPSG:4326"
OSM_ID = r"[nwr]-?\d+"
KIND_LABELS = {
    "dormitory": translatable("Dormitory"),
    "teaching": translatable("Teaching"),
    "sports": translatable("Sports"),
    "canteen": translatable("Canteen"),
    "library": translatable("Library"),
    "gate": translatable("Gate"),
    "other": translatable("Other"),
}
KINDS = tuple(KIND_LABELS)
RULES = ("may", "must", "never")
_UNNAMED = {
    "dormitory": translatable("Unnamed dormitory {id}"),
    "canteen": translatable("Unnamed canteen {id}"),
    "library": translatable("Unnamed library {id}"),
    "gate": translatable("Unnamed gate {id}"),
    "other": translatable("Unnamed building {id}"),
}
# A map wider than this is projected about its median feature, which a stray one cannot move.
_COMPACT_DEGREES = 0.5

# Each layer's columns with their defaults. NaN means "not given".
COLUMNS: dict[str, dict[str, Any]] = {
    "buildings": {
        "id": "",
        "name": "",
        "kind": "other",
        "people": 0.0,
        "estimated": False,
        "demand": np.nan,
    },
    "candidates": {
        "id": "",
        "name": "",
        "fixed_cost": np.nan,
        "max_bikes": np.nan,
        "rule": "may",
        "generated": False,
        "existing": False,
    },
    # Mapped paths join only at shared points, so that a bridge does not join the road below it.
    # No candidates are generated on those that are not parkable, such as fire lanes, or that a bike
    # cannot get to along rideable ones. `width` is in metres, and cars use a carriageway.
    "paths": {
        "id": "",
        "name": "",
        "closed": False,
        "joins_crossings": True,
        "parkable": True,
        "rideable": True,
        "width": np.nan,
        "carriageway": False,
    },
    "entrances": {"building": ""},
    "land": {"kind": "green"},
    "parking": {"id": "", "name": "", "capacity": np.nan},
    "boundary": {"name": ""},
    # What else is in a fence's way. ground/obstacles.py has the kinds.
    "obstacles": {"kind": "barrier", "width": 0.0},
    "no_parking": {"id": "", "name": ""},
}


def make_layer(
    layer: str, geometry: Sequence[Any] | np.ndarray = (), **columns: Any
) -> gpd.GeoDataFrame:
    """Build a layer from shapes (None where unknown) and columns, filling in the defaults."""
    shapes = list(geometry)
    return _built_layer(layer, shapes, columns) if shapes or columns else _empty_layer(layer).copy()


def _built_layer(layer: str, geometry: list[Any], columns: dict[str, Any]) -> gpd.GeoDataFrame:
    shapes = gpd.array.from_shapely(geometry, crs=WGS84)
    values = {}
    for name, default in COLUMNS[layer].items():
        given = columns.pop(name, default)
        cells = [given] * len(shapes) if np.isscalar(given) else list(given)
        values[name] = pd.Series(cells, dtype=type(default))
    if columns:
        raise TypeError(f"The {layer} layer has no column {next(iter(columns))!r}.")
    return gpd.GeoDataFrame(values, geometry=shapes)


# Copying one takes a tenth of the time that building it does.
_empty_layer = cache(partial(_built_layer, geometry=[], columns={}))


@dataclass(frozen=True, eq=False)
class Campus:
    """Everything known about the place. Change it with `dataclasses.replace`, never in place.

    Buildings are points or polygons, candidates are points, paths are single lines, no-parking
    areas are polygons, and land is polygons of kind "water", "green" or "building". Parking and
    obstacles may have any shape. `distance_table` has the columns building, site and distance; when
    present it replaces the paths, and shapes may be None. `parking_complete` is the planner's word
    that the parking layer holds all of today's places. `stops_read` says that the map's hydrants,
    metro exits and bus stops have kinds of their own among the obstacles.
    """

    buildings: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "buildings"))
    candidates: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "candidates"))
    paths: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "paths"))
    entrances: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "entrances"))
    land: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "land"))
    parking: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "parking"))
    boundary: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "boundary"))
    distance_table: pd.DataFrame | None = None
    repair_distances: bool = True
    from_osm: bool = False
    invented: bool = False
    obstacles: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "obstacles"))
    no_parking: gpd.GeoDataFrame = field(default_factory=partial(make_layer, "no_parking"))
    parking_complete: bool = False
    stops_read: bool = False

    def __post_init__(self) -> None:
        for name, layer in self.layers.items():
            missing = set(COLUMNS[name]) - set(layer.columns)
            if missing:
                raise InputError(
                    tr(
                        "The {layer} layer lacks the column {column!r}.",
                        layer=name,
                        column=min(missing),
                    )
                )
            if len(layer) > 1 and "id" in layer and not layer["id"].is_unique:
                repeated = layer["id"][layer["id"].duplicated()].iloc[0]
                raise InputError(
                    tr(
                        "Two rows of the {layer} layer share the id {id!r}. Give each its own.",
                        layer=name,
                        id=repeated,
                    )
                )
        _require_choice(self.buildings, "kind", KINDS)
        _require_choice(self.candidates, "rule", RULES)
        _require_amounts(self.buildings, "people", blank_allowed=False)
        _require_amounts(self.buildings, "demand")
        _require_amounts(self.candidates, "fixed_cost")
        _require_amounts(self.candidates, "max_bikes")
        _require_amounts(self.paths, "width")

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{len(layer):,} {name}" for name, layer in self.layers.items() if len(layer)
        )
        return f"<Campus: {counts or 'empty'}>"

    @property
    def layers(self) -> Mapping[str, gpd.GeoDataFrame]:
        return {name: getattr(self, name) for name in COLUMNS}

    @property
    def lacks_stops(self) -> bool:
        """Whether its map was loaded by a version that did not mark them."""
        return self.from_osm and not self.stops_read

    @cached_property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of the first layer that has locations."""
        if self._located is None:
            return None
        west, south, east, north = map(float, self._located.total_bounds)
        return west, south, east, north

    @property
    def _located(self) -> gpd.GeoDataFrame | None:
        layers = (self.buildings, self.candidates, self.paths, self.parking)
        return next((layer for layer in layers if layer.geometry.notna().any()), None)

    @cached_property
    def metric_crs(self) -> CRS:
        """A projection centred on the campus, in true metres with north up."""
        west, south, east, north = self.bounds or (0.0, 0.0, 0.0, 0.0)
        lon, lat = round((west + east) / 2, 2), round((south + north) / 2, 2)
        kind = "tmerc"
        if max(east - west, north - south) > _COMPACT_DEGREES:
            middle = np.nanquantile(locations(self._located), 0.5, axis=0, method="lower")
            lon, lat = middle.round(2).tolist()
            kind = "stere"  # Unlike a Mercator, it reaches the far side of the Earth.
        return CRS(proj=kind, lon_0=lon, lat_0=lat, ellps="WGS84", units="m")

    def in_metres(self, layer: gpd.GeoDataFrame) -> np.ndarray:
        """A layer's shapes in `metric_crs`."""
        return layer.geometry.to_crs(self.metric_crs).to_numpy()

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal data, also after saving and opening."""
        digest = hashlib.sha256(bytes([self.repair_distances]))
        for name, layer in self.layers.items():
            digest.update(name.encode())
            if len(layer):
                digest.update(hash_table(layer[list(COLUMNS[name])]))
                digest.update(shapely.get_coordinates(layer.geometry.to_numpy()).tobytes())
        if self.distance_table is not None:
            digest.update(hash_table(self.distance_table))
        return digest.hexdigest()[:16]


def hash_table(table: pd.DataFrame) -> bytes:
    return pd.util.hash_pandas_object(pd.DataFrame(table), index=False).to_numpy().tobytes()


def locations(layer: gpd.GeoDataFrame) -> np.ndarray:
    """One (lon, lat) row per feature: its centre, or NaN where it has no shape."""
    centres = shapely.centroid(layer.geometry.to_numpy())
    return np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])


def has_name(layer: gpd.GeoDataFrame) -> np.ndarray:
    """An id from the planner's own file counts as a name, and one from a map does not."""
    return ((layer["name"] != "") | ~layer["id"].str.fullmatch(OSM_ID)).to_numpy()


def labels(layer: gpd.GeoDataFrame) -> list[str]:
    """What to call each feature: its name, or else its id. A map's bare id would mean nothing."""
    names = layer["name"].where(layer["name"] != "", layer["id"]).tolist()
    if "kind" in layer:
        kinds = layer["kind"].tolist()
        for row in np.flatnonzero(~has_name(layer)):
            names[row] = tr(_UNNAMED.get(kinds[row], _UNNAMED["other"]), id=names[row])
    return names


def _require_choice(layer: gpd.GeoDataFrame, column: str, choices: tuple[str, ...]) -> None:
    if not (known := layer[column].isin(choices)).all():
        wrong = layer[~known]
        raise InputError(
            tr(
                "{name}: {column} is {value!r}. Use one of {choices}.",
                name=labels(wrong)[0],
                column=column,
                value=wrong[column].iloc[0],
                choices=", ".join(choices),
            )
        )


def _require_amounts(layer: gpd.GeoDataFrame, column: str, *, blank_allowed: bool = True) -> None:
    values = layer[column].to_numpy(dtype=float)
    usable = (np.isfinite(values) & (values >= 0)) | (blank_allowed & np.isnan(values))
    if not usable.all():
        raise InputError(
            tr(
                "{name}: {column} is {value:g}. Enter a number that is 0 or more.",
                name=labels(layer[~usable])[0],
                column=column,
                value=values[~usable][0],
            )
        )
