"""The kinds of file that the Data page loads."""

from dataclasses import dataclass

from fence_core.campus.readers import layers as reading
from fence_core.campus.readers.head_counts import HEAD_COUNT_FIELDS
from fence_core.distances.table_reading import DISTANCE_FIELDS
from fence_core.files.columns import Field
from fence_core.timetable.readers.layouts import TIMETABLE_FIELDS


@dataclass(frozen=True)
class Kind:
    """`templates` pairs a name in `TEMPLATES` with the label of its button."""

    label: str
    advice: str
    fields: tuple[Field, ...] = ()
    templates: tuple[tuple[str, str], ...] = ()


KINDS = {
    "map": Kind(
        "Map",
        "The quickest start: an OpenStreetMap file (.osm or .osm.pbf) brings buildings, paths "
        "and today's parking. At openstreetmap.org, find your campus and press Export.",
    ),
    "buildings": Kind(
        "Buildings",
        "One row a building, with its name, kind, people and location. This is enough for a "
        "plan, with or without a map.",
        reading.BUILDING_FIELDS,
        (("buildings", "Template"),),
    ),
    "head_counts": Kind(
        "Head counts",
        "Building names and their people, with no locations. They are matched to the buildings "
        "already loaded.",
        HEAD_COUNT_FIELDS,
        (("head_counts", "Template"),),
    ),
    "timetable": Kind(
        "Timetable",
        "Optional. The registrar's list of class sections (days and times, room, enrolment), or "
        "a table of people by building and time slot.",
        TIMETABLE_FIELDS,
        (
            ("timetable_sections", "Template: sections"),
            ("timetable_slots", "Template: slots"),
            ("periods", "Template: bell times"),
        ),
    ),
    "candidates": Kind(
        "Candidate sites",
        "Optional. The places where a fence could go, with any costs, space limits and rules. "
        "Without a list, sites are generated for you.",
        reading.CANDIDATE_FIELDS,
        (("candidates", "Template"),),
    ),
    "paths": Kind(
        "Paths",
        "Optional. The lines along which people walk. A map brings its own; with none, walks "
        "are estimated from straight lines.",
        reading.PATH_FIELDS,
        (("paths", "Template"),),
    ),
    "parking": Kind(
        "Today's parking",
        "Optional. Where bikes park now, so that a plan can be compared with it.",
        reading.PARKING_FIELDS,
        (("parking", "Template"),),
    ),
    "distances": Kind(
        "Distances",
        "Optional. Your own walks in metres from buildings to candidate sites, one pair a row or "
        "as a square table. They are used instead of the paths; a missing pair is out of reach.",
        DISTANCE_FIELDS,
        (("distances", "Template"),),
    ),
}
