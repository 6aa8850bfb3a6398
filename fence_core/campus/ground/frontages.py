"""The edges that a site's fence could front on: either side of each path near it."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
import shapely

from fence_core.arrays import Bools, Floats, Ints
from fence_core.campus.geometry import Ground, misses
from fence_core.campus.ground.obstacles import KERB_GAP, WALKWAY, Obstacles

# All in metres, from the edge of a path.
PATHS_WITHIN = 7.0
ON_THE_PATH = 1.0
MOST_PATHS = 3
_WIDEST_HALF = 15.0
_WALLS_WITHIN = 40.0
_HALF_A_ROW = 1.0
_LEG_MARGIN = 0.3


@dataclass(frozen=True, eq=False)
class Frontages:
    """Local axes for a site: `along` the path and `out` from it, meeting at `origin` on its edge.

    Riders come along the path's centre line, which runs `verge` metres before the origin and
    `lead` metres from the site.
    """

    site: Ints
    origin: Floats
    along: Floats
    out: Floats
    verge: Floats
    lead: Floats

    def __len__(self) -> int:
        return len(self.site)

    def only(self, wanted: np.ndarray | slice) -> Frontages:
        return Frontages(*(getattr(self, column.name)[wanted] for column in fields(self)))

    def place(self, along: Floats, out: Floats) -> Floats:
        """Map coordinates, from local ones with a row for each frontage."""
        return (
            self.origin[:, None]
            + along[..., None] * self.along[:, None]
            + out[..., None] * self.out[:, None]
        )

    def local(self, which: Ints, points: Floats) -> tuple[Floats, Floats]:
        """Along and out, for a row of points at each of these frontages."""
        offset = points - self.origin[which, None]
        along, out = self.along[which, None], self.out[which, None]
        return (
            offset[..., 0] * along[..., 0] + offset[..., 1] * along[..., 1],
            offset[..., 0] * out[..., 0] + offset[..., 1] * out[..., 1],
        )


def find_frontages(ground: Ground, obstacles: Obstacles, sites: Ints) -> Frontages:
    """In order of site. None lies behind a wall, or across water or a carriageway from its site."""
    xy = ground.centres("candidates")
    beside, on_path = _beside_paths(ground, xy, sites)
    free = _in_the_open(ground, obstacles, xy, np.setdiff1d(sites, on_path))
    both = Frontages(
        *(
            np.concatenate([getattr(beside, column.name), getattr(free, column.name)])
            for column in fields(Frontages)
        )
    )
    both = both.only(np.argsort(both.site, kind="stable"))
    return both.only(_reachable(obstacles, xy[both.site], both))


def _beside_paths(ground: Ground, xy: Floats, sites: Ints) -> tuple[Frontages, Ints]:
    """Also the sites that stand on a path."""
    network = ground.all_paths
    halves = ground.path_widths[network.path] / 2
    reach = PATHS_WITHIN + min(halves.max(initial=0), _WIDEST_HALF)
    near, edge = network.tree.query(shapely.box(*(xy[sites] - reach).T, *(xy[sites] + reach).T))
    site, landings = sites[near], network.land(xy[sites[near]], edge)
    half, lead, foot = halves[edge], landings.offset, landings.xy
    on_path = lead <= half + ON_THE_PATH
    # The planner may put a site on a way where none would be generated.
    own = ~ground.layers["candidates"]["generated"].to_numpy()[site]
    wanted = (ground.parkable_edges[edge] | (own & on_path)) & (lead <= half + PATHS_WITHIN)
    wanted &= network.metres[edge] > 0.5
    along = network.vectors[edge] / np.maximum(network.metres[edge], 1e-9)[:, None]
    along[(along[:, 0] < 0)] *= -1
    out = along[:, ::-1] * [-1, 1]
    side = ((xy[site] - foot) * out).sum(axis=1)

    # Edges that continue one another give the same places, so the nearest stands for them.
    order = np.flatnonzero(wanted)[np.lexsort((edge[wanted], lead[wanted].round(2), site[wanted]))]
    heading = np.rint(np.degrees(np.arctan2(along[:, 1], along[:, 0])) / 15) % 12
    keys = np.column_stack([site, heading, np.rint(side / 2)])[order].astype(np.int64)
    order = order[np.sort(np.unique(keys @ [4096, 128, 1], return_index=True)[1])]
    order = order[np.arange(len(order)) - np.searchsorted(site[order], site[order]) < MOST_PATHS]

    row, sign = np.repeat(order, 2), np.tile([1.0, -1.0], len(order))
    across = ground.carriageways[network.path[edge[row]]] & (sign * side[row] < -half[row] / 2)
    row, sign = row[~across], sign[~across]
    verge, out = half[row] + KERB_GAP + 0.05, out[row] * sign[:, None]
    origin = foot[row] + out * verge[:, None]
    # A site that already stands back from the path, on this side, is that much nearer.
    lead = np.maximum(lead[row] - np.clip(sign * side[row], 0, verge), 0)
    return Frontages(site[row], origin, along[row], out, verge, lead), site[wanted & on_path]


def _in_the_open(ground: Ground, obstacles: Obstacles, xy: Floats, sites: Ints) -> Frontages:
    """Four ways round, square to the nearest wall or path, with the first row on the site."""
    points, heading = shapely.points(xy[sites]), np.tile([1.0, 0.0], (len(sites), 1))
    nearest = np.full(len(sites), np.inf)
    for tree in (obstacles.solid.lines, ground.all_paths.tree) if len(sites) else ():
        (point, line), metres = tree.query_nearest(
            points, max_distance=_WALLS_WITHIN, return_distance=True, all_matches=False
        )
        ends = shapely.get_coordinates(tree.geometries[line]).reshape(-1, 2, 2)
        vector = ends[:, 1] - ends[:, 0]
        length = np.linalg.norm(vector, axis=1)
        better = (metres < nearest[point]) & (length > 0)
        heading[point[better]] = vector[better] / length[better, None]
        nearest[point[better]] = metres[better]
    normal = heading[:, ::-1] * [-1, 1]
    along = np.stack([heading, heading, normal, normal], axis=1).reshape(-1, 2)
    out = np.stack([normal, -normal, heading, -heading], axis=1).reshape(-1, 2)
    site = np.repeat(sites, 4)
    origin = xy[site] - out * _HALF_A_ROW
    return Frontages(site, origin, along, out, np.full(len(site), WALKWAY), np.zeros(len(site)))


def _reachable(obstacles: Obstacles, site_xy: Floats, frontages: Frontages) -> Bools:
    centre = frontages.origin - frontages.out * frontages.verge[:, None]
    reachable = misses(obstacles.solid_areas, shapely.points(centre))
    length = np.linalg.norm(centre - site_xy, axis=1)
    apart = np.flatnonzero(reachable & (length > 2 * _LEG_MARGIN))
    start, end = site_xy[apart], centre[apart]
    margin = (end - start) * (_LEG_MARGIN / length[apart, None])
    legs = shapely.linestrings(np.stack([start, end], axis=1))
    # A surveyed site may have slipped just inside its building.
    indoors = ~misses(obstacles.solid_areas, shapely.points(start))
    reachable[apart] = indoors | misses(obstacles.solid.lines, legs)
    legs = shapely.linestrings(np.stack([start + margin, end - margin], axis=1))
    reachable[apart] &= misses(obstacles.carriageways.lines, legs)
    return reachable
