from dataclasses import replace

import pandas as pd
import pytest
from shapely import box

from fence_core.campus import editing
from fence_core.campus.candidates import with_candidates
from fence_core.campus.layers import make_layer
from fence_core.distances.walks import measure_walks
from fence_core.errors import InputError
from tests.campus.in_metres import as_matrix, drawn, lon_lat


@pytest.fixture
def campus():
    return drawn(
        [(0, -5), box(100, 20, 140, 60)],
        [(0, 100)],
        [[(0, 0), (300, 0), (300, 100), (0, 100)]],
        entrances=[("b1", (120, 20))],
        land=[("water", box(200, 20, 250, 60))],
        joins=False,
    )


def walk(campus, building=0):
    return pytest.approx(as_matrix(measure_walks(campus).pairs)[building].min(), abs=0.01)


def test_a_link_snaps_and_connects_and_closing_it_undoes_that(campus):
    linked = editing.add_link(campus, lon_lat(30, 6), lon_lat(30, 93))
    link = linked.paths["id"].iloc[-1]
    closed = editing.set_path_closed(linked, link, True)
    assert [walk(campus), walk(linked), walk(closed)] == [705, 165, 705]
    assert walk(editing.set_path_closed(closed, link, False)) == 165


def test_links_chain_across_open_ground(campus):
    half = editing.add_link(campus, lon_lat(30, 2), lon_lat(30, 50))
    assert walk(editing.add_link(half, lon_lat(30, 53), lon_lat(30, 99))) == 165


def test_a_site_is_added_found_and_removed(campus):
    added = editing.add_candidate(campus, *lon_lat(20, 0))
    assert walk(added) == 25
    assert editing.nearest_feature(added, "candidates", *lon_lat(20, 9), 8) is None
    site = editing.nearest_feature(added, "candidates", *lon_lat(20, 9), 10)
    assert editing.remove_candidate(added, site).fingerprint == campus.fingerprint


def test_a_new_building_gets_generated_sites(campus):
    generated = with_candidates(replace(campus, candidates=make_layer("candidates")))
    added = editing.add_building(generated, *lon_lat(600, 0), name="New", kind="sports", people=40)
    assert added.buildings.iloc[-1][["name", "kind", "people"]].tolist() == ["New", "sports", 40]
    assert walk(added, building=2) == 25


def test_a_removed_building_takes_its_entrances_and_leaves_its_outline(campus):
    removed = editing.remove_building(campus, "b1")
    assert removed.buildings["id"].tolist() == ["b0"] and removed.entrances.empty
    assert removed.land["kind"].tolist() == ["water", "building"]


def test_with_a_table_rows_are_removed_and_additions_refused(campus):
    rows = pd.DataFrame({"building": ["b0", "b1", "b0"], "site": ["s0", "s0", "b1"], "distance": 1})
    tabled = replace(campus, distance_table=rows)
    assert editing.remove_building(tabled, "b1").distance_table.equals(rows[:1])
    with pytest.raises(InputError, match="distance table"):
        editing.add_candidate(tabled, *lon_lat(20, 0))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda c: editing.add_candidate(c, *lon_lat(220, 40)), "in water"),
        (lambda c: editing.add_candidate(c, *lon_lat(120, 40)), "inside a building"),
        (lambda c: editing.add_candidate(c, *lon_lat(0, 100)), "already"),
        (lambda c: editing.add_candidate(c, 500, 0), "not on the map"),
        (lambda c: editing.add_link(c, lon_lat(30, 4), lon_lat(30, -4)), "same spot"),
        (lambda c: editing.set_path_closed(c, "p0", True), "last open path"),
        (lambda c: editing.remove_building(c, "b9"), "has the id 'b9'"),
        (lambda c: editing.add_building(c, 10, 50, name="", kind="other", people=-1), "0 or more"),
    ],
)
def test_impossible_edits_are_explained(campus, edit, message):
    with pytest.raises(InputError, match=message):
        edit(campus)
