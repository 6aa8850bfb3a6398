"""What is left out of a log, what is clipped, and whether it sits on the map."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fence_core import read_project
from fence_core.campus.layers import Campus, make_layer
from fence_core.errors import FenceWarning, InputError
from fence_core.files.coordinates import from_wgs84
from fence_core.loading.ride_logs import DEMO_LOG
from fence_core.project.demo import demo_campus
from fence_core.rides.alignment import align
from fence_core.rides.readers.reading import read_rides
from tests.campus.in_metres import drawn, lon_lat
from tests.rides.logs import WEST, in_metres, read

HERE = f"{WEST[0]},{WEST[1]}"


def test_each_kind_of_bad_row_is_counted_and_said():
    good = [f"o{n},{HERE},2024-03-04 08:00" for n in range(10)]
    bad = [good[0], "a,0,0,2024-03-04 08:00", "b,,,2024-03-04 08:00", f"c,{HERE},soon", "d,1"]
    reading = read(
        "\n".join(["order_id,lon,lat,time", *good, *bad, "e,2.35,48.85,2024-03-04 08:00"])
    )
    account = reading.value.account
    assert reading.value.total == 10
    assert (account.repeats, account.at_zero, account.unplaced) == (1, 1, 1)
    assert (account.untimed, account.ragged, account.outside) == (1, 1, 1)
    assert any("1 repeated row, 1 end at 0,0" in note for note in reading.notes)


def test_identical_rows_with_no_id_are_separate_rides():
    assert read("lon,lat,time\n" + "116.351,39.961,2024-03-04 08:00\n" * 5).value.total == 5


def test_a_ride_from_outside_counts_at_its_inside_end():
    campus = drawn([(0, 0), (200, 0)])
    trip = dict(
        zip(
            ("start_lon", "start_lat", "end_lon", "end_lat"),
            (*lon_lat(900, 5), *lon_lat(15, 5)),
            strict=True,
        )
    )
    rides = read_rides(pd.DataFrame([trip]), campus).value
    assert (rides.hourly["starts"].sum(), rides.hourly["ends"].sum(), rides.account.outside) == (
        0,
        1,
        1,
    )
    with pytest.raises(InputError, match="None of the rides"):
        read(f"lon,lat\n{HERE}", campus)


def test_a_hand_count_finds_its_places_by_name_and_does_not_take_unvisited_for_empty():
    campus = drawn([(0, 0), (200, 0)])
    campus = replace(campus, buildings=campus.buildings.assign(name=["图书馆", "East Hall"]))
    text = "place,date,time,bikes\n图书馆,2024-03-04,10:00,80\n图书馆,2024-03-04,10:30,100\n"
    reading = read(text + "east hall,2024-03-04,10:10,40\nMoon,2024-03-04,10:20,5", campus)
    rides = reading.value
    assert rides.cells["name"].tolist() == ["图书馆", "East Hall"]
    assert in_metres(rides.places) == pytest.approx(np.array([[0, 0], [200, 0]]), abs=0.1)
    assert (rides.counts / rides.hours["times"].sum()).tolist() == [90, 40]
    assert any("Moon" in warning for warning in reading.warnings)


@pytest.fixture(scope="module")
def in_china():
    """The demo's layers and log, carried to Beijing."""
    demo, trips = demo_campus(), pd.read_csv(DEMO_LOG)
    shift = np.subtract(WEST, demo.bounds[:2])
    layers = {
        name: layer.set_geometry(layer.geometry.translate(*shift))
        for name, layer in demo.layers.items()
        if name in ("buildings", "paths")
    }
    return Campus(**layers, land=make_layer("land")), trips[
        ["end_lon", "end_lat"]
    ].to_numpy() + shift


@pytest.mark.parametrize("system", ["wgs84", "gcj02", "bd09"])
def test_the_system_of_a_log_is_told_from_the_map(in_china, system):
    campus, ends = in_china
    around = ends.mean(axis=0) + np.random.default_rng(0).uniform(-0.03, 0.03, (3000, 2))
    written = np.column_stack(from_wgs84(*np.vstack([ends, around]).T, system))
    found = align(written, np.ones(len(written)), (10, 10), campus)
    assert not found.in_doubt
    assert (found.shift.system if found.shift else "wgs84") == system


def test_a_shift_is_offered_but_made_only_when_asked_for(in_china):
    campus, ends = in_china
    log = pd.DataFrame(np.column_stack(from_wgs84(*ends.T, "gcj02")), columns=["lon", "lat"])
    with pytest.warns(FenceWarning) as caught:
        read_project(buildings=campus.buildings, rides=log)
    assert any('Add crs="gcj02"' in str(each.message) for each in caught)
    with pytest.warns(FenceWarning):
        assert read_project(buildings=campus.buildings, rides=log, crs="gcj02").rides.total == len(
            log
        )


def test_a_thin_log_says_how_many_rides_it_will_have_missed():
    lonely = [f"{WEST[0] + 0.002 * n},{WEST[1]}" for n in range(1, 4)]
    reading = read("\n".join(["lon,lat", *[HERE] * 7, *lonely]))
    assert any("about 30% of other rides" in warning for warning in reading.warnings)
