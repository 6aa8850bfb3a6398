import math

import pytest

from fence_core.campus.kinds import estimate_people, is_being_built, kind_from_text
from fence_core.campus.layers import KINDS

NAMES = {
    "dormitory": ["学生5号公寓", "宿舍", "Oak Residential College", "Sigma Chi", "DORM"],
    "teaching": ["教二楼", "第三教学楼", "材料实验楼", "School of Law", "Lecture hall"],
    "sports": ["游泳馆", "体育部", "Old Gymnasium", "sports_hall"],
    "canteen": ["综合食堂(新食堂)", "Sports Hall Café"],
    "library": ["本部图书馆", "Science and Engineering Library"],
    "gate": ["东门", "North Gate", "Gate 2"],
    "other": ["行政楼", "Library Parking Garage", "家属27号楼"],
    None: ["", "Gates Hall", "Colgate House", "5号楼", "Liverpool House"],
}


@pytest.mark.parametrize("kind", NAMES)
def test_kinds_from_names(kind):
    assert {name: kind_from_text(name) for name in NAMES[kind]} == dict.fromkeys(NAMES[kind], kind)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_names_itself_and_has_an_estimate(kind):
    assert kind_from_text(kind) == kind
    assert estimate_people(kind, None, None) == estimate_people(kind, 0, math.nan) > 0


def test_a_name_can_say_that_it_is_being_built():
    assert all(map(is_being_built, ["新宿舍（在建）", "Oak Hall (under construction)"]))
    assert not any(map(is_being_built, ["校园建设中心", "Construction Science", "Planning School"]))


def test_estimates_follow_floor_area_up_to_a_cap():
    assert estimate_people("dormitory", 700, 6) == 300
    assert estimate_people("sports", 1e6, 3) == 600
