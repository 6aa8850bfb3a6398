"""A plan on standard output, for people or for scripts."""

import json
from dataclasses import asdict
from typing import Any

import pandas as pd
from rich.console import Console
from rich.table import Table

from fence_core.cli.console import say
from fence_core.plan.plan import Plan
from fence_core.solver.result import Result
from fence_core.text import formats
from fence_core.wording import plans as wording

_ROWS_SHOWN = 100


def print_json(plan: Plan, result: Result) -> None:
    for line in wording.assumptions(plan):
        say(line)
    fences, buildings = plan.fences, plan.buildings
    buildings = buildings.assign(fence=buildings["fence"].map(fences.set_index("number")["id"]))
    answer = {
        "status": "optimal" if result.optimal else "feasible",
        "objective": plan.figures.profit,
        "service_level": plan.figures.service_level,
        "bound": result.bound,
        "fences": _records(fences[["id", "lon", "lat", "bikes", "number", "riders"]]),
        "buildings": _records(
            buildings[
                ["id", "name", "lon", "lat", "demand", "fence", "distance", "kind", "people"]
            ].assign(served=buildings["served"], estimated=buildings["estimated"])
        ),
        "slots": [
            {"name": name, "service_level": float(level)}
            for name, level in zip(plan.slot_names, plan.score.levels, strict=True)
        ],
        "history": [[float(seconds), float(value)] for seconds, value in result.history],
        "figures": {**asdict(plan.figures), "cost": plan.figures.cost},
        "size_rule": plan.size_rule,
        "seed": plan.settings.search.seed,
        "generations": plan.search.generations if plan.search else 0,
        "stopped_by": result.stopped_by,
    }
    print(json.dumps(answer, allow_nan=False))


def print_summary(plan: Plan, currency: str) -> None:
    figures = plan.figures
    console = Console(markup=False, emoji=False, highlight=False)
    table = Table("Fence", "Site", "Size (bikes)", "Serves", box=None)
    for fence in plan.fences.head(_ROWS_SHOWN).itertuples():
        table.add_row(str(fence.number), fence.id, f"{fence.bikes:,}", fence.serves)
    console.print(table)
    lines = [
        *([f"and {figures.fences - _ROWS_SHOWN:,} more"] if figures.fences > _ROWS_SHOWN else []),
        "",
        f"{formats.count(figures.fences, 'fence')} for {wording.scope(plan)}",
        f"Service level {formats.percent(figures.service_level)} "
        f"(target {formats.percent(plan.settings.t0)}), "
        f"{formats.count(figures.riders_served, 'rider')} served",
        f"Cost {formats.money(figures.cost, currency)}, "
        f"profit {formats.money(figures.profit, currency)}",
        wording.proof_sentence(figures, plan.search, currency),
        "",
        *wording.assumptions(plan),
    ]
    console.print("\n".join(lines))


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")
