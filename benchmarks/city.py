"""From a generated city's files to a plan, at two sizes: `python -m benchmarks.city`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.city_data import write_city
from benchmarks.solver.tables import heading, percent, row, seconds
from fence_core.plan.settings import Settings
from fence_core.solver.compilation import compile_kernels

SIZES, FIXED_COST = (2_000, 20_000), Settings.fixed_cost
# The ground holds too few bikes for the higher target.
CASES = {"Fit the ground": ["--fit-ground", "--t0=0.9"], "No limits": ["--t0=0.99"]}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    answer: dict


def solve(files: dict[str, Path], options: list[str]) -> Run:
    """The whole command in a process of its own, start-up included."""
    command = [sys.executable, "-m", "fence_core", "solve", "--json", "--k=0.02", *options]
    command += [f"--{layer}={path}" for layer, path in files.items()]
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            raise SystemExit(f"This failed: {' '.join(command)}")
        output.seek(0)
        per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
        return Run(seconds, usage.ru_maxrss / per_megabyte, json.load(output))


def main() -> None:
    compile_kernels()
    heading("A city", "Model", "Buildings", "Seconds", "MB", "Fences", "From the bound")
    runs: dict[str, list[Run]] = {name: [] for name in CASES}
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            files = write_city(Path(folder), size)
            for name, options in CASES.items():
                run = solve(files, options)
                runs[name].append(run)
                fences = run.answer["fences"]
                gap = (run.answer["bound"] - run.answer["objective"]) / (FIXED_COST * len(fences))
                counts = (f"{count:,.0f}" for count in (run.megabytes, len(fences)))
                row(name, f"{size:,}", seconds(run.seconds), *counts, percent(gap))
    for name, (small, large) in runs.items():
        print(
            f"\n{name}: ten times the size took {large.seconds / small.seconds:.1f} times the time "
            f"and {large.megabytes / small.megabytes:.1f} times the memory."
        )


if __name__ == "__main__":
    main()
