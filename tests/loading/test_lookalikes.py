"""Columns that look like something that they are not, or hide what they are."""

import gzip

import pytest

from fence_core import InputError, read_project
from fence_core.campus.layers import make_layer
from fence_core.campus.readers.buildings import read_buildings
from fence_core.campus.readers.sites import read_parking
from fence_core.demand.survey import read_survey
from fence_core.timetable.readers.layouts import read_timetable
from tests.files.tables import table, zipped
from tests.loading.test_field_files import FIELD, heard

MAP = make_layer("buildings", [None] * 2, id=["MON", "PEL"], name=["Monroe", "Pell"])


def people(content):
    return read_timetable(table(content), MAP).value.count(["MON", "PEL"]).tolist()


def racks(header, *cells):
    rows = (f"116.35{n}1,39.9601,{cell}" for n, cell in enumerate(cells))
    return read_parking(table("\n".join([f"lon,lat,{header}", *rows])))


def test_a_room_is_no_day_and_period():
    content = "days,start,end,room,enrolled\nT,9:00,9:50,MON 12,40\nT,9:00,9:50,PEL 210,25"
    assert people(content) == [[40, 25]]


def test_a_history_of_enrolments_counts_each_class_once():
    rows = (f"BIO 1,Tue 9:00-9:50,PEL 210,{n},2026-0{m}-01" for n, m in ((31, 7), (40, 9), (44, 8)))
    assert people("\n".join(["course,time,room,enrolled,snapshot_date", *rows])) == [[0, 40]]


def test_headers_that_a_shapefile_cut_short():
    content = (
        "PRIMARY_US,OFFICIAL_N,lon,lat\nAcademic,Orrin,-80.001,41.001\nHousing,Vale,-80.002,41.001"
    )
    buildings = read_buildings(table(content)).value
    assert buildings["name"].tolist() == ["Orrin", "Vale"]
    assert buildings["kind"].tolist() == ["teaching", "dormitory"]


def test_a_status_is_found_though_some_of_its_words_are_unknown():
    read = racks("情况", "正常使用", "在用", "已拆除", "暂停使用", "待核实", "维修")
    assert len(read.value) == 4
    assert "'待核实' and '维修'" in read.warnings[1]


def test_a_remark_that_a_rack_is_gone_is_passed_on():
    read = racks("notes", "by the gym", "removed in May")
    assert len(read.value) == 2 and "'removed in May'" in read.warnings[0]


def test_a_capacity_that_may_have_been_missed_is_named():
    (warning,) = racks("fid,ward,qty", "1,3,4", "2,3,10", "3,2,6").warnings
    assert "If it is in 'qty'," in warning


def test_a_zipped_map(tmp_path):
    inside = {"a/map.osm": gzip.decompress((FIELD / "m1_map.osm.gz").read_bytes()), "a.txt": "Hi"}
    (tmp_path / "map.zip").write_bytes(zipped(inside))
    with heard():
        assert len(read_project(osm=tmp_path / "map.zip").campus.buildings) == 5


@pytest.mark.parametrize(
    "question",
    [
        "How many minutes would you wait for a bike before you walk instead?",
        "How many minutes does your bike ride from home take?",
        "How safe do the sidewalks feel?",
    ],
)
@pytest.mark.parametrize("before", ["", "{},"])
def test_other_questions_are_no_walking_time(question, before):
    rows = (before.format(id) + cell for id, cell in (("id", question), ("a", "3"), ("b", "5")))
    with pytest.raises(InputError, match="No walking-time column"):
        read_survey(table("\n".join(rows)))
