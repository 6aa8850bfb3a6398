"""What the Data page does to a project, checked without a browser."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from fence_core.campus.assembly import regenerated
from fence_core.campus.candidates import with_candidates
from fence_core.campus.layers import Campus, locations
from fence_core.errors import InputError
from fence_core.files.coordinates import from_wgs84
from fence_core.files.source import Source
from fence_core.files.templates import TEMPLATES
from fence_core.loading.proposal import Draft, Proposal, open_draft, propose
from fence_core.plan.study import Study
from fence_core.progress import silent
from fence_core.project.demo import demo_campus
from pages.parts.data.grid import unique_labels, with_changes
from pages.parts.data.kinds import KINDS
from pages.parts.data.tables import with_edits
from tests.online.mocks import at, town

EMPTY = Proposal(Campus(), None)
MAP = json.dumps(town())
HALLS = {"Teal House": at(3.7, 0.2), "A Building": at(0.3, 2.8), "Heron House": at(0.3, 0.2)}
CLASSES = "time,room,enrolment\nMon 9:00-9:50,A101,300"


def loaded(before, kind, data, **choices):
    data = data if isinstance(data, bytes) else data.encode()
    draft = Draft(kind, (Source("file.csv", data),), **choices)
    return propose(draft, open_draft(draft), before.campus, before.timetable, silent)


def listing(places):
    return "\n".join(["name,people,lon,lat", *(f"{n},500,{x},{y}" for n, (x, y) in places.items())])


def test_the_templates_load_together_into_a_campus_that_can_be_studied():
    state = EMPTY
    for kind in (name for name in KINDS if KINDS[name].templates and name != "rides"):
        state = loaded(state, kind, TEMPLATES[KINDS[kind].templates[0][0]])
        assert not state.new_project and not state.shifts
    assert list(state.campus.buildings["people"]) == [820, 600, 350]
    assert len(Study.of(state.campus, state.timetable).walks.pairs.metres) == 6


def test_nothing_is_mixed_with_the_demo():
    demo = Proposal(demo_campus(), None)
    for kind, data in (("map", MAP), ("buildings", listing(HALLS)), ("paths", TEMPLATES["paths"])):
        result = loaded(demo, kind, data, new_project=False)
        assert result.new_project and not result.campus.invented
        assert len(result.campus.buildings) <= 4 and result.campus.parking.empty
    with pytest.raises(InputError, match="Load your map or your buildings first"):
        loaded(demo, "timetable", CLASSES)


def test_a_second_map_or_another_towns_buildings_start_a_new_project():
    mapped = loaded(EMPTY, "map", MAP)
    assert not mapped.new_project
    assert loaded(mapped, "map", MAP).new_project
    assert not loaded(mapped, "buildings", listing(HALLS)).new_project
    elsewhere = listing({"Far Hall": (2.3, 48.8)})
    assert loaded(mapped, "buildings", elsewhere).new_project
    assert "far from" in loaded(mapped, "buildings", elsewhere, new_project=False).warnings[0]
    assert loaded(loaded(EMPTY, "buildings", elsewhere), "map", MAP).new_project


def test_the_campus_outline_is_used_unless_the_planner_clears_it():
    assert len(loaded(EMPTY, "map", MAP).campus.buildings) == 4
    assert len(loaded(EMPTY, "map", MAP, boundary=()).campus.buildings) == 5


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("system", ["gcj02", "bd09"])
def test_shifted_buildings_are_converted_whichever_came_first(order, system):
    moved = {name: from_wgs84(*place, system) for name, place in HALLS.items()}
    first, second = [("map", MAP), ("buildings", listing(moved))][::order]
    for convert, expected in ((True, HALLS), (False, moved)):
        result = loaded(loaded(EMPTY, *first), *second, convert=convert)
        assert result.shifts["buildings"].system == system
        place = locations(result.campus.buildings)[0]
        assert place == pytest.approx(tuple(map(float, expected["Teal House"])), abs=1e-6)


def test_classes_follow_their_building_when_a_new_list_reuses_its_id():
    state = loaded(loaded(EMPTY, "buildings", listing(HALLS)), "timetable", CLASSES)
    assert list(state.timetable.places["building"]) == ["b2"]
    state = loaded(state, "buildings", listing(dict(sorted(HALLS.items()))))
    assert list(state.timetable.places["building"]) == ["b1"]


def edited(campus, name, changes):
    rows = pd.DataFrame(campus.layers[name].drop(columns="geometry")).iloc[::-1]
    return with_edits(campus, name, with_changes(rows, changes))


def test_only_an_entered_head_count_stops_being_an_estimate():
    campus = loaded(EMPTY, "map", MAP).campus
    changed, names = edited(campus, "buildings", {0: {"people": 12}, 1: {"kind": "library"}})
    assert names == ["Main Canteen", "A Building"]
    assert list(changed.buildings["estimated"]) == [True, True, True, False]
    assert changed.buildings["people"][3] == 12 and campus.buildings["people"][3] != 12
    with pytest.raises(InputError, match="Main Canteen: people is -1"):
        edited(campus, "buildings", {0: {"people": -1}})


def test_an_entered_cost_survives_new_sites_and_can_be_cleared():
    campus = with_candidates(loaded(EMPTY, "map", MAP).campus)
    campus, _ = edited(campus, "candidates", {0: {"fixed_cost": 7}})
    assert list(regenerated(campus, spacing=70).candidates["fixed_cost"].dropna()) == [7]
    campus, _ = edited(campus, "candidates", {0: {"fixed_cost": None}})
    assert campus.candidates["fixed_cost"].isna().all()


def test_namesakes_can_be_told_apart():
    campus = loaded(EMPTY, "buildings", listing(HALLS)).campus
    campus = replace(campus, buildings=campus.buildings.assign(name=["", "Hall", "Hall"]))
    assert list(unique_labels(campus.buildings).values()) == ["Hall (b2)", "Hall (b3)", "b1"]
