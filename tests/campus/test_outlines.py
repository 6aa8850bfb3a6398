from itertools import combinations

import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely import box

from fence_core.campus.ground.outlines import Outline, draw_outlines
from fence_core.errors import InputError
from fence_core.project.demo import demo_campus
from tests.campus.in_metres import drawn, metres

STREET = [(-200, 0), (200, 0)]


def shape_of(campus, bikes):
    (outline,) = draw_outlines(campus, [0], [bikes])
    return metres([outline.polygon])[0], outline.fits


def test_a_small_fence_is_one_row_beside_its_path():
    shape, fits = shape_of(drawn([(0, 50)], [(0, 0)], [STREET]), 20)
    assert fits and shape.bounds == pytest.approx((-7.5, 1.5, 7.5, 3.5), abs=0.01)


def test_it_takes_the_free_side():
    shape, fits = shape_of(drawn([box(-90, 2, 90, 30)], [(0, 0)], [STREET]), 20)
    assert fits and shape.bounds == pytest.approx((-7.5, -3.5, 7.5, -1.5), abs=0.01)


def test_it_goes_deeper_into_a_gap():
    buildings = [box(-90, 1, -6, 40), box(6, 1, 90, 40), box(-90, -40, 90, -1)]
    shape, fits = shape_of(drawn(buildings, [(0, 0)], [STREET]), 40)
    assert fits and box(-6, 1, 6, 40).contains(shape)


def test_with_no_room_it_is_flagged_rather_than_put_behind_a_building():
    campus = drawn(
        [box(-90, 1, 90, 5)], [(0, 0)], [STREET], land=[("water", box(-90, -60, 90, -1))]
    )
    shape, fits = shape_of(campus, 20)
    assert not fits and shape.area == pytest.approx(30, abs=0.01)


def test_without_paths_it_is_centred_on_the_site_and_follows_the_wall():
    shape, fits = shape_of(drawn([box(8, -40, 30, 40)], [(0, 0)]), 20)
    assert fits and shape.bounds == pytest.approx((-1, -7.5, 1, 7.5), abs=0.01)


def test_a_site_with_no_location_has_no_polygon():
    assert draw_outlines(drawn([None], [None]), [0], [5]) == [Outline(None, True)]
    assert draw_outlines(drawn([(0, 0)], [(0, 9)]), [], []) == []


def test_an_area_of_nothing_is_refused():
    with pytest.raises(InputError, match="above 0"):
        draw_outlines(drawn([(0, 0)], [(0, 9)]), [0], [5], area_per_bike=0)


def test_many_fences_have_true_areas_and_touch_nothing():
    campus, rng = demo_campus(), np.random.default_rng(0)
    sites, bikes = rng.choice(len(campus.candidates), 120, replace=False), rng.integers(1, 200, 120)
    outlines = draw_outlines(campus, sites, bikes, area_per_bike=1.2)
    assert outlines == draw_outlines(campus, sites, bikes, area_per_bike=1.2)
    areas = [Geod(ellps="WGS84").geometry_area_perimeter(one.polygon)[0] for one in outlines]
    assert areas == pytest.approx(1.2 * bikes, rel=1e-3)

    fitting = [outline.polygon for outline in outlines if outline.fits]
    water = campus.land[campus.land["kind"] == "water"]
    taken = shapely.union_all([*campus.buildings.geometry, *campus.paths.geometry, *water.geometry])
    assert len(fitting) > 110
    assert not shapely.intersects(fitting, taken).any()
    assert not any(a.intersects(b) for a, b in combinations(fitting, 2))
