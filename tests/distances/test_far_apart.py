from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.campus.candidates import with_candidates
from fence_core.campus.districts import districts
from fence_core.campus.ground.bays import bays_of
from fence_core.distances.walks import measure_walks
from tests.campus.in_metres import as_matrix, degrees, drawn, metres

STREET = [(0, 0), (300, 0)]
FAR = 30_000
BUILDINGS = [(0, 10), (200, 10), (100, 10), (FAR, 10), (FAR + 100, 10)]


def test_districts_are_chains_of_near_places():
    places = degrees([(FAR, 0), (0, 0), (2500, 0), (5000, 0), (9000, 0)])
    lon_lat = np.vstack([shapely.get_coordinates(places), [np.nan, np.nan]])
    found = districts(lon_lat)
    assert found[[1, 2, 3, 5]].tolist() == [0] * 4 and {found[0], found[4]} == {1, 2}


@pytest.mark.parametrize(
    ("paths", "walk", "trip"),
    [([], 13, 130), ([STREET], 13, 130), ([STREET, [(FAR, 0), (FAR + 100, 0)]], 10, 120)],
)
def test_each_campus_has_its_own_walks_and_none_crosses_the_gap(paths, walk, trip):
    walks = measure_walks(drawn(BUILDINGS, [(0, 0), (FAR, 0)], paths))
    to_sites = as_matrix(walks.pairs)
    assert np.isinf(to_sites[:3, 1]).all() and np.isinf(to_sites[3:, 0]).all()
    assert to_sites[3, 1] == pytest.approx(walk, abs=0.01)
    assert np.isinf(walks.trips.metres[:3, 3:]).all()
    assert walks.trips.metres[3, 4] == pytest.approx(trip, abs=0.01)
    near, far, across = walks.routes([0, 3, 3], [0, 1, 0])
    assert across is None and shapely.length(metres([near, far])) == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize("stray", [(100.0, 0.0), (-170.0, -45.0), (50.0, 10.0)])
def test_one_wrong_coordinate_does_not_bend_the_rest(stray):
    campus = drawn(BUILDINGS[:4], [], [STREET])
    shapes = [*campus.buildings.geometry[:3], shapely.Point(stray)]
    campus = with_candidates(
        replace(campus, buildings=campus.buildings.set_geometry(shapes, crs=4326))
    )
    walks = measure_walks(campus)
    assert walks.trips.metres[0, 1:].tolist() == pytest.approx([220, 120, np.inf], abs=0.01)
    assert as_matrix(walks.pairs).min(axis=1).max() < 50
    assert "from any path" in walks.method and bays_of(campus).capacity(1.5).max() == 200
