"""The same two trips in every form that a log comes in."""

import gzip
import io
import json
import zipfile

import pandas as pd
import pytest

from fence_core.errors import Cancelled, InputError
from fence_core.files.source import Source
from fence_core.rides.readers import delimited, limits
from fence_core.rides.readers.reading import read_rides
from tests.rides.logs import EAST, WEST, counts, read

# Monday 4 and Saturday 9 March 2024. In Beijing 08:55 is 00:55 UTC, Unix time 1709513700.
TRIPS = [
    ("2024-03-04 08:55:00", *WEST, "2024-03-04 09:05:00", *EAST),
    ("2024-03-09 17:10:00", *EAST, "2024-03-09 17:20:00", *WEST),
]
UNIX = [(1709513700, 1709514300), (1709975400, 1709976000)]
EXPECTED = {
    ("west", "weekday", 8): (1, 0),
    ("east", "weekday", 9): (0, 1),
    ("east", "weekend", 17): (1, 0),
    ("west", "weekend", 17): (0, 1),
}
FRAME = pd.DataFrame(
    TRIPS, columns=["start_time", "start_lon", "start_lat", "end_time", "end_lon", "end_lat"]
)
CSV = FRAME.to_csv(index=False)
HEAD, FIRST, SECOND = CSV.splitlines(keepends=True)


def saved(write):
    data = io.BytesIO()
    write(data)
    return data.getvalue()


