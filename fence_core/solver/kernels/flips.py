"""The article's mutation: annealing by random opens and closes, under a fixed penalty."""

import numpy as np

from fence_core.arrays import Bools, Floats
from fence_core.compiled import cached
from fence_core.solver.kernels.jit import helper
from fence_core.solver.kernels.nearest import Nearest, add_fence, price_move, remove_fence, reset
from fence_core.solver.kernels.tables import Columns, Rows


# A Generator needs numba's runtime, which `kernel` leaves out. It is compiled when first used.
@cached
def anneal_flips(
    rows: Rows,
    columns: Columns,
    near: Nearest,
    layout: Bools,
    steps: int,
    random: np.random.Generator,
    penalties: Floats,
    heat: Floats,
    halt: Bools,
    record: Floats,
    best: Bools,
    slack: Floats,
    change: Floats,
) -> float:
    """Anneal in place, and return the fitness. A feasible layout above `record` goes to `best`."""
    reset(columns, near, layout)
    objective = 0.0
    for site in range(len(layout)):
        objective -= rows.costs[site] * layout[site]
    for slot in range(len(slack)):
        for building in range(len(near.first)):
            slack[slot] += rows.demand[building, slot] * near.first_share[building]
        objective += rows.income[slot] * slack[slot]
        slack[slot] += rows.empty_slack[slot]
    penalty = _penalty(penalties, slack, change)
    temperature, cooling = heat[0], (heat[1] / heat[0]) ** (1 / max(steps, 1))
    for step in range(steps + 1):
        if penalty == 0 and objective > record[0] + 1e-9 * abs(objective):
            record[0] = objective
            for site in range(len(layout)):
                best[site] = layout[site]
        if step == steps or halt[0] or not len(layout):
            break
        temperature *= cooling
        site = int(random.random() * len(layout))
        if rows.forced[site]:
            continue
        change[:] = 0.0
        closing, opening = (site, -1) if layout[site] else (-1, site)
        price_move(rows, columns, near, closing, opening, change)
        gain = rows.costs[site] * (1 if layout[site] else -1)
        for slot in range(len(slack)):
            gain += rows.income[slot] * change[slot]
        after = _penalty(penalties, slack, change)
        fitter = gain + penalty - after
        if fitter >= 0 or random.random() < np.exp(fitter / temperature):
            layout[site] = not layout[site]
            if layout[site]:
                add_fence(columns, near, site)
            else:
                remove_fence(rows, columns, near, layout, site)
            objective, penalty = objective + gain, after
            for slot in range(len(slack)):
                slack[slot] += change[slot]
    return objective - penalty


@helper
def _penalty(penalties: Floats, slack: Floats, change: Floats) -> float:
    """M times the level by which the worst slot would miss T0."""
    worst = 0.0
    for slot in range(len(slack)):
        worst = max(worst, -(slack[slot] + change[slot]) * penalties[slot])
    return worst
