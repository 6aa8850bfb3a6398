import importlib.util
import json
import sys

import numpy as np
import pytest
import shapely

from fence_core.campus.assembly import with_layer
from fence_core.campus.candidates import with_candidates
from fence_core.campus.ground.bays import bays_of
from fence_core.campus.layers import make_layer
from fence_core.campus.osm.elements import Element
from fence_core.campus.osm.reading import campus_from_elements, osm_boundaries, read_osm
from fence_core.campus.osm.widths import way_width
from fence_core.campus.parking import parking_capacity
from fence_core.files.source import Source
from tests.campus.in_metres import degrees, lon_lat, metres


def ring(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


STREET = ([(-300, 0), (0, 0), (300, 0)], {"highway": "service"})
HALL = (ring(20, 20, 50, 60), {"building": "dormitory"})


def mapped(*features):
    elements = [
        Element(f"{'nw'[len(line) > 1]}{number}", tags, [[lon_lat(*xy) for xy in line]])
        for number, (line, tags) in enumerate([STREET, HALL, *features], start=1)
    ]
    return campus_from_elements("map", elements).value


def sites_of(campus):
    return metres(with_candidates(campus).candidates.geometry)


def full_bays(campus):
    campus = with_candidates(campus)
    bikes = bays_of(campus).capacity(1.5)
    sites = np.flatnonzero(bikes)
    outlines = bays_of(campus).outlines(sites, bikes[sites], 1.5)
    return [outline.polygon for outline in outlines], bikes[sites]


@pytest.mark.parametrize(
    ("tags", "width"),
    [
        ({"highway": "primary", "width": "14 m", "lanes": "2"}, 14),
        ({"highway": "primary", "lanes": "2"}, 6.5),
        ({"highway": "primary_link"}, 11),
        ({"highway": "service", "width": "20'"}, 6.096),
        ({"highway": "service", "width": "2,5"}, 4),
        ({"highway": "service", "width": "wide", "lanes": "2;3"}, 9.75),
        ({"highway": "residential", "sidewalk": "both"}, 9.6),
        ({"highway": "residential", "sidewalk": "separate"}, 6),
        ({"highway": "service", "service": "emergency_access"}, 6),
        ({"highway": "footway", "tunnel": "building_passage"}, 2),
        ({"highway": "primary", "tunnel": "yes"}, 0),
    ],
)
def test_widths(tags, width):
    assert way_width(tags) == pytest.approx(width)


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({}, True),
        ({"vehicle": "no", "bicycle": "yes"}, True),
        ({"bicycle": "no"}, False),
        ({"vehicle": "no"}, False),
        ({"service": "driveway"}, False),
        ({"service": "parking_aisle"}, False),
        ({"service": "emergency_access"}, False),
        ({"name": "消防通道"}, False),
        ({"layer": "-1"}, False),
        ({"level": "1"}, False),
        ({"tunnel": "building_passage"}, False),
    ],
)
def test_sites_are_only_where_a_bike_may_stand(tags, allowed):
    lane = [(0, 0), (0, 100)]
    sites = sites_of(mapped((lane, {"highway": "service", **tags})))
    assert shapely.dwithin(sites, shapely.LineString(lane), 1).any() == allowed


@pytest.mark.parametrize(("ramp", "reached"), [("no", False), ("yes", True)])
def test_a_terrace_reached_only_by_steps_has_no_site(ramp, reached):
    steps = ([(0, 0), (0, 10)], {"highway": "steps", "ramp:bicycle": ramp})
    sites = sites_of(mapped(steps, ([(0, 10), (0, 100)], {"highway": "footway"})))
    assert shapely.dwithin(sites, shapely.LineString([(0, 10), (0, 100)]), 5).any() == reached


@pytest.mark.parametrize(("around", "sites"), [("kerb", range(3, 6)), ("wall", [0])])
def test_a_building_far_from_paths_gets_several_sites_unless_it_is_walled_in(around, sites):
    block = ring(-200, 100, -150, 130)
    campus = mapped(
        (block, {"building": "dormitory"}), (ring(-230, 70, -120, 160), {"barrier": around})
    )
    assert shapely.dwithin(sites_of(campus), shapely.Polygon(block), 10).sum() in sites


@pytest.mark.parametrize(
    ("points", "tags", "reach"),
    [
        ([(0, 9), (90, 9)], {"highway": "motorway", "lanes": "2"}, 3),
        ([(0, 9), (90, 9)], {"railway": "tram"}, 1.5),
        ([(0, 9), (90, 9)], {"waterway": "stream", "layer": "-1"}, 1),
        ([(0, 9), (90, 9)], {"barrier": "hedge"}, 0.5),
        ([(30, 8)], {"entrance": "garage", "parking": "underground"}, 2),
        ([(30, 8)], {"natural": "tree"}, 0.5),
        (ring(0, 4, 90, 15), {"leisure": "pitch"}, 0.1),
        (ring(0, 4, 90, 15), {"landuse": "flowerbed"}, 0.1),
        (ring(0, 4, 90, 15), {"landuse": "construction"}, 0.1),
        (ring(0, 4, 90, 15), {"amenity": "parking"}, 0.1),
    ],
)
def test_what_is_mapped_stays_clear(points, tags, reach):
    shape = shapely.MultiPoint(points).convex_hull.buffer(reach)
    without, beside = (metres(full_bays(each)[0]) for each in (mapped(), mapped((points, tags))))
    assert shapely.intersects(without, shape).any() and not shapely.intersects(beside, shape).any()


def test_the_maps_roads_stay_in_the_way_of_a_planners_own_paths():
    own = make_layer("paths", degrees([shapely.LineString([(10, -50), (10, 50)])]), id="mine")
    bays = metres(full_bays(with_layer(mapped(), "paths", own))[0])
    assert len(bays) and shapely.distance(bays, shapely.LineString(STREET[0])).min() > 2


def test_todays_parking_has_bays_and_racks_but_no_lockers_or_docks():
    racks = {"amenity": "bicycle_parking"}
    campus = mapped(
        ([(0, 5), (15.1, 5)], racks),
        (
            [(30, 5)],
            {"amenity": "bicycle_rental", "bicycle_rental": "dropoff_point", "capacity": "9"},
        ),
        ([(40, 5)], {**racks, "bicycle_parking": "lockers"}),
        ([(50, 5)], {**racks, "access": "private"}),
        ([(60, 5)], {"amenity": "bicycle_rental", "bicycle_rental": "docking_station"}),
    )
    assert parking_capacity(campus).tolist() == [20, 9]


@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("name", ["shanghai", "bupt", "tongji", "northwestern"])
def test_every_full_bay_of_a_real_map_passes_the_outside_check(
    shared, tmp_path, monkeypatch, name, bounded
):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    spec = importlib.util.spec_from_file_location("check", shared / "ground" / "check.py")
    spec.loader.exec_module(check := importlib.util.module_from_spec(spec))
    path = shared / "campuses" / f"{name}.osm"
    source = Source(name, path.read_bytes())
    campus = read_osm(source, boundary=osm_boundaries(source)[:bounded]).value
    features = [
        {"geometry": polygon.__geo_interface__, "properties": {"fence": number, "bikes": bikes}}
        for number, (polygon, bikes) in enumerate(zip(*full_bays(campus), strict=True))
    ]
    (tmp_path / "bays.json").write_text(json.dumps({"features": features}))
    faults = check.faults(path, tmp_path / "bays.json")
    assert len(faults) > 400 and not any(faults.values())
