from dataclasses import replace

import pytest

from fence_core.comparison.series import with_bound
from fence_core.plan import by_hand
from fence_core.plan.figures import Search
from fence_core.plan.planning import find_plan
from fence_core.plan.prices import Prices
from fence_core.project.model import Project
from pages.parts.plan.moving import change_by_hand, dragged
from pages.state.searching import follow_search
from pages.state.workspace import Workspace
from tests.plan.street import CLIFF, plan_of

FOUND = Search("hgaa", 3, None, 70.0, True)
DRAG = {"site": "mid", "lon": 10.0012, "lat": 50.0, "bearing": 90, "length": 7.5, "rows": 2}


@pytest.fixture
def workspace():
    plan = plan_of("west", "mid").found_by(FOUND)
    workspace = Workspace(Project("Street", plan.study.campus, settings=CLIFF), study=plan.study)
    workspace.keep_plan(plan)
    return workspace


def shown(workspace):
    status = follow_search(workspace, workspace.study)
    assert status.job is None
    return status.plan


def test_a_drag_and_its_undoing_need_no_search(workspace):
    before = shown(workspace)
    dragged(workspace, DRAG)
    assert shown(workspace).fences["bikes"].tolist() == [100, 20]
    assert shown(workspace).search.bound is None
    workspace.undo()
    assert shown(workspace) is before and workspace.settings == CLIFF


def test_a_note_keeps_the_proof(workspace):
    plan = shown(workspace)
    change_by_hand(workspace, plan, by_hand.noted(plan, 1, checked=False, text="Slope"), "Note")
    assert shown(workspace).search == FOUND
    assert shown(workspace).fences["site_note"].tolist() == ["", "Slope"]


def test_taking_another_plan_loses_no_work_done_on_site(workspace):
    other = replace(shown(workspace), settings=replace(CLIFF, d0=60))
    dragged(workspace, DRAG)
    placed = workspace.settings
    workspace.adopt(other)
    workspace.undo()
    assert shown(workspace).settings == placed


def test_a_fence_opened_by_hand_is_further_from_the_best_by_its_loss_on_rides():
    # A fence costs 100 a year, and a rider loses 0.02 on each of 600 rides.
    prices = Prices(400, 0, upkeep=20, years=5, fare=0, weeks=30, busy_times=20)
    settings = replace(CLIFF, t0=0.5, bike_cost=0.02, prices=prices)
    best = find_plan(plan_of().study, settings)
    assert best.fences["id"].tolist() == ["west"]
    workspace = Workspace(Project("Street", best.study.campus, settings=settings), study=best.study)
    workspace.keep_plan(best)
    wider = plan_of("west", "mid", settings=settings, study=best.study)
    change_by_hand(workspace, best, wider, "Open")
    # One more fence and its 50 riders, and the 10 riders beyond the 90 that the target needs.
    for plan in (shown(workspace), with_bound(wider)):
        assert plan.search.bound - plan.figures.objective == pytest.approx(100 + 12 * 60, abs=0.01)
