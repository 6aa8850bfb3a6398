"""The campus: a set of layers with fixed columns, all in WGS 84."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from fence_core.errors import InputError

WGS84 = "EPSG:4326"
OSM_CREDIT = "© OpenStreetMap contributors, ODbL"
OSM_ID = r"[nwr]-?\d+"
KINDS = ("dormitory", "teaching", "sports", "canteen", "library", "gate", "other")
RULES = ("may", "must", "never")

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
    },
    # Mapped paths join only at shared points, so that a bridge does not join the road below it.
    # No candidates are generated on those that are not parkable, such as steps.
    "paths": {"id": "", "name": "", "closed": False, "joins_crossings": True, "parkable": True},
    "entrances": {"building": ""},
    "land": {"kind": "green"},
    "parking": {"id": "", "name": "", "capacity": np.nan},
    "boundary": {"name": ""},
}


def make_layer(
    layer: str, geometry: Sequence[Any] | np.ndarray = (), **columns: Any
) -> gpd.GeoDataFrame:
    """Build a layer from shapes (None where unknown) and columns, filling in the defaults."""
    shapes = gpd.GeoSeries(list(geometry), crs=WGS84)
    values = {}
    for name, default in COLUMNS[layer].items():
        given = columns.pop(name, default)
        cells = [given] * len(shapes) if np.isscalar(given) else list(given)
        values[name] = pd.Series(cells, dtype=type(default))
    if columns:
        raise TypeError(f"The {layer} layer has no column {next(iter(columns))!r}.")
    return gpd.GeoDataFrame(values, geometry=shapes)


@dataclass(frozen=True, eq=False)
class Campus:
    """Everything known about the place. Change it with `dataclasses.replace`, never in place.

    Buildings are points or polygons, candidates and parking are points, paths are single lines,
    and land is polygons of kind "water" or "green". `distance_table` has the columns building,
    site and distance; when present it replaces the paths, and shapes may be None.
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

    def __post_init__(self) -> None:
        for name, layer in self.layers.items():
            missing = set(COLUMNS[name]) - set(layer.columns)
            if missing:
                raise InputError(f"The {name} layer lacks the column {min(missing)!r}.")
            if "id" in layer and not layer["id"].is_unique:
                repeated = layer["id"][layer["id"].duplicated()].iloc[0]
                raise InputError(f"Two {name} share the id {repeated!r}. Give each its own.")
        _require_choice(self.buildings, "kind", KINDS)
        _require_choice(self.candidates, "rule", RULES)
        _require_amounts(self.buildings, "people", blank_allowed=False)
        _require_amounts(self.buildings, "demand")
        _require_amounts(self.candidates, "fixed_cost")
        _require_amounts(self.candidates, "max_bikes")

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{len(layer):,} {name}" for name, layer in self.layers.items() if len(layer)
        )
        return f"<Campus: {counts or 'empty'}>"

    @property
    def layers(self) -> Mapping[str, gpd.GeoDataFrame]:
        return {name: getattr(self, name) for name in COLUMNS}

    @cached_property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of the first layer that has locations."""
        for layer in (self.buildings, self.candidates, self.paths, self.parking):
            if layer.geometry.notna().any():
                west, south, east, north = map(float, layer.total_bounds)
                return west, south, east, north
        return None

    @cached_property
    def metric_crs(self) -> CRS:
        """A projection centred on the campus, in true metres with north up."""
        west, south, east, north = self.bounds or (0.0, 0.0, 0.0, 0.0)
        lon, lat = round((west + east) / 2, 2), round((south + north) / 2, 2)
        return CRS(proj="tmerc", lon_0=lon, lat_0=lat, ellps="WGS84", units="m")

    def in_metres(self, layer: gpd.GeoDataFrame) -> np.ndarray:
        """A layer's shapes in `metric_crs`."""
        return layer.geometry.to_crs(self.metric_crs).to_numpy()

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal data, also after saving and opening."""
        digest = hashlib.sha256(bytes([self.repair_distances]))
        for name, layer in self.layers.items():
            digest.update(name.encode() + hash_table(layer[list(COLUMNS[name])]))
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


def labels(layer: gpd.GeoDataFrame) -> list[str]:
    """What to call each feature: its name, or else its id. A map's bare id would mean nothing."""
    ids = layer["id"]
    if "kind" in layer:
        what = layer["kind"].where(
            layer["kind"].isin(["dormitory", "canteen", "library"]), "building"
        )
        ids = ids.mask(ids.str.fullmatch(OSM_ID), "Unnamed " + what + " " + ids)
    return layer["name"].where(layer["name"] != "", ids).tolist()


def _require_choice(layer: gpd.GeoDataFrame, column: str, choices: tuple[str, ...]) -> None:
    wrong = layer[~layer[column].isin(choices)]
    if len(wrong):
        raise InputError(
            f"{labels(wrong)[0]}: {column} is {wrong[column].iloc[0]!r}. "
            f"Use one of {', '.join(choices)}."
        )


def _require_amounts(layer: gpd.GeoDataFrame, column: str, *, blank_allowed: bool = True) -> None:
    values = layer[column].to_numpy(dtype=float)
    usable = (np.isfinite(values) & (values >= 0)) | (blank_allowed & np.isnan(values))
    if not usable.all():
        raise InputError(
            f"{labels(layer[~usable])[0]}: {column} is {values[~usable][0]:g}. "
            "Enter a number that is 0 or more."
        )
