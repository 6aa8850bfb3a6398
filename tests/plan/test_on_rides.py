from dataclasses import replace

import pytest

from fence_core import wording
from fence_core.loading.ride_logs import demo_rides
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.demo import demo_campus


@pytest.fixture(scope="module")
def plan():
    study = Study.of(demo_campus(), rides=demo_rides(demo_campus()))
    return Plan(study, Settings(all_slots=True, k=0, t0=0), study.layout(study.site_ids[::40]))


def test_a_weeks_log_is_a_weeks_riders(plan):
    assert plan.figures.weekly_riders == pytest.approx(plan.study.rides.counts.sum() / 2, rel=0.01)
    assert len(plan.buildings) == len(plan.study.points) > len(plan.study.campus.buildings)


def test_the_words_name_the_log(plan):
    proof = wording.proof_sentence(plan.figures, Search("hgaa", 1, None, 0, True))
    assert proof.endswith("for the rides in this log.")
    assert "The rides are invented." in wording.caveats(plan)


def test_a_fleet_scales_rides_too(plan):
    larger = Plan(plan.study, replace(plan.settings, fleet=1000), plan.layout)
    factor = 1000 / plan.bikes_needed
    assert larger.figures.weekly_riders == pytest.approx(factor * plan.figures.weekly_riders)


def test_rides_outdate_only_the_plans_that_are_made_on_them(plan):
    campus, rides = plan.study.campus, plan.study.rides
    estimate = Study.of(campus, rides=rides, source="estimate")
    assert estimate.fingerprint == campus.fingerprint
    assert Scenario.of(plan).is_outdated(estimate)
