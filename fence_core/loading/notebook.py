"""Loading from Python."""

import logging
import warnings
from collections.abc import Mapping, Sequence

from fence_core.errors import FenceWarning
from fence_core.files.source import Reading
from fence_core.loading.gathering import Data, FilePath, Files, gather
from fence_core.progress import silent
from fence_core.project.model import Project

_log = logging.getLogger("fence_core")


def read_project(
    project: FilePath | None = None,
    *,
    demo: bool = False,
    osm: FilePath | None = None,
    boundary: str | Sequence[str] | None = None,
    buildings: Data | None = None,
    head_counts: Data | None = None,
    candidates: Data | None = None,
    paths: Data | None = None,
    parking: Data | None = None,
    distances: Data | None = None,
    no_repair: bool = False,
    timetable: Data | None = None,
    periods: Data | None = None,
    survey: Data | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    term: str | None = None,
    no_parking: Data | None = None,
    rides: Data | None = None,
    utc_offset: float | None = None,
) -> Project:
    """Read your data as `fence solve` does. Each table is a path or a (Geo)DataFrame.

    Start from one of `project`, `demo` and `osm`, or from `buildings` or `rides` alone.
    Notes on how each
    file was read go to the logger "fence_core", at level INFO.

    Args:
        project: A saved project (.gpkg), to which the other data is applied.
        demo: Start from the invented demo campus.
        osm: An OpenStreetMap file (.osm, .osm.pbf).
        boundary: The names of outlines in the map to keep to. By default, the whole map.
        buildings: Id, name, kind, people and a location. They replace the map's.
        head_counts: People per building, joined by name.
        candidates: Sites where a fence may go. Generated if not given.
        paths: Walking paths, as lines.
        parking: Today's bike parking, to compare with.
        distances: Building, site and distance in metres. With it, no location is needed.
        no_repair: Use the distances as given, without the shortest-path repair.
        timetable: People per building and slot, or a registrar's sections.
        periods: Bell times for the timetable.
        survey: Replies on the minutes of walking from which people would rather ride.
        crs: "EPSG:n", "gcj02" or "bd09", for data that states no coordinate system.
        encoding: The encoding of text files, where the guess is wrong.
        columns: The header for a role, such as {"people": "act"}, where the guess is wrong or
            two columns are equally likely. "timetable.people" limits a role to one file, and None
            says that no column has it.
        term: The term to read, in a timetable of several. By default, the one with most enrolled.
        no_parking: Areas where no fence may go, as polygons.
        rides: An operator's log of trips, locks or parked bikes, or a hand count. A folder of
            files is read as one log. It becomes the source of demand.
        utc_offset: Hours that local time is ahead of UTC, for a log whose times are in UTC.

    Raises:
        InputError: Some data cannot be used. The message names the file, row or column. A data
            frame is named by its keyword, and its rows count from 1.

    Warns:
        FenceWarning: Something should be checked, such as a layer that sits off the map.
    """
    files = Files(
        project=project,
        demo=demo,
        osm=osm,
        boundary=(boundary,) if isinstance(boundary, str) else tuple(boundary or ()),
        tables={
            "buildings": buildings,
            "head_counts": head_counts,
            "candidates": candidates,
            "paths": paths,
            "parking": parking,
            "distances": distances,
            "timetable": timetable,
            "periods": periods,
            "survey": survey,
            "no_parking": no_parking,
            "rides": rides,
        },
        repair=not no_repair,
        crs=crs,
        encoding=encoding,
        columns=dict(columns or {}),
        term=None if term is None else str(term),
        utc_offset=utc_offset,
    )
    return gather(files, silent, _told)


def _told(reading: Reading[Project]) -> Project:
    for note in reading.notes:
        _log.info("%s", note)
    for warning in reading.warnings:
        # Past `gather` and `read_project`, to the caller's own line.
        warnings.warn(warning, FenceWarning, stacklevel=4)
    return reading.value
