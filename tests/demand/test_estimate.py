from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fence_core.campus.layers import make_layer
from fence_core.demand.bells import day_of_flows, homes_for
from fence_core.demand.estimate import estimate_demand
from fence_core.demand.random_split import random_shares
from fence_core.demand.settings import DemandSettings
from fence_core.demand.trips import Move, RideRates
from fence_core.demand.willingness import Willingness
from fence_core.distances.pairs import TripLengths
from fence_core.errors import InputError
from tests.plan.street import timetable_of

HALF_FROM_5_MINUTES = Willingness((5.0,), (0.5,))
CHOSEN = DemandSettings(go_home=0.4, stay=0.6, willingness=HALF_FROM_5_MINUTES)
seeds = st.integers(0, 10_000)


def demand_of(timetable=None, settings=CHOSEN, given_demand=np.nan):
    """A dormitory of 200, 800 m from a hall."""
    buildings = make_layer(
        "buildings",
        [None, None],
        id=["Dorm", "Hall"],
        kind=["dormitory", "teaching"],
        people=[200, 60],
        demand=given_demand,
    )
    lengths = TripLengths(np.arange(2), np.array([[0.0, 800], [800, 0]]))
    return estimate_demand(buildings, timetable, lambda: lengths, settings)


def test_willingness_steps_at_its_rows():
    metres = np.array([0, 399, 400, 5000, np.inf])
    assert HALF_FROM_5_MINUTES.at(metres).tolist() == [0, 0, 0.5, 0.5, 0]


@pytest.mark.parametrize(
    "rows", [((), ()), ((5, 5), (0.1, 0.2)), ((1,), (1.2,)), ((1,), (np.nan,))]
)
def test_a_bad_willingness_table_is_refused(rows):
    with pytest.raises(InputError):
        Willingness(*rows)


def test_the_random_split_by_hand():
    assert demand_of().riders.tolist() == [[100, 30]]
    week = timetable_of({"Mon": [{"Hall": 100}, {"Hall": 20}]})
    split = demand_of(week, replace(CHOSEN, model="split"))
    # Those in class have left the dormitory.
    assert split.people.tolist() == [[100, 100], [180, 20]]
    assert split.riders.tolist() == [[50, 50], [90, 10]]


def test_flows_by_hand():
    # 100 go to class. Then 40 go home, 60 stay, and 10 more come. At night the 70 go home.
    demand = demand_of(timetable_of({"Mon": [{"Hall": 100}, {"Hall": 70}]}))
    assert demand.names == ["Mon 1", "Mon 2", "Mon home time"]
    assert demand.people == pytest.approx(np.array([[100, 100], [130, 70], [200, 0]]))
    assert demand.riders == pytest.approx(np.array([[25, 25], [12.5, 12.5], [17.5, 17.5]]))
    assert demand.main_flows(1).to_numpy() == pytest.approx(np.array([[1, 0, 20], [0, 1, 5]]))


def test_nobody_leaves_in_the_middle_of_a_double_period():
    week = timetable_of({"Mon": [{"Hall": 100}, {"Hall": 100}]})
    week = replace(week, attendance=week.attendance.assign(continuing=[0.0, 100.0]))
    assert demand_of(week).riders[1].tolist() == [0, 0]


def test_given_demand_is_used_as_given():
    assert demand_of(given_demand=[7, np.nan]).riders.tolist() == [[7, 30]]


def test_an_unknown_slot_lists_the_known_ones():
    with pytest.raises(InputError, match="Mon 1, Mon home time"):
        demand_of(timetable_of({"Mon": [{"Hall": 1}]})).index("Tue 9")


@given(seeds, st.integers(2, 12))
def test_random_shares_conserve_people_and_skip_the_origin(seed, count):
    everyone = np.arange(count)
    shares = random_shares(everyone, everyone, np.random.default_rng(seed))
    assert shares.sum(axis=1) == pytest.approx(1)
    assert shares.min() >= 0
    assert not shares.diagonal().any()


@given(seeds, st.floats(0, 1), st.floats(0, 1))
def test_flows_conserve_people(seed, go_home, stay):
    rng, count = np.random.default_rng(seed), 7
    residents = rng.integers(0, 200, count) * (rng.random(count) < 0.4)
    attendance = (
        rng.integers(0, 150, (5, count)) * (rng.random((5, count)) < 0.5) * (residents == 0)
    )
    continuing = attendance * rng.random((5, count)).round()
    homes = homes_for(
        residents.astype(float), rng.random(count) < 0.15, attendance.sum(axis=1).max()
    )
    appeal = rng.random(count) * (rng.random(count) < 0.3)
    chosen = DemandSettings(go_home=go_home, stay=(1 - go_home) * stay)
    bells = day_of_flows(homes, attendance.astype(float), continuing, appeal, chosen, rng)

    present = homes
    for bell, due in zip(bells, [*attendance, np.zeros(count)], strict=True):
        trips = sum((np.outer(m.leaving, m.heading) for m in bell.moves), np.zeros((8, 8)))
        assert trips.min() >= -1e-9
        assert (trips.sum(axis=1) <= present + 1e-6).all()
        present = present - trips.sum(axis=1) + trips.sum(axis=0)
        assert present == pytest.approx(bell.present, abs=1e-6)
        assert (present[:-1] >= due - 1e-6).all()
    assert present == pytest.approx(homes, abs=1e-6)


@given(seeds)
def test_rides_by_zone_match_a_full_table(seed):
    rng = np.random.default_rng(seed)
    zone, metres = rng.integers(0, 3, 8), rng.uniform(0, 900, (3, 3))
    move, kept = Move(rng.random(9) * 50, rng.dirichlet(np.ones(9))), rng.random(8)
    table = np.outer(move.leaving[:8] * kept, move.heading[:8] * kept)
    table *= np.where(metres[np.ix_(zone, zone)] >= 400, 0.5, 0) * (1 - np.eye(8))
    departures, arrivals = RideRates(
        TripLengths(zone, metres), HALF_FROM_5_MINUTES, np.zeros(len(zone), dtype=int)
    ).rides([move], kept)
    assert departures == pytest.approx(table.sum(axis=1), abs=1e-9)
    assert arrivals == pytest.approx(table.sum(axis=0), abs=1e-9)
