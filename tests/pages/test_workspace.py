from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from fence_core.project.model import Project
from fence_core.project.storage import open_project
from pages.state.session import demo_workspace, new_project
from pages.state.workspace import Workspace
from tests.plan.street import CLIFF, plan_of, street
from tests.project.sample import sample_rides


@pytest.fixture
def workspace():
    return Workspace(Project("Street", street(), settings=CLIFF))


def on_disk(workspace):
    return open_project(workspace.path)[0]


def test_the_app_starts_on_a_week_that_fits_and_the_library_does_not():
    projects = new_project("Mine"), demo_workspace().project, Project("Mine")
    starts = [(p.settings.all_slots, p.settings.fit_ground, p.settings.fleet) for p in projects]
    assert starts == [(True, True, None), (True, True, 1200), (False, False, None)]


def test_looking_at_a_plan_saves_nothing(workspace, tmp_path):
    workspace.keep_plan(plan_of("west"))
    workspace.save()
    assert workspace.project.plan.figures.profit == 60
    assert not list(tmp_path.rglob("*.gpkg"))


def test_a_change_is_saved_once(workspace):
    workspace.set(d0=75)
    workspace.save()
    revision = workspace.revision
    workspace.save()
    assert (on_disk(workspace).settings.d0, workspace.revision) == (75, revision)


def test_an_edit_and_its_undoing_are_saved_at_once(workspace):
    workspace.edit("More riders", campus=street(demand=(200, 50, 30)))
    assert on_disk(workspace).campus.buildings["demand"][0] == 200
    workspace.undo()
    assert on_disk(workspace).campus.buildings["demand"][0] == 100
    assert not workspace.history


def test_undoing_takes_back_rides_and_the_settings_that_came_with_them(workspace):
    demand = replace(CLIFF.demand, seed=5)
    workspace.edit("Rides", rides=sample_rides(), settings=replace(CLIFF, demand=demand))
    workspace.set(d0=75, demand=replace(demand, stay=0.1))
    workspace.undo()
    found = on_disk(workspace)
    assert found.rides is None
    assert found.settings == replace(CLIFF, d0=75, demand=replace(CLIFF.demand, stay=0.1))


def test_the_last_thirty_edits_can_be_undone(workspace, monkeypatch):
    monkeypatch.setattr(Workspace, "save", lambda _: None)
    for number in range(32):
        workspace.edit(str(number), campus=workspace.project.campus)
    assert [edit.label for edit in workspace.history] == [str(n) for n in range(2, 32)]


def test_two_tabs_on_one_project_lose_neither_change(workspace):
    workspace.set(d0=60)
    workspace.save()
    other = Workspace.opening(workspace.path)
    for tab, d0 in ((workspace, 70), (other, 80)):
        tab.set(d0=d0)
        tab.save()
    assert (on_disk(workspace).settings.d0, on_disk(other).settings.d0) == (70, 80)
    assert on_disk(other).name != "Street"
    assert other.notice and not workspace.notice


def test_overlapping_runs_of_one_tab_are_not_taken_for_two_tabs(workspace):
    workspace.set(d0=60)
    workspace.save()
    workspace.set(d0=70)
    with ThreadPoolExecutor() as runs:
        list(runs.map(Workspace.save, [workspace] * 3))
    assert (on_disk(workspace).name, on_disk(workspace).settings.d0) == ("Street", 70)


def test_a_failed_save_is_reported_and_tried_again(workspace, tmp_path):
    in_the_way = tmp_path / "folder"
    in_the_way.touch()
    workspace.path = in_the_way / "street.gpkg"
    workspace.set(d0=75)
    workspace.save()
    assert "street.gpkg" in workspace.save_error
    in_the_way.unlink()
    in_the_way.mkdir()
    workspace.save()
    assert (workspace.save_error, on_disk(workspace).settings.d0) == ("", 75)


def test_work_that_could_not_be_saved_survives_a_switch(workspace, tmp_path):
    in_the_way = tmp_path / "folder"
    in_the_way.touch()
    workspace.path = in_the_way / "street.gpkg"
    workspace.set(d0=75)
    other = workspace.left_for(Workspace(Project("Second")))
    other = other.left_for(Workspace(Project("Third")))
    assert other.project.name == "Third"
    assert ['"Street" are not saved' in text for text in other.save_problems()] == [True]
    assert other.left_for(Workspace(Project("As on disk"), workspace.path)) is workspace
    other = workspace.left_for(other)
    in_the_way.unlink()
    in_the_way.mkdir()
    other.save()
    assert (other.save_problems(), on_disk(workspace).settings.d0) == ([], 75)


def test_a_job_on_other_inputs_is_stopped(workspace):
    job = workspace.start_job("sweep", 1, lambda _: None)
    assert workspace.job("sweep", 1) is job
    assert not job.should_stop()
    assert workspace.job("sweep", 2) is None
    assert job.should_stop()


def test_a_new_job_stops_its_namesake_only(workspace):
    started = [workspace.start_job(name, 1, lambda _: None) for name in ("a", "b", "a")]
    assert [job.should_stop() for job in started] == [True, False, False]


def test_adopting_a_plan_takes_its_settings_and_ends_the_search(workspace):
    job = workspace.start_job("search", 1, lambda _: None)
    plan = plan_of("mid", settings=replace(CLIFF, d0=70))
    workspace.adopt(plan)
    assert (workspace.plan, workspace.settings.d0, job.should_stop()) == (plan, 70, True)
