import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pyogrio
import pytest

from fence_core import (
    Plan,
    Project,
    SearchOptions,
    Settings,
    find_plan,
    load_project,
    read_project,
    save_project,
    wording,
)
from fence_core.demand.willingness import Willingness
from fence_core.errors import Cancelled
from fence_core.export.formats import FORMATS
from fence_core.export.presentation import Presentation
from fence_core.plan import planning
from fence_core.plan.figures import Search
from fence_core.plan.planning import search
from fence_core.plan.prices import Prices
from fence_core.rehearsal.mending import mend
from fence_core.rehearsal.playing import play
from tests.rehearsal.riders import played_by_hand

pytestmark = pytest.mark.slow

NEW = Settings.for_new_project().changed(search=SearchOptions(generations=1))
# Small fences make riders walk past them on paper.
CRAMPED = NEW.changed(fleet=1500, max_bikes=90, t0=0.8)


@pytest.fixture(scope="module")
def on_paper(demo):
    return find_plan(demo, replace(CRAMPED, rehearse=False))


def assert_agrees(plan):
    shares, outside = played_by_hand(plan, 7)
    assert shares == pytest.approx({key: getattr(plan.rehearsal, key) for key in shares}, abs=0.01)
    assert outside == pytest.approx(plan.rehearsal.outside, abs=12, rel=0.25)
    return shares["no_bike"] + shares["no_space"]


def test_a_plan_that_fails_its_riders_is_mended_with_few_more_fences(on_paper, mended):
    assert assert_agrees(mended) < min(assert_agrees(on_paper), 0.02)
    assert not on_paper.rehearsal.holds
    assert mended.rehearsal.holds and mended.figures.feasible
    assert len(on_paper.sites) < len(mended.sites) <= 1.15 * len(on_paper.sites)
    fences = mended.fences
    assert fences["morning"].sum() == 1500
    assert (fences["morning"] <= fences["bikes"]).all() and fences["bikes"].max() <= 90
    assert (mended.standing.bikes.sum(axis=1) == 1500).all()
    assert all(outline.fits for outline in mended.outlines)


def test_what_is_said_of_the_optimum_is_said_of_the_mended_plan(on_paper, mended):
    assert mended.search.mended == (mended.layout & ~on_paper.layout).sum()
    assert mended.search.bound >= on_paper.figures.objective > mended.figures.objective
    said = wording.proof_sentence(mended.figures, mended.search)
    assert said.startswith("On paper, at most") and "placed by the rehearsal" in said


def test_a_saved_plan_rehearses_to_the_same_figures(demo, mended, tmp_path):
    project = Project("Demo", demo.campus, demo.timetable).with_plan(mended)
    save_project(project, tmp_path / "demo.gpkg")
    saved = load_project(tmp_path / "demo.gpkg")
    again = saved.plan.restore(saved.study())
    assert again.figures == mended.figures == saved.plan.figures
    assert again.search == mended.search
    assert again.fences["morning"].tolist() == mended.fences["morning"].tolist()


def test_mending_keeps_to_pins_bans_and_limits(demo, on_paper, mended):
    banned, pinned = demo.ids(mended.layout & ~on_paper.layout), demo.ids(on_paper.layout)[::2]
    for limit in ({"max_fences": len(on_paper.sites) + 1}, {"budget": on_paper.figures.cost}):
        ruled = Plan(demo, replace(CRAMPED, banned=banned, pinned=pinned, **limit), on_paper.layout)
        layout = mend(demo.problem(ruled.settings), ruled.layout, ruled.terms, lambda: None)
        plan = replace(ruled, layout=layout)
        assert plan.figures.feasible
        assert plan.rehearsal.outside <= ruled.rehearsal.outside
        assert bool(wording.shortfalls(plan)) != plan.rehearsal.holds


def test_a_stopped_search_is_still_mended_and_a_cancelled_one_is_not(demo):
    seen = []
    settings = replace(CRAMPED, search=SearchOptions(generations=10**6))

    def stop():
        return any(each.feasible for each in seen)

    assert search(demo, settings, on_generation=seen.append, should_stop=stop)[0].search.mended

    def cancel():
        raise Cancelled("")

    with pytest.raises(Cancelled):
        search(demo, settings, should_stop=cancel)


