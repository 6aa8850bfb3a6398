import inspect
import io
import json
import re
import zipfile
from pathlib import Path

import geopandas as gpd
import lxml.html
import pandas as pd
import pytest

import fence_core
from fence_core import (
    FenceWarning,
    InputError,
    Plan,
    Settings,
    Study,
    export_project,
    load_project,
    read_project,
    save_project,
)
from fence_core.files.coordinates import from_wgs84
from fence_core.files.templates import TEMPLATES
from tests.online.mocks import town

pytestmark = pytest.mark.filterwarnings("ignore::fence_core.errors.FenceWarning")
API = Path(__file__).resolve().parents[2] / "docs" / "api.md"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in TEMPLATES.items():
        Path(f"{name}.csv").write_bytes(content)


def frame(name):
    return pd.read_csv(io.BytesIO(TEMPLATES[name]))


def planned(buildings="buildings.csv"):
    project = read_project(buildings=buildings, candidates="candidates.csv")
    study = Study.of(project.campus)
    return project, Plan(study, Settings(t0=0), study.layout(["S1", "S2"]))


def test_the_manuals_example_goes_from_files_to_a_report(capfd):
    Path("campus.osm").write_text(json.dumps(town()))
    Path("sections.csv").write_text("time,room,enrolment\nMon 9:00-9:50,A101,300")
    exec(re.findall(r"```python\n(.*?)```", API.read_text("utf-8"), re.DOTALL)[0], {})
    saved = load_project("campus.gpkg")
    assert saved.settings.k == 0.02
    assert saved.plan.figures.riders_served > 0
    assert f"Install {saved.plan.figures.fences} fence" in Path("report.html").read_text("utf-8")
    assert capfd.readouterr() == ("", "")


def test_frames_read_as_their_files_do():
    kinds = ["buildings", "candidates", "paths", "parking", "head_counts", "distances", "periods"]
    names = {kind: kind for kind in [*kinds, "survey"]} | {"timetable": "timetable_sections"}
    files = read_project(**{kind: f"{name}.csv" for kind, name in names.items()})
    frames = read_project(**{kind: frame(name).convert_dtypes() for kind, name in names.items()})
    assert frames.campus.buildings["people"].tolist() == [820, 600, 350]
    assert frames.campus.fingerprint == files.campus.fingerprint
    assert frames.timetable.slots == files.timetable.slots
    assert frames.settings == files.settings != Settings()


def test_a_geodataframe_keeps_its_coordinate_system_and_its_index():
    rows = frame("buildings").set_index("id")
    points = gpd.points_from_xy(rows.pop("lon"), rows.pop("lat"), crs=4326)
    layer = gpd.GeoDataFrame(rows, geometry=points).to_crs(32651)
    buildings = read_project(buildings=layer).campus.buildings
    assert buildings["id"].tolist() == ["B1", "B2", "B3"]
    assert buildings.geometry.x.tolist() == pytest.approx([120.1, 120.103, 120.1002], abs=1e-7)


def test_a_shifted_layer_is_warned_of_at_the_callers_line_and_left_alone():
    sites = pd.concat([frame("buildings")[["lon", "lat"]]] * 2, ignore_index=True)
    sites["lon"], sites["lat"] = from_wgs84(sites["lon"].values, sites["lat"].values, "gcj02")
    with pytest.warns(FenceWarning, match='candidates: .* Add crs="gcj02"') as caught:
        project = read_project(buildings="buildings.csv", candidates=sites)
    assert caught[-1].filename == __file__
    assert project.campus.candidates.geometry.x[0] == pytest.approx(sites["lon"][0], abs=1e-7)


def test_far_buildings_join_the_project_at_hand():
    with pytest.warns(FenceWarning, match="buildings.csv: This layer lies far"):
        project = read_project(demo=True, buildings="buildings.csv")
    assert len(project.campus.buildings) == 3
    assert len(project.campus.paths) > 0
    assert project.timetable is not None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "demo=, osm=, buildings= or rides="),
        ({"buildings": [1]}, "buildings= takes a path or a data frame"),
        ({"osm": pd.DataFrame()}, "osm= takes the path"),
        ({"buildings": pd.DataFrame()}, "empty data frame"),
        ({"buildings": frame("buildings").assign(people=[1, -5, 2])}, "buildings, row 2"),
    ],
)
def test_refusals_speak_of_keywords(options, message):
    with pytest.raises(InputError, match=message):
        read_project(**options)


def test_the_format_follows_the_suffix_unless_given():
    project, plan = planned()
    with pytest.raises(InputError, match="with_plan"):
        export_project(project, "fences.csv")
    project = project.with_plan(plan)
    assert export_project(project, "fences.KML") == [Path("fences.KML")]
    assert b"<kml" in Path("fences.KML").read_bytes()
    export_project(project, "fences.txt", format="geojson")
    assert json.loads(Path("fences.txt").read_bytes())["type"] == "FeatureCollection"
    export_project(project, "feed.zip")
    assert "station_information.json" in zipfile.ZipFile("feed.zip").namelist()
    with pytest.raises(InputError, match="format="):
        export_project(project, "fences.txt")


def test_a_plan_that_breaks_a_rule_is_exported_with_a_warning():
    project, plan = planned()
    short = Plan(plan.study, Settings(t0=1), plan.layout)
    with pytest.warns(FenceWarning, match="target"):
        export_project(project.with_plan(short), "fences.csv")


def test_saving_spares_a_file_that_is_not_a_project():
    with pytest.raises(InputError, match="would be lost"):
        save_project(planned()[0], "buildings.csv")
    assert Path("buildings.csv").read_bytes() == TEMPLATES["buildings"]


def test_a_plan_shows_briefly_and_offline_with_names_as_text():
    name = "<b>{{7*7}}</b>"
    project, plan = planned(frame("buildings").assign(name=[name, "B", "C"]))
    assert "fences=2" in repr(plan)
    assert max(len(repr(each)) for each in (plan, plan.study, project.with_plan(plan))) < 120
    page = lxml.html.fromstring(plan._repr_html_())
    assert name in page.text_content()
    assert "Service level" in page.text_content()
    assert page.xpath("//b | //script") == []
    assert [link[:14] for _, _, link, _ in page.iterlinks()] == ["data:image/png"]


def test_a_plan_with_no_locations_shows_its_figures():
    project = read_project(
        buildings=pd.DataFrame({"id": ["B1", "B2", "B3"], "demand": 5}), distances="distances.csv"
    )
    study = Study.of(project.campus)
    shown = Plan(study, Settings(), study.layout(["S1"]))._repr_html_()
    assert "Service level" in shown
    assert "<img" not in shown


@pytest.mark.parametrize("name", fence_core.__all__)
def test_public_names_are_documented(name):
    value = getattr(fence_core, name)
    assert f"`{name}" in API.read_text("utf-8")
    assert value.__doc__
    if not (inspect.isclass(value) and issubclass(value, Exception)):
        parameters = [each for each in inspect.signature(value).parameters if each[0] != "_"]
        assert [each for each in parameters if not re.search(rf"\b{each}\b", value.__doc__)] == []
