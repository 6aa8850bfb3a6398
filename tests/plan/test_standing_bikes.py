import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.plan.occupancy import track_bikes, whole_bikes
from fence_core.plan.study import Study
from tests.plan.school_day import FLOWS, commute
from tests.plan.street import plan_of


def test_only_rides_that_are_served_at_both_ends_move_a_bike():
    # Lab is 10 m too far from mid, which puts off half of the 40.
    settings = replace(FLOWS, d0=10, k=math.log(2) / 10)
    standing = plan_of("west", "mid", settings=settings, study=commute()).standing
    assert standing.morning.tolist() == [20, 0]
    assert standing.bikes == pytest.approx(np.array([[0, 20], [20, 0]]))


def test_bikes_are_listed_by_fence_number_from_north_to_south():
    study = commute()
    mid_to_the_north = shapely.points([10.0, 10.001, 10.002], [50.0, 50.0025, 50.0])
    sites = study.campus.candidates.set_geometry(mid_to_the_north, crs=4326)
    study = Study.of(replace(study.campus, candidates=sites), study.timetable)
    plan = plan_of("west", "mid", settings=FLOWS, study=study)
    assert plan.fences["id"].tolist() == ["mid", "west"]
    assert plan.standing.morning.tolist() == [0, 40]


def test_every_day_starts_from_the_morning_stock():
    departures, arrivals = np.array([[10.0, 0], [6, 0]]), np.array([[0.0, 10], [0, 6]])
    standing = track_bikes(("Mon", "Tue"), departures, arrivals)
    assert standing.bikes.tolist() == [[0, 10], [4, 6]]
    assert standing.moved_overnight == {"Mon": 10, "Tue": 6}


def test_the_last_digits_of_a_sum_add_no_bike():
    assert whole_bikes(np.array([(0.1 + 0.2) * 10, 3.01, 0])).tolist() == [3, 4, 0]
