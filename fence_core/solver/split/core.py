"""The sites and pairs that the search uses where riders split, and which it tries first."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fence_core.arrays import Bools, Floats, Ints
from fence_core.problem.network import Network
from fence_core.solver.kernels.split.neighbourhood import Guide
from fence_core.solver.presolve import SMALLEST_CORE, promising_sites
from fence_core.solver.split.relaxation import SplitRelaxation

SITES_PER_FENCE = 8
# How far a building's pairs go, counted in the fences that the relaxation opens for all its bikes.
LIKELY_FENCES, USEFUL_FENCES, MOST_FENCES = 1.0, 3.0, 8.0
# A site is tried e times less often for each such share of a fence's cost that it would lose.
APPEAL_SCALE, LEAST_APPEAL = 0.15, 0.05


def split_core(relaxation: SplitRelaxation, wanted: Bools) -> tuple[Network, Guide]:
    """The sites with the best Lagrangian profits and their useful pairs, plus `wanted` sites."""
    network, rows = relaxation.network, relaxation.rows
    size = max(SMALLEST_CORE, int(SITES_PER_FENCE * relaxation.fence_count))
    chosen = promising_sites(relaxation, wanted, size)[0] | network.forced
    core = network.keep(chosen).without_floors()
    usage, sent = relaxation.usage[chosen], relaxation.sent[chosen[network.sites]]

    bikes = np.maximum(rows.bikes, 1e-4 * (rows.bikes.mean() if rows.bikes.any() else 1.0))
    worths = rows.demand @ relaxation.rider_worth * rows.best_shares
    # A building takes any pair that keeps this share of what its best one does.
    least = np.maximum(1 - relaxation.offers / np.maximum(worths, 1e-300), 0.0)[core.buildings]
    share = core.shares / rows.best_shares[core.buildings]
    room = np.minimum(core.space[core.sites] / bikes[core.buildings], 1.0)
    fences = core.before(usage[core.sites] * room)
    likely = (fences < LIKELY_FENCES) & (share > 0.1)
    likely |= (share > np.maximum(0.8 * least, 0.4)) & (fences < USEFUL_FENCES) | (sent > 0.1)
    useful = (fences < USEFUL_FENCES) | ((share > 0.5 * least) & (fences < MOST_FENCES))
    useful = (useful & (share > 0.005)) | likely | (sent > 0.005)
    useful &= rows.demand.sum(axis=1)[core.buildings] > 0
    lowest = _lowest_shares(core, likely & useful)
    core = core.keep(pairs=core.shares >= _lowest_shares(core, useful)[core.buildings])

    counts = np.bincount(core.buildings[core.shares >= lowest[core.buildings]], None, len(bikes))
    losses = np.maximum(-relaxation.dual.profits[chosen], 0.0) / relaxation.fence_cost
    per_bike = relaxation.fence_cost * relaxation.fence_count / max(bikes.sum(), 1e-9)
    noise = np.random.default_rng(0).random(len(core.sites))
    return core, Guide(
        reach=core.starts[:-1] + counts,
        appeal=np.maximum(np.exp(-losses / APPEAL_SCALE), LEAST_APPEAL),
        bikes=bikes,
        biases=1e-6 * per_bike * noise * bikes[core.buildings] * core.shares,
    )


def along_the_map(core: Network) -> Ints:
    """The buildings that have pairs, in an order that keeps neighbours together."""
    homes = len(core.floors)
    nodes = homes + len(core.ids)
    graph = coo_array(
        (np.ones(len(core.sites)), (core.buildings, homes + core.sites)), (nodes, nodes)
    )
    order = reverse_cuthill_mckee(graph.tocsr())
    order = order[order < homes]
    return order[np.diff(core.starts)[order] > 0].astype(np.int32)


def _lowest_shares(core: Network, pairs: Bools) -> Floats:
    lowest = np.full(len(core.floors), np.inf)
    np.minimum.at(lowest, core.buildings[pairs], core.shares[pairs])
    return lowest
