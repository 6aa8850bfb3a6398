"""The week's layout and the trade-off curve: `python -m benchmarks.week MAP.osm TIMETABLE`."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import TypeVar

import typer

from fence_core.campus.osm.reading import read_osm
from fence_core.comparison.frontier import trade_off
from fence_core.comparison.series import solve_every_slot
from fence_core.files.limits import load_source
from fence_core.files.reading import read_table
from fence_core.plan.planning import search
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.solver.compilation import compile_kernels
from fence_core.solver.options import SearchOptions
from fence_core.timetable.readers.layouts import read_timetable

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def main(osm: Path, timetable: Path, seeds: int = 3) -> None:
    compile_kernels()
    campus = read_osm(load_source(osm)).value
    study = Study.of(
        campus, read_timetable(read_table([load_source(timetable)]), campus.buildings).value
    )
    print(f"{len(study.demand(Settings().demand).slots)} slots, {len(study.site_ids):,} sites\n")
    print(
        "| k | Week's layout | Worst gap to the exact check | Exact check "
        "| Curve, one slot | Curve, week | Every slot |\n|---|---|---|---|---|---|---|"
    )
    for k in (1, 0.02):
        _row(study, Settings(k=k), seeds)


def _row(study: Study, slot: Settings, seeds: int) -> None:
    week = replace(slot, all_slots=True)
    results = [search(study, replace(week, search=SearchOptions(seed)))[1] for seed in range(seeds)]
    limited = replace(week, search=SearchOptions(time_limit=120))
    exact = search(study, limited, solver="milp", warm_start=results[0].layout)[1]
    best = max(result.score.objective for result in (exact, *results))
    gap = max(best - result.score.objective for result in results) / abs(best)
    cells = [
        f"{slot.k:g}",
        f"{median(result.seconds for result in results):.1f} s",
        f"{gap:.2%}",
        f"{exact.seconds:.1f} s{'' if exact.optimal else ', unproven'}",
        f"{timed(lambda: trade_off(study, slot))[1]:.1f} s",
        f"{timed(lambda: trade_off(study, week))[1]:.1f} s",
        f"{timed(lambda: solve_every_slot(study, slot))[1]:.1f} s",
    ]
    print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    typer.run(main)
