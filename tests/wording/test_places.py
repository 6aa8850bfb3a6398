from dataclasses import replace

import numpy as np
import shapely

from fence_core import wording
from fence_core.campus.layers import Campus, make_layer
from fence_core.plan.landmarks import Landmarks
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.demo import demo_campus
from tests.plan.street import CLIFF, plan_of

# A thousandth of a degree north is 111 m.
BUILDINGS = make_layer(
    "buildings",
    shapely.points([10, 10, 10, 10], [50, 50.001, 50.0012, 49.997]),
    id=["w1", "w2", "w3", "w4"],
    name=["山明食堂", "", "", ""],
    kind=["canteen", "dormitory", "dormitory", "other"],
)


def test_unnamed_buildings_are_placed_by_a_named_one():
    landmarks = Landmarks(BUILDINGS, BUILDINGS)
    between = np.array([10, 50.0011])
    assert landmarks.of_group(np.array([1, 2]), between) == "dormitories north of 山明食堂"
    assert landmarks.of_group(np.array([0, 1]), between) == "山明食堂"
    assert landmarks.of_point(3) == "building 330 m south of 山明食堂"


def test_with_no_names_at_all_they_are_placed_by_the_centre():
    unnamed = BUILDINGS.assign(name="")
    assert Landmarks(unnamed, unnamed).of_point(1) == "dormitory north of the centre"


def test_a_fence_is_named_after_its_two_largest_users():
    assert wording.place_of(plan_of("mid", settings=replace(CLIFF, d0=70))) == ["Hall and Lab"]


def test_a_fence_too_large_for_its_ground_names_the_option():
    study = Study.of(demo_campus())
    one_for_all = Settings(k=0, t0=0)
    layout = study.layout(study.site_ids[:1])
    (warning,) = wording.warnings(Plan(study, one_for_all, layout), "$")
    assert "Fence 1 cannot be built" in warning
    assert "--fit-ground" in warning
    assert not wording.warnings(Plan(study, replace(one_for_all, fit_ground=True), layout), "$")


def test_a_scenario_stores_no_words_for_an_unnamed_building():
    sites = make_layer("candidates", [shapely.Point(10, 50.0005)], id=["site"])
    study = Study.of(Campus(buildings=BUILDINGS.assign(demand=1.0), candidates=sites))
    saved = Scenario.of(plan_of("site", study=study)).buildings
    assert saved["name"].tolist() == ["山明食堂", "", "", ""]
    assert study.landmarks.of_saved(["w2", "w9"], ["", ""]) == ["dormitory north of 山明食堂", "w9"]


def test_cells_of_rides_far_from_any_name_share_one():
    places = shapely.points([10, 10], [49.997, 49.996])
    cells = make_layer("buildings", places, id=["r1", "r2"], name=["49.9970, 10.0000", "49.9, 10"])
    landmarks = Landmarks(cells, BUILDINGS)
    assert landmarks.of_point(0) == landmarks.of_point(1) == "the area south of 山明食堂"
    assert landmarks.of_group(np.array([0]), np.array([10, 49.997])) == "330 m south of 山明食堂"
