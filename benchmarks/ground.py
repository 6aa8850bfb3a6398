"""How long the ground takes on real maps and generated cities: `python -m benchmarks.ground`."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.city_data import write_city
from fence_core import read_project
from fence_core.campus.candidates import with_candidates
from fence_core.campus.ground.bays import bays_of
from fence_core.campus.layers import Campus

MAPS = Path(__file__).parents[2] / "shared" / "campuses"
CITY_SIZES = (2_000, 20_000)
AREA_PER_BIKE = 1.5
FENCES_DRAWN = 150


def campuses() -> Iterator[tuple[str, Campus]]:
    for path in sorted(MAPS.glob("*.osm")):
        yield path.stem, with_candidates(read_project(osm=path).campus)
    for size in CITY_SIZES:
        with tempfile.TemporaryDirectory() as folder:
            files = write_city(Path(folder), size)
            project = read_project(
                buildings=files["buildings"], candidates=files["candidates"], paths=files["paths"]
            )
        yield f"City of {size:,}", project.campus


def main() -> None:
    print(
        f"| Map | Sites | Ground (CPU) | Per 2,500 sites | Median bay | {FENCES_DRAWN} outlines |"
    )
    print("|---|---|---|---|---|---|")
    for name, campus in campuses():
        started = time.process_time()
        capacity = bays_of(campus).capacity(AREA_PER_BIKE)
        seconds = time.process_time() - started
        each = seconds / len(capacity)
        sites = np.flatnonzero(capacity)[:FENCES_DRAWN]
        started = time.process_time()
        bays_of(campus).outlines(sites, np.ceil(capacity[sites] / 2).astype(int), AREA_PER_BIKE)
        drawing = time.process_time() - started
        print(
            f"| {name} | {len(capacity):,} | {seconds:.2f} s | {2500 * each:.2f} s "
            f"| {np.median(capacity):.0f} bikes | {drawing * 1000:.0f} ms |"
        )


if __name__ == "__main__":
    main()
