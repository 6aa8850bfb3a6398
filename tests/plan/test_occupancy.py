import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fence_core import SearchOptions, find_plan, read_project
from fence_core.plan.occupancy import track_bikes
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.demo import demo_campus, demo_timetable

BRIEF = SearchOptions(generations=2)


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
    assert plan.fences["bikes"].max() <= (limit or np.inf)


@pytest.mark.parametrize("k", [1, 0.02])
@pytest.mark.parametrize("limit", [None, 100])
def test_replaying_the_week_overflows_the_fences_by_under_two_percent_of_the_fleet(demo, k, limit):
    week = Settings(k=k, all_slots=True, fleet=1200, max_bikes=limit, search=BRIEF)
    assert overflow_share(find_plan(demo, week)) < 0.02


@pytest.mark.filterwarnings("ignore::fence_core.errors.FenceWarning")
def test_so_does_replaying_a_real_week(shared):
    maps = shared / "campuses"
    project = read_project(osm=maps / "shanghai.osm", timetable=maps / "shanghai-timetable.csv")
    study = Study.of(project.campus, project.timetable)
    for k in (1, 0.02):
        week = Settings(k=k, all_slots=True, fit_ground=True, search=BRIEF)
        assert overflow_share(find_plan(study, week)) < 0.02


def overflow_share(plan):
    """Each fence's worst overflow of the week, added up."""
    too_many = np.maximum(plan.standing.peak - plan.fences["bikes"], 0)
    return too_many.sum() / plan.standing.fleet
