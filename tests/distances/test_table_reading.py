import pandas as pd
import pytest

from fence_core.campus.readers.layers import read_buildings, read_candidates
from fence_core.distances.table.reading import read_distance_table
from fence_core.errors import InputError
from tests.files.tables import said, table, table_at

EXPECTED = {("007", "s1", 20.5), ("007", "s2", 1300), ("NA", "s2", 40)}


def read(content, sites=("s1", "s2"), **options):
    return read_distance_table(table(content), ["007", "NA"], sites, **options)


def triples(reading):
    return set(reading.value.itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "content",
    [
        "building,site,distance\n007,s1,20.5\n007,s2,1300\nNA,s2,40",
        "起点;终点;步行距离（米）\n007;s1;20,5\n007;s2;1.300\nNA;s2;40\nNA;s1;不可达",
        "from,to,distance (km)\ns1,007,0.0205\ns2,007,1.3\ns2,NA,0.04",
        "from,to,distance\n007,s1,20.5\n007,s2,1300\ns2,NA,40",
        "building,site,distance\n7,S1,20.5\n7,S2,1300\nna,S2,40",
        ",s1,s2\n007,20.5,1300\nNA,,40",
        "site,007,NA,Remarks\ns1,20.5,inf,checked\ns2,1300,40,new",
    ],
)
def test_long_and_square_tables(content):
    assert triples(read(content)) == EXPECTED


def test_sites_can_come_from_the_table():
    assert triples(read("id,s1,s2\n007,20.5,1300\nNA,-,40", sites=None)) == EXPECTED


def test_names_can_stand_for_ids():
    reading = read("from,to,distance\nOak Hall,s1,5", names={"Oak Hall": "NA"})
    assert triples(reading) == {("NA", "s1", 5)}


def test_links_within_a_layer_are_kept_for_the_repair():
    rows = {("007", "NA", 5), ("s1", "s2", 6), ("NA", "s1", 7)}
    content = "from,to,distance\n" + "\n".join(",".join(map(str, row)) for row in sorted(rows))
    assert triples(read(content)) == rows


def test_unknown_ids_repeats_and_gaps_are_told():
    reading = read("building,site,distance\n007,s1,9\n007,s1,8\nb9,s1,3")
    assert triples(reading) == {("007", "s1", 8)}
    for remark in ("row 4: Left out", "rows 2 and 3: The same pair", "no distance from 'NA'"):
        assert remark in said(reading)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("building,site,distance\nx,y,5", "match no building"),
        ("building,site,distance\n007,s1,-5", "row 2, column 'distance'"),
        ("building,site,distance\n007,,5\n007,s1,5", "The id is missing"),
        ("building,site,minutes\n007,s1,5", "no column for 'Walk in metres'"),
        ("id,s1,s2\n007,1,2\nNA,3,far", "row 3, column 's2'"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_real_case_loads_unchanged(shared):
    folder = shared / "solver-cases/campus/bupt"
    buildings = read_buildings(table_at(folder / "buildings.csv"), needs_location=False).value
    sites = read_candidates(table_at(folder / "candidates.csv"), needs_location=False).value
    reading = read_distance_table(table_at(folder / "distances.csv"), buildings["id"], sites["id"])
    assert reading.value.equals(pd.read_csv(folder / "distances.csv"))


@pytest.mark.parametrize(
    "content",
    [
        "OBJECTID,Name,OriginID,DestinationID,DestinationRank,Total_WalkTime,Total_Kilometers\n"
        "1,007 - s1,1,1,1,0.3,0.0205\n2,007 - s2,1,2,2,16,1.3\n3,NA - s2,2,2,1,0.5,0.04",
        "IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK\ns1,007,20.5,1\ns2,007,1300,2\ns2,NA,40,1",
        "Ziel;Weg;Start\ns1;20,5;007\ns2;1300;007\ns2;40;NA",
        "origin_id,destination_id,entry_cost,network_length,building,stop\n"
        "1,1,3,20.5,007,s1\n1,2,4,1300,007,s2\n2,2,5,40,NA,s2",
    ],
    ids=range(4),
)
def test_the_ends_are_the_columns_that_hold_the_ids(content):
    assert triples(read(content)) == EXPECTED
