import io
import json
import re
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pyogrio
import pytest
import shapely
from shapely.geometry import shape

from fence_core.campus.layers import make_layer
from fence_core.errors import InputError
from fence_core.export.formats import export, file_name
from fence_core.export.layers import zones_geojson
from fence_core.files.coordinates import shapes_to_wgs84
from fence_core.text import language
from tests.campus.in_metres import drawn
from tests.export.street import CREDIT, NAMES, PROJECTION, SIZES, places, planned, presented, street


def assert_the_streets_fences(polygons):
    assert len(polygons) == len(SIZES)
    for number, (polygon, bikes) in enumerate(zip(polygons, SIZES, strict=True)):
        ground = in_metres(polygon)
        assert polygon.exterior.is_ccw
        assert 1.499 * bikes < ground.area < 2.25 * bikes  # with the aisles between rows
        assert ground.distance(shapely.Point(300 * number, 20)) < 20


def feeds(shown):
    with zipfile.ZipFile(io.BytesIO(export(shown, "gbfs"))) as archive:
        return {name: json.loads(archive.read(name)) for name in archive.namelist()}


@pytest.mark.parametrize("crs", ["wgs84", "gcj02", "bd09"])
@pytest.mark.parametrize("kind", ["geojson", "kml"])
def test_gdal_reads_the_polygons(shown, tmp_path, kind, crs):
    path = tmp_path / file_name(shown, kind, crs=crs)
    path.write_bytes(export(shown, kind, crs=crs))
    layer = pyogrio.read_dataframe(path).rename(columns=str.lower)
    assert layer["name"].tolist() == ["Fence 1", "Fence 2", "Fence 3"]
    assert_the_streets_fences(shapes_to_wgs84(layer.geometry.to_numpy(), crs))
    text = path.read_text(encoding="utf-8")
    assert CREDIT in text
    assert ("GCJ-02" in text) == ("gcj02" in path.name) == (crs == "gcj02")


@pytest.mark.parametrize(("crs", "table"), [("wgs84", "fences"), ("gcj02", "fences_gcj02")])
def test_sqlite_reads_the_geopackage(shown, tmp_path, crs, table):
    (tmp_path / "fences.gpkg").write_bytes(export(shown, "gpkg", crs=crs))
    with closing(sqlite3.connect(tmp_path / "fences.gpkg")) as database:
        rows = database.execute(f"SELECT fence, bikes, serves, geom FROM {table}").fetchall()
        description, system = database.execute(
            "SELECT c.description, srs_name FROM gpkg_contents c "
            "JOIN gpkg_spatial_ref_sys USING (srs_id)"
        ).fetchone()
    assert [row[:3] for row in rows] == list(zip([1, 2, 3], SIZES, NAMES, strict=False))
    # Eight bytes of header and an envelope of four doubles come before the WKB.
    assert_the_streets_fences(shapes_to_wgs84([shapely.from_wkb(row[3][40:]) for row in rows], crs))
    assert CREDIT in description
    assert system.startswith("WGS 84" if crs == "wgs84" else "GCJ-02")


def test_names_are_text_in_geojson_and_kml(shown):
    features = json.loads(export(shown, "geojson"))["features"]
    assert [feature["properties"]["serves"] for feature in features] == NAMES[:3]
    root = ElementTree.fromstring(export(shown, "kml"))
    assert [each.text for each in root.iterfind(".//{*}Data[@name='serves']/")] == NAMES[:3]
    balloon = root.findall(".//{*}Placemark/{*}description")[2].text
    assert "&lt;i&gt;Lab" in balloon


def test_gbfs_meets_the_official_schemas(shown, shared):
    made = feeds(shown)
    assert set(made) == {"station_information.json", "geofencing_zones.json"}
    for name, feed in made.items():
        jsonschema.validate(feed, json.loads((shared / "gbfs" / "v3.0" / name).read_bytes()))


def test_gbfs_stations_are_the_fences(shown):
    feed = feeds(shown)["station_information.json"]
    stations = feed["data"]["stations"]
    areas = [shape(station["station_area"]).geoms[0] for station in stations]
    assert_the_streets_fences(areas)
    assert [station["capacity"] for station in stations] == SIZES
    for station, area in zip(stations, areas, strict=True):
        assert station["is_virtual_station"]
        assert area.contains(shapely.Point(station["lon"], station["lat"]))
    assert datetime.fromisoformat(feed["last_updated"]).tzinfo is not None
    assert CREDIT in feed["data"]["_about"]


