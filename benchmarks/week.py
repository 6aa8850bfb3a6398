"""Plans that fit the ground, against HiGHS: `python -m benchmarks.week CAMPUSES`.

The folder holds maps as NAME.osm. One with a NAME-timetable.csv is planned for its whole week, and
the others for a fleet of 3,000. `--rivals FILE` keeps HiGHS's results, for later runs to reuse.
"""

import json
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import typer

from benchmarks.solver.tables import heading, percent, row, seconds
from fence_core import FenceWarning, SearchOptions, Settings, Study, read_project
from fence_core.comparison.frontier import trade_off
from fence_core.comparison.sweeps import SWEEPS, sweep
from fence_core.problem.formulation import formulate
from fence_core.problem.model import Problem
from fence_core.problem.network import Network
from fence_core.problem.program import solution
from fence_core.problem.score import score
from fence_core.solver.compilation import compile_kernels
from fence_core.solver.hgaa import solve

FLEET, SHORT_SECONDS = 3000, 2.0
# HiGHS is spared the walks that keep fewer riders than this, without which it seldom gets a plan.
LEAST_SHARE = 0.01
# Plans this share of their cost apart count as equal, as they do for HiGHS by default.
EQUAL = 1e-4


@dataclass(frozen=True)
class Rival:
    """HiGHS's plan, truly scored; when it found that, and when it ended; and its own gap.

    It uses one core, so its times are processor seconds, which other work cannot lengthen.
    """

    objective: float
    found: float
    ended: float
    gap: float


def highs_plan(problem: Problem, limit: float) -> Rival:
    network = Network.of(problem, ~problem.banned & (problem.space > 0), LEAST_SHARE)
    network = network.keep(pairs=network.bikes > 0).without_floors()
    highs, improvements = formulate(network).load(time_limit=10 * limit), []

    def clock() -> float:
        return time.process_time() - started

    def improved(event: Any) -> None:
        improvements.append((clock(), event.data_out.objective_function_value))

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(clock() > limit))
    started = time.process_time()
    highs.run()
    ended, values, info = clock(), solution(highs), highs.getInfo()
    if values is None:
        return Rival(-np.inf, ended, ended, np.inf)
    scored = score(problem, network.layout(values[: len(network.ids)] > 0.5))
    found = min(ended, _reached(improvements, info.objective_function_value - EQUAL * scored.cost))
    gap = (info.mip_dual_bound - info.objective_function_value) / scored.cost
    return Rival(scored.objective, found, ended, gap)


def _reached(history: Sequence[tuple[float, float]], objective: float) -> float:
    return min((at for at, value in history if value >= objective), default=np.inf)


def race(
    name: str, problem: Problem, rival: Rival, seeds: int, limit: float
) -> tuple[float, float]:
    """Print a row. Returns HiGHS's times to its end and to its plan, over ours to that plan."""
    runs = [
        solve(problem, SearchOptions(seed, time_limit=SHORT_SECONDS))
        for seed in range(1, seeds + 1)
    ]
    objectives = [rival.objective, *(run.score.objective for run in runs)]
    if problem.slot_count > 1:
        objectives.append(solve(problem, SearchOptions(0, limit, stall=10**6)).score.objective)
    best, cost = max(objectives), runs[0].score.cost
    matched = median(_reached(run.history, rival.objective - EQUAL * cost) for run in runs)
    row(
        *(name, f"{problem.k:g}", runs[0].layout.sum()),
        seconds(max(run.history[0][0] for run in runs)),
        percent(max(best - run.score.objective for run in runs) / cost),
        percent(max(run.cost_gap or 0.0 for run in runs)),
        *(percent((best - rival.objective) / cost), percent(rival.gap)),
        *map(seconds, (rival.found, rival.ended, matched)),
    )
    return min(rival.ended, limit) / matched, rival.found / matched


def kept_rival(name: str, problem: Problem, limit: float, file: Path | None) -> Rival:
    kept = json.loads(file.read_text()) if file and file.exists() else {}
    key = f"{name} k={problem.k:g}"
    if key not in kept:
        kept[key] = asdict(highs_plan(problem, limit))
        if file:
            file.write_text(json.dumps(kept))
    return Rival(**kept[key])


def curves(study: Study, settings: Settings) -> None:
    def timed(work: Callable[..., object], *arguments: str) -> str:
        started = time.perf_counter()
        work(study, settings, *arguments)
        return seconds(time.perf_counter() - started)

    row(f"{settings.k:g}", timed(trade_off), *(timed(sweep, name) for name in SWEEPS))


def main(campuses: Path, seeds: int = 10, limit: float = 60.0, rivals: Path | None = None) -> None:
    compile_kernels()
    warnings.simplefilter("ignore", FenceWarning)
    cases = []
    for osm in sorted(campuses.glob("*.osm")):
        timetable = osm.with_name(f"{osm.stem}-timetable.csv")
        timed = timetable.exists()
        study = read_project(osm=osm, timetable=timetable if timed else None).study()
        settings = Settings(all_slots=True, fit_ground=True, fleet=None if timed else FLEET)
        cases += [(osm.stem, study, replace(settings, k=k)) for k in (1.0, 0.02)]
    problems = [(name, study.problem(settings)) for name, study, settings in cases]
    races = [(*case, kept_rival(*case, limit, rivals)) for case in problems]
    heading(
        "Plans that fit the ground",
        *("Map", "k", "Fences", "First plan", "From the best", "From the bound"),
        *("HiGHS from the best", "From its bound", "Found at", "Ended", "We match it at"),
    )
    ended, found = np.median([race(*case, seeds, limit) for case in races], axis=0)
    print(f"\nMedian: {ended:.0f} times sooner than HiGHS ends, and {found:.0f} than it finds it.")
    heading("Curves on the week", "k", "Cost curve", *(f"Sweep of {name}" for name in SWEEPS))
    for _, study, settings in cases:
        if study.timetable:
            curves(study, settings)


if __name__ == "__main__":
    typer.run(main)
