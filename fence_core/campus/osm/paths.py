"""The walkable ways of an OpenStreetMap file, one path per stretch between junctions."""

from collections import Counter
from itertools import pairwise

import geopandas as gpd
import shapely

from fence_core.campus.layers import make_layer
from fence_core.campus.osm.elements import Element, Place, Tags
from fence_core.campus.osm.shapes import known_runs
from fence_core.campus.osm.widths import is_carriageway, is_fire_lane, way_width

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
FOR_CARS = {"driveway", "parking_aisle", "drive-through"}
STOPS_BIKES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}


def read_paths(elements: list[Element], campuses: shapely.Geometry) -> gpd.GeoDataFrame:
    """Private ways are open inside `campuses`. Elsewhere they start closed, as locked gates do."""
    locked = {
        element.lines[0][0]
        for element in elements
        if element.id.startswith("n") and _is_locked(element.tags)
    }
    no_bikes = {
        element.lines[0][0]
        for element in elements
        if element.id.startswith("n") and _stops_bikes(element.tags)
    }
    ways = [
        (element, [run for line in element.lines + element.inner_lines for run in known_runs(line)])
        for element in elements
        if is_walkable(element.tags)
    ]
    uses = Counter(place for _, runs in ways for run in runs for place in run)
    shapely.prepare(campuses)
    lines, ids, closed, rideable, tags = [], [], [], [], []
    for way, runs in ways:
        stretches = [stretch for run in runs for stretch in _stretches(run, uses, locked)]
        for number, stretch in enumerate(stretches, start=1):
            line = shapely.linestrings(stretch)
            private = _foot_access(way.tags) == "private" and not campuses.intersects(line)
            lines.append(line)
            ids.append(way.id if len(stretches) == 1 else f"{way.id}-{number}")
            closed.append(private or not locked.isdisjoint(stretch))
            rideable.append(_is_rideable(way.tags) and no_bikes.isdisjoint(stretch))
            tags.append(way.tags)
    return make_layer(
        "paths",
        lines,
        id=ids,
        name=[way.get("name", "") for way in tags],
        closed=closed,
        joins_crossings=False,
        parkable=[_is_parkable(way) for way in tags],
        rideable=rideable,
        width=[way_width(way) for way in tags],
        carriageway=[is_carriageway(way) for way in tags],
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


def is_walkable(tags: Tags) -> bool:
    if "highway" not in tags or _foot_access(tags) in ("no", "use_sidepath"):
        return False
    usual = tags["highway"] in WALKABLE and tags.get("motorroad") != "yes"
    unbuilt = tags["highway"] in ("construction", "proposed")
    return usual or (tags.get("foot") in WELCOME and not unbuilt)


def _is_locked(tags: Tags) -> bool:
    return "barrier" in tags and (_foot_access(tags) == "no" or tags.get("locked") == "yes")


def _bans_bikes(tags: Tags) -> bool:
    """The most specific tag decides."""
    access = tags.get("bicycle", tags.get("vehicle", tags.get("access")))
    return access == "no"


def _stops_bikes(tags: Tags) -> bool:
    too_tight = tags.get("barrier") in STOPS_BIKES and tags.get("bicycle") not in WELCOME
    return too_tight or ("barrier" in tags and _bans_bikes(tags))


def _is_rideable(tags: Tags) -> bool:
    """Wheeling a bike counts, so steps with a ramp for it do."""
    if tags["highway"] in ("steps", "corridor", "elevator"):
        return tags.get("ramp:bicycle") == "yes" and not _bans_bikes(tags)
    return not _bans_bikes(tags)


def _is_parkable(tags: Tags) -> bool:
    return (
        tags["highway"] in MINOR_WAYS
        and not _bans_bikes(tags)
        and not is_fire_lane(tags)
        and tags.get("service") not in FOR_CARS
        and all(tags.get(key, "no") == "no" for key in ("bridge", "tunnel", "indoor"))
        and all(tags.get(key, "0") == "0" for key in ("layer", "level"))
        and tags.get("location") not in ("underground", "roof", "rooftop", "overhead")
        and {"crossing", "traffic_island"}.isdisjoint(
            (tags.get("footway", ""), tags.get("cycleway", ""), tags.get("path", ""))
        )
    )
