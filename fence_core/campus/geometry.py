"""A campus in metres, with the spatial indexes that several steps share."""

from __future__ import annotations

from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from pyproj import CRS, Transformer

from fence_core.arrays import Bools, Floats, Ints
from fence_core.campus.districts import districts
from fence_core.campus.layers import WGS84, Campus, labels
from fence_core.campus.network import OWN_NETWORK_LENGTH, PathNetwork, build_network, most_per_group
from fence_core.errors import InputError
from fence_core.text.language import tr

# Legs start on walls and may end on them, so this much of each end is not checked for obstacles.
LEG_MARGIN = 0.5
# In metres, for a path of unknown width: a street, or on an early map perhaps a major road.
ASSUMED_PATH_WIDTH = 5.5
ASSUMED_ROAD_WIDTH = 10.0
_AT_THE_CENTRE = 5.0


class Ground:
    """Get one from `ground_of`. Everything is worked out on first use."""

    def __init__(self, campus: Campus) -> None:
        self.layers = campus.layers
        self.from_osm = campus.from_osm
        self._projection = _projection(campus.metric_crs)
        self._shapes: dict[str, np.ndarray] = {}

    def to_metres(self, lon_lat: Floats) -> Floats:
        return np.column_stack(self._projection.transform(*lon_lat.T))

    def to_degrees(self, xy: Floats) -> Floats:
        x, y = xy.T
        return np.column_stack(self._projection.transform(x, y, direction="INVERSE"))

    def shapes(self, layer: str) -> np.ndarray:
        """A layer's shapes in metres, None where unknown."""
        if layer not in self._shapes:
            shapes = shapely.transform(self.layers[layer].geometry.to_numpy(), self.to_metres)
            shapes[shapely.is_empty(shapes)] = None
            self._shapes[layer] = shapes
        return self._shapes[layer]

    def centres(self, layer: str) -> Floats:
        """One row of metres per feature, NaN where unknown."""
        centres = shapely.centroid(self.shapes(layer))
        return np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])

    def require_locations(self, layer: str) -> None:
        unknown = ~np.isfinite(self.centres(layer)).all(axis=1)
        if unknown.any():
            raise InputError(
                tr(
                    "{name} has no usable location (rows without one: {count:,}). "
                    "Give each a longitude and latitude, or load a table of walking distances.",
                    name=labels(self.layers[layer][unknown])[0],
                    count=int(unknown.sum()),
                )
            )

    def land(self, kind: str) -> np.ndarray:
        return self.shapes("land")[(self.layers["land"]["kind"] == kind).to_numpy()]

    @cached_property
    def footprints(self) -> np.ndarray:
        """Each building's shape. A point in a mapped outline, or at its centre, takes that one."""
        shapes, outlines = self.shapes("buildings").copy(), self.land("building")
        points = np.flatnonzero(shapely.get_dimensions(shapes) == 0)
        # The centre of a building with a courtyard lies outside its walls.
        centres = shapely.STRtree(shapely.centroid(outlines))
        central = centres.query(shapes[points], "dwithin", distance=_AT_THE_CENTRE)
        for point, outline in (
            central,
            shapely.STRtree(outlines).query(shapes[points], "intersects"),
        ):
            shapes[points[point]] = outlines[outline]
        return shapes

    @cached_property
    def obstacles(self) -> shapely.STRtree:
        """Buildings and water."""
        shapes = np.concatenate(
            [self.shapes("buildings"), self.land("building"), self.land("water")]
        )
        return shapely.STRtree(shapes[shapely.get_dimensions(shapes) == 2])

    @cached_property
    def all_paths(self) -> PathNetwork:
        """Every open path, islands included."""
        paths = self.layers["paths"]
        rows = np.flatnonzero(~paths["closed"].to_numpy(dtype=bool))
        return build_network(self.shapes("paths"), rows, paths["joins_crossings"].to_numpy(bool))

    @cached_property
    def network(self) -> PathNetwork | None:
        """The paths that walks may use, if there are any."""
        paths = self.all_paths
        if not len(paths.ends):
            return None
        return paths.without_islands(districts(self.to_degrees(paths.xy[paths.ends[:, 0]])))

    @cached_property
    def is_early_map(self) -> bool:
        """Format 1 projects hold maps that were read without widths or obstacles."""
        no_widths = self.layers["paths"]["width"].isna().any()
        return bool(self.from_osm and no_widths and self.layers["obstacles"].empty)

    @cached_property
    def path_widths(self) -> Floats:
        paths = self.layers["paths"]
        assumed = np.where(paths["parkable"], ASSUMED_PATH_WIDTH, ASSUMED_ROAD_WIDTH)
        return np.where(paths["width"].isna(), assumed, paths["width"])

    @cached_property
    def carriageways(self) -> Bools:
        """The paths that cars use, or may use for all that is known."""
        paths = self.layers["paths"]
        return (paths["carriageway"] | paths["width"].isna()).to_numpy()

    @cached_property
    def ridden_edges(self) -> Bools:
        """The edges of `all_paths` that a bike can get to."""
        network, paths = self.all_paths, self.layers["paths"]
        reached = paths["rideable"].to_numpy()[network.path]
        if reached.any():
            ridden = network.only(reached)
            length = np.bincount(ridden.piece, ridden.metres)[ridden.piece]
            # Steps cut a piece of the walks into parts. Bikes are in its longest, and in any that
            # is a network of its own.
            longest = most_per_group(network.piece[reached], length)
            reached[reached] = length >= np.minimum(longest, OWN_NETWORK_LENGTH)
        return reached

    @cached_property
    def parkable_edges(self) -> Bools:
        return self.ridden_edges & self.layers["paths"]["parkable"].to_numpy()[self.all_paths.path]

    def is_clear(self, shapes: np.ndarray) -> Bools:
        """Which shapes touch no building and no water."""
        return misses(self.obstacles, shapes)

    def is_walkable(self, start: Floats, end: Floats) -> Bools:
        """Which straight legs cross no building and no water."""
        length = np.linalg.norm(end - start, axis=1)
        long = np.flatnonzero(length > 2 * LEG_MARGIN)
        margin = (end - start)[long] * (LEG_MARGIN / length[long, None])
        legs = shapely.linestrings(np.stack([start[long] + margin, end[long] - margin], axis=1))
        walkable = np.ones(len(start), dtype=bool)
        walkable[long] = self.is_clear(legs)
        return walkable


_GROUNDS: WeakKeyDictionary[Campus, Ground] = WeakKeyDictionary()


def ground_of(campus: Campus) -> Ground:
    """The campus's `Ground`, kept for as long as the campus is."""
    if campus not in _GROUNDS:
        _GROUNDS[campus] = Ground(campus)
    return _GROUNDS[campus]


def misses(tree: shapely.STRtree, shapes: np.ndarray) -> Bools:
    """Which shapes touch nothing in the tree."""
    clear = np.ones(len(shapes), dtype=bool)
    clear[tree.query(shapes, "intersects")[0]] = False
    return clear


def least_per_group(group: Ints, values: Floats) -> Ints:
    """The position of each group's smallest value, in order of group. The first wins a tie."""
    order = np.lexsort((values, group))
    return order[np.unique(group[order], return_index=True)[1]]


@lru_cache(maxsize=16)
def _projection(crs: CRS) -> Transformer:
    """Each thread builds its own. From two systems, that would search PROJ's database again."""
    return Transformer.from_pipeline(Transformer.from_crs(WGS84, crs, always_xy=True).definition)
