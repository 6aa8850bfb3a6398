"""Candidate sites for a campus that comes with none."""

import base64
import hashlib
from collections import Counter
from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from fence_core.arrays import Bools, Floats
from fence_core.campus.doors import find_doors, land_doors
from fence_core.campus.geometry import Ground, ground_of, least_per_group, misses
from fence_core.campus.layers import Campus, make_layer
from fence_core.campus.network import Network
from fence_core.errors import InputError
from fence_core.text.language import tr

# All in metres.
DEFAULT_SPACING = 20.0
LEAST_SPACING = 2.0
NEAR_A_BUILDING = 80.0
BOUNDARY_MARGIN = 10.0
SHORT_WALK = 30.0
OFF_A_WALL = 8.0
OFF_A_POINT = 25.0
OFF_A_BANNED_WAY = 1.5


def with_candidates(campus: Campus) -> Campus:
    """The campus, with generated candidates if it has neither candidates nor a distance table."""
    if len(campus.candidates) or campus.distance_table is not None or not len(campus.buildings):
        return campus
    return replace(campus, candidates=generate_candidates(campus))


def generate_candidates(campus: Campus, *, spacing: float | None = None) -> gpd.GeoDataFrame:
    """Junctions and points about `spacing` metres apart on paths, or else around the buildings."""
    spacing = DEFAULT_SPACING if spacing is None else spacing
    if not LEAST_SPACING <= spacing < np.inf:
        raise InputError(
            tr("The spacing of candidate sites must be {metres:g} m or more.", metres=LEAST_SPACING)
        )
    if not len(campus.buildings):
        return make_layer("candidates")
    ground = ground_of(campus)
    ground.require_locations("buildings")
    buildings = shapely.STRtree(ground.footprints)
    if ground.network is None:
        xy = _around_buildings(ground, spacing)
    else:
        xy = _along_paths(ground, ground.network, buildings, spacing)
        xy = np.vstack([xy, _doorsteps(ground, ground.network, xy)])
    lon_lat = ground.to_degrees(xy).round(8)
    ids = ids_for_places("c", lon_lat)
    return make_layer("candidates", shapely.points(lon_lat), id=ids, generated=True)


def ids_for_places(prefix: str, lon_lat: Floats) -> list[str]:
    """Ids that depend on the place alone, so that pins and saved plans survive other edits."""
    seen: Counter[str] = Counter()
    ids = []
    for lon, lat in lon_lat.tolist():
        digest = hashlib.sha256(f"{lon:.5f},{lat:.5f}".encode()).digest()
        code = f"{prefix}-{base64.b32encode(digest[:5]).decode().lower()[:6]}"
        seen[code] += 1
        ids.append(code if seen[code] == 1 else f"{code}-{seen[code]}")
    return ids


def _along_paths(
    ground: Ground, network: Network, buildings: shapely.STRtree, spacing: float
) -> Floats:
    parkable = network.only(_parkable_paths(ground)[network.path])
    nodes = np.unique(parkable.ends)
    junctions = network.xy[nodes[network.degree[nodes] >= 3]]
    lines = ground.shapes("paths")[np.unique(parkable.path)]
    xy = np.vstack([junctions, _spread_along(lines, spacing)])
    points = shapely.points(xy)
    near = np.zeros(len(xy), dtype=bool)
    near[buildings.query(points, "dwithin", distance=NEAR_A_BUILDING)[0]] = True
    return _thin(xy[near & _allowed(ground, xy)], spacing / 2)


def _doorsteps(ground: Ground, network: Network, sites: Floats) -> Floats:
    """A site for each building that has none within a short walk: on its path, or at its door."""
    doors, landings = land_doors(ground, network, find_doors(ground))
    best = least_per_group(doors.building, landings.offset)
    door, foot, offset = doors.xy[best], landings.xy[best], landings.offset[best]
    walks = network.walks_to_nearest(landings, network.land(sites))
    needy = walks[least_per_group(doors.building, walks)] > SHORT_WALK

    on_path = _parkable_paths(ground)[network.path[landings.edge[best]]]
    on_path &= (offset <= SHORT_WALK) & _allowed(ground, foot)
    # Where bikes cannot get to the nearest path, they cannot get to the door either.
    path = network.path[landings.edge[best]]
    cut_off = ~_reached_paths(ground)[path]
    has_walls = shapely.get_dimensions(ground.footprints) == 2
    step = np.minimum(np.where(has_walls, OFF_A_WALL, OFF_A_POINT), 0.8 * offset)
    outside = door + (foot - door) * (step / np.maximum(offset, 1e-9))[:, None]
    # A door right on an unsuitable path has no room before it.
    needy &= on_path | ((offset > 2) & _is_free(ground, outside) & ~cut_off)
    return _thin(np.where(on_path[:, None], foot, outside)[needy], LEAST_SPACING)


