from dataclasses import replace

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from shapely import box

from fence_core.checks.health import check_health
from fence_core.distances.walks import measure_walks
from fence_core.errors import Cancelled, InputError
from tests.campus.in_metres import as_matrix, drawn, floyd_warshall, metres

STREET = [(0, 0), (300, 0)]


def check(campus, expected):
    assert_allclose(as_matrix(measure_walks(campus).pairs), expected, atol=0.01)


def test_a_walk_includes_both_legs_and_turns_corners():
    check(drawn([(20, 10)], [(100, 0), (305, 40)], [[*STREET, (300, 100)]]), [[90, 335]])


def test_a_walk_starts_at_the_walls_unless_there_are_entrances():
    house = [box(100, 10, 140, 30)]
    check(drawn(house, [(0, 0), (300, 0)], [STREET]), [[110, 170]])
    check(drawn(house, [(0, 0), (300, 0)], [STREET], entrances=[("b0", (130, 10))]), [[140, 180]])


def test_a_point_in_a_mapped_outline_uses_its_walls():
    land = [("building", box(100, 10, 140, 30))]
    check(drawn([(120, 20)], [(0, 0)], [STREET], land=land), [[110]])


def test_no_walk_cuts_through_a_building_with_two_doors():
    campus = drawn(
        [(0, -5), box(-10, 5, 10, 45)],
        [(0, 50)],
        [[(0, 0), (200, 0), (200, 50), (0, 50)]],
        entrances=[("b1", (0, 5)), ("b1", (0, 45))],
    )
    check(campus, [[455], [5]])
    assert_allclose(measure_walks(campus).trips.metres, [[0, 10], [10, 0]], atol=0.01)


def test_a_building_does_not_leave_across_water():
    paths = [[(0, 0), (200, 0), (200, 70), (0, 70)]]
    land = [("water", box(-50, 3, 150, 8))]
    check(drawn([box(0, 10, 20, 50)], [(0, 0)], paths, land=land), [[20 + 180 + 70 + 200]])


def test_an_island_is_passed_over_and_reported():
    campus = drawn([(100, 45)], [(0, 0)], [STREET, [(80, 50), (120, 50)]])
    check(campus, [[145]])
    health = check_health(campus, measure_walks(campus), reach=100)
    assert health.cut_off_paths == ("p1",)
    assert health.out_of_reach == {"b0": pytest.approx(145, abs=0.01)}


def test_two_large_networks_each_serve_their_own_buildings():
    paths = [[(0, 0), (2000, 0)], [(0, 900), (1800, 900)]]
    check(drawn([(0, 5), (0, 905)], [(50, 0), (70, 900)], paths), [[55, np.inf], [np.inf, 75]])
    check(drawn([(0, 5), (0, 905)], [(50, 0)], paths), [[55], [955]])


@pytest.mark.parametrize("start", [(100, -50), (100, 1.5)])
def test_drawn_paths_join_where_they_cross_or_nearly_touch_but_mapped_ones_do_not(start):
    paths = [[*STREET, (300, 100), (100, 100)], [start, (100, 100)]]
    check(drawn([(0, 0)], [(100, 100)], paths), [[200]])
    check(drawn([(0, 0)], [(100, 100)], paths, joins=False), [[600]])


def test_a_site_beside_a_remote_building_is_reached_directly():
    campus = drawn([(100, 250)], [(120, 250)], [STREET])
    check(campus, [[20]])
    assert "straight line: 1" in measure_walks(campus).method


def test_without_paths_the_straight_line_is_stretched_and_said_to_be():
    campus = drawn([(0, 0), box(100, 0, 120, 20)], [(30, 40), (150, 0)])
    check(campus, 1.3 * np.array([[50, 150], [np.hypot(70, 20), 30]]))
    walks = measure_walks(campus)
    assert "assumed detour factor of 1.3" in walks.method
    assert walks.trips.metres[0, 1] == pytest.approx(130, abs=0.01)
    assert metres(walks.routes([1], [1]))[0].length == pytest.approx(30, abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_walks_trips_and_routes_agree_with_floyd_warshall(seed):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 500, (25, 2))
    edges = [(node, rng.integers(node)) for node in range(1, 25)]
    edges += [tuple(rng.choice(25, 2, replace=False)) for _ in range(10)]
    direct = np.full((25, 25), np.inf)
    for a, b in edges:
        direct[a, b] = direct[b, a] = np.linalg.norm(xy[a] - xy[b])
    expected = floyd_warshall(direct)
    places = list(map(tuple, xy))
    campus = drawn(places[:10], places[5:], [xy[list(edge)] for edge in edges], joins=False)

    walks = measure_walks(campus)
    assert_allclose(as_matrix(walks.pairs), expected[:10, 5:], atol=0.01)
    assert_allclose(walks.trips.metres, expected[:10, :10], atol=0.01)
    buildings, sites = rng.integers(10, size=30), rng.integers(20, size=30)
    routes = metres(walks.routes(buildings, sites))
    assert_allclose(shapely.length(routes), expected[buildings, sites + 5], atol=0.01)
    assert_allclose([route.coords[0] for route in routes], xy[buildings], atol=0.01)


def test_a_route_starts_at_the_door_and_a_missing_site_has_none():
    campus = drawn([box(100, 10, 140, 30)], [(0, 0)], [STREET], entrances=[("b0", (130, 10))])
    missing, route = measure_walks(campus).routes([0, 0], [-1, 0])
    assert missing is None
    assert_allclose(
        metres([route])[0].simplify(0.01).coords, [(130, 10), (130, 0), (0, 0)], atol=0.01
    )


def test_trips_are_not_measured_when_every_demand_is_given():
    campus = drawn([(0, 5), (50, 5)], [(0, 0)], [STREET])
    for demand, measured in ((5.0, False), (np.nan, True)):
        steps = {}
        given = replace(campus, buildings=campus.buildings.assign(demand=demand))
        measure_walks(given, progress=steps.__setitem__)
        assert ("Measuring trips" in steps) == measured


def test_measuring_can_be_cancelled():
    def stop(step, done):
        if step == "Measuring walks" and done < 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        measure_walks(drawn([(0, 5)], [(0, 0)], [STREET]), progress=stop)


@pytest.mark.parametrize(
    ("buildings", "sites", "message"),
    [
        ([], [(0, 0)], "no buildings"),
        ([(0, 0)], [], "no candidate"),
        ([(0, 0), None], [(0, 0)], "b1 has no usable location"),
    ],
)
def test_what_is_missing_is_named(buildings, sites, message):
    with pytest.raises(InputError, match=message):
        measure_walks(drawn(buildings, sites))


def test_banned_sites_are_not_within_reach_and_estimates_are_listed():
    campus = drawn([(0, 5), (200, 5)], [(0, 0), (200, 0)], [STREET])
    campus = replace(
        campus,
        buildings=campus.buildings.assign(estimated=[True, False]),
        candidates=campus.candidates.assign(rule=["may", "never"]),
    )
    health = check_health(campus, measure_walks(campus), reach=50)
    assert health.out_of_reach == {"b1": pytest.approx(205, abs=0.01)}
    assert health.estimated == ("b0",)
