"""Shapes from OpenStreetMap elements, which an extract may have cut off."""

from collections.abc import Callable
from itertools import groupby

import shapely

from fence_core.campus.osm.elements import Element, Line, Place, Tags

Feature = tuple[Element, shapely.Geometry]


def features_with(elements: list[Element], wanted: Callable[[Tags], bool]) -> list[Feature]:
    shaped = ((element, shape_of(element)) for element in elements if wanted(element.tags))
    return [(element, shape) for element, shape in shaped if shape is not None]


def has_any(tags: Tags, values: dict[str, set[str]]) -> bool:
    return any(tags.get(key) in wanted for key, wanted in values.items())


def known_runs(line: Line) -> list[list[Place]]:
    """The parts of a way that lie inside the extract."""
    runs = ([place for place in run if place] for known, run in groupby(line, bool) if known)
    return [run for run in runs if len(set(run)) > 1]


def shape_of(element: Element) -> shapely.Geometry | None:
    """A node's point or an area's polygon. None if the outline does not close."""
    if element.id.startswith("n"):
        return shapely.Point(element.lines[0][0])
    area = _enclosed(element.lines)
    if element.inner_lines:
        area = area.difference(_enclosed(element.inner_lines))
    return None if area.is_empty else area


def shape_or_line(element: Element) -> shapely.Geometry | None:
    """As `shape_of`, but a way that does not close is its line."""
    runs = [run for line in element.lines for run in known_runs(line)]
    return shape_of(element) or (shapely.linestrings(max(runs, key=len)) if runs else None)


def _enclosed(lines: list[Line]) -> shapely.Geometry:
    runs = [run for line in lines for run in known_runs(line)]
    if len(runs) == 1 and len(runs[0]) > 3 and runs[0][0] == runs[0][-1]:
        simple = shapely.polygons(runs[0])
        if simple.is_valid:
            return simple
    faces = shapely.polygonize(shapely.get_parts(shapely.node(shapely.MultiLineString(runs))))
    return shapely.union_all(shapely.get_parts(faces))
