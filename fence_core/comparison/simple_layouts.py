"""What one might do without the search: spread fences evenly, or cluster the rides."""

import numpy as np
from scipy.spatial import KDTree

from fence_core.arrays import Floats
from fence_core.rides.plane import grid_squares

_TRIES = 4
_ROUNDS = 25
_EVEN_SQUARE = 50.0


def even_spread(sites: Floats, count: int) -> Floats:
    """Over the ground that has sites, however densely they lie. All in metres."""
    _, squares = grid_squares(sites, _EVEN_SQUARE)
    ground = squares if len(squares) >= 4 * count else sites
    return k_means(ground, np.ones(len(ground)), count)


def k_means(xy: Floats, weights: Floats, count: int) -> Floats:
    """The best of a few seeded runs. scipy's own cannot weigh its points."""
    if count >= len(xy) or not count:
        return xy[:count]
    rng = np.random.default_rng(0)
    runs = [_settled(xy, weights, _seeds(xy, weights, count, rng)) for _ in range(_TRIES)]
    return min(runs, key=lambda centres: weights @ KDTree(centres).query(xy)[0] ** 2)


def on_sites(places: Floats, sites: Floats) -> Floats:
    """Each moved to the nearest site that is still free."""
    _, choices = KDTree(sites).query(places, k=list(range(1, min(len(sites), 20) + 1)))
    taken: dict[int, None] = {}
    for nearest in choices.tolist():
        taken[next((site for site in nearest if site not in taken), nearest[0])] = None
    return sites[list(taken)]


def _seeds(xy: Floats, weights: Floats, count: int, rng: np.random.Generator) -> Floats:
    """k-means++: each is drawn in proportion to its squared distance from those before."""
    chosen, gaps = [], np.full(len(xy), 1e12)
    for _ in range(count):
        odds = np.cumsum(weights * gaps)
        chosen.append(int(np.searchsorted(odds, rng.random() * odds[-1])))
        gaps = np.minimum(
            gaps, (xy[:, 0] - xy[chosen[-1], 0]) ** 2 + (xy[:, 1] - xy[chosen[-1], 1]) ** 2
        )
    return xy[chosen]


def _settled(xy: Floats, weights: Floats, centres: Floats) -> Floats:
    for _ in range(_ROUNDS):
        group = KDTree(centres).query(xy)[1]
        total = np.bincount(group, weights, len(centres))[:, None]
        sums = np.column_stack([np.bincount(group, weights * axis, len(centres)) for axis in xy.T])
        moved = np.divide(sums, total, out=centres.copy(), where=total > 0)
        if np.allclose(moved, centres, rtol=0, atol=0.1):
            break
        centres = moved
    return centres
