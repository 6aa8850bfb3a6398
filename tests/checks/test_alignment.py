import numpy as np
import pytest
import shapely

from fence_core.campus.layers import Campus, locations, make_layer
from fence_core.checks.alignment import far_from_campus, shifted, suggest_shift
from fence_core.files.coordinates import from_wgs84


def scene(system, *, corner=(116.35, 39.96), named=False):
    """A campus 600 m across, and its buildings' centres as `system` gives them."""
    centres = corner + np.random.default_rng(1).uniform(0, 0.006, (30, 2))
    names = [f"Hall {number}" if named else "" for number in range(30)]
    ids = list(map(str, range(30)))
    outlines = shapely.buffer(shapely.points(centres), 1e-4)
    points = shapely.points(*from_wgs84(*centres.T, system))
    return (
        make_layer("buildings", points, id=ids, name=names),
        Campus(buildings=make_layer("buildings", outlines, id=ids, name=names)),
    )


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize(("system", "metres"), [("gcj02", 550), ("bd09", 1370)])
def test_a_shifted_layer_is_noticed_and_fixed(system, metres, named):
    layer, campus = scene(system, named=named)
    shift = suggest_shift(layer, campus)
    assert (shift.system, shift.metres) == (system, pytest.approx(metres, rel=0.05))
    fixed = shifted(layer, shift.system)
    assert locations(fixed) == pytest.approx(locations(campus.buildings), abs=1e-7)
    assert suggest_shift(fixed, campus) is None


def test_no_suggestion_without_evidence():
    layer, _ = scene("gcj02")
    assert suggest_shift(layer, Campus()) is None
    assert suggest_shift(layer, Campus(buildings=layer)) is None


def test_no_suggestion_outside_china():
    layer, campus = scene("wgs84", corner=(126.95, 37.46))
    assert suggest_shift(layer.set_geometry(layer.translate(0.006, 0.001)), campus) is None


def test_a_layer_far_away_is_told():
    layer, campus = scene("wgs84", corner=(8.5, 47.3))
    assert far_from_campus(layer, campus) is None
    assert "swapped" in far_from_campus(scene("wgs84", corner=(47.3, 8.5))[0], campus)
    assert "far" in far_from_campus(scene("wgs84", corner=(9.5, 47.3))[0], campus)
