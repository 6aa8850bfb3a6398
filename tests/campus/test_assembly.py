import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from fence_core.campus import assembly
from fence_core.campus.candidates import with_candidates
from fence_core.campus.editing import add_candidate
from fence_core.campus.layers import Campus, locations, make_layer
from fence_core.campus.osm.reading import read_osm
from fence_core.checks import alignment
from fence_core.files.coordinates import shapes_from_wgs84
from fence_core.files.source import Source
from tests.online.mocks import at, town

HALLS = {"b1": (0.3, 0.2), "b2": (3.7, 0.2), "b3": (0.3, 2.8), "b4": (3.7, 2.8)}


def points(layer, places, **columns):
    shapes = [place and shapely.Point(at(*place)) for place in places.values()]
    return make_layer(layer, shapes, id=list(places), **columns)


def in_gcj02(layer):
    return layer.set_geometry(shapes_from_wgs84(layer.geometry.to_numpy(), "gcj02"), crs=layer.crs)


@pytest.fixture
def mapped():
    source = Source("town.json", json.dumps(town()).encode())
    return read_osm(source, boundary="Reed Marsh College").value


@pytest.fixture
def tabled():
    rows = [("b1", "s1", 10.0), ("b2", "s2", 20.0), ("b1", "b2", 300.0)]
    return Campus(
        buildings=points("buildings", {"b1": (0, 0), "b2": (3, 0)}, name=["Heron", "Teal"]),
        candidates=points("candidates", {"s1": None, "s2": None}),
        distance_table=pd.DataFrame(rows, columns=["building", "site", "distance"]),
    )


def test_the_maps_buildings_join_its_neighbours_as_obstacles_once(mapped):
    assert (mapped.land["kind"] == "building").sum() == 1
    drawn = make_layer("buildings", [shapely.Point(at(2, 2)).buffer(1e-4)], id=["own"])
    twice = assembly.with_layer(assembly.with_layer(mapped, "buildings", drawn), "buildings", drawn)
    assert (twice.land["kind"] == "building").sum() == 5


def test_generated_sites_go_with_the_buildings_they_followed(mapped):
    changed = assembly.with_layer(with_candidates(mapped), "buildings", points("buildings", HALLS))
    assert changed.candidates.empty


def test_added_and_edited_sites_outlive_the_generated_ones(mapped):
    campus = add_candidate(with_candidates(mapped), *at(2, 2))
    sites = campus.candidates.copy()
    sites.loc[0, ["fixed_cost", "generated"]] = [7.0, False]
    campus = replace(campus, candidates=sites)
    for changed in (
        assembly.regenerated(campus),
        assembly.regenerated(campus, spacing=60),
        assembly.with_layer(campus, "buildings", points("buildings", {"b": (3.7, 2.8)})),
        assembly.with_layer(campus, "paths", make_layer("paths")),
    ):
        own = changed.candidates[~changed.candidates["generated"]]
        assert list(own["id"]) == list(sites["id"].iloc[[0, -1]])
        assert own["fixed_cost"].iloc[0] == 7
        assert changed.candidates["generated"].any()
    assert len(assembly.regenerated(campus).candidates) == len(sites)


def test_a_loaded_list_of_sites_is_left_alone(mapped):
    campus = replace(mapped, candidates=points("candidates", {"s": (1, 0)}))
    changed = assembly.with_layer(campus, "buildings", points("buildings", HALLS))
    assert list(changed.candidates["id"]) == ["s"]


def test_a_map_goes_beneath_the_planners_layers(mapped):
    own = Campus(buildings=points("buildings", HALLS), parking=points("parking", {"k": (1, 0)}))
    joined = assembly.with_map(with_candidates(own), mapped)
    assert list(joined.buildings["id"]) == list(HALLS)
    assert list(joined.parking["id"]) == ["k"]
    assert joined.from_osm and joined.paths is mapped.paths and joined.candidates.empty


def test_only_the_layer_that_is_off_is_converted(mapped):
    true = points("buildings", HALLS)
    campus = with_candidates(Campus(buildings=in_gcj02(true), paths=mapped.paths))
    shifts = alignment.misaligned(campus)
    assert {name: shift.system for name, shift in shifts.items()} == {"buildings": "gcj02"}
    fixed = alignment.converted(campus, "buildings", "gcj02")
    assert locations(fixed.buildings) == pytest.approx(locations(true), abs=1e-7)
    assert alignment.misaligned(fixed) == {}


def test_converting_sites_leaves_the_generated_ones(mapped):
    true = points("candidates", HALLS)
    campus = assembly.regenerated(replace(mapped, candidates=in_gcj02(true)))
    fixed = locations(alignment.converted(campus, "candidates", "gcj02").candidates)
    assert fixed[:4] == pytest.approx(locations(true), abs=1e-7)
    assert np.array_equal(fixed[4:], locations(campus.candidates)[4:])


def test_an_id_survives_with_its_name_or_its_place():
    old = points("buildings", HALLS, name=["Kept", "Renamed", "Moved", "Gone"])
    places = {"b1": HALLS["b1"], "b2": HALLS["b2"], "b3": (9, 9), "b4": (8, 8), "b5": (7, 7)}
    new = points("buildings", places, name=["Kept", "New name", "Moved", "Another", "Added"])
    assert assembly.surviving_ids(old, new) == {"b1", "b2", "b3"}


def refitted(campus, name, layer):
    return assembly.with_fitted_table(campus, assembly.with_layer(campus, name, layer))


def test_distances_of_a_replaced_building_are_not_lent_to_its_successor(tabled):
    new = points("buildings", {"b1": (0, 0), "b2": (5, 5)}, name=["Heron", "Swift"])
    read = refitted(tabled, "buildings", new)
    assert read.value.distance_table.to_numpy().tolist() == [["b1", "s1", 10.0]]
    assert "now gone: 2." in read.warnings[0] and "does not cover: 1." in read.warnings[1]


def test_a_table_about_other_buildings_goes_with_its_sites(tabled):
    read = refitted(tabled, "buildings", points("buildings", {"x": (0, 0)}))
    assert read.value.distance_table is None and read.value.candidates.empty
    assert "removed" in read.warnings[0]


def test_sites_can_be_given_their_places_after_the_table(tabled):
    read = refitted(tabled, "candidates", points("candidates", {"s1": (0, 1), "s2": (3, 1)}))
    assert len(read.value.distance_table) == 3 and read.warnings == ()