def _around_buildings(ground: Ground, spacing: float) -> Floats:
    shapes = ground.footprints
    gap = np.where(shapely.get_dimensions(shapes) == 2, OFF_A_WALL, OFF_A_POINT)
    rings = shapely.get_exterior_ring(shapely.get_parts(shapely.buffer(shapes, gap)))
    # Halfway between neighbours, one fence can serve both.
    centres = ground.centres("buildings")
    _, neighbour = KDTree(centres).query(centres, k=[2, 3])
    first, rank = np.nonzero(neighbour < len(centres))
    gaps = shapely.shortest_line(shapes[first], shapes[neighbour[first, rank]])
    halfway = shapely.centroid(gaps[shapely.length(gaps) < 2 * NEAR_A_BUILDING])
    xy = np.vstack([shapely.get_coordinates(halfway), _spread_along(rings, spacing)])
    return _thin(xy[_is_free(ground, xy)], spacing / 2)


def _reached_paths(ground: Ground) -> Bools:
    reached = np.zeros(len(ground.layers["paths"]), dtype=bool)
    reached[ground.all_paths.path[ground.ridden_edges]] = True
    return reached


def _parkable_paths(ground: Ground) -> Bools:
    return _reached_paths(ground) & ground.layers["paths"]["parkable"].to_numpy()


def _is_free(ground: Ground, xy: Floats) -> Bools:
    """Outside buildings, water and areas kept clear, and off the ways where no bike may stand."""
    points, mapped = shapely.points(xy), ground.shapes("obstacles")
    areas = shapely.STRtree(mapped[shapely.get_dimensions(mapped) == 2])
    free = ground.is_clear(points) & misses(areas, points)
    banned = ~_parkable_paths(ground) & (ground.path_widths > 0)
    ways = ground.layers["obstacles"]["kind"].isin(["carriageway", "rails", "water"]).to_numpy()
    lines = np.concatenate([ground.shapes("paths")[banned], mapped[ways]])
    widths = np.concatenate([ground.path_widths[banned], ground.layers["obstacles"]["width"][ways]])
    reach = np.maximum(widths / 2, OFF_A_BANNED_WAY)
    free[shapely.STRtree(points).query(lines, "dwithin", distance=reach)[1]] = False
    return free


def _allowed(ground: Ground, xy: Floats) -> Bools:
    """Free, and inside the boundary if there is one."""
    points = shapely.points(xy)
    allowed = _is_free(ground, xy)
    if len(ground.layers["boundary"]):
        inside = shapely.STRtree(shapely.buffer(ground.shapes("boundary"), BOUNDARY_MARGIN))
        allowed &= ~misses(inside, points)
    return allowed


def _spread_along(lines: np.ndarray, spacing: float) -> Floats:
    """Evenly spaced points on each line, its ends included."""
    steps = np.maximum(np.rint(shapely.length(lines) / spacing), 1).astype(int)
    line = np.repeat(np.arange(len(lines)), steps + 1)
    rank = np.arange(len(line)) - np.searchsorted(line, line)
    points = shapely.line_interpolate_point(lines[line], rank / steps[line], normalized=True)
    return shapely.get_coordinates(points)


def _thin(xy: Floats, gap: float) -> Floats:
    """Drop each point that is within `gap` of an earlier one that stays."""
    close = KDTree(xy).query_pairs(gap, output_type="ndarray")
    stays = [True] * len(xy)
    for earlier, later in close[np.argsort(close[:, 0], kind="stable")].tolist():
        if stays[earlier]:
            stays[later] = False
    return xy[np.array(stays, dtype=bool)]
