"""A format 1 project takes its ground from its own map, and loses nothing."""

from dataclasses import replace

import numpy as np
import pytest

from fence_core.campus.editing import add_link, set_path_closed
from fence_core.campus.geometry import ground_of
from fence_core.campus.layers import make_layer
from fence_core.campus.osm import read_osm
from fence_core.loading.draft import Draft
from fence_core.loading.proposal import open_draft, propose
from fence_core.progress import silent
from tests.campus.in_metres import lon_lat
from tests.campus.test_osm import as_xml, records
from tests.plan.street import timetable_of

MAP = as_xml(records())
WEEK = timetable_of({"Mon": [{"Hall": 5}]})


@pytest.fixture
def early():
    campus = read_osm(MAP).value
    campus = replace(
        campus,
        buildings=campus.buildings.assign(people=77.0),
        paths=campus.paths.assign(width=np.nan),
        obstacles=make_layer("obstacles"),
    )
    return add_link(set_path_closed(campus, "w12", True), lon_lat(0, 90), lon_lat(0, 150))


def loaded(campus, **choices):
    draft = Draft("map", (MAP,), **choices)
    return propose(draft, open_draft(draft), campus, WEEK, silent)


def test_the_same_map_adds_its_ground_under_the_planners_work(early):
    assert ground_of(early).is_early_map
    proposal = loaded(early)
    campus, paths = proposal.campus, proposal.campus.paths.set_index("id")
    assert not proposal.new_project and proposal.timetable is WEEK
    assert not ground_of(campus).is_early_map
    assert "pitch" in set(campus.obstacles["kind"]) and paths["width"].notna().all()
    assert campus.buildings is early.buildings
    assert set(paths.index) == set(early.paths["id"]) and paths["closed"]["w12"]


def test_another_place_or_the_planners_choice_starts_a_new_project(early):
    elsewhere = replace(
        early,
        buildings=early.buildings.assign(id=early.buildings["id"] + "000"),
        paths=early.paths.assign(id=early.paths["id"] + "000"),
    )
    assert loaded(elsewhere).new_project
    assert loaded(early, new_project=True).new_project
