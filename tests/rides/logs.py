"""Small logs written by hand, and a view of what was counted."""

import numpy as np
import pandas as pd

from fence_core.files.source import Source
from fence_core.rides.readers.log import LogOptions
from fence_core.rides.readers.reading import read_rides
from tests.campus.in_metres import PROJECTION, lon_lat

WEST, EAST = (116.351234, 39.961234), (116.357891, 39.963456)


def read(text, campus=None, name="log.csv", **options):
    data = text.encode() if isinstance(text, str) else text
    return read_rides([Source(name, data)], campus, LogOptions(**options))


def counts(rides):
    """{(place, kind of day, hour): (starts, ends)}, for cells within 10 m of WEST or EAST."""
    found = {}
    for row in rides.hourly.itertuples():
        gaps = np.abs(rides.places[row.cell] - [WEST, EAST]).max(axis=1)
        assert gaps.min() < 1e-4
        key = ("west", "east")[gaps.argmin()], ("weekday", "weekend", "any")[row.day_kind], row.hour
        found[key] = tuple(np.add(found.get(key, (0, 0)), (row.starts, row.ends)))
    return found


def ends_at(*groups):
    """A log of lock events from (x, y, time, how many), in the metres of `in_metres`."""
    rows = [(*lon_lat(x, y), time) for x, y, time, many in groups for _ in range(many)]
    return pd.DataFrame(rows, columns=["lon", "lat", "time"])


def rides_at(*groups, campus=None):
    return read_rides(ends_at(*groups), campus).value


def in_metres(lon_lat_rows):
    return np.column_stack(PROJECTION(*np.asarray(lon_lat_rows).T))
