from dataclasses import replace

import numpy as np
import pytest

from fence_core.errors import InputError, NoPlanError
from fence_core.plan.figures import Search
from fence_core.plan.planning import TargetOutOfReach, find_plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.problem.model import SizeCost
from fence_core.wording import correction_sentence
from tests.plan.school_day import FLOWS, SPLIT, commute, peopled_street, uneven_week
from tests.plan.street import CLIFF, plan_of, street


@pytest.mark.parametrize("sizing", ["auto", "riders", "peak"])
@pytest.mark.parametrize("all_slots", [False, True])
def test_both_ends_of_a_ride_hold_all_its_bikes(sizing, all_slots):
    settings = replace(FLOWS, sizing=sizing, all_slots=all_slots, size_cost=SizeCost((10,), (1,)))
    plan = plan_of("west", "mid", settings=settings, study=commute())
    assert plan.fences["bikes"].tolist() == [40, 40]
    assert (plan.figures.fleet, plan.figures.size_cost) == pytest.approx((40, 8))


def test_a_limit_holds_the_bikes_that_stand_not_the_riders():
    plan = plan_of("west", "mid", settings=replace(FLOWS, max_bikes=30), study=commute())
    assert plan.fences["bikes"].tolist() == [30, 30]
    assert (plan.figures.service_level, plan.figures.both_ends) == pytest.approx((0.75, 0.75**2))


def test_a_ride_with_a_fence_at_one_end_only_is_not_made():
    figures = plan_of("west", settings=FLOWS, study=commute()).figures
    assert (figures.service_level, figures.both_ends) == (0.5, 0)


def test_without_flows_the_two_ends_are_unrelated():
    assert plan_of("west").figures.both_ends == pytest.approx((100 / 180) ** 2)


def test_a_fleet_scales_the_slots_planned_for_and_the_rest_of_the_week_with_them():
    # Tuesday's 80 riders need 80 bikes, and Monday's 100 need 100.
    tuesday = replace(SPLIT, slot="Tue 1", fleet=40)
    plan = plan_of("west", "east", settings=tuesday, study=uneven_week())
    assert (plan.fences["bikes"].tolist(), plan.figures.fleet) == ([20, 20], 40)
    assert plan.week.served == pytest.approx([50, 40])
    assert plan.in_slot("Mon 1").figures.riders_served == pytest.approx(50)
    week = plan_of("west", "east", settings=replace(tuesday, all_slots=True), study=plan.study)
    assert week.fences["bikes"].tolist() == [32, 16]
    assert week.figures.weekly_riders == pytest.approx(3 * 40 + 32)


@pytest.mark.parametrize("fleet", [0, -5, 2.5, np.nan])
def test_a_fleet_is_whole_bikes(fleet):
    with pytest.raises(InputError, match="Fleet"):
        Settings(fleet=fleet)


def test_a_new_project_guesses_a_modest_fleet_from_head_counts_alone():
    new = replace(Settings.for_new_project(), demand=SPLIT.demand, fit_ground=False)
    bare = Study.of(peopled_street(people=[1000.0, 600, 400]))
    assert plan_of(settings=new, study=bare).figures.fleet == 100
    assert plan_of(settings=SPLIT, study=bare).figures.fleet == 2000
    assert plan_of(settings=replace(new, fleet=700), study=bare).figures.fleet == 700
    assert plan_of(settings=new).figures.fleet == 180


def test_a_sites_own_limit_overrides_the_ground_and_the_general_limit_lowers_it(monkeypatch):
    study = Study.of(street(max_bikes=[500, np.nan, np.nan]))
    ground = np.array([10.0, 20, 90])
    monkeypatch.setattr("fence_core.campus.ground.bays.Bays.capacity", lambda *_: ground)
    assert study.space_limits(Settings(fit_ground=True)).tolist() == [500, 20, 90]
    assert study.space_limits(Settings(fit_ground=True, max_bikes=50)).tolist() == [500, 20, 50]
    assert study.space_limits(Settings(max_bikes=50)).tolist() == [500, 50, 50]


def test_a_refusal_says_where_space_runs_out():
    with pytest.raises(TargetOutOfReach, match=r"Space runs out at Hall \(40 riders\)\.") as caught:
        find_plan(Study.of(street()), replace(CLIFF, t0=0.9, max_bikes=60))
    assert caught.value.short_of_space


@pytest.mark.parametrize(
    ("campus", "why"),
    [
        (street(demand=(0, 0, 0)), "demand is 0"),
        (peopled_street(), "head count is 0"),
        (peopled_street(people=10.0), "no walk between these buildings"),
    ],
)
def test_no_riders_is_said_with_its_reason(campus, why):
    never = replace(SPLIT.demand, willingness=replace(SPLIT.demand.willingness, minutes=(60,)))
    with pytest.raises(NoPlanError, match=f"There are no riders.*{why}"):
        find_plan(Study.of(campus), Settings(demand=never))


def test_free_fences_that_serve_nobody_are_left_out_unless_pinned():
    study, free = Study.of(street(demand=(100, 0, 0))), replace(CLIFF, fixed_cost=0)
    for solver in ("hgaa", "milp"):
        assert find_plan(study, free, solver=solver).fences["id"].tolist() == ["west"]
    assert len(find_plan(study, free.with_rule("east", "must")).fences) == 2


def saved_under_the_old_rule(settings, **figures):
    plan = plan_of("west", "mid", settings=settings, study=commute())
    saved = Scenario.of(plan.found_by(Search("hgaa", 1, None, -40, True)))
    return replace(saved, size_basis="riders", figures=replace(saved.figures, **figures))


def test_corrected_sizes_are_announced_and_keep_a_proof_that_sizes_had_no_part_in():
    saved = saved_under_the_old_rule(FLOWS, bikes=40)
    plan = saved.restore(commute())
    assert (plan.fences["id"].tolist(), plan.search.optimal) == (["west", "mid"], True)
    assert correction_sentence(saved, plan).endswith("Bike spaces went from 40 to 80.")
    assert correction_sentence(Scenario.of(plan), plan) == ""


def test_a_proof_goes_with_the_riders_or_the_limits_that_it_was_made_on():
    assert saved_under_the_old_rule(FLOWS, riders_served=55).restore(commute()).search is None
    assert saved_under_the_old_rule(replace(FLOWS, max_bikes=99)).restore(commute()).search is None


def test_a_fence_that_serves_both_ends_holds_each_bike_once():
    plan = plan_of("mid", settings=replace(FLOWS, d0=60), study=commute())
    assert plan.fences["bikes"].tolist() == [40]
