from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely import LineString, Point, box

from fence_core.campus.editing import add_no_parking, remove_no_parking
from fence_core.campus.ground.bays import barred_sites, bays_of
from fence_core.campus.ground.grid import longest_runs
from fence_core.campus.ground.outlines import Outline
from fence_core.campus.layers import make_layer
from fence_core.errors import Cancelled, InputError
from tests.campus.in_metres import degrees, drawn, lon_lat, metres

STREET = [(-200, 0), (200, 0)]
SOUTH_BLOCK = box(-90, -40, 90, -3)
FAR = (0, 150)


def street(buildings=(FAR,), sites=((0, 0),), obstacles=(), paths=(STREET,), **fields):
    """Carriageways 4 m wide, so a fence starts 2.3 m from the middle."""
    campus = drawn(buildings, sites, paths, **fields)
    kinds, shapes, widths = zip(*obstacles, strict=True) if obstacles else ((), (), ())
    return replace(
        campus,
        paths=campus.paths.assign(width=4.0, carriageway=True),
        obstacles=make_layer("obstacles", degrees(shapes), kind=kinds, width=widths),
    )


def held(campus, area=1.5):
    return bays_of(campus).capacity(area).tolist()


def fence(campus, bikes):
    (outline,) = bays_of(campus).outlines([0], [bikes], 1.5)
    return metres([outline.polygon])[0], outline


def test_a_small_fence_is_one_row_at_the_kerb():
    shape, outline = fence(street([SOUTH_BLOCK]), 20)
    assert shape.bounds == pytest.approx((-7.5, 2.3, 7.5, 4.3), abs=0.01)
    assert outline.fits and not outline.on_lawn
    assert (outline.length, outline.width, len(outline.rows)) == (15, 2, 1)


def test_open_ground_holds_five_rows_of_thirty_metres_with_two_aisles():
    campus = street([SOUTH_BLOCK])
    assert held(campus) == [200] and held(campus, 2.0) == [150]
    _, outline = fence(campus, 200)
    fronts = [metres([shapely.Polygon(row.corners)])[0].bounds[1] for row in outline.rows]
    assert fronts == pytest.approx([2.3, 4.3, 7.8, 9.8, 13.3], abs=0.01)
    assert [row.bikes for row in outline.rows] == [40] * 5 and outline.width == 13


@pytest.mark.parametrize(("wall", "bikes"), [(4, 0), (5.2, 40), (8, 40), (8.7, 80), (10.7, 120)])
def test_a_second_row_needs_an_aisle_behind_it(wall, bikes):
    assert held(street([SOUTH_BLOCK, box(-90, wall, 90, 60)])) == [bikes]


@pytest.mark.parametrize(
    "between",
    [
        ("barrier", LineString([(-90, 2.1), (90, 2.1)]), 0.2),
        ("water", LineString([(-90, 3), (90, 3)]), 1.0),
        ("planting", box(-90, 2.2, 90, 3.2), 0.0),
        ("carriageway", LineString([(-90, 5), (90, 5)]), 4.0),
        ("pitch", box(-90, -1, 90, 60), 0.0),
    ],
)
def test_no_ground_is_taken_behind_or_on_an_obstacle(between):
    campus = street([SOUTH_BLOCK], obstacles=[between])
    shape, outline = fence(campus, 20)
    assert held(campus) == [0] and not outline.fits
    assert shape.area >= 29.99


@pytest.mark.parametrize("kind", ["barrier", "carriageway"])
def test_nor_beyond_one_that_crosses_the_street(kind):
    crossing = (kind, LineString([(4, -50), (4, 50)]), 2.0)
    assert held(street([SOUTH_BLOCK, box(-90, 3, 3, 60)], obstacles=[crossing])) == [0]


def test_a_site_on_one_pavement_does_not_use_the_other():
    assert held(street([SOUTH_BLOCK], sites=[(0, -2.5)])) == [0]