def test_a_ride_may_end_only_in_a_fence(shown):
    data = feeds(shown)["geofencing_zones.json"]["data"]
    zones = data["geofencing_zones"]["features"]
    areas = [shape(zone["geometry"]).geoms[0] for zone in zones]

    def rule_at(point):
        """The first zone that holds the point wins, and the global rules come last."""
        found = (
            z["properties"]["rules"] for z, a in zip(zones, areas, strict=True) if a.covers(point)
        )
        return next(found, data["global_rules"])[0]

    assert_the_streets_fences(areas)
    assert all(rule_at(area.centroid)["ride_end_allowed"] for area in areas)
    outside = rule_at(shapely.Point(PROJECTION(150, 20, inverse=True)))
    assert (outside["ride_end_allowed"], outside["ride_through_allowed"]) == (False, True)


@pytest.mark.parametrize("kind", ["geojson", "gpkg", "kml", "gbfs"])
def test_map_formats_need_locations(unlocated, kind):
    with pytest.raises(InputError, match="no locations"):
        export(unlocated, kind)


def test_nothing_is_shifted_where_that_would_mislead(shown):
    with pytest.raises(InputError, match="always in WGS 84"):
        export(shown, "gbfs", crs="gcj02")
    in_germany = presented(planned(drawn([(0, 0), (500, 0)], [(0, 20)]), layout=[1]))
    with pytest.raises(InputError, match="mainland China"):
        export(in_germany, "geojson", crs="gcj02")
    assert b"OpenStreetMap" not in export(in_germany, "geojson")


def in_metres(polygon):
    return shapely.transform(polygon, lambda xy: np.column_stack(PROJECTION(*xy.T)))


def test_zones_reach_the_gps_allowance_beyond_outlines_that_stay_as_painted(shown, tmp_path):
    allowed = replace(shown, gps_allowance=12.0)
    outlines = [
        shape(each["geometry"]) for each in json.loads(export(shown, "geojson"))["features"]
    ]
    layers = {"gbfs": feeds(allowed)["geofencing_zones.json"]["data"]["geofencing_zones"]}
    layers["geojson"] = json.loads(zones_geojson(allowed))
    zones = [[shape(each["geometry"]) for each in layer["features"]] for layer in layers.values()]
    for kind in ("gpkg", "kml"):
        path = tmp_path / f"fences.{kind}"
        path.write_bytes(export(allowed, kind))
        painted = pyogrio.read_dataframe(path, layer="fences").geometry
        assert shapely.equals_exact(painted.to_numpy(), outlines, 1e-8).all()
        zones.append(pyogrio.read_dataframe(path, layer="gps_zones").geometry)
    for found in zones:
        for outline, zone in zip(outlines, found, strict=True):
            margin = in_metres(zone).boundary.distance(in_metres(outline))
            assert zone.contains(outline) and 11.7 < margin < 12.01
    features = json.loads(export(allowed, "geojson"))["features"]
    assert [shape(each["geometry"]) for each in features] == outlines
    assert features[0]["properties"]["area_m2"] == pytest.approx(
        in_metres(outlines[0]).area, abs=0.2
    )


def test_gbfs_ids_are_printable_ascii_and_stay_with_their_sites():
    ids = ["东门 1", "西门 1", "s-2/b", "East Gate"]
    campus = street(candidates=make_layer("candidates", places(20), id=ids))

    def station_ids(layout):
        feed = feeds(presented(planned(campus, layout=layout)))["station_information.json"]
        return {each["_site"]: each["station_id"] for each in feed["data"]["stations"]}

    every = station_ids([1, 1, 1, 1])
    assert all(re.fullmatch(r"[\x21-\x7e]+", each) for each in every.values())
    assert len(set(every.values())) == 4
    assert every["s-2/b"] == "s-2/b"
    assert every["东门 1"] == "1-7f3fedde9d49"  # operators hold these, so they never change
    assert station_ids([0, 1, 0, 0]) == {"西门 1": every["西门 1"]}


def test_gbfs_follows_the_language_and_keys_do_not(shown, own_catalogues):
    (own_catalogues / "de.po").write_text('msgid "Fence {number}"\nmsgstr "Zone {number}"\n')
    keys = list(json.loads(export(shown, "geojson"))["features"][0]["properties"])
    with language.using_language("de"):
        station = feeds(shown)["station_information.json"]["data"]["stations"][0]
        assert list(json.loads(export(shown, "geojson"))["features"][0]["properties"]) == keys
    assert station["name"] == [{"text": "Zone 1", "language": "de"}]


def test_a_fence_that_does_not_fit_says_so_in_the_feed():
    lake = places(20)[1].buffer(0.001)
    shown = presented(planned(street(land=make_layer("land", [lake], kind="water"))))
    stations, zones = (feed["data"] for feed in feeds(shown).values())
    rows = [each["properties"] for each in zones["geofencing_zones"]["features"]]
    for found in (stations["stations"], rows):
        assert not found[1]["_fits"]
        assert ["_warning" in each for each in found] == [not each["_fits"] for each in found]
    assert "cannot be built" in stations["_about"]