def zipped(**members):
    def write(data):
        with zipfile.ZipFile(data, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(write)


def mds_2():
    trips = [
        {
            "start_time": start * 1000,
            "end_time": end * 1000,
            "start_location": {"lng": trip[1], "lat": trip[2]},
            "end_location": {"lng": trip[4], "lat": trip[5]},
        }
        for trip, (start, end) in zip(TRIPS, UNIX, strict=True)
    ]
    return json.dumps({"version": "2.0.0", "trips": trips})


def mds_1():
    def point(lon, lat, time):
        place = {"type": "Point", "coordinates": [lon, lat]}
        return {"type": "Feature", "properties": {"timestamp": time}, "geometry": place}

    trips = [
        {
            "start_time": start * 1000,
            "end_time": end * 1000,
            "route": {
                "type": "FeatureCollection",
                "features": [
                    point(*trip[4:], end),
                    point(*trip[1:3], start),
                    point(1, 1, start + 9),
                ],
            },
        }
        for trip, (start, end) in zip(TRIPS, UNIX, strict=True)
    ]
    return json.dumps({"version": "1.2.0", "data": {"trips": trips}})


def events(unlock, lock):
    rows = [
        f"{t},{x},{y},{word}"
        for trip in TRIPS
        for word, (t, x, y) in ((unlock, trip[:3]), (lock, trip[3:]))
    ]
    return "\n".join(["UPDATE_TIME,LONGITUDE,LATITUDE,LOCK_STATUS", *rows])


TYPED = FRAME.astype({"start_time": "M8[s]", "end_time": "M8[s]"})
FORMS = {
    "csv": CSV,
    "utf-16 with tabs": CSV.replace(",", "\t").encode("utf-16"),
    "decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "a title": "Trips for the campus\n\n" + CSV,
    "no headers": FIRST + SECOND,
    "headers that say nothing": "a,b,c,d,e,f\n" + FIRST + SECOND,
    "chinese": ("开锁时间,起点经度,起点纬度,关锁时间,终点经度,终点纬度\n" + FIRST + SECOND).encode(
        "gbk"
    ),
    "ends first": FRAME[FRAME.columns[::-1]].to_csv(index=False),
    "swapped": CSV.replace("_lon", "_x").replace("_lat", "_lon").replace("_x", "_lat"),
    "pairs": "st,from,et,to\n" + "\n".join('{},"{},{}",{},"{},{}"'.format(*t) for t in TRIPS),
    "unix": FRAME.assign(start_time=[a for a, _ in UNIX], end_time=[b for _, b in UNIX]).to_csv(),
    "gzip": gzip.compress(CSV.encode()),
    "zip": zipped(a=HEAD + FIRST, b=gzip.compress((HEAD + SECOND).encode()), README="Our trips"),
    "parquet": saved(TYPED.to_parquet),
    "excel": saved(lambda data: TYPED.to_excel(data, index=False, engine="xlsxwriter")),
    "json lines": FRAME.to_json(orient="records", lines=True),
    "mds 1": mds_1(),
    "mds 2": mds_2(),
    "events as numbers": events(0, 1),
    "events as words": events("开锁", "关锁"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_counts(form):
    assert counts(read(FORMS[form]).value) == EXPECTED


def test_a_data_frame_with_zoned_times_keeps_its_own_clock():
    zoned = {c: TYPED[c].dt.tz_localize("Asia/Tokyo") for c in ("start_time", "end_time")}
    assert counts(read_rides(TYPED.assign(**zoned)).value) == EXPECTED


def test_geohashes_are_decoded_to_their_cells():
    # The example of the geohash's own description: u4pruyd holds 57.64911 N, 10.40744 E.
    rides = read("bikeid,geohashed_loc\nbk00123,u4pruyd\nbk00124,u4pruyd").value
    assert rides.places[0] == pytest.approx([10.40744, 57.64911], abs=0.0007)
    assert (rides.total, rides.account.rounding, rides.account.digits) == (2, "geohash", 7)
    assert rides.cell_height == pytest.approx(153, abs=1)


@pytest.mark.parametrize("many", ["1200", "1,200", "1.200", "1\u202f200", "1200.0"])
def test_counts_per_cell(many):
    rides = read(f'lon,lat,in,out\n{WEST[0]},{WEST[1]},"{many}",3\n{EAST[0]},{EAST[1]},0,7').value
    assert counts(rides) == {("west", "any", -1): (3, 1200), ("east", "any", -1): (7, 0)}


@pytest.mark.parametrize(
    ("key", "times"),
    [
        ("bikes", (1709513700, 1709513940)),
        ("vehicles", ("2024-03-04T08:55:00+08:00", "2024-03-04T08:59:00+08:00")),
    ],
)
def test_gbfs_snapshots_are_counted_with_how_many_there_were(key, times):
    bike = {"lon": WEST[0], "lat": WEST[1]}
    feeds = [
        {"last_updated": time, "data": {key: [bike | {"bike_id": f"b{n}"} for n in range(many)]}}
        for time, many in zip(times, (3, 5), strict=True)
    ]
    rides = read_rides([Source("feed.json", json.dumps(feed).encode()) for feed in feeds]).value
    assert counts(rides) == {("west", "weekday", 8): (0, 8)}
    assert (rides.kind, rides.hours["times"].tolist()) == ("gbfs", [2])


def test_the_planner_can_choose_the_columns():
    chosen = {"start_lon": None, "start_lat": None, "start_time": None}
    assert set(counts(read(CSV, columns=chosen).value).values()) == {(0, 1)}
    with pytest.raises(InputError, match="no column 'X'"):
        read(CSV, columns={"lon": "X"})


def test_pieces_do_not_split_a_quoted_cell(monkeypatch):
    monkeypatch.setattr(delimited, "CHARACTERS_AT_ONCE", 400)
    text = pd.concat([FRAME] * 30).assign(remark="two\nlines").to_csv(index=False)
    assert read(text).value.total == 120


def test_reading_can_be_cancelled_part_way(monkeypatch):
    monkeypatch.setattr(delimited, "CHARACTERS_AT_ONCE", 400)
    seen = []

    def progress(step, done):
        seen.append(done)
        if done > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_rides([Source("log.csv", (HEAD + FIRST * 2000).encode())], progress=progress)
    assert seen == sorted(seen)
    assert seen[-1] < 0.6


@pytest.mark.parametrize(
    ("limit", "form"),
    [
        ("MAX_LOG_ROWS", "parquet"),
        ("MAX_LOG_ROWS", "csv"),
        ("MAX_LOG_BYTES", "zip"),
        ("MAX_WHOLE_BYTES", "mds 2"),
    ],
)
def test_a_log_past_a_limit_is_refused(monkeypatch, limit, form):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="the limit for"):
        read(FORMS[form])


@pytest.mark.parametrize("form", ["gzip", "zip", "parquet", "excel", "mds 2"])
def test_a_file_cut_short_is_refused(form):
    with pytest.raises(InputError, match=r"log\.csv"):
        read(FORMS[form][:-25])


@pytest.mark.parametrize(
    ("name", "kind", "ends", "days"),
    [
        ("xiamen-south-locks", "ends", 109_354, 5),
        ("shanghai-trips", "trips", 2 * 12_792, 31),
        ("tongji-ends", "ends", 3218, 0),
        ("bupt-cells", "counts", 5552, 0),
        ("ecnu-parked", "parked", 11_295, 4),
        ("singapore-trips", "trips", 2 * 2562, 6),
        ("northwestern-divvy", "trips", 2 * 1541, 88),
    ],
)
def test_real_logs_load_as_they_are(shared, name, kind, ends, days):
    rides = read_rides(shared / "observed" / f"{name}.csv").value
    left_out = 2 * rides.account.repeats + rides.account.too_rounded
    assert (rides.kind, rides.total + left_out, len(rides.days)) == (kind, ends, days)
