import io
from itertools import combinations

import numpy as np
import pytest
import shapely
from PIL import Image, ImageColor

from fence_core.export.picture.drawing import draw_map
from fence_core.export.picture.labels import place_labels, spread
from fence_core.export.picture.parts import MOST_ON_ONE_MAP, map_parts
from fence_core.maps import palette


def test_the_picture_shows_each_fence_and_the_unserved_building(shown):
    pixels = np.array(Image.open(io.BytesIO(draw_map(shown, 644, 300).png)))

    def middles(colour):
        columns = np.flatnonzero((pixels == ImageColor.getrgb(colour)).all(axis=2).any(axis=0))
        runs = np.split(columns, np.flatnonzero(np.diff(columns) > 30) + 1)
        return [(run[0] + run[-1]) / 2 / 3 for run in runs]

    # 900 m of street across 600 points, inside a margin of 22.
    assert middles(palette.FENCE) == pytest.approx([22, 222, 422], abs=1.5)
    assert middles(palette.ALERT) == pytest.approx([622], abs=1.5)


def test_fences_on_one_spot_step_apart():
    moved = spread(np.full((5, 2), 50.0), np.full(5, 8.0))
    assert min(np.linalg.norm(a - b) for a, b in combinations(moved, 2)) > 15.8
    assert np.abs(moved - 50).max() < 32


def test_names_never_overlap_or_leave_the_picture():
    corners = np.random.default_rng(1).uniform(0, 290, (60, 2))
    wanted = [(f"Building {n}", np.r_[corner, corner + 10]) for n, corner in enumerate(corners)]
    taken = np.array([100, 100, 200, 200])
    labels = place_labels(wanted, [taken], 300, 300)
    boxes = [shapely.box(x.left, x.top, x.left + x.width, x.top + x.height) for x in labels]
    assert len(labels) > 5
    assert all(shapely.box(0, 0, 300, 300).covers(box) for box in boxes)
    assert not any(
        a.intersection(b).area for a, b in combinations([*boxes, shapely.box(*taken)], 2)
    )


@pytest.mark.parametrize("fences", [46, 90, 91, 150, 360])
def test_every_fence_is_in_one_part_and_no_part_is_crowded(fences):
    parts = map_parts(np.random.default_rng(fences).normal(0, 300, (fences, 2)), 1.5)
    assert sorted(np.concatenate(parts)) == list(range(fences))
    assert all(0 < len(part) <= MOST_ON_ONE_MAP for part in parts)


def test_parts_do_not_cut_through_a_cluster():
    places = np.random.default_rng(1).uniform(0, 100, (70, 2))
    places[28:, 0] += 1000
    assert [sorted(part) for part in map_parts(places, 1)] == [[*range(28)], [*range(28, 70)]]


@pytest.mark.parametrize("fences", [0, 45, 361])
def test_few_fences_and_very_many_have_no_parts(fences):
    assert map_parts(np.zeros((fences, 2)), 1) == []
