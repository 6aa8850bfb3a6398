"""The campus outlines in an OpenStreetMap file."""

from collections.abc import Sequence

import shapely

from fence_core.campus.osm.buildings import is_building, name_of
from fence_core.campus.osm.elements import Element, Tags
from fence_core.campus.osm.shapes import features_with, has_any, known_runs
from fence_core.errors import InputError
from fence_core.text.language import tr

# With the id after it, this names an outline for --boundary in any language.
UNNAMED = "Unnamed campus"


def outline_label(name: str) -> str:
    if name.startswith(UNNAMED):
        return tr("Unnamed campus {id}", id=name.removeprefix(UNNAMED).strip())
    return name


def is_outline(tags: Tags) -> bool:
    academic = has_any(tags, {"amenity": {"university", "college"}, "landuse": {"education"}})
    return academic and not is_building(tags)


def find_outlines(elements: list[Element]) -> dict[str, shapely.Geometry]:
    """Campus outlines by name. Parts with the same name are one outline.

    The largest comes first, counting only the part among the file's buildings, because an extract
    holds the whole outline of a neighbour that it merely touches. Unnamed ones come last.
    """
    outlines: dict[str, shapely.Geometry] = {}
    for element, shape in features_with(elements, is_outline):
        if shape.area > 0:
            name = name_of(element.tags) or f"{UNNAMED} {element.id}"
            outlines[name] = shape.union(outlines.get(name, shape))
    corners = [
        run[0]
        for element in elements
        if is_building(element.tags)
        for line in element.lines
        for run in known_runs(line)
    ]
    built_up = shapely.MultiPoint(corners).convex_hull

    def rank(name: str) -> tuple[bool, float, float]:
        shape = outlines[name]
        return name.startswith(UNNAMED), -shape.intersection(built_up).area, -shape.area

    return {name: outlines[name] for name in sorted(outlines, key=rank)}


def choose_outlines(
    outlines: dict[str, shapely.Geometry], boundary: str | Sequence[str] | None, file: str
) -> dict[str, shapely.Geometry]:
    names = [boundary] if isinstance(boundary, str) else boundary or []
    for name in names:
        if name not in outlines:
            raise InputError(_no_such_outline(file, name, list(outlines)))
    return {name: outlines[name] for name in names}


def _no_such_outline(file: str, name: str, choices: list[str]) -> str:
    if choices:
        return tr(
            "{file} has no complete campus outline {name!r}. Choose from: {choices}.",
            file=file,
            name=name,
            choices="; ".join(choices),
        )
    return tr(
        "{file} has no complete campus outline {name!r}. Use the whole map.", file=file, name=name
    )
