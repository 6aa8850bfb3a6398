"""The map as a picture, for slides and paper. Sizes are in points.

No font here has every script, so the picture holds only digits and units. Building names come
back as `labels`, for the slide or the report to set in the reader's own fonts.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fence_core.arrays import Floats
from fence_core.export.map_labels import Label, place_labels, spread
from fence_core.export.presentation import Presentation
from fence_core.maps import palette
from fence_core.maps.plan_overlay import plan_overlay
from fence_core.maps.scene import Dot, Key, base_scene
from fence_core.text import formats

_PIXELS_PER_POINT = 3
# Pillow does not smooth edges, so the map is drawn larger and then reduced.
_SMOOTHING = 2
_MARGIN = 22
_METRES_PER_DEGREE = 111_320
_SMALLEST_SPAN_METRES = 150
_MOST_NUMBERED = 250
_BUILDING_EDGE = "#55606e"


@dataclass(frozen=True)
class MapPicture:
    png: bytes
    width: float
    height: float
    labels: list[Label]
    legend: Sequence[Key]
    numbered: bool


def draw_map(shown: Presentation, width: float, height: float) -> MapPicture:
    # Outlines to scale are left out: at this size they would only blur the numbered dots.
    base, overlay = base_scene(shown.campus), plan_overlay(shown.plan, numbered=True)
    places = np.array([*base["bounds"], *([dot.lat, dot.lon] for dot in overlay.dots)])
    canvas = _Canvas(places, width, height)
    _ground(canvas, base)
    boxes = _buildings(canvas, base["buildings"], overlay.colours)
    for stroke in overlay.strokes:
        for part in stroke.parts:
            canvas.line(canvas.project(part), stroke.colour, 0.55 * stroke.weight)
    numbered = len(overlay.dots) <= _MOST_NUMBERED
    taken = [*_dots(canvas, overlay.dots, numbered), _scale_bar(canvas)]
    # Without the planner's names there are only a map's ids, which say nothing.
    busiest = np.argsort(-shown.plan.buildings["demand"].to_numpy(), kind="stable")
    names, named = base["buildings"]["names"], base["buildings"]["named"]
    wanted = [(names[each], boxes[each]) for each in busiest if named[each] and each in boxes]
    labels = place_labels(wanted, taken, width, height)
    return MapPicture(canvas.png(), width, height, labels, overlay.legend, numbered)


class _Canvas:
    """Fits `places`, as rows of latitude and longitude, with north up."""

    def __init__(self, places: Floats, width: float, height: float) -> None:
        low, high = places.min(axis=0)[::-1], places.max(axis=0)[::-1]
        self.size, self._centre = np.array([width, height]), (low + high) / 2
        self._metres = _METRES_PER_DEGREE * np.array([np.cos(np.radians(self._centre[1])), -1])
        span = np.maximum(np.abs((high - low) * self._metres), _SMALLEST_SPAN_METRES)
        self.points_per_metre = float(((self.size - 2 * _MARGIN) / span).min())
        self._zoom = _PIXELS_PER_POINT * _SMOOTHING
        pixels = round(width * self._zoom), round(height * self._zoom)
        self._image = Image.new("RGB", pixels, palette.GROUND["background"])
        self._pen = ImageDraw.Draw(self._image)

    def project(self, places: Any) -> Floats:
        offsets = np.reshape(places, (-1, 2))[:, ::-1] - self._centre
        return offsets * self._metres * self.points_per_metre + self.size / 2

    def line(self, points: Floats, colour: str, weight: float) -> None:
        width = max(1, round(weight * self._zoom))
        self._pen.line(self._pixels(points), colour, width, joint="curve")

    def area(self, shape: list[Any], fill: str | None, edge: str | None = None) -> None:
        for polygon in _polygons(shape):
            rings = [self.project(ring) for ring in polygon]
            if fill:
                # One outline that visits each hole and returns leaves the holes unfilled.
                tour = np.concatenate([part for ring in rings for part in (ring, rings[0][:1])])
                self._pen.polygon(self._pixels(tour), fill)
            if edge:
                for ring in rings:
                    self.line(ring, edge, 0.35)

    def circle(
        self, centre: Floats, radius: float, fill: str | None, edge: str, weight: float
    ) -> None:
        corners = self._pixels(np.array([centre - radius, centre + radius]))
        self._pen.ellipse(corners, fill, edge, max(1, round(weight * self._zoom)))

    def write(self, centre: Floats, text: str, size: float) -> None:
        font, (x, y) = ImageFont.load_default(size * self._zoom), self._pixels(centre)
        self._pen.text((x, y), text, palette.INK, font, anchor="mm", stroke_width=size / 9)

    def png(self) -> bytes:
        output = io.BytesIO()
        self._image.reduce(_SMOOTHING).save(output, "PNG")
        return output.getvalue()

    def _pixels(self, points: Floats) -> list[float]:
        return (points * self._zoom).ravel().tolist()


def _polygons(shape: list[Any]) -> Iterator[list[Any]]:
    """Each polygon's rings, from a polygon or a list of them."""
    if shape and shape[0] and isinstance(shape[0][0][0], list):
        yield from shape
    elif shape and shape[0]:
        yield shape


