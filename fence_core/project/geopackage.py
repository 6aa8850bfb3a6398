"""A project as the tables of a GeoPackage, and back. docs/projects.md describes the format."""

import json
import sqlite3
from contextlib import closing
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pydantic import TypeAdapter
from pyogrio.errors import DataLayerError, DataSourceError

from fence_core.campus.layers import COLUMNS, WGS84, Campus, make_layer
from fence_core.errors import InputError
from fence_core.plan.figures import Figures, Search
from fence_core.plan.scenario import BUILDING_COLUMNS, FENCE_COLUMNS, Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import data_fingerprint
from fence_core.project import migration
from fence_core.project.model import Project
from fence_core.project.slot_codes import with_slot_codes, with_slot_names
from fence_core.timetable.model import TABLES, Slot, Timetable

FORMAT_VERSION = 2
_MANIFEST = "fence_planner"
_DISTANCE_COLUMNS = {"building": str, "site": str, "distance": float}
_DAMAGE = (sqlite3.Error, DataSourceError, DataLayerError, KeyError, TypeError, ValueError)


@dataclass(frozen=True)
class _SavedScenario:
    name: str
    settings: Settings
    figures: Figures
    search: Search | None
    slot: str | None
    size_basis: str
    fingerprint: str


@dataclass(frozen=True)
class _Manifest:
    """All of a project that is not a table."""

    name: str
    title: str
    currency: str
    compare_with: str
    settings: Settings
    scenarios: tuple[_SavedScenario, ...]
    data_fingerprint: str
    has_distance_table: bool
    repair_distances: bool
    from_osm: bool
    invented: bool
    slots: tuple[Slot, ...]
    timetable_notes: tuple[str, ...]


_MANIFEST_TYPE = TypeAdapter(_Manifest)

# Files are written as drafts and flushed once. There is no need to wait for the disk at each table.
pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": "OFF"})


def write_data(project: Project, path: Path) -> None:
    """The layers, distances and timetable: large, and seldom changed."""
    for name, layer in project.campus.layers.items():
        _write(layer[[*COLUMNS[name], "geometry"]], path, name)
    if project.campus.distance_table is not None:
        _write(project.campus.distance_table, path, "distances")
    if project.timetable is not None:
        for name in TABLES:
            _write(getattr(project.timetable, name), path, f"timetable_{name}")


def write_plans(project: Project, path: Path) -> None:
    """The settings and plans, replacing those in the file."""
    campus, timetable = project.campus, project.timetable
    plans = {"": project.plan} if project.plan else {}
    plans |= {scenario.name: scenario for scenario in project.scenarios}
    fences = _stack({name: plan.fences for name, plan in plans.items()}, FENCE_COLUMNS)
    points = shapely.points(fences["lon"], fences["lat"])
    points[fences["lon"].isna()] = None
    _write(gpd.GeoDataFrame(fences, geometry=points, crs=WGS84), path, "plan_fences")
    buildings = _stack({name: plan.buildings for name, plan in plans.items()}, BUILDING_COLUMNS)
    _write(buildings, path, "plan_buildings")
    manifest = _Manifest(
        name=project.name,
        title=project.title,
        currency=project.currency,
        compare_with=project.compare_with,
        settings=project.settings,
        scenarios=tuple(
            _SavedScenario(
                name, p.settings, p.figures, p.search, p.slot, p.size_basis, p.fingerprint
            )
            for name, p in plans.items()
        ),
        data_fingerprint=data_fingerprint(campus, timetable),
        has_distance_table=campus.distance_table is not None,
        repair_distances=campus.repair_distances,
        from_osm=campus.from_osm,
        invented=campus.invented,
        slots=timetable.slots if timetable else (),
        timetable_notes=timetable.notes if timetable else (),
    )
    text = json.dumps(
        with_slot_codes(asdict(manifest)), ensure_ascii=False, default=lambda number: number.item()
    )
    _write(pd.DataFrame({"format_version": [FORMAT_VERSION], "project": [text]}), path, _MANIFEST)