def test_a_small_fleet_that_is_not_given_gets_spare_bikes(demo, mended):
    few = NEW.changed(demand=replace(NEW.demand, willingness=Willingness((0,), (0.02,))))
    free = Plan(demo, few, mended.layout)
    needed = round(free.bikes_needed)
    given = Plan(demo, few.changed(fleet=needed), mended.layout)
    assert given.figures.fleet == given.fences["morning"].sum() == needed
    assert free.figures.fleet == free.fences["morning"].sum() > needed
    assert assert_agrees(free) < 0.02 < assert_agrees(given)
    assert f"has {free.figures.fleet - needed} more" in wording.fleet_sentence(free)


def test_the_three_sets_of_draws_differ_and_repeat(demo, mended):
    riders = mended.riders
    sets = [riders.fitting, riders.checking, riders.judging]
    assert len({each.patience[:50].tobytes() for each in sets}) == 3
    assert np.array_equal(replace(riders).judging.places, riders.judging.places)


def test_the_worth_of_a_bike_predicts_the_rides_that_it_saves(on_paper):
    # With no limits only bikes can be wanting, and adding one is the brute-force way to know.
    draws, reach = on_paper.riders.fitting, on_paper.reach
    sizes, morning = np.full(len(reach.sites), 10**6), np.full(len(reach.sites), 15)
    played = play(draws, reach, sizes, morning)
    saved = [
        play(draws, reach, sizes, morning + one).outcomes[:, 0].sum() - played.outcomes[:, 0].sum()
        for one in np.eye(len(sizes), dtype=int)
    ]
    assert played.worth_of_a_bike().tolist() == saved


def test_the_operator_gets_the_mornings_and_the_nights_in_every_export(mended, tmp_path):
    shown = Presentation(mended, "Demo", "$")
    morning, moves = mended.fences["morning"].tolist(), mended.night_moves
    for day, evening in mended.standing.evenings.items():
        carried = moves[moves["night"] == day]
        np.add.at(evening := evening.copy(), carried["to"] - 1, carried["bikes"])
        np.subtract.at(evening, carried["from"] - 1, carried["bikes"])
        assert evening.tolist() == morning
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(shown)))
    assert [cell.value for cell in book["Mornings"]["B"][1:]] == morning
    assert [cell.value for cell in book["Nights"]["B"][1:]] == moves["bikes"].tolist()
    features = json.loads(FORMATS["geojson"].write(shown))["features"]
    assert [each["properties"]["morning"] for each in features] == morning
    (tmp_path / "f.gpkg").write_bytes(FORMATS["gpkg"].write(shown))
    lines = pyogrio.read_dataframe(tmp_path / "f.gpkg", layer="night_moves")
    assert lines["bikes"].sum() == moves["bikes"].sum() > 0
    report = FORMATS["html"].write(shown).decode()
    assert "Put out 1,500 bikes" in report and "Mon night:" in report
    assert "Of 100 rides that people want" in report and "Fence at both ends" not in report


@pytest.mark.filterwarnings("ignore::fence_core.errors.FenceWarning")
def test_a_real_week_holds(shared):
    maps = shared / "campuses"
    project = read_project(osm=maps / "shanghai.osm", timetable=maps / "shanghai-timetable.csv")
    plan = find_plan(project.study(), NEW.changed(fleet=3000))
    assert plan.rehearsal.holds
    assert assert_agrees(plan) < 0.02


def test_the_riders_that_a_mend_adds_count_against_it_where_each_makes_a_loss(demo, on_paper):
    prices = Prices(400, 0, fare=0, weeks=30)
    free_rides = replace(CRAMPED, goal="profit", bike_cost=0.02, prices=prices)
    draft = Plan(demo, free_rides, on_paper.layout, Search.by_hand(0.0), draft=True)
    plan = planning.mended(draft)
    more_a_week = plan.demand.weekly_counts @ (plan.score.served - draft.score.served)
    assert more_a_week > 0 and plan.search.bound == pytest.approx(0.02 * 30 * more_a_week)
