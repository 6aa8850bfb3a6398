"""A map's tagged elements, whatever file they came in."""

from collections.abc import Iterable
from dataclasses import dataclass, field

Tags = dict[str, str]
Place = tuple[float, float]
Line = list[Place | None]
"""A way's points, with None for each that lies outside the extract."""

# Elements with none of these keys are of no use here.
KEYS = frozenset(
    [
        "amenity",
        "area:highway",
        "barrier",
        "building",
        "emergency",
        "entrance",
        "highway",
        "landuse",
        "leisure",
        "man_made",
        "natural",
        "power",
        "railway",
        "waterway",
    ]
)


@dataclass(frozen=True)
class Element:
    """A node (n6), way (w123) or relation (r45). Only relations have several or inner lines."""

    id: str
    tags: Tags
    lines: list[Line]
    inner_lines: list[Line] = field(default_factory=list)


def in_order(elements: Iterable[Element]) -> list[Element]:
    return sorted(elements, key=lambda item: ("nwr".index(item.id[0]), int(item.id[1:])))
