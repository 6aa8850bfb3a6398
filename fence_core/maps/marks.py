"""The marks that a map is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fence_core.maps import palette


@dataclass(frozen=True)
class Dot:
    """A circle of `radius` pixels. With a `site` id it reports clicks; `text` is written in it."""

    lon: float
    lat: float
    colour: str
    radius: float = 6
    tip: str = ""
    text: str = ""
    site: str = ""
    hollow: bool = False
    edge: str = palette.FENCE_EDGE


@dataclass(frozen=True)
class Strokes:
    """Lines or areas in one style, as from `latlons`. `switch` names the box that hides them.

    With `close` they show only when zoomed in. The legend has `key` while they show. With a `site`
    id and a `tip` they report clicks. `opacity` is that of the fill.
    """

    parts: list[Any]
    colour: str
    weight: float = 2
    dashed: bool = False
    filled: bool = False
    tip: str = ""
    switch: str = ""
    close: bool = False
    key: str = ""
    site: str = ""
    opacity: float | None = None


@dataclass(frozen=True)
class Cells:
    """Squares `metres` wide in one colour, under the strokes and dots. `places` are [lat, lon].

    `tip`, `switch` and `key` are as in `Strokes`.
    """

    places: list[list[float]]
    metres: float
    colour: str
    opacity: float = 0.8
    tip: str = ""
    switch: str = ""
    key: str = ""


@dataclass(frozen=True)
class Key:
    """A legend entry. `shape` is "square", "dot", "ring" or "line"."""

    label: str
    colour: str
    shape: str = "square"


def latlons(shape: Any, decimals: int = 6) -> list[Any]:
    """A shape as Leaflet wants it: a line's points, a polygon's rings, or a list of polygons."""
    if shape.geom_type == "Polygon":
        return [latlons(ring, decimals) for ring in (shape.exterior, *shape.interiors)]
    if hasattr(shape, "geoms"):
        return [latlons(part, decimals) for part in shape.geoms]
    return shapely.get_coordinates(shape)[:, ::-1].round(decimals).tolist()


def lines(shapes: Sequence[Any]) -> list[Any]:
    """`latlons` for many lines at once, passing over any None."""
    points, owner = shapely.get_coordinates(np.array(shapes, dtype=object), return_index=True)
    flat, ends = points[:, ::-1].round(6).tolist(), (np.flatnonzero(np.diff(owner)) + 1).tolist()
    return [flat[a:b] for a, b in zip([0, *ends], [*ends, len(flat)], strict=True) if b > a]
