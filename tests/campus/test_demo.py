from itertools import combinations

import numpy as np
import pytest

from data.demo_maker.writing import write_demo
from fence_core.campus.layers import KINDS
from fence_core.checks.health import check_health
from fence_core.distances.walks import measure_walks
from fence_core.project.demo import DEMO_FOLDER, demo_campus, demo_timetable
from fence_core.text.language import using_language


@pytest.fixture(scope="module")
def campus():
    return demo_campus()


def test_the_script_reproduces_the_committed_files(tmp_path):
    write_demo(tmp_path)
    for made in tmp_path.iterdir():
        same = made.read_text("utf-8") == (DEMO_FOLDER / made.name).read_text("utf-8")
        assert same, made.name


def test_names_follow_the_language():
    with using_language("zh"):
        campus, timetable = demo_campus(), demo_timetable()
    names = [*campus.buildings["name"], *campus.paths["name"], *campus.parking["name"]]
    assert "图书馆" in timetable.places["place"].tolist()
    assert not any(name.isascii() for name in names if name)
    assert campus.buildings["name"].is_unique


def test_the_demo_is_labelled_connected_and_within_reach(campus):
    walks = measure_walks(campus)
    health = check_health(campus, walks, reach=50)
    assert campus.invented and not campus.from_osm
    assert set(campus.buildings["kind"]) == set(KINDS)
    assert not health.cut_off_paths and not health.out_of_reach
    assert np.bincount(walks.pairs.sites[walks.pairs.metres <= 50]).max() >= 3


def test_no_buildings_overlap(campus):
    assert not any(a.intersects(b) for a, b in combinations(campus.buildings.geometry, 2))


def test_the_week_fits_the_residents_and_lunch_is_at_the_canteens(campus):
    timetable, buildings = demo_timetable(), campus.buildings
    counts = timetable.count(buildings["id"])
    assert counts.shape == (30, len(buildings))
    assert timetable.placed_share(buildings["id"]) == 1
    assert counts.sum(axis=1).max() < buildings["people"][buildings["kind"] == "dormitory"].sum()
    lunch = counts[[slot.name for slot in timetable.slots].index("Mon 12:00")]
    assert lunch[buildings["kind"] == "canteen"].sum() > lunch.sum() / 2
