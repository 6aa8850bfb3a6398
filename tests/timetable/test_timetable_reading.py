import datetime as dt

import pytest

from fence_core.campus.layers import make_layer
from fence_core.campus.osm.reading import read_osm
from fence_core.errors import InputError
from fence_core.files.limits import load_source
from fence_core.timetable.model import Slot
from fence_core.timetable.readers.layouts import read_timetable
from tests.files.tables import said, table, table_at, workbook

MAP = make_layer("buildings", [None] * 2, id=["a", "b"], name=["A楼", "B楼"])


def read(content, **options):
    return read_timetable(table(content), MAP, **options)


def counts(reading, column="people"):
    timetable = reading.value
    rows = timetable.count(["a", "b"], column).tolist()
    return [(slot.name, *row) for slot, row in zip(timetable.slots, rows, strict=True)]


@pytest.mark.parametrize(
    "content",
    [
        "slot,building,people\nTue 1,A楼,5\nMon 10,B楼,20\nMon 2,A楼,30\nMon 2,b,10\nWed 1,A楼,0",
        "building,Tue 1,Mon 10,Mon 2,Total\nA楼,5,,30,35\nB楼,0,20,10,30",
        ",A楼,B楼\nMon 2,30,10\nMon 10,-,20\nTue 1,5,0",
        ",Mon 2,Mon 10,Tue 1\nA楼,30,0,5\nB楼,10,20,0",
        "day,period,A楼,B楼\nMon,2,30,10\nMon,10,0,20\nTue,1,5,0",
        "building,Mon,,Tue,\n,2,10,1,2\nA楼,30,0,5,0\nB楼,10,20,0,0",
        "星期,节次,教室,限选人数,选课人数\n1,2,A101,99,30\n1,2,B101,99,10\n一,10,B102,99,20\n周二,1,A101,99,5",
    ],
)
def test_every_layout_gives_the_same_week(content):
    assert counts(read(content)) == [("Mon 2", 30, 10), ("Mon 10", 0, 20), ("Tue 1", 5, 0)]


def test_free_slot_names_keep_their_order_and_weight():
    reading = read("slot,building,people,weight\nMorning,A楼,5,4\nLunch,B楼,6,")
    assert reading.value.slots == (Slot("Morning", "", "Morning", 4), Slot("Lunch", "", "Lunch"))


def test_a_section_counts_once_a_slot_and_continues():
    reading = read("time,room,enrolment\n一1-2(1-5周) 一1-3(6-10周),A101,30\n一2-3单,A102,5")
    assert counts(reading) == [("Mon 1", 30, 0), ("Mon 2", 35, 0), ("Mon 3", 35, 0)]
    assert counts(reading, "continuing") == [("Mon 1", 0, 0), ("Mon 2", 30, 0), ("Mon 3", 35, 0)]
    assert "alternate weeks" in str(reading.value.notes[0])


@pytest.mark.parametrize(
    "content",
    [
        "time,room,enrolled\nM 9-10:50am,A101,30\nM 10:00-10:50,B101,5",
        "time,room,enrolled\nM 9-11,A101,30\nM 10:00-10:50,B101,5",
        "星期,上课时间,下课时间,教室,人数\n一,9:00,10:50,A101,30\n一,10:00,10:50,B101,5",
        "Days,Begin Time,End Time,Bldg,Room,Enrl\nM,900,1050,A,101,30\nM,1000,1050,B,101,5",
        "Mon,Tue,Wed,Thu,Fri,start,end,room,enrolled\nY,,,,N,9:00,10:50,A101,30\nY,,,,N,10:00,10:50,B101,5",
        workbook(
            A=[
                ["day", "start", "end", "room", "students"],
                ["Monday", dt.time(9), dt.time(10, 50), "A101", 30],
                ["Monday", dt.time(10), dt.time(10, 50), "B101", 5],
            ]
        ),
    ],
    ids=range(6),
)
def test_clock_times(content):
    assert counts(read(content)) == [("Mon 09:00", 30, 0), ("Mon 10:00", 30, 5)]
    assert counts(read(content), "continuing")[1] == ("Mon 10:00", 30, 0)


def test_periods_that_excel_made_dates_are_listed_and_not_guessed():
    reading = read("day,period,room,enrolled\nMon,1,A101,5\nMon,3月4日,A101,6\nMon,4-Mar,A101,7")
    assert reading.value.untimed["row"].tolist() == [3, 4]


def test_a_slot_column_can_hold_runs_of_periods():
    assert counts(read("时段,教室,人数\n一1-2,A101,5")) == [("Mon 1", 5, 0), ("Mon 2", 5, 0)]


def test_many_start_times_are_rounded():
    rows = "".join(
        f"M {h}:{m:02}-{h + 1}:{m:02},A101,1\n" for h in range(8, 18) for m in (0, 5, 35)
    )
    reading = read("time,room,enrolled\n" + rows)
    assert counts(reading)[:3] == [("Mon 08:00", 2, 0), ("Mon 08:30", 3, 0), ("Mon 09:00", 3, 0)]
    assert "nearest 30 minutes" in said(reading)


def test_bell_times_join_clock_times_to_periods():
    content = "time,room,enrolled\n一1,A101,30\n一2,A101,20\n周一8:30-9:10,B101,5"
    assert read(content).value.untimed["row"].tolist() == [4]
    bells = table("period,start,end\n1,08:00,08:45\n2,08:55,09:40")
    assert counts(read(content, periods=bells)) == [("Mon 1", 30, 5), ("Mon 2", 20, 5)]


def test_several_rooms_pair_with_times_or_share_the_class():
    reading = read("time,room,enrolled\nMon 1; Tue 1,A101;B101,30\nWed 1,A101、102、B101,30")
    assert counts(reading) == [("Mon 1", 30, 0), ("Tue 1", 0, 30), ("Wed 1", 20, 10)]


def test_other_campuses_stay_off_the_map():
    reading = read("campus,time,room,enrolled\nEast,一1,A101,5\nEast,一1,B101,5\nWest,一1,A101,90")
    assert counts(reading) == [("Mon 1", 5, 5)]
    assert "campus 'East'" in said(reading)
    assert "West · A" in reading.value.places["place"].tolist()


def test_no_enrolment_goes_missing():
    reading = read("time,room,enrolled\n一1,A101,50\nTBA,A101,20\n一1,,10\n一1,Z101,20\n一1,A101,")
    assert reading.value.placed_share(["a", "b"]) == 0.5
    assert reading.value.untimed[["row", "enrolment"]].to_numpy().tolist() == [[3, 20], [6, 0]]
    assert "'Z' (20) and '(no room)' (10)" in said(reading)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time,room,capacity\n一1,A101,5", "no column for 'Enrolment"),
        ("course,room,enrolled\nArt,A101,5", "no column for 'Days and times'"),
        ("time,enrolled\n一1,5", "no column for 'Room'"),
        ("A楼,B楼\n1,2", "no column that names its rows"),
        ("building,Mon 1\nA楼,5\nB楼,lots", "row 3, column 'Mon 1'"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_real_term(shared):
    buildings = read_osm(load_source(shared / "campuses/shanghai.osm")).value.buildings
    term = table_at(shared / "campuses/shanghai-timetable.csv")
    timetable = read_timetable(term, buildings).value
    monday_3 = [slot.name for slot in timetable.slots].index("Mon 3")
    assert timetable.count(buildings["id"][buildings["name"] == "B楼"])[monday_3].tolist() == [536]
    accounted = timetable.places["enrolment"].sum() + timetable.untimed["enrolment"].sum()
    assert accounted == pytest.approx(term.cells["number"].astype(int).sum())
