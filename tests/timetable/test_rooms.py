from dataclasses import replace

import pytest
import shapely

from fence_core.campus.layers import make_layer
from fence_core.timetable.readers.layouts import read_timetable
from fence_core.timetable.rooms import match_places, room_prefix
from tests.files.tables import table

NAMES = [
    *("A楼", "AJ楼", "计算机楼", "材料楼", "材料实验楼", "教三楼", "城市美术学院", "M楼", "M楼"),
    *(
        "City University Technological Institute",
        "Harris Hall",
        "560 Lincoln",
        "Swift Hall",
        "May Swift Hall",
    ),
]
MAP = make_layer(
    "buildings",
    [shapely.Point(121 + number / 100, 31) for number in range(len(NAMES))],
    id=[f"b{number}" for number in range(len(NAMES))],
    name=NAMES,
)


def timetable(*rooms, buildings=MAP):
    rows = "".join(f'Mon 1,"{room}",10\n' for room in rooms)
    return read_timetable(table(f"time,room,enrolment\n{rows}"), buildings).value


@pytest.mark.parametrize(
    ("room", "prefix"),
    [
        ("a306", "A"),
        ("ＡＪ１０１", "AJ"),
        ("音院W101", "音院"),
        ("HA四楼", "HA"),
        ("东区14号楼T406", "东区14号楼"),
        ("2-101", "2"),
        ("Ⅳ401", "Ⅳ"),
        ("TECH L211", "TECH"),
        ("E区网球场", "E区网球场"),
    ],
)
def test_prefixes(room, prefix):
    assert room_prefix(room) == prefix


@pytest.mark.parametrize(
    ("room", "building"),
    [
        ("A306", "A楼"),
        ("AJ101", "AJ楼"),
        ("计304", "计算机楼"),
        ("教3-201", "教三楼"),
        ("美院214A", "城市美术学院"),
        ("TECH L211", "City University Technological Institute"),
        ("Harris Hall, 107", "Harris Hall"),
        ("Room 107, Harris Hall", "Harris Hall"),
        ("107 Harris", "Harris Hall"),
        ("560 Lincoln", "560 Lincoln"),
        ("Swift 107", "Swift Hall"),
        ("材101", None),
        ("M101", None),
        ("B101", None),
        ("INST 101", None),
        ("Harris Hall 2-420", "Harris Hall"),
        ("A区田径场", None),
        ("TBA", None),
    ],
)
def test_a_room_lands_only_on_a_building_that_it_must_mean(room, building):
    found = timetable(room).places["building"].item()
    assert dict(zip(MAP["id"], NAMES, strict=True)).get(found) == building


def test_only_places_whose_building_is_gone_are_matched_again():
    read = timetable("A101", "AJ101", "计101")
    edited = replace(read, places=read.places.assign(building=["b5", "b1", ""]))
    renamed = MAP.assign(id=MAP["id"].replace("b1", "new"))
    assert match_places(edited, renamed).places["building"].tolist() == ["b5", "new", ""]
    assert match_places(edited, MAP, afresh=True).places["building"].tolist() == ["b0", "b1", "b2"]


def test_a_timetable_loaded_before_its_map_is_matched_later():
    early = timetable("A101", buildings=make_layer("buildings"))
    assert match_places(early, MAP).places["building"].tolist() == ["b0"]
