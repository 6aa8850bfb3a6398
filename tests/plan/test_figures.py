from dataclasses import replace

import pytest

from fence_core.plan.figures import Search
from fence_core.plan.planning import search, with_proof
from fence_core.plan.scenario import Scenario
from fence_core.plan.study import Study
from fence_core.problem.model import SizeCost
from tests.plan.school_day import SPLIT, uneven_week
from tests.plan.street import CLIFF, plan_of, street, timetable_of

WEEK = replace(SPLIT, all_slots=True)


def test_a_week_weighs_its_riders_and_reports_its_worst_slot():
    plan = plan_of("west", settings=WEEK, study=uneven_week())
    assert plan.figures.riders_wanting == pytest.approx((3 * 100 + 80) / 4)
    assert plan.figures.riders_served == pytest.approx((3 * 80 + 40) / 4)
    assert plan.buildings["served"].tolist() == pytest.approx([70, 0, 0])
    assert plan.figures.service_level == pytest.approx(0.5)


def test_without_flows_each_fence_is_sized_for_its_own_busiest_slot():
    plan = plan_of("west", "east", settings=WEEK, study=uneven_week())
    assert (plan.size_basis, plan.fences["bikes"].tolist()) == ("standing", [80, 40])


def test_a_building_that_overflows_names_the_fence_it_uses_most():
    study = Study.of(street(demand=(100, 0, 0), max_bikes=[30, 70, 0]))
    plan = plan_of("west", "mid", settings=replace(CLIFF, d0=60), study=study)
    assert plan.buildings.loc[0, ["fence", "distance"]].tolist() == [2, 60]


def test_a_fence_lists_its_largest_users_first():
    study = Study.of(street(demand=(30, 100, 50)))
    plan = plan_of("mid", settings=replace(CLIFF, d0=70), study=study)
    assert plan.fences["serves"].tolist() == ["Lab; Gym; Hall"]


def test_the_size_cost_is_part_of_the_cost():
    figures = plan_of("west", settings=replace(CLIFF, size_cost=SizeCost((10,), (2,)))).figures
    assert (figures.size_cost, figures.cost, figures.profit) == pytest.approx((20, 60, 40))


def test_a_ban_overrides_a_sites_own_pin():
    study = Study.of(street(rule=["must", "must", "may"]))
    problem = study.problem(CLIFF.with_rule("west", "never"))
    assert problem.pinned.tolist() == [False, True, False]


def test_a_new_timetable_outdates_a_scenario_and_frees_its_slot():
    study = uneven_week()
    saved = Scenario.of(plan_of("west", settings=replace(SPLIT, slot="Tue 1"), study=study))
    other = Study.of(study.campus, timetable_of({"Wed": [{"Hall": 5}]}))
    assert saved.is_outdated(other)
    assert saved.restore(study).slot_names == ["Tue 1"]
    assert saved.restore(other).slot_names == ["Wed 1"]


def test_a_study_can_borrow_its_demand():
    borrower = replace(Study.of(street(demand=(1, 2, 3))), demand_from=Study.of(street()))
    assert plan_of("west", study=borrower).buildings["demand"].tolist() == [100, 50, 30]
    assert borrower.draw_demand(CLIFF.demand).riders.tolist() == [[100, 50, 30]]


@pytest.mark.parametrize("typed", ["tue 1", " TUE  1 ", "Tue1"])
def test_a_slot_typed_loosely_survives_saving(typed):
    study = uneven_week()
    saved = Scenario.of(plan_of("west", settings=replace(SPLIT, slot=typed), study=study))
    assert saved.restore(study).settings.slot == "Tue 1"


def test_a_proof_keeps_the_tighter_bound_and_needs_a_finished_check_and_a_feasible_plan():
    _, exact = search(Study.of(street()), CLIFF, solver="milp")
    best = replace(plan_of("west", "mid"), search=Search.by_hand(99))
    assert with_proof(best, exact).search.bound == pytest.approx(70, abs=1e-3)
    assert not with_proof(best, replace(exact, optimal=False)).search.optimal
    short_of_target = plan_of("west", "mid", settings=replace(CLIFF, t0=1))
    assert not with_proof(short_of_target, exact).search.optimal
