"""Each fence drawn to scale, as a rectangle beside its path."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from fence_core.arrays import Floats, Ints
from fence_core.campus.geometry import Ground, ground_of, misses
from fence_core.campus.layers import Campus
from fence_core.errors import InputError

# All in metres. Paths are mapped as centre lines, so the first setback leaves room to pass.
ROW_DEPTH = 2.0
LONGEST_ROW = 30.0
CLEARANCE = 0.5
SETBACKS = (1.5, 3.0, 5.0, 8.0, 12.0, 17.0)
SHIFTS = (0, 3, -3, 6, -6, 10, -10, 15, -15, 20, -20)
PATHS_WITHIN = 20.0
ON_THE_PATH = 3.0
MOST_ANCHORS = 4
# Placements are tested best first, in growing batches, because an early one nearly always fits.
BATCH_ENDS = (8, 48, 300, 1200)
CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2


@dataclass(frozen=True)
class Outline:
    """A fence's ground in WGS 84, anticlockwise, or None for a site with no location.

    If no clear place was found `fits` is False, and the polygon stands at the site regardless.
    """

    polygon: shapely.Polygon | None
    fits: bool
    on_lawn: bool = False
    existing: bool = False


def draw_outlines(
    campus: Campus, sites: Ints, bikes: Ints, *, area_per_bike: float = 1.5
) -> list[Outline]:
    """One outline for each of `sites`, with room for its `bikes`, and for one bike at least."""
    if not 0 < area_per_bike < np.inf:
        raise InputError("The area for each bike must be above 0 m².")
    ground = ground_of(campus)
    xy = ground.centres("candidates")[np.asarray(sites, dtype=int)]
    areas = np.maximum(bikes, 1) * area_per_bike
    polygons = np.full(len(xy), None, dtype=object)
    boxes = np.full((len(xy), 4), np.nan)
    fits = np.ones(len(xy), dtype=bool)
    # The largest are the hardest to place, so they choose first.
    for fence in np.argsort(-areas, kind="stable"):
        if np.isfinite(xy[fence]).all():
            options = _placements(ground, xy[fence], areas[fence])
            clear = _first_clear(ground, xy[fence], options, polygons, boxes)
            fits[fence] = clear is not None
            polygons[fence] = _rectangles(options[[clear or 0]])[0]
            boxes[fence] = polygons[fence].bounds
    polygons = shapely.transform(polygons, ground.to_degrees)
    return [Outline(*outline) for outline in zip(polygons, fits.tolist(), strict=True)]


def _placements(ground: Ground, site: Floats, area: float) -> Floats:
    """Rows of centre (x, y), direction (x, y), length and depth, best first."""
    anchors, directions, on_path = _anchors(ground, site)
    shift, across, length, depth, cost = _layouts(area, on_path)
    normals = directions[:, ::-1] * [-1, 1]
    centres = (
        anchors[:, None]
        + directions[:, None] * shift[None, :, None]
        + normals[:, None] * across[None, :, None]
    )
    # Rounded, so that the two sides of a path tie and the same one always wins.
    cost = (np.linalg.norm(centres - site, axis=2) + cost).round(2)
    order = np.argsort(cost.ravel(), kind="stable")
    anchor, layout = np.divmod(order, len(shift))
    return np.column_stack(
        [centres[anchor, layout], directions[anchor], length[layout], depth[layout]]
    )


def _anchors(ground: Ground, site: Floats) -> tuple[Floats, Floats, bool]:
    """Points to line a fence up from, their directions, and whether they are on paths."""
    network, point = ground.all_paths, shapely.Point(site)
    edges = np.sort(network.tree.query(point, "dwithin", distance=PATHS_WITHIN))
    edges = edges[network.metres[edges] > 0.1]
    if len(edges):
        landings = network.land(np.tile(site, (len(edges), 1)), edges)
        order = np.argsort(landings.offset, kind="stable")
        directions = network.vectors[edges[order]] / network.metres[edges[order], None]
        # One anchor for each heading, since edges that run the same way give the same places.
        headings = np.rint(np.degrees(np.arctan2(*directions.T)) / 10) % 18
        chosen = np.sort(np.unique(headings, return_index=True)[1])[:MOST_ANCHORS]
        if landings.offset.min() <= ON_THE_PATH:
            return landings.xy[order[chosen]], directions[chosen], True
        return np.tile(site, (len(chosen), 1)), directions[chosen], False

    # Away from paths, follow the nearest wall or shore.
    x, y = 1.0, 0.0
    if len(ground.obstacles):
        obstacle = ground.obstacles.geometries[ground.obstacles.nearest(point)]
        gap = np.array(shapely.shortest_line(obstacle.boundary, point).coords[0]) - site
        if gap.any():
            y, x = gap / np.linalg.norm(gap) * [-1, 1]
    return np.array([site, site]), np.array([[x, y], [-y, x]]), False


@lru_cache(maxsize=512)
def _layouts(area: float, on_path: bool) -> Floats:
    """Shift along, offset across, length, depth and untidiness of each way to lay out a fence."""
    square = np.sqrt(area)
    fewest_rows = np.ceil(area / LONGEST_ROW / ROW_DEPTH)
    in_rows = ROW_DEPTH * np.array([fewest_rows, fewest_rows + 1, fewest_rows + 3])
    depths = [*in_rows[in_rows < square], max(square, min(ROW_DEPTH, area))]
    if fewest_rows > 1:
        depths.append(min(ROW_DEPTH * np.ceil(fewest_rows / 2), square / 2))
    setbacks = SETBACKS if on_path else (np.nan, *SETBACKS)
    shift, setback, side, rank = (
        grid.ravel() for grid in np.meshgrid(SHIFTS, setbacks, (1, -1), np.arange(len(depths)))
    )
    depth = np.array(depths)[rank]
    # No setback means centred on the site.
    across = side * np.nan_to_num(setback + depth / 2)
    return np.array([shift, across, area / depth, depth, np.nan_to_num(setback) + 2 * rank])


def _first_clear(
    ground: Ground, site: Floats, options: Floats, fences: np.ndarray, boxes: Floats
) -> int | None:
    """The first placement that touches nothing, and is not behind a building or over water."""
    site_is_outside = ground.is_clear(shapely.points([site]))[0]
    for batch in np.split(np.arange(len(options)), BATCH_ENDS):
        if not len(batch):
            break
        shapes = _rectangles(options[batch], margin=CLEARANCE)
        west, south, east, north = shapely.total_bounds(shapes)
        near = (boxes[:, 0] <= east) & (boxes[:, 2] >= west)
        near &= (boxes[:, 1] <= north) & (boxes[:, 3] >= south)
        for tree in (ground.all_paths.tree, ground.obstacles, shapely.STRtree(fences[near])):
            clear = misses(tree, shapes)
            batch, shapes = batch[clear], shapes[clear]
        if site_is_outside:
            batch = batch[ground.is_walkable(np.tile(site, (len(batch), 1)), options[batch, :2])]
        if len(batch):
            return int(batch[0])
    return None


def _rectangles(options: Floats, *, margin: float = 0.0) -> np.ndarray:
    centre, direction = options[:, None, :2], options[:, None, 2:4]
    corners = CORNERS * (options[:, None, 4:] + 2 * margin)
    normal = direction[..., ::-1] * [-1, 1]
    return shapely.polygons(centre + corners[..., :1] * direction + corners[..., 1:] * normal)
