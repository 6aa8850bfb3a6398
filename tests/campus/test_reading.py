import numpy as np
import pytest
from pyproj import Geod

from fence_core.campus.layers import Campus, locations
from fence_core.campus.readers.layers import (
    read_buildings,
    read_candidates,
    read_parking,
    read_paths,
)
from fence_core.errors import InputError
from tests.files.tables import said, table, table_at


@pytest.mark.parametrize(
    ("content", "crs"),
    [
        ("name,lon,lat\nA,117,36.5", None),
        ("Name;Latitude;Longitude\nA;36,5;117,0", "wgs84"),
        ('名称,经纬度\nA,"117.0,36.5"', None),
        ('name,coordinates\nA,"(36.5, 117.0)"', None),
        ("name,GPS\nA,36°30'00\"N 117°00'00\"E", None),
        ("name,WKT\nA,POINT Z (117 36.5 3)", None),
        ("name,x,y\nA,500000,4039409.9", "EPSG:32650"),
        ("name,X,Y\nA,4039409.9,500000", "32650"),
        ("name,lon,lat\nA,117,36.5", "EPSG:32650"),
    ],
)
def test_one_place_written_many_ways(content, crs):
    place = locations(read_buildings(table(content), crs=crs).value)[0]
    assert place == pytest.approx([117, 36.5], abs=2e-5)


@pytest.mark.parametrize(
    ("content", "crs", "cause"),
    [
        ("name,lon,lat\nA,39.9,116.3", None, "look swapped"),
        ("name,lon,lat\nA,42.05,-87.67", None, "look swapped"),
        ("name,lon,lat\nA,116,40\nB,40,116\nC,116,40", None, "row 3: .* swapped"),
        ("name,x,y\nA,500000,4039409", None, "give their coordinate system"),
        ("name,x,y\nA,39500000,4039409", "EPSG:32650", "do not fit"),
        ("name,lon,lat\nA,116,40", "mars", "not a known coordinate system"),
        ("name,lon,lat\nA,116,north", None, "row 2, column 'lat'"),
        ("name,lon,lat\nA,116,\nB,116,40", None, "half a location"),
        ("id,lon,lat\n7,116,40\n8,116,40\n7,116,40", None, "rows 2 and 4: The id '7'"),
        ("name,people\nA,5", None, "gives no locations"),
    ],
)
def test_ambiguous_files_are_refused_with_the_cause(content, crs, cause):
    with pytest.raises(InputError, match=cause):
        read_buildings(table(content), crs=crs)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("name,lon,lat\nA,8,47\nB,,\nC,0,0", "rows 3 and 4: Left out"),
        ("name,lon,lat\nA,8,47\nB,8,47\nC,47,8", "row 4: More than a degree"),
        ("name,lon,lat\nA,8,47\nA,8,47", "row 3: The same as an earlier row"),
        ('name,location\nA,"8.5,47.3"', "does not say which comes first"),
        ("name,kind,lon,lat\nA,shed,8,47", "'shed'"),
    ],
)
def test_doubts_are_warned_of(content, warning):
    assert warning in " ".join(read_buildings(table(content)).warnings)


def test_data_outside_china_is_not_shifted():
    read = read_buildings(table("name,lon,lat\nA,126.95,37.46"), crs="gcj02")
    assert locations(read.value).tolist() == [[126.95, 37.46]]
    assert "outside mainland China" in said(read)


def test_a_header_can_state_the_system():
    read = read_buildings(table("名称,高德经度,高德纬度\nA,116.4102445,39.9164043"))
    assert locations(read.value)[0] == pytest.approx([116.404, 39.915], abs=1e-6)


def test_missing_head_counts_are_estimated_unless_demand_is_given():
    outline = '"POLYGON ((0 0, 35 0, 35 20, 0 20, 0 0))"'.replace("0 ", "500000 ").replace(
        "35 ", "500035 "
    )
    content = f"name,people,demand,floors,wkt\nDorm,,,6,{outline}\nB,9,,,{outline}\nC,,4,,{outline}"
    buildings = read_buildings(table(content), crs="EPSG:32650").value
    assert buildings["people"].tolist() == [300, 9, 0]  # 700 m² on 6 floors, at 14 m² each
    assert buildings["estimated"].tolist() == [True, False, False]
    assert Campus(buildings=buildings).buildings["id"].tolist() == ["b1", "b2", "b3"]


def test_tables_without_locations():
    buildings = read_buildings(table("id,demand\n007,0.30000000000000004"), needs_location=False)
    assert buildings.value[["id", "demand"]].to_numpy().tolist() == [["007", 0.1 + 0.2]]
    sites = read_candidates(table("name,cost\nGate,80"), needs_location=False).value
    assert (sites["id"][0], sites["fixed_cost"][0], sites.geometry[0]) == ("Gate", 80, None)


def test_columns_can_be_corrected():
    read = table("name,a,b,people,n\nA,8,47,1,2")
    buildings = read_buildings(read, columns={"lon": "a", "lat": "b", "people": "n"}).value
    assert (buildings["people"][0], *locations(buildings)[0]) == (2, 8, 47)


def test_candidates_and_parking():
    content = "编号,经度,纬度,成本（万元）,容量,规则\n1,116,40,0.5,30辆,必选\n2,116,40,,不限,\n"
    sites = read_candidates(table(content)).value
    np.testing.assert_equal(
        sites[["fixed_cost", "max_bikes"]].to_numpy(), [[5000, 30], [np.nan] * 2]
    )
    assert sites["rule"].tolist() == ["must", "may"]
    assert read_parking(table(content)).value["capacity"][0] == 30
    with pytest.raises(InputError, match="row 2, column '规则': 'perhaps'"):
        read_candidates(table(content.replace("必选", "perhaps")))


@pytest.mark.parametrize(
    "content",
    [
        'wkt\n"MULTILINESTRING ((8 47, 8.1 47), (8.1 47, 8.1 47.1))"',
        "from_lon,from_lat,to_lon,to_lat\n8,47,8.1,47\n8.1,47,8.1,47.1",
        "path_id,lon,lat\na,8,47\na,8.1,47\nb,8.1,47\nb,8.1,47.1",
    ],
)
def test_paths(content):
    paths = read_paths(table(content)).value
    assert paths.geometry.to_wkt().tolist() == [
        "LINESTRING (8 47, 8.1 47)",
        "LINESTRING (8.1 47, 8.1 47.1)",
    ]
    assert paths["id"].is_unique


def test_points_are_not_paths():
    with pytest.raises(InputError, match="holds no lines"):
        read_paths(table("name,lon,lat\nA,8,47\nB,8,47.1"))


@pytest.mark.parametrize(
    "name", ["gbk-gcj02.csv", "gbk-no-cpg.zip", "semicolon.csv", "title-total.xlsx"]
)
def test_the_five_real_lists_agree(shared, name):
    clean = read_buildings(table_at(shared / "inputs/buildings-clean.csv")).value
    crs = "gcj02" if "gcj02" in name else None
    other = read_buildings(table_at(shared / f"inputs/buildings-{name}"), crs=crs).value
    assert len(other) == 18
    assert other[["name", "kind", "people"]].equals(clean[["name", "kind", "people"]])
    assert Geod(ellps="WGS84").inv(*locations(clean).T, *locations(other).T)[2].max() < 2


def test_odd_names_stay_as_typed():
    names = ["<b>A</b> & B", "{{ 7*7 }}", "=1+1", "*Main* $5", "#1 Hall"]
    content = "name,lon,lat\n" + "".join(f"{name},8,47\n" for name in names)
    assert read_buildings(table(content)).value["name"].tolist() == names
