from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose

from benchmarks.city_data import write_city
from fence_core.campus.layers import Campus, make_layer
from fence_core.distances import routing, trips
from fence_core.distances.walks import measure_walks
from tests.campus.in_metres import as_matrix, drawn


@pytest.fixture(scope="module", params=["paths", "straight"])
def town(request, tmp_path_factory):
    files = write_city(tmp_path_factory.mktemp("town"), 400)
    layers = {}
    for name in ("buildings", "candidates"):
        rows = pd.read_csv(files[name])
        layers[name] = make_layer(name, shapely.points(rows["lon"], rows["lat"]), id=rows["id"])
    campus = Campus(**layers)
    if request.param == "paths":
        paths = gpd.read_file(files["paths"])
        campus = replace(campus, paths=make_layer("paths", paths.geometry, id=paths["id"]))
    return campus, measure_walks(campus)


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(routing, "LEAST_SITES", 20)
    monkeypatch.setattr(routing, "LEAST_RADIUS", 60.0)


def test_kept_pairs_are_exact_and_the_rest_lie_beyond(town, small_limits):
    campus, complete = town
    truth = as_matrix(complete.pairs)
    pairs = measure_walks(campus, pair_budget=0).pairs
    kept = np.isfinite(as_matrix(pairs))
    assert truth.shape == (400, 1000) and np.isfinite(truth).all()
    assert kept.sum(axis=1).min() >= 1 and kept.sum(axis=1).max() == 20
    assert_allclose(as_matrix(pairs)[kept], truth[kept], atol=0.002)
    assert (np.where(kept, np.inf, truth).min(axis=1) >= pairs.beyond - 0.002).all()


@pytest.mark.parametrize("open_count", [0, 1, 4, 200])
def test_the_true_nearest_open_site_is_found_past_the_cut(town, small_limits, open_count):
    campus, complete = town
    layout = np.random.default_rng(open_count).permutation(1000) < open_count
    truth = np.where(layout, as_matrix(complete.pairs), np.inf)
    pairs = measure_walks(campus, pair_budget=0).exact_for(layout)
    assert_allclose(as_matrix(pairs).min(axis=1), truth.min(axis=1), atol=0.002)
    assert_allclose(pairs.metres, truth[pairs.buildings, pairs.sites], atol=0.002)


def test_zones_come_close_to_the_true_trips(town, monkeypatch):
    campus, complete = town
    monkeypatch.setattr(trips, "MOST_SINGLE_BUILDINGS", 100)
    monkeypatch.setattr(trips, "MOST_ZONES", 64)
    zoned = measure_walks(campus).trips
    assert zoned.metres.shape == (64, 64)
    error = np.abs(zoned.metres[zoned.zone][:, zoned.zone] - complete.trips.metres)
    assert error.mean() < 0.15 * complete.trips.metres.mean()


def test_a_remote_building_keeps_its_nearest_site(small_limits):
    sites = [(5.0 * step, 0) for step in range(40)]
    campus = drawn([(0, 5), (50, 5), (3000, 5)], sites, [[(0, 0), (3000, 0)]])
    assert as_matrix(measure_walks(campus, pair_budget=0).pairs)[2, 39] == pytest.approx(2810)
