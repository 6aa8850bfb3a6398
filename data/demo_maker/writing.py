"""The demo's files."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import Proj

from data.demo_maker import drawing, sketch
from data.demo_maker.week import draw_week

SEED = 7
GATE_PEOPLE = 400
Feature = tuple[shapely.Geometry, dict[str, Any]]
_PROJECTION = Proj(proj="tmerc", lon_0=sketch.ORIGIN[0], lat_0=sketch.ORIGIN[1], ellps="WGS84")


def write_demo(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    roads = drawing.draw_roads()
    buildings: list[Feature] = []
    entrances: list[Feature] = []
    door_paths = []
    for number, plot in enumerate(sketch.PLOTS, start=1):
        shape = drawing.place(plot, roads[plot.on], setback=rng.uniform(12, 16))
        buildings.append((shape, _building(f"B{number:02}", plot.name, plot.kind, plot.people)))
        for path in drawing.door_paths(plot, shape, roads):
            door_paths.append(path)
            entrances.append((shapely.Point(path.coords[0]), {"building": f"B{number:02}"}))
    for name, road in sketch.GATES.items():
        gate = shapely.Point(roads[road].coords[0])
        buildings.append((gate, _building(f"G{name[0]}", name, "gate", GATE_PEOPLE)))

    lines = drawing.stretches([*roads.values(), *door_paths])
    land = drawing.draw_land(
        roads, [shape for shape, _ in buildings], shapely.MultiLineString(lines)
    )
    ways = [_way(_road_name(line, roads)) for line in lines]
    surfaces = shapely.buffer(lines, [way["width"] / 2 + 0.2 for way in ways])
    taken = shapely.union_all([*surfaces, *(shape.buffer(2) for shape, _ in buildings)])
    layers: dict[str, Iterable[Feature]] = {
        "buildings": buildings,
        "entrances": entrances,
        "paths": (
            (line, {"id": f"P{number}", **way})
            for number, (line, way) in enumerate(zip(lines, ways, strict=True), start=1)
        ),
        "land": ((shape, {"kind": kind}) for kind, shape in land),
        "obstacles": ((pitch, {"kind": "pitch"}) for pitch in drawing.draw_pitches()),
        "parking": (
            (
                drawing.draw_rack(x, y, spaces, roads, taken),
                {"id": f"R{number}", "name": name, "capacity": spaces},
            )
            for number, (name, (x, y, spaces)) in enumerate(sketch.PARKING.items(), start=1)
        ),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, features in layers.items():
        _write_geojson(folder / f"{name}.geojson", features)
    table = pd.DataFrame(
        {**fields, "x": shape.centroid.x, "y": shape.centroid.y} for shape, fields in buildings
    )
    draw_week(table, rng).to_csv(folder / "timetable.csv", index=False, lineterminator="\n")


def _building(code: str, name: str, kind: str, people: int) -> dict[str, Any]:
    return {"id": code, "name": name, "kind": kind, "people": people}


def _way(name: str) -> dict[str, Any]:
    narrow = sketch.WALK_WIDTH if name else sketch.DOOR_PATH_WIDTH
    return {
        "name": name,
        "width": sketch.CARRIAGEWAYS.get(name, narrow),
        "carriageway": name in sketch.CARRIAGEWAYS,
        "parkable": name not in (sketch.BRIDGE, sketch.STEPS),
        "rideable": name != sketch.STEPS,
    }


def _road_name(line: shapely.LineString, roads: dict[str, shapely.LineString]) -> str:
    middle = line.interpolate(0.5, normalized=True)
    return next((name for name, road in roads.items() if road.distance(middle) < 0.5), "")


def _to_degrees(xy: np.ndarray) -> np.ndarray:
    return np.column_stack(_PROJECTION(xy[:, 0], xy[:, 1], inverse=True)).round(7)


def _write_geojson(path: Path, features: Iterable[Feature]) -> None:
    """One feature to a line, so that changes read well."""
    lines = []
    for shape, fields in features:
        geometry = shapely.transform(shapely.orient_polygons(shape), _to_degrees).__geo_interface__
        feature = {"type": "Feature", "properties": fields, "geometry": geometry}
        lines.append(json.dumps(feature, separators=(",", ":"), ensure_ascii=False))
    head = f'{{"type":"FeatureCollection","description":"{sketch.NAME}","features":[\n'
    path.write_text(head + ",\n".join(lines) + "\n]}\n", encoding="utf-8", newline="\n")
