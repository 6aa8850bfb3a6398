"""From the sketch to shapes."""

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from shapely import affinity
from shapely.ops import nearest_points

from data.demo_maker import sketch

CURVE_STEP = 8.0
JOIN_WITHIN = 20.0
WING = 16.0
BACK_DOOR_WITHIN = 32.0


def bend(points: ArrayLike) -> np.ndarray:
    """Sway the sketch a little, because no real campus is symmetrical."""
    x, y = np.asarray(points, dtype=float).T
    east = x + 0.05 * y + 20 * np.sin(y / 210 + 0.8)
    north = y * (1 + 0.00012 * x) + 30 * np.sin(x / 250 + 2.2)
    return np.stack([east, north], axis=-1)


def curve(points: np.ndarray, *, closed: bool = False) -> shapely.LineString:
    """A smooth line through the points."""
    xy = np.array([*points, points[0]] if closed else points, dtype=float)
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(xy, axis=0), axis=1))])
    spline = CubicSpline(along, xy, bc_type="periodic" if closed else "natural")
    smooth = spline(np.linspace(0, along[-1], int(along[-1] / CURVE_STEP) + 2))
    return shapely.LineString(smooth.round(3)).simplify(0.15)


def blob(points: ArrayLike) -> shapely.Polygon:
    return shapely.Polygon(curve(bend(points), closed=True))


def draw_roads() -> dict[str, shapely.LineString]:
    roads = {name: curve(bend(points), closed=True) for name, points in sketch.LOOPS.items()}
    for name, points in sketch.WALKS.items():
        earlier = shapely.MultiLineString(list(roads.values()))
        joined = bend(points)
        for end in (0, -1):
            point = shapely.Point(joined[end])
            if earlier.distance(point) < JOIN_WITHIN:
                joined[end] = nearest_points(earlier, point)[0].coords[0]
        roads[name] = curve(joined)
    return roads


def footprint(shape: str, width: float, depth: float) -> shapely.Polygon:
    """A building whose front runs along the x axis, centred on the origin."""
    half = width / 2
    block = shapely.box(-half, 0, half, depth)
    if shape == "oval":
        disc = shapely.Point(0, depth / 2).buffer(1, quad_segs=8)
        return affinity.scale(disc, half, depth / 2)
    if shape == "rounded":
        return block.buffer(-8).buffer(8, quad_segs=4)
    if shape == "fan":
        wedge = shapely.Polygon([(-half / 2, 0), (half / 2, 0), (half, depth), (-half, depth)])
        return wedge.intersection(shapely.Point(0, 0).buffer(depth, quad_segs=12))
    inner = half - WING
    cut_outs = {
        "bar": [],
        "L": [(-inner, WING, half, depth)],
        "U": [(-inner, WING, inner, depth)],
        "court": [(-inner, WING, inner, depth - WING)],
        "H": [(-inner, 0, inner, depth / 5), (-inner, depth / 5 + WING + 4, inner, depth)],
        "T": [(-half, WING, -WING * 0.7, depth), (WING * 0.7, WING, half, depth)],
    }[shape]
    return block.difference(shapely.union_all([shapely.box(*cut) for cut in cut_outs]))


def place(plot: sketch.Plot, road: shapely.LineString, setback: float) -> shapely.Polygon:
    """The plot's building, turned to face its road."""
    spot = bend((plot.x, plot.y))
    foot = np.array(nearest_points(road, shapely.Point(spot))[0].coords[0])
    away = spot - foot
    x, y = away / np.linalg.norm(away)
    shape = affinity.translate(footprint(plot.shape, plot.width, plot.depth), 0, setback)
    return affinity.affine_transform(shape, [y, x, -x, y, *foot])


