from dataclasses import replace

import pytest

from fence_core.comparison.robustness import levels_under_other_demand, worst_served
from fence_core.demand.settings import DemandSettings
from fence_core.demand.willingness import Willingness
from fence_core.plan.study import Study
from tests.plan.school_day import SPLIT, peopled_street, uneven_week
from tests.plan.street import CLIFF, plan_of, street


def test_each_draw_sends_people_to_other_places():
    # Only Hall and Gym are far enough apart to ride between, and only Hall is served. Each sends
    # a share of 1/2 ± 0.2 to the other, so the level is 1/2 ± 0.2 * sqrt(2) / 2, to first order.
    far_only = DemandSettings("split", willingness=Willingness((1.5,), (1,)))
    study = Study.of(peopled_street(people=100.0))
    plan = plan_of("west", settings=replace(CLIFF, demand=far_only), study=study)
    levels = levels_under_other_demand(plan, draws=100, spread=0)
    assert (levels.mean(), levels.std()) == pytest.approx((0.5, 0.14), abs=0.04)


def test_a_draw_of_a_week_is_judged_by_its_worst_slot():
    plan = plan_of("west", settings=replace(SPLIT, all_slots=True), study=uneven_week())
    assert levels_under_other_demand(plan, draws=1, spread=0) == pytest.approx([0.5])


def test_the_noise_adds_no_riders_on_average():
    # A fence of one bike serves 1 / (100 f) of Hall. With mean 1 and variance 1/4,
    # a log-normal f has a mean reciprocal of 1 + 1/4.
    study = Study.of(street(demand=(100, 0, 0)))
    plan = plan_of("west", settings=replace(CLIFF, max_bikes=1), study=study)
    levels = levels_under_other_demand(plan, draws=250, spread=0.5)
    assert 100 * levels.mean() == pytest.approx(1.25, abs=0.08)


def test_the_worst_served_come_first():
    assert worst_served(plan_of("east"), most=1)[["name", "lost"]].values.tolist() == [
        ["Hall", 100]
    ]
