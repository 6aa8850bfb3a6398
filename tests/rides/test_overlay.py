import numpy as np
import pytest

from fence_core.maps.ride_overlay import with_rides
from fence_core.maps.scene import Overlay
from tests.rides.logs import in_metres, read, rides_at


def test_busier_squares_are_darker_and_the_legend_gives_their_counts():
    time = "2024-03-04 08:00"
    overlay = with_rides(
        Overlay(), rides_at((3, 3, time, 60), (103, 3, time, 30), (203, 3, time, 2))
    )
    assert [key.label for key in overlay.legend] == [f"Ride ends: {n}" for n in (2, 30, 60)]
    busiest = np.array(overlay.cells[-1].places)[:, ::-1]
    assert in_metres(busiest)[0] == pytest.approx([3, 3], abs=5)


def test_an_oblong_cell_is_filled_and_not_overrun():
    (cells,) = with_rides(Overlay(), read("lon,lat\n10.001,50.001").value).cells
    xy = in_metres(np.array(cells.places)[:, ::-1])
    # A thousandth of a degree at 50 degrees north.
    assert np.ptp(xy, axis=0) + cells.metres == pytest.approx([71.7, 111.2], abs=2)
