"""What is loaded again stays where it was."""

import warnings
from dataclasses import replace
from itertools import product

import pandas as pd
import pytest
import shapely
from pyproj import Geod

from fence_core import (
    FenceWarning,
    Plan,
    Settings,
    Study,
    export_project,
    read_project,
    save_project,
)
from fence_core.campus.layers import locations

BUILDINGS = pd.DataFrame(
    {"name": ["宿舍", "教学楼"], "people": 300, "lon": [116.35, 116.356], "lat": 39.96}
)
SITES = pd.DataFrame({"lon": [116.3503, 116.353, 116.3557], "lat": 39.9601})


def places(project):
    sites = project.campus.candidates
    return dict(zip(sites["id"], locations(sites).round(4).tolist(), strict=True))


def test_sites_with_no_ids_get_the_same_ones_in_any_order():
    first = read_project(buildings=BUILDINGS, candidates=SITES)
    assert places(read_project(buildings=BUILDINGS, candidates=SITES[::-1])) == places(first)


def test_sites_numbered_by_an_earlier_version_keep_their_ids(tmp_path):
    numbered = read_project(buildings=BUILDINGS, candidates=SITES.assign(id=["s1", "s2", "s3"]))
    save_project(replace(numbered, settings=Settings(pinned=("s1",))), tmp_path / "old.gpkg")
    edited = pd.DataFrame({"lon": [116.359, 116.3557, 116.350305], "lat": 39.9601})
    found = places(read_project(tmp_path / "old.gpkg", candidates=edited))
    assert (found.pop("s1"), found.pop("s3")) == ([116.3503, 39.9601], [116.3557, 39.9601])
    assert len(found) == 1 and "s2" not in found


def test_an_id_that_has_moved_is_warned_of(tmp_path):
    save_project(
        read_project(buildings=BUILDINGS, candidates=SITES.assign(id=[1, 2, 3])),
        tmp_path / "p.gpkg",
    )
    with pytest.warns(FenceWarning, match=r"2 sites keep their ids \('1' and '3'\) .* 461 m"):
        read_project(tmp_path / "p.gpkg", candidates=SITES[::-1].assign(id=[1, 2, 3]))


@pytest.fixture(scope="module")
def planned():
    project = read_project(buildings=BUILDINGS, candidates=SITES)
    study = Study.of(project.campus)
    plan = Plan(study, Settings(), study.layout([study.site_ids[0], study.site_ids[2]]))
    return project.with_plan(plan), plan


@pytest.mark.parametrize("allowance", [0, 5])
@pytest.mark.parametrize(
    ("kind", "crs"),
    [
        *product(("geojson", "gpkg", "kml"), ("wgs84", "gcj02", "bd09")),
        *product(("gbfs", "csv", "xlsx"), ["wgs84"]),
    ],
)
def test_every_export_loads_back_where_it_was(planned, tmp_path, kind, crs, allowance):
    project, plan = planned
    path = tmp_path / f"out.{'zip' if kind == 'gbfs' else kind}"
    options = {"gps_allowance": allowance} if kind not in ("csv", "xlsx") else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FenceWarning)
        written = export_project(project, path, format=kind, crs=crs, **options)
        parking = read_project(buildings=BUILDINGS, parking=written[0]).campus.parking
    if kind in ("csv", "xlsx"):
        drawn = plan.fences[["lon", "lat"]].to_numpy()
    else:
        drawn = shapely.get_coordinates(shapely.centroid([each.polygon for each in plan.outlines]))
    assert parking["capacity"].tolist() == plan.fences["bikes"].tolist()
    assert Geod(ellps="WGS84").inv(*drawn.T, *locations(parking).T)[2].max() < 0.5


def test_separate_campuses_are_named_and_draw_no_rides_across():
    def riders(buildings):
        project = read_project(buildings=buildings)
        study = Study.of(project.campus)
        return Plan(study, Settings(), study.layout([])).figures.riders_wanting

    copy = BUILDINGS.assign(name=["南宿舍", "南教学楼"], lon=BUILDINGS["lon"] + 0.352)
    with pytest.warns(FenceWarning, match=r"2 buildings \(.*教学楼\) lie 30 km .* separate campus"):
        both = riders(pd.concat([BUILDINGS, copy]))
    assert both == pytest.approx(2 * riders(BUILDINGS), rel=0.05)
