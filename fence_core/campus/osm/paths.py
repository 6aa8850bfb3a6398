"""The walkable ways of an OpenStreetMap file, one path per stretch between junctions."""

from collections import Counter
from itertools import pairwise

import geopandas as gpd
import shapely

from fence_core.campus.layers import make_layer
from fence_core.campus.osm.elements import Element, Place, Tags
from fence_core.campus.osm.shapes import known_runs

MAJOR_ROADS = {"trunk", "trunk_link", "primary", "primary_link", "secondary", "secondary_link"}
MINOR_WAYS = {
    "tertiary",
    "tertiary_link",
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
    "track",
    "pedestrian",
    "footway",
    "path",
    "cycleway",
    "bridleway",
}
WALKABLE = MAJOR_ROADS | MINOR_WAYS | {"steps", "corridor"}
WELCOME = {"yes", "designated", "permissive"}


def read_paths(elements: list[Element], campuses: shapely.Geometry) -> gpd.GeoDataFrame:
    """Private ways are open inside `campuses`. Elsewhere they start closed, as locked gates do."""
    locked = {
        element.lines[0][0]
        for element in elements
        if element.id.startswith("n") and _is_locked(element.tags)
    }
    ways = [
        (element, [run for line in element.lines + element.inner_lines for run in known_runs(line)])
        for element in elements
        if _is_walkable(element.tags)
    ]
    uses = Counter(place for _, runs in ways for run in runs for place in run)
    shapely.prepare(campuses)
    lines, ids, names, closed, parkable = [], [], [], [], []
    for way, runs in ways:
        stretches = [stretch for run in runs for stretch in _stretches(run, uses, locked)]
        for number, stretch in enumerate(stretches, start=1):
            line = shapely.linestrings(stretch)
            private = _foot_access(way.tags) == "private" and not campuses.intersects(line)
            lines.append(line)
            ids.append(way.id if len(stretches) == 1 else f"{way.id}-{number}")
            names.append(way.tags.get("name", ""))
            closed.append(private or not locked.isdisjoint(stretch))
            parkable.append(_is_parkable(way.tags))
    return make_layer(
        "paths", lines, id=ids, name=names, closed=closed, joins_crossings=False, parkable=parkable
    )


def _stretches(
    run: list[Place], uses: Counter[Place], locked: set[Place | None]
) -> list[list[Place]]:
    cuts = [
        index
        for index in range(1, len(run) - 1)
        if uses[run[index]] > 1 or not locked.isdisjoint(run[index - 1 : index + 2])
    ]
    stretches = (run[start : end + 1] for start, end in pairwise([0, *cuts, len(run) - 1]))
    return [stretch for stretch in stretches if len(set(stretch)) > 1]


def _foot_access(tags: Tags) -> str:
    return tags.get("foot", tags.get("access", ""))


def _is_walkable(tags: Tags) -> bool:
    if "highway" not in tags or _foot_access(tags) in ("no", "use_sidepath"):
        return False
    usual = tags["highway"] in WALKABLE and tags.get("motorroad") != "yes"
    unbuilt = tags["highway"] in ("construction", "proposed")
    return usual or (tags.get("foot") in WELCOME and not unbuilt)


def _is_locked(tags: Tags) -> bool:
    return "barrier" in tags and (_foot_access(tags) == "no" or tags.get("locked") == "yes")


def _is_parkable(tags: Tags) -> bool:
    return (
        tags["highway"] in MINOR_WAYS
        and all(tags.get(key, "no") == "no" for key in ("bridge", "tunnel", "indoor"))
        and "crossing" not in (tags.get("footway"), tags.get("cycleway"), tags.get("path"))
    )