def _ground(canvas: _Canvas, base: dict[str, Any]) -> None:
    colours = base["colours"]
    for kind, shapes in base["land"].items():
        for shape in shapes:
            canvas.area(shape, colours[kind])
    for shape in base["boundary"]:
        canvas.area(shape, None, colours["boundary"])
    weight = float(np.clip(4.5 * canvas.points_per_metre, 0.3, 5))
    paths = [canvas.project(path) for path in base["paths"]]
    for colour, extra in ((colours["pathEdge"], min(0.8, weight)), (colours["path"], 0)):
        for path in paths:
            canvas.line(path, colour, weight + extra)


def _buildings(
    canvas: _Canvas, buildings: dict[str, Any], colours: Sequence[str]
) -> dict[int, Floats]:
    """Returns the left, top, right and bottom of each building drawn."""
    boxes, radius = {}, float(np.clip(12 * canvas.points_per_metre, 1, 7))
    rows = zip(buildings["areas"], buildings["places"], colours, strict=True)
    for number, (area, place, colour) in enumerate(rows):
        if area:
            canvas.area(area, colour, _BUILDING_EDGE)
            points = np.concatenate([canvas.project(rings[0]) for rings in _polygons(area)])
            boxes[number] = np.concatenate([points.min(axis=0), points.max(axis=0)])
        elif place:
            (centre,) = canvas.project(place)
            canvas.circle(centre, radius, colour, _BUILDING_EDGE, 0.35)
            boxes[number] = np.concatenate([centre - radius, centre + radius])
    return boxes


def _dots(canvas: _Canvas, dots: Sequence[Dot], numbered: bool) -> list[Floats]:
    """Numbered fences step aside so that each can be read. Returns the room they take."""
    true = canvas.project([[dot.lat, dot.lon] for dot in dots])
    scale = 0.8 * float(np.clip(np.sqrt(40 / max(len(dots), 1)), 0.75 if numbered else 0.3, 1))
    radii = scale * np.array([dot.radius for dot in dots])
    drawn = spread(true, radii) if numbered else true
    for site, centre, radius in zip(true, drawn, radii, strict=True):
        if np.linalg.norm(centre - site) > radius:
            canvas.line(np.array([site, centre]), palette.INK, 0.5)
    for dot, centre, radius in zip(dots, drawn, radii, strict=True):
        fill, edge = (None, dot.colour) if dot.hollow else (dot.colour, dot.edge)
        canvas.circle(centre, radius, fill, edge, 1.4 * scale)
        if numbered and dot.text:
            canvas.write(centre, dot.text, scale * (11.5 if len(dot.text) < 3 else 9))
    return list(np.hstack([drawn - radii[:, None], drawn + radii[:, None]]))


def _scale_bar(canvas: _Canvas) -> Floats:
    longest = 80 / canvas.points_per_metre
    unit = 10 ** np.floor(np.log10(longest))
    metres = max(step * unit for step in (1, 2, 5) if step * unit <= longest)
    (right, bottom), length = canvas.size - 10, metres * canvas.points_per_metre
    left = right - length
    bar = np.array([[left, bottom - 4], [left, bottom], [right, bottom], [right, bottom - 4]])
    canvas.line(bar, palette.INK, 0.9)
    canvas.write(np.array([right - length / 2, bottom - 7]), formats.metres(metres), 8)
    return np.array([left, bottom - 13, right, bottom])
