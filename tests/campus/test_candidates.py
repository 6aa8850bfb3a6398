from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import box

from fence_core.campus.candidates import generate_candidates, with_candidates
from fence_core.campus.layers import make_layer
from fence_core.distances.walks import measure_walks
from fence_core.errors import InputError
from tests.campus.in_metres import as_matrix, degrees, drawn, metres

STREET = [(0, 0), (1000, 0)]


def places(campus, **options):
    return shapely.get_coordinates(metres(generate_candidates(campus, **options).geometry)).round(1)


def test_sites_are_spaced_along_paths_near_buildings():
    xy = places(drawn([(500, 10)], paths=[STREET]), spacing=25)
    assert xy.tolist() == [[x, 0] for x in range(425, 576, 25)]


def test_a_crossing_is_a_site():
    assert [507, 0] in places(drawn([(500, 10)], paths=[STREET, [(507, -33), (507, 90)]])).tolist()


def test_no_site_is_in_a_building_in_water_on_an_island_or_outside_the_boundary():
    house, pond = box(490, -10, 530, 10), box(430, -10, 470, 10)
    campus = drawn([house], paths=[STREET, [(480, 40), (540, 40)]], land=[("water", pond)])
    campus = replace(campus, boundary=make_layer("boundary", degrees([box(0, -50, 560, 50)])))
    assert places(campus).tolist() == [[420, 0], [480, 0], [540, 0], [560, 0]]


def test_a_building_on_a_major_road_gets_a_site_off_the_road():
    campus = drawn([box(490, 20, 510, 40)], paths=[STREET])
    campus = replace(campus, paths=campus.paths.assign(parkable=False))
    assert places(campus)[:, 1].min() == 12


@pytest.mark.parametrize("paths", [[], [STREET]])
@pytest.mark.parametrize("count", [1, 30])
def test_every_building_has_a_site_within_an_easy_walk(paths, count):
    corners = np.random.default_rng(count).uniform(20, 900, (count, 2))
    shapes = [box(x, y, x + 30, y + 15) if x < 450 else (x, y) for x, y in corners]
    campus = with_candidates(drawn(shapes, paths=paths))
    assert campus.candidates["generated"].all()
    assert as_matrix(measure_walks(campus).pairs).min(axis=1).max() <= 50


def test_ids_survive_a_change_elsewhere():
    before = generate_candidates(drawn([(500, 10)], paths=[STREET]))
    after = generate_candidates(drawn([(100, 10), (500, 10)], paths=[STREET]))
    assert set(before["id"]) < set(after["id"])


def test_given_candidates_and_tables_are_left_alone():
    given = drawn([(0, 0)], [(5, 5)])
    tabled = drawn([(0, 0)], distance_table=pd.DataFrame(columns=["building", "site", "distance"]))
    assert with_candidates(given) is given and with_candidates(tabled) is tabled


def test_a_spacing_of_nothing_is_refused():
    with pytest.raises(InputError, match="2 m or more"):
        generate_candidates(drawn([(0, 0)]), spacing=0)
