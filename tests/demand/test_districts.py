from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.campus.layers import Campus, make_layer
from fence_core.demand.settings import DemandSettings
from fence_core.plan.study import Study
from tests.plan.school_day import ALWAYS
from tests.plan.street import timetable_of

FLOWS = DemandSettings(willingness=ALWAYS)
SPLIT = replace(FLOWS, model="split")
# A degree of latitude is 111 km.
NEAR = [("Dorm", "dormitory", 100, 50.0), ("Hall", "teaching", 60, 50.005)]
FAR = [("Dorm2", "dormitory", 300, 50.27), ("Hall2", "teaching", 60, 50.275)]


def demand_of(rows, settings, classes=None):
    ids, kinds, people, lats = zip(*rows, strict=True)
    places = shapely.points(np.full(len(ids), 10.0), lats)
    campus = Campus(
        buildings=make_layer("buildings", places, id=ids, kind=kinds, people=people),
        candidates=make_layer("candidates", places, id=ids),
    )
    return Study.of(campus, classes and timetable_of({"Mon": [classes]})).demand(settings)


def test_each_campus_fills_its_classes_from_its_own_dormitories():
    demand = demand_of(NEAR + FAR, FLOWS, {"Hall": 40, "Hall2": 10})
    assert demand.departures[0].tolist() == pytest.approx([40, 0, 10, 0])
    assert demand.arrivals[0].tolist() == pytest.approx([0, 40, 0, 10])
    assert demand.people[0].tolist() == pytest.approx([60, 40, 290, 10])


def test_the_random_split_stays_on_each_campus():
    assert demand_of(NEAR + FAR, SPLIT).riders.tolist() == [[100, 60, 300, 60]]
    in_class = demand_of(NEAR + FAR, SPLIT, {"Hall": 40, "Hall2": 10})
    assert in_class.riders[0].tolist() == pytest.approx([60, 40, 290, 10])


@pytest.mark.parametrize("settings", [FLOWS, SPLIT])
def test_a_lone_far_building_changes_nothing(settings):
    alone = demand_of(NEAR, settings, {"Hall": 40}).riders
    with_stray = demand_of(NEAR + FAR[:1], settings, {"Hall": 40}).riders
    assert with_stray == pytest.approx(np.pad(alone, ((0, 0), (0, 1))))