def door_paths(
    plot: sketch.Plot, building: shapely.Polygon, roads: dict[str, shapely.LineString]
) -> list[shapely.LineString]:
    """Paths from door to road: one or two at the front, and one to another road if it is near."""
    road = roads[plot.on]
    middle = road.project(shapely.Point(bend((plot.x, plot.y))))
    two_doors = plot.width >= 62 and plot.shape not in ("oval", "fan", "T")
    shifts = np.array([-1, 1]) * (plot.width - WING) / 2 if two_doors else np.zeros(1)
    paths = list(shapely.shortest_line(building.exterior, road.interpolate(middle + shifts)))
    others = shapely.MultiLineString([road for name, road in roads.items() if name != plot.on])
    walls = building.exterior.simplify(1).coords
    middles = shapely.MultiPoint((np.array(walls[:-1]) + walls[1:]) / 2)
    door = nearest_points(building.exterior, nearest_points(middles, others)[0])[0]
    back = shapely.shortest_line(door, others)
    if back.length < BACK_DOOR_WITHIN and shapely.distance(back, paths).min() > 25:
        paths.append(back)
    return paths


def stretches(lines: list[shapely.LineString]) -> list[shapely.LineString]:
    """The lines cut at every junction, in a fixed order."""
    noded = shapely.line_merge(shapely.union_all(lines, grid_size=0.25))
    return list(shapely.get_parts(shapely.normalize(noded)))


def draw_land(
    roads: dict[str, shapely.LineString], buildings: list[shapely.Geometry], paths: shapely.Geometry
) -> list[tuple[str, shapely.Polygon]]:
    """Lawns wherever there is room inside the grounds, then pitches, then water."""
    water = [blob(sketch.LAKE), blob(sketch.POND)]
    track, *fields = draw_pitches()
    infield = _field(*sketch.TRACK[:2], 100, 58, sketch.TRACK[4])

    hulls = shapely.convex_hull(buildings)
    paved = [*shapely.buffer(hulls, 11), *shapely.buffer([track, *fields], 12), paths.buffer(10)]
    lawns = _rounded(blob(sketch.GROUNDS).difference(shapely.union_all(paved)), 10)
    gardens = shapely.Polygon(roads["The Oval"]).union(shapely.Polygon(roads["Lakeside Walk"]))
    greens = lawns.union(_rounded(gardens.difference(paths.buffer(4)), 3))
    parts = shapely.get_parts(shapely.normalize(greens.simplify(0.4)))
    pitches = [track.difference(track.buffer(-9)), infield, *fields]
    return [("green", shape) for shape in [*parts[shapely.area(parts) > 900], *pitches]] + [
        ("water", shape) for shape in water
    ]


def draw_pitches() -> list[shapely.Polygon]:
    """The running track with its infield, then the others."""
    radius = sketch.TRACK[3] / 2 - 1
    track = _field(*sketch.TRACK).buffer(-radius).buffer(radius, quad_segs=8)
    return [track, *(_field(*pitch) for pitch in sketch.PITCHES)]


def draw_rack(
    x: float, y: float, spaces: int, roads: dict[str, shapely.LineString], taken: shapely.Geometry
) -> shapely.Polygon:
    """Two rows beside the nearest road, at the nearest spot that is not `taken`."""
    spot = shapely.Point(bend((x, y)))
    road, half = min(roads.values(), key=spot.distance), spaces * 0.75 / 4
    options = []
    for shift in range(-30, 31, 2):
        ends = road.interpolate(max(road.project(spot) + shift, 0) + np.array([0, 1]))
        start, end = shapely.get_coordinates(ends)
        east, north = end - start
        for front in (4, -8):
            rack = shapely.box(-half, front, half, front + 4)
            options.append(affinity.affine_transform(rack, [east, -north, north, east, *start]))
    clear = (rack for rack in options if rack.area > spaces and not rack.intersects(taken))
    return min(clear, key=lambda rack: spot.distance(rack.centroid))


def _field(x: float, y: float, length: float, width: float, turn: float) -> shapely.Polygon:
    box = affinity.rotate(shapely.box(-length / 2, -width / 2, length / 2, width / 2), turn)
    return affinity.translate(box, *bend((x, y)))


def _rounded(area: shapely.Geometry, radius: float) -> shapely.Geometry:
    return area.buffer(-radius, quad_segs=4).buffer(radius, quad_segs=4)