def read_manifest(path: Path, called: str | None = None) -> dict[str, Any]:
    """The stored settings and `format_version`, quickly. `called` names the file in errors."""
    called = called or path.name
    try:
        with closing(_connect(path)) as database:
            tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            if (_MANIFEST,) not in tables.fetchall():
                raise InputError(
                    f"{called} is not a Fence Planner project. If it holds map layers, load it "
                    "as buildings, candidate sites or paths instead."
                )
            (version,) = database.execute(f"SELECT format_version FROM {_MANIFEST}").fetchone()
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{called} was saved by a newer Fence Planner (format {version}; this one "
                    f"reads up to format {FORMAT_VERSION}). Update Fence Planner to open it."
                )
            (text,) = database.execute(f"SELECT project FROM {_MANIFEST}").fetchone()
            return dict(json.loads(text), format_version=version)
    except InputError:
        raise
    except _DAMAGE as cause:
        raise _damaged(called) from cause


def read_stored(path: Path, called: str | None = None) -> Project:
    called = called or path.name
    stored = read_manifest(path, called)
    try:
        with closing(_connect(path)) as database:
            if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("the integrity check failed")
        old = stored["format_version"] == 1
        stored = migration.manifest_from_format_1(stored) if old else with_slot_names(stored)
        return _assemble(path, _MANIFEST_TYPE.validate_python(stored), old=old)
    except InputError as cause:
        raise InputError(f"{called} holds a value that cannot be used. {cause}") from cause
    except _DAMAGE as cause:
        raise _damaged(called) from cause


def _assemble(path: Path, manifest: _Manifest, *, old: bool) -> Project:
    layers: dict[str, Any] = {name: _read_layer(path, name) for name in COLUMNS}
    if manifest.has_distance_table:
        layers["distance_table"] = _read(path, "distances", _DISTANCE_COLUMNS)
    campus = Campus(
        **layers,
        repair_distances=manifest.repair_distances,
        from_osm=manifest.from_osm,
        invented=manifest.invented,
    )
    timetable = None
    if manifest.slots:
        tables = {name: _read(path, f"timetable_{name}", kinds) for name, kinds in TABLES.items()}
        timetable = Timetable(manifest.slots, notes=manifest.timetable_notes, **tables)
    fences = _read(path, "plan_fences", {"plan": str, **FENCE_COLUMNS})
    buildings = _read(path, "plan_buildings", {"plan": str, **BUILDING_COLUMNS})
    if old:
        fences, buildings = map(migration.plan_rows_from_format_1, (fences, buildings))
    plans = {
        saved.name: Scenario(
            **vars(saved),
            fences=_rows_of(fences, saved.name),
            buildings=_rows_of(buildings, saved.name),
        )
        for saved in manifest.scenarios
    }
    return Project(
        name=manifest.name,
        campus=campus,
        timetable=timetable,
        settings=manifest.settings,
        plan=plans.pop("", None),
        scenarios=tuple(plans.values()),
        title=manifest.title,
        currency=manifest.currency,
        compare_with=manifest.compare_with,
    )


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)


def _damaged(called: str) -> InputError:
    return InputError(
        f"{called} is damaged, or is not a project file. Nothing was changed. "
        "Use another copy of it, or load the campus's files again."
    )


def _write(table: pd.DataFrame, path: Path, name: str) -> None:
    pyogrio.write_dataframe(
        table.reset_index(drop=True),
        path,
        layer=name,
        driver="GPKG",
        promote_to_multi=False,
        # Older QGIS releases warn about newer GeoPackage versions.
        dataset_options={"VERSION": "1.2"},
    )


def _read(path: Path, name: str, columns: dict[str, type]) -> pd.DataFrame:
    table = pyogrio.read_dataframe(path, layer=name, read_geometry=False)
    return table[list(columns)].astype(columns)


def _read_layer(path: Path, name: str) -> gpd.GeoDataFrame:
    stored = pyogrio.read_dataframe(path, layer=name)
    # A feature added in a GIS may have blanks.
    columns = {column: stored[column].fillna(blank) for column, blank in COLUMNS[name].items()}
    return make_layer(name, stored.geometry.to_numpy(), **columns)


def _stack(tables: dict[str, pd.DataFrame], columns: dict[str, type]) -> pd.DataFrame:
    named = [table.assign(plan=name) for name, table in tables.items()]
    stacked = pd.concat(named) if named else pd.DataFrame(columns=["plan", *columns])
    return stacked[["plan", *columns]].astype({"plan": str, **columns})


def _rows_of(stacked: pd.DataFrame, plan: str) -> pd.DataFrame:
    return stacked[stacked["plan"] == plan].drop(columns="plan").reset_index(drop=True)
