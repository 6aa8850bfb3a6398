import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.campus.layers import Campus, make_layer
from fence_core.maps import palette
from fence_core.maps.plan_overlay import plan_overlay
from fence_core.maps.scene import base_scene, lines, script_json
from fence_core.plan.planning import find_plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from tests.plan.street import CLIFF, plan_of
from tests.rides.logs import in_metres, rides_at


def test_names_survive_and_cannot_end_a_script_or_start_a_template():
    name = "</script> {{'x'}} a_b & ${1+1}"
    text = script_json({"name": name, "n": np.int64(3)})
    assert json.loads(text) == {"name": name, "n": 3}
    assert not set("<>'_") & set(text)


def test_lines_are_latitude_first_and_skip_missing_shapes():
    shapes = [shapely.LineString([(1, 2), (3, 4)]), None, shapely.LineString([(5, 6), (7, 8)])]
    assert lines(shapes) == [[[2, 1], [4, 3]], [[6, 5], [8, 7]]]
    assert lines([]) == []


def test_buildings_are_shaded_by_the_share_served_and_fences_sized_by_bikes():
    overlay = plan_overlay(plan_of("mid", settings=replace(CLIFF, k=0.05)))
    assert overlay.colours == [palette.SAND, palette.BLUE, palette.ALERT]
    large, small = plan_overlay(plan_of("west", "east")).dots
    assert (large.site, small.site) == ("west", "east")
    assert large.radius > small.radius


@pytest.mark.parametrize(("lon", "lat", "offered"), [(116.35, 39.96, True), (-87.67, 42.05, False)])
def test_amap_tiles_are_offered_only_in_china(lon, lat, offered):
    campus = Campus(buildings=make_layer("buildings", [shapely.Point(lon, lat)], id=["a"]))
    assert any("offsets" in tiles for tiles in base_scene(campus)["tiles"]) == offered


def test_fences_are_drawn_to_scale_with_their_allowance_and_misfits_marked():
    plan = plan_of("west", "east")
    fitting, misfit = plan.outlines
    plan.outlines[:] = replace(fitting, fits=True, on_lawn=True), replace(misfit, fits=False)
    overlay = plan_overlay(plan, to_scale=True, gps_allowance=10)
    _walks, allowance, *_, west, east = overlay.strokes
    assert [(each.key, each.dashed) for each in (west, east)] == [
        ("Fence that takes lawn", False),
        ("Fence that does not fit", True),
    ]
    assert [dot.edge for dot in overlay.dots] == [palette.FENCE_EDGE, palette.ALERT]
    painted = shapely.Polygon(west.parts[0])
    assert shapely.transform(painted, np.fliplr).equals_exact(fitting.polygon, 1e-7)
    northmost = max(lat for zone in allowance.parts for lat, _ in zone[0])
    painted_to = max(each.polygon.bounds[3] for each in plan.outlines)
    assert (northmost - painted_to) * 111_200 == pytest.approx(10, abs=0.5)


def test_a_plan_on_rides_colours_its_cells_and_the_busiest_most_strongly():
    rides = rides_at((0, 0, "2026-03-02 08:10", 90), (900, 0, "2026-03-02 08:10", 10))
    study = Study.of(Campus(), rides=rides)
    overlay = plan_overlay(find_plan(study, Settings(t0=0.8, all_slots=True)))
    strongest = {}
    for cells in sorted(overlay.cells, key=lambda cells: cells.opacity):
        strongest[cells.colour] = cells
    busy, quiet = strongest[palette.BLUE], strongest[palette.ALERT]
    assert in_metres([busy.places[0][::-1], quiet.places[0][::-1]])[:, 0] == pytest.approx(
        [0, 900], abs=20
    )
    assert busy.opacity > quiet.opacity
    assert not overlay.colours
