from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.campus.layers import make_layer
from fence_core.comparison import frontier, robustness, series, sweeps, week
from fence_core.comparison.baseline import parking_study, todays_plan
from fence_core.comparison.differences import differences
from fence_core.comparison.fence_value import fence_value
from fence_core.demand.settings import DemandSettings
from fence_core.demand.willingness import Willingness
from fence_core.errors import Cancelled
from fence_core.plan.scenario import Scenario
from fence_core.plan.study import Study
from fence_core.wording import describe_changes
from tests.plan.street import CLIFF, plan_of, street, timetable_of

EVERYONE_RIDES = replace(
    CLIFF, t0=0.9, demand=DemandSettings("split", willingness=Willingness((0,), (1,)))
)


@pytest.fixture
def two_days():
    days = {"Mon": [{"Hall": 90, "Lab": 10}], "Tue": [{"Gym": 60}, {"Hall": 50, "Gym": 50}]}
    return Study.of(street(demand=np.nan), timetable_of(days))


def test_what_a_fence_is_worth():
    plan = plan_of("west", "east", settings=replace(CLIFF, d0=60))
    value = fence_value(plan, 0)
    assert value.serves.values.tolist() == [["Hall", 10, 100]]
    assert value.without.figures.riders_served == 30
    assert (value.stand_in, value.with_stand_in.figures.riders_served) == (1, 180)


def test_a_banned_site_is_no_stand_in():
    plan = plan_of("west", settings=replace(CLIFF, d0=60, banned=("mid",)))
    assert fence_value(plan, 0).stand_in is None


def test_differences_between_two_scenarios():
    first = Scenario.of(plan_of("west", "mid"), "A")
    second = Scenario.of(plan_of("west", "east", settings=replace(CLIFF, fixed_cost=45)), "B")
    changes = differences(first, second, "$")
    assert dict(changes.fences[["id", "change"]].values) == {
        "west": "kept",
        "mid": "removed",
        "east": "added",
    }
    assert dict(changes.buildings[["name", "gain"]].values) == {"Lab": -50, "Hall": 0, "Gym": 30}
    assert changes.settings == {"fixed_cost": ("$40", "$45")}
    moved = describe_changes(first.figures, second.figures, "$")
    assert (moved["fences"], moved["profit"], moved["service_level"]) == (
        "",
        "−$30",
        "−11.1 points",
    )


def test_the_trade_off_is_the_best_layout_of_each_size():
    curve = frontier.trade_off(Study.of(street()), CLIFF)
    assert [(plan.figures.cost, plan.figures.riders_served) for plan in curve] == [
        (40, 100),
        (80, 150),
        (120, 180),
    ]
    assert all(plan.figures.feasible and plan.settings.alpha == 1 for plan in curve)
    assert series.with_bound(curve[2]).search.bound >= curve[2].figures.profit


def test_a_sweep_reports_values_that_have_no_plan():
    attempts = sweeps.sweep(Study.of(street()), replace(CLIFF, t0=1), "d0")
    fences = {each.settings.d0: each.plan and each.plan.figures.fences for each in attempts}
    assert (fences[20], fences[35], fences[65], fences[80]) == (None, 3, 2, 1)
    assert "cannot be met" in attempts[0].refusal


def test_a_series_can_be_cancelled():
    def cancel(step, done):
        if done > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        sweeps.sweep(Study.of(street()), CLIFF, "fixed_cost", cancel)


def test_each_slots_plan_is_scored_in_the_others(two_days):
    plans = [attempt.plan for attempt in series.solve_every_slot(two_days, EVERYONE_RIDES)]
    assert week.choice_shares(plans) == pytest.approx([2 / 3, 0, 2 / 3])
    assert week.cross_scores(plans).to_numpy() == pytest.approx(
        np.array([[0.9, 0, 0.5], [0, 1, 0.5], [0.9, 1, 1]])
    )


def test_the_week_grid_leaves_missing_periods_empty(two_days):
    grid = week.week_grid(plan_of("west", settings=EVERYONE_RIDES, study=two_days))
    assert (list(grid.index), list(grid.columns)) == (["Mon", "Tue"], ["1", "2"])
    assert grid.to_numpy() == pytest.approx(np.array([[0.9, np.nan], [0, 0.5]]), nan_ok=True)


def test_robustness_is_seeded_and_centred_on_the_plan():
    plan = plan_of("west")
    assert robustness.levels_under_other_demand(plan, draws=3, spread=0) == pytest.approx(
        [5 / 9] * 3
    )
    levels = robustness.levels_under_other_demand(plan, draws=200)
    assert levels.tolist() == robustness.levels_under_other_demand(plan, draws=200).tolist()
    # By the delta method: sd = 0.2 * (5/9) * (4/9) * sqrt(1 + (50² + 30²) / 80²) = 0.061.
    assert (levels.mean(), levels.std()) == pytest.approx((5 / 9, 0.061), abs=0.012)
    assert robustness.share_meeting(np.array([0.89, 0.9, 0.95, 0.5]), 0.9) == 0.5


def test_fairness():
    plan = plan_of("west")
    assert robustness.worst_served(plan)["name"].tolist() == ["Lab", "Gym"]
    assert [plan.walk_covering(share) for share in (0.5, 0.8, 1)] == [10, 90, 200]


def test_todays_parking_is_scored_on_the_same_riders():
    rack = make_layer("parking", [shapely.Point(10.002, 50.0)], id=["rack"])
    assert parking_study(Study.of(street())) is None
    today = todays_plan(
        parking_study(Study.of(replace(street(), parking=rack, parking_complete=True))), CLIFF
    )
    assert today.buildings["served"].tolist() == [0, 0, 30]
