"""Reading a city's log, beside `pandas.read_csv`: `python -m benchmarks.rides`."""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import typer
from pyarrow import csv

from fence_core.campus.layers import Campus
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.rides.readers.reading import read_rides

_ROWS_AT_ONCE = 500_000


def write_log(path: Path, rows: int) -> None:
    """Invented trips with three ids each, over 30 days, among 20,000 places in 25 km square."""
    rng = np.random.default_rng(1)
    places = rng.uniform([116.25, 39.8], [116.55, 40.03], (20_000, 2))
    odds = rng.lognormal(0, 1.2, len(places))
    with path.open("wb") as file:
        for first in range(0, rows, _ROWS_AT_ONCE):
            count = min(_ROWS_AT_ONCE, rows - first)
            start = np.datetime64("2026-03-01", "s") + rng.integers(30 * 86_400, size=count)
            columns: dict[str, np.ndarray] = {
                "order_id": 10**15 + first + np.arange(count),
                "user_id": rng.integers(10**8, 10**9, count),
                "bike_id": rng.integers(10**8, 10**8 + 200_000, count),
            }
            for side, when in (("start", start), ("end", start + rng.integers(99, 1800, count))):
                at = places[rng.choice(len(places), count, p=odds / odds.sum())]
                lon, lat = (at + rng.normal(0, 1.5e-4, (count, 2))).round(6).T
                columns |= {f"{side}_time": when, f"{side}_lon": lon, f"{side}_lat": lat}
            csv.write_csv(pa.table(columns), file, csv.WriteOptions(include_header=not first))


def with_pandas(path: Path) -> None:
    pd.read_csv(path)


def as_rides(path: Path) -> None:
    read_rides(path)


def to_a_problem(path: Path) -> None:
    Study.of(Campus(), rides=read_rides(path).value).problem(Settings(all_slots=True))


def measured(work: Callable[..., None], *arguments: object) -> tuple[float, float]:
    """CPU seconds, and the process's peak megabytes (on Linux)."""
    started = time.process_time()
    work(*arguments)
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def main(rows: int = 5_000_000) -> None:
    steps = {
        "`pandas.read_csv`": with_pandas,
        "Read as rides": as_rides,
        "Read, measure walks and size the week": to_a_problem,
    }
    spawning = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, spawning.Pool(1, maxtasksperchild=1) as pool:
        path = Path(folder, "trips.csv")
        pool.apply(write_log, (path, rows))
        results = {name: pool.apply(measured, (work, path)) for name, work in steps.items()}
        print(f"{rows:,} trips, {path.stat().st_size / 1e6:,.0f} MB of CSV\n")
    base = next(iter(results.values()))
    print(
        "| Step | CPU time | Against pandas | Peak memory | Against pandas |\n|---|---|---|---|---|"
    )
    for name, (seconds, peak) in results.items():
        took, held = f"{seconds:.1f} s | {seconds / base[0]:.1f}×", f"{peak:,.0f} MB"
        print(f"| {name} | {took} | {held} | {peak / base[1]:.1f}× |")


if __name__ == "__main__":
    typer.run(main)
