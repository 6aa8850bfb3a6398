from dataclasses import replace

import numpy as np
import pytest

from fence_core.campus.layers import make_layer
from fence_core.demand.bells import homes_for
from fence_core.demand.estimate import estimate_demand
from fence_core.demand.random_split import random_shares
from fence_core.demand.settings import DemandSettings
from fence_core.demand.trips import Move, travellers
from fence_core.distances.pairs import TripLengths
from tests.plan.school_day import ALWAYS
from tests.plan.street import timetable_of

TOWN = {"Dorm": ("dormitory", 100), "Hall": ("teaching", 60), "Cafe": ("other", 10)}
ONE_CLASS = timetable_of({"Mon": [{"Hall": 40}]})
CLASS_THEN_BREAK = timetable_of({"Mon": [{"Hall": 100}, {"Hall": 0}]})


def demand_of(timetable, town=TOWN, given=np.nan, **settings):
    kinds, people = zip(*town.values(), strict=True)
    buildings = make_layer(
        "buildings", [None] * len(town), id=list(town), kind=kinds, people=people, demand=given
    )
    lengths = TripLengths(np.arange(len(town)), 800 * (1 - np.eye(len(town))))
    chosen = DemandSettings(willingness=ALWAYS, **settings)
    return estimate_demand(buildings, timetable, lambda: lengths, chosen)


def test_one_given_figure_leaves_the_flows_of_the_others():
    mixed = demand_of(ONE_CLASS, given=[np.nan, np.nan, 7])
    assert mixed.riders.tolist() == [[20, 20, 7], [20, 20, 7]]
    assert mixed.peaks([0, 1]).tolist() == [40, 40, 7]
    assert mixed.main_flows(0).to_numpy().tolist() == [[0, 1, 40]]
    assert np.array(mixed.rides(0, np.array([1, 0.5, 1]))).tolist() == [[20, 0, 7], [0, 20, 7]]


def test_bikes_pile_up_over_several_bells():
    # 30 ride to the first class and stay, and 20 more come for the second.
    demand = demand_of(timetable_of({"Mon": [{"Hall": 30}, {"Hall": 50}]}), go_home=0, stay=1)
    assert demand.peaks([0, 1, 2]).tolist() == [50, 50, 0]
    assert demand.bikes_needed([0, 1, 2]) == 50
    assert demand.peaks([1]).tolist() == [20, 20, 0]
    assert demand.bikes_needed([1]) == 20


def test_after_class_people_go_home_stay_or_go_where_nothing_is_taught():
    demand = demand_of(CLASS_THEN_BREAK, go_home=0.5, stay=0.3)
    assert demand.people[1] == pytest.approx([50, 30, 20])


def test_the_seed_decides_where_people_go_between_classes():
    town = {**TOWN, "Shop": ("other", 10)}
    first, again, other = (demand_of(CLASS_THEN_BREAK, town, seed=n).people[1] for n in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
    assert (first[2:].sum(), other[2:].sum()) == pytest.approx((30, 30))


def test_people_listed_in_a_dormitory_are_not_in_class():
    demand = demand_of(timetable_of({"Mon": [{"Hall": 40, "Dorm": 90}]}))
    assert demand.people[0] == pytest.approx([60, 40, 0])


def test_the_gates_bring_those_whom_the_busiest_slot_lacks():
    town = {**TOWN, "North": ("gate", 0), "South": ("gate", 0)}
    demand = demand_of(timetable_of({"Mon": [{"Hall": 160}, {"Hall": 120}]}), town)
    assert demand.people[-1] == pytest.approx([100, 0, 0, 30, 30])


def test_without_gates_they_sleep_off_campus():
    assert homes_for(np.array([100.0, 0]), np.zeros(2, dtype=bool), 160).tolist() == [100, 0, 60]


def test_going_home_counts_as_often_as_its_day():
    week = replace(ONE_CLASS, slots=(replace(ONE_CLASS.slots[0], weight=5),))
    assert [slot.weight for slot in demand_of(week).slots] == [5, 5]


def test_the_default_slot_is_the_busiest():
    week = timetable_of({"Mon": [{"Hall": 10}], "Tue": [{"Hall": 80}]})
    demand = demand_of(week)
    assert demand.names[demand.index(None)] == "Tue 1"


def test_those_who_stay_put_do_not_travel():
    # Of 10 in the first building, 4 are bound for it and 6 for the second.
    move = Move(np.array([10.0, 0, 0]), np.array([0.4, 0.6, 0]))
    assert travellers([move], 2) == pytest.approx([3, 3])


def test_the_split_takes_a_dormitorys_count_from_the_timetable_that_lists_it():
    demand = demand_of(timetable_of({"Mon": [{"Dorm": 25, "Hall": 40}]}), model="split")
    assert demand.people.tolist() == [[25, 40, 0]]


def test_a_zones_share_varies_as_the_sum_of_its_buildings_would():
    # Two zones of 100 each draw 100 ± 5, so a share is 1/2 ± 5 * sqrt(2) / 400.
    zone, origins = np.repeat([0, 1, 2], [1, 100, 100]), np.zeros(2000, dtype=int)
    shares = random_shares(zone, origins, np.random.default_rng(1))[:, 1]
    assert (shares.mean(), shares.std()) == pytest.approx((0.5, 0.0177), abs=0.002)