def test_a_door_stays_clear():
    campus = street([SOUTH_BLOCK, box(-90, 6, 90, 60)], entrances=[("b1", (-5, 6))])
    shape, _ = fence(campus, held(campus)[0])
    assert shape.bounds == pytest.approx((-2.25, 2.3, 15, 4.3), abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
def test_paved_ground_comes_before_lawn(side):
    shape, outline = fence(street(land=[("green", box(-90, side, 90, 60 * side))]), 50)
    assert shape.centroid.y * side < 0 and not outline.on_lawn


def test_lawn_is_taken_only_when_the_bikes_need_it():
    campus = street([SOUTH_BLOCK], land=[("green", box(-4, 0, 90, 60))])
    assert not fence(campus, 12)[1].on_lawn
    assert fence(campus, 200)[1].on_lawn and fence(campus, 200)[1].fits


def test_away_from_paths_it_is_centred_on_the_site_and_follows_the_wall():
    shape, outline = fence(drawn([box(8, -40, 30, 40)], [(0, 0)]), 20)
    assert outline.fits and shape.bounds == pytest.approx((-1, -7.5, 1, 7.5), abs=0.01)


def test_the_planners_sites_do_not_crowd_each_other_out():
    assert min(held(street([SOUTH_BLOCK], sites=[(0, 0), (8, 0), (16, 0)]))) >= 8


def test_a_fence_larger_than_its_bay_uses_the_ground_of_closed_sites():
    campus = street([SOUTH_BLOCK], sites=[(0, 0), (20, 0), (-20, 0)])
    assert held(campus)[0] < 300 and fence(campus, 300)[1].fits


def test_a_planners_limit_overrides_the_map_and_is_flagged_if_it_does_not_fit():
    campus = street([SOUTH_BLOCK, box(-90, 6, 90, 60)])
    campus = replace(campus, candidates=campus.candidates.assign(max_bikes=500.0))
    shape, outline = fence(campus, 500)
    assert held(campus) == [500] and not outline.fits and shape.area >= 750


def test_no_parking_areas_bar_their_sites_and_their_ground():
    campus = street(sites=[(0, 0), (100, 0)])
    corners = [lon_lat(*xy) for xy in [(-30, -30), (-30, 30), (95, 30), (95, -30)]]
    barred = add_no_parking(campus, corners)
    assert barred_sites(barred).tolist() == [True, False]
    # From 4.5 m west of the site to 15 m east: 26 bikes a row.
    assert held(barred) == [0, 130]
    assert held(remove_no_parking(barred, barred.no_parking["id"][0])) == [200, 200]
    with pytest.raises(InputError, match="enclose no ground"):
        add_no_parking(campus, corners[:2])


def test_generated_sites_stay_inside_the_boundary():
    campus = street([SOUTH_BLOCK], boundary=make_layer("boundary", degrees([box(-99, -99, 99, 5)])))
    assert held(replace(campus, candidates=campus.candidates.assign(generated=True))) == [40]


def test_sites_with_no_location_have_no_limit_and_no_polygon():
    bays = bays_of(drawn([None], [None]))
    assert bays.capacity(1.5).tolist() == [np.inf]
    assert bays.outlines([0], [5], 1.5) == [Outline(None, True)]
    assert bays.outlines([], [], 1.5) == []
    with pytest.raises(InputError, match="above 0"):
        bays.capacity(0)


def test_caveats_say_what_the_layers_cannot_show():
    files = drawn([(0, 50)], [(0, 0)], [STREET])
    said = " ".join(bays_of(files).caveats)
    assert "No map is loaded" in said and "1 path has no width" in said and "only a point" in said
    assert "Load the map again" in bays_of(replace(files, from_osm=True)).caveats[0]


def test_the_ground_is_worked_out_once_and_can_be_cancelled():
    def cancel(step, done):
        raise Cancelled(step)

    campus = street(sites=[(7, 0)])
    with pytest.raises(Cancelled):
        bays_of(campus, cancel)
    assert bays_of(campus) is bays_of(replace(campus, parking_complete=True), cancel)


def test_longest_runs_against_counting():
    numbers = np.random.default_rng(0).integers(0, 2**40, (3, 300))
    numbers = np.append(np.bitwise_or.reduce(numbers), [2**40 - 1, 1])
    for number, first, length in zip(numbers, *longest_runs(numbers), strict=True):
        bits = f"{number:b}"[::-1]
        run = max(bits.split("0"), key=len)
        assert (first, length) == (bits.index(run), len(run))


@pytest.mark.parametrize("seed", range(6))
def test_full_bays_on_random_maps_touch_nothing(seed):
    rng = np.random.default_rng(seed)

    def line(points, reach):
        return LineString(rng.uniform(0, 200, 2) + rng.normal(0, reach, (points, 2)).cumsum(axis=0))

    def blob(size):
        return line(3, size).buffer(size, quad_segs=2)

    ways, buildings = [line(5, 40) for _ in range(7)], [blob(7) for _ in range(7)]
    obstacles = [("barrier", line(3, 25), 0.2), ("carriageway", line(2, 80), 9.0)]
    obstacles += [("pitch", blob(9), 0.0), ("planting", blob(25).difference(blob(25)), 0.0)]
    obstacles += [("door", Point(rng.uniform(0, 200, 2)), 5.0) for _ in range(20)]
    sites = [way.interpolate(rng.random(), normalized=True) for way in ways * 8]
    sites += list(shapely.points(rng.uniform(0, 200, (25, 2))))
    lawn = blob(30)
    campus = street(buildings, sites, obstacles, ways, land=[("green", lawn)])

    area = rng.uniform(1, 2.5)
    bikes = bays_of(campus).capacity(area)
    open_sites = np.flatnonzero(bikes)
    outlines = bays_of(campus).outlines(open_sites, bikes[open_sites], area)
    shapes = metres([outline.polygon for outline in outlines])
    taken = [*buildings, *shapely.buffer(ways, 2)]
    taken += [shape.buffer(width / 2) for _, shape, width in obstacles]
    assert len(shapes) > 40 and all(outline.fits for outline in outlines)
    assert not shapely.intersects(shapes, shapely.union_all(taken)).any()
    gaps = shapely.distance(shapes[:, None], shapes) + 99 * np.eye(len(shapes))
    assert gaps.min() > 1.48
    green = shapely.intersects(shapely.buffer(shapes, -0.1, join_style="mitre"), lawn)
    assert [outline.on_lawn for outline in outlines] == green.tolist()
    for outline, count in zip(outlines, bikes[open_sites], strict=True):
        rows = shapely.MultiPolygon([shapely.Polygon(row.corners) for row in outline.rows])
        on_earth = Geod(ellps="WGS84").geometry_area_perimeter(rows)[0]
        assert on_earth == pytest.approx(count * area, rel=1e-3)
