"""Rides as a source of demand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fence_core import Settings, Study, find_plan
from fence_core.campus.layers import Campus, locations
from fence_core.demand.observed import ride_demand
from fence_core.rides.places import ride_places
from fence_core.rides.readers.reading import read_rides
from fence_core.rides.spreading import demand_points
from fence_core.solver.options import SearchOptions
from tests.campus.in_metres import lon_lat
from tests.rides.logs import in_metres, read, rides_at

QUICK = SearchOptions(generations=2)


def demand_of(rides):
    places = ride_places(Campus(), rides)
    return ride_demand(places), in_metres(locations(places.points))[:, 0]


def trips(*groups):
    """From (x of the start, x of the end, time, how many)."""
    rows = [
        (*lon_lat(a, 0), *lon_lat(b, 0), time) for a, b, time, many in groups for _ in range(many)
    ]
    columns = ["start_lon", "start_lat", "end_lon", "end_lat", "start_time"]
    return read_rides(pd.DataFrame(rows, columns=columns)).value


def test_riders_are_the_mean_of_starts_and_ends_on_a_day_of_that_kind():
    rides = trips(
        (0, 500, "2024-03-04 08:10", 60),
        (0, 500, "2024-03-05 08:10", 20),
        (500, 900, "2024-03-09 15:00", 30),
    )
    demand, x = demand_of(rides)
    assert [(slot.name, slot.weight) for slot in demand.slots] == [
        ("Weekday 08:00", 5),
        ("Weekend 15:00", 2),
    ]
    by_place = [demand.riders[:, np.abs(x - at) < 50].sum(axis=1) for at in (0, 500, 900)]
    assert np.array(by_place) == pytest.approx(np.array([[20, 0], [20, 15], [0, 15]]))


def test_a_bike_taken_from_the_next_cell_is_not_counted_twice():
    # Forty bikes come to one side of a door, and leave from the other; then forty more do.
    there = [(900, 0, f"2024-03-04 {hour}:00", 40) for hour in (10, 14)]
    back = [(12, 900, f"2024-03-04 {hour}:00", 40) for hour in (12, 16)]
    demand, x = demand_of(trips(*there, *back))
    assert demand.peaks(range(4))[x < 100].sum() == pytest.approx(40, abs=6)


def test_snapshots_size_a_place_by_the_bikes_that_stand_there():
    rows = [
        f"{time},116.351234,39.961234"
        for time, many in (("2403041000", 30), ("2403051000", 50), ("2403041500", 25))
        for _ in range(many)
    ]
    demand, _ = demand_of(read("\n".join(["snapshot,lng,lat", *rows])).value)
    assert demand.peaks([0, 1]).sum() == pytest.approx(40)
    assert demand.weekly_counts is None


def test_one_ride_at_night_does_not_need_a_fence_of_its_own():
    day = [(0, 0, f"2024-03-04 {hour}:00", 300) for hour in (10, 11)]
    study = Study.of(Campus(), rides=rides_at(*day, (700, 0, "2024-03-04 03:00", 1)))
    plan = find_plan(study, Settings(all_slots=True, search=QUICK))
    assert (len(plan.fences), plan.figures.feasible) == (1, True)
    assert plan.demand.riders.sum(axis=1) == pytest.approx([1, 300, 300])


def test_rounded_positions_are_spread_over_their_cell_towards_busier_neighbours():
    rides = read("lon,lat\n" + "10.001,50.000\n" * 20 + "10.002,50.000\n" * 400).value
    places = ride_places(Campus(), rides)
    quiet = places.shares[[0]].toarray()[0]
    lon, lat = locations(places.points)[quiet > 0].T
    assert len(lon) > 10
    assert np.abs(lon - 10.001).max() <= 0.0005
    assert np.abs(lat - 50).max() <= 0.0005
    assert quiet[quiet > 0] @ lon > 10.0011


@given(st.integers(1, 300), st.sampled_from([10.0, 100.0]), st.sampled_from([40, 5000]))
def test_spreading_and_merging_lose_no_ride(cells, side, most):
    rng = np.random.default_rng(cells)
    xy, counts = (
        np.unique(rng.integers(0, 30, (cells, 2)), axis=0) * side,
        rng.integers(1, 99, cells),
    )
    points, shares = demand_points(
        xy, counts[: len(xy)] * 1.0, np.array([side, side]), most, smooth=True
    )
    assert shares.sum(axis=1) == pytest.approx(1)
    assert len(points) <= most


def test_no_hour_of_a_thin_log_is_held_to_its_one_ride():
    hours = [(100 * hour, 7, f"2024-03-04 {hour}:00", 1) for hour in range(10, 20)]
    demand, _ = demand_of(rides_at(*hours))
    assert demand.riders[0] == pytest.approx(demand.riders.mean(axis=0))
