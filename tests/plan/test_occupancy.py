from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fence_core.plan.occupancy import track_bikes
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.demo import demo_campus, demo_timetable


@pytest.fixture(scope="module")
def demo():
    return Study.of(demo_campus(), demo_timetable())


def test_a_day_by_hand():
    # Ten ride from A to B; at the next bell 4 leave A while 7 ride back to it.
    departures, arrivals = np.array([[10.0, 0], [4, 7]]), np.array([[0.0, 10], [7, 4]])
    standing = track_bikes(("Mon", "Mon"), departures, arrivals)
    assert standing.morning.tolist() == [14, 0]
    assert standing.bikes.tolist() == [[4, 10], [7, 7]]
    assert standing.peak.tolist() == [14, 10]
    assert (standing.fleet, standing.moved_overnight) == (14, {"Mon": 7})


@settings(max_examples=8)
@given(
    seed=st.integers(0, 1000), k=st.sampled_from([0, 0.02, 1]), limit=st.sampled_from([None, 80])
)
def test_bikes_are_conserved_and_no_size_passes_a_limit(demo, seed, k, limit):
    layout = np.random.default_rng(seed).random(len(demo.site_ids)) < 0.03
    plan = Plan(demo, Settings(k=k, t0=0, all_slots=True, max_bikes=limit), layout)
    standing = plan.standing
    assert standing.bikes.sum(axis=1) == pytest.approx(standing.fleet)
    assert (plan.fences["bikes"] + plan.fences["overflow"]).tolist() == standing.peak.tolist()
    assert plan.fences["bikes"].max() <= (limit or np.inf)


def test_the_size_rule_follows_the_scope_and_the_choice(demo):
    layout = demo.layout(demo.site_ids[::20])
    slot = Plan(demo, Settings(), layout)
    assert "riders it serves" in slot.size_rule
    assert slot.fences["bikes"].tolist() == np.ceil(slot.fences["riders"] - 1e-6).tolist()
    peak = Plan(demo, replace(slot.settings, sizing="peak"), layout)
    assert "standing" in peak.size_rule
    assert peak.fences["bikes"].tolist() == slot.standing.peak.tolist()
