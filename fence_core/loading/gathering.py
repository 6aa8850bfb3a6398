"""The files named on the command line, gathered into a project."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fence_core.campus.assembly import with_fitted_table, with_layer
from fence_core.campus.layers import Campus
from fence_core.campus.readers.head_counts import join_head_counts
from fence_core.campus.readers.layers import LAYER_READERS
from fence_core.checks.alignment import far_from_campus, suggest_shift
from fence_core.cli.console import say, told
from fence_core.demand.survey import read_survey
from fence_core.distances.assembly import with_distance_table
from fence_core.errors import InputError
from fence_core.files.limits import load_source, load_sources
from fence_core.files.reading import read_table
from fence_core.files.table import Table
from fence_core.problem.model import SizeCost
from fence_core.progress import Progress
from fence_core.project.demo import demo_campus, demo_timetable
from fence_core.project.model import Project
from fence_core.timetable.readers.layouts import read_timetable
from fence_core.timetable.rooms import match_places


@dataclass(frozen=True)
class Files:
    project: Path | None
    demo: bool
    osm: Path | None
    boundary: tuple[str, ...]
    layers: dict[str, Path | None]
    head_counts: Path | None
    distances: Path | None
    repair: bool
    timetable: Path | None
    periods: Path | None
    survey: Path | None
    crs: str | None
    encoding: str | None

    def __post_init__(self) -> None:
        if sum(map(bool, (self.project, self.demo, self.osm))) > 1:
            raise InputError("Start from only one of a project, --demo and --osm.")
        if not (self.project or self.demo or self.osm or self.layers["buildings"]):
            raise InputError("Name a project, or use --demo, --osm or --buildings.")
        if self.boundary and not self.osm:
            raise InputError("--boundary names an outline in a map, so it needs --osm.")
        if self.periods and not self.timetable:
            raise InputError("--periods needs --timetable.")

    def table(self, path: Path, purpose: str) -> Table:
        return read_table(load_sources(path), encoding=self.encoding, purpose=purpose)


def gather(files: Files, progress: Progress) -> Project:
    project = _starting_point(files, progress)
    campus, timetable, settings = (
        _with_tables(project.campus, files),
        project.timetable,
        project.settings,
    )
    if files.timetable:
        periods = files.table(files.periods, "periods") if files.periods else None
        table = files.table(files.timetable, "timetable")
        timetable = told(read_timetable(table, campus.buildings, periods=periods))
    elif timetable and files.layers["buildings"]:
        timetable = match_places(timetable, campus.buildings, afresh=True)
    if files.survey:
        willingness = told(read_survey(files.table(files.survey, "survey"))).willingness
        settings = replace(settings, demand=replace(settings.demand, willingness=willingness))
    return replace(project, campus=campus, timetable=timetable, settings=settings)


def parse_size_cost(text: str) -> SizeCost:
    try:
        corners = [tuple(map(float, corner.split(":"))) for corner in text.split(",")]
        bikes, costs = zip(*corners, strict=True)
    except ValueError:
        raise InputError(f"--size-cost is {text!r}. Write it like 50:20,150:90.") from None
    return SizeCost(bikes, costs)


def _starting_point(files: Files, progress: Progress) -> Project:
    if files.project:
        from fence_core.project.storage import load_project

        return load_project(files.project)
    if files.demo:
        return Project("Demo campus", demo_campus(), demo_timetable())
    name = (files.osm or files.layers["buildings"] or Path("campus")).name.split(".")[0] or "campus"
    if files.osm is None:
        return Project(name)
    from fence_core.campus.osm.reading import read_osm

    boundary = files.boundary or None
    return Project(
        name, told(read_osm(load_source(files.osm), boundary=boundary, progress=progress))
    )


def _with_tables(campus: Campus, files: Files) -> Campus:
    for name, path in files.layers.items():
        if path is None:
            continue
        optional = files.distances is not None and name in ("buildings", "candidates")
        options: dict[str, Any] = {"needs_location": False} if optional else {}
        table = files.table(path, name)
        layer = told(LAYER_READERS[name](table, crs=files.crs, **options))
        if shift := suggest_shift(layer, campus):
            remedy = "Convert it on the Data page." if table.crs else f"Add --crs {shift.system}."
            say(f"Warning: {path.name}: {shift.message} {remedy}")
        elif far := far_from_campus(layer, campus):
            say(f"Warning: {path.name}: {far}")
        campus, before = with_layer(campus, name, layer), campus
        if files.distances is None:
            campus = told(with_fitted_table(before, campus))
    if files.head_counts:
        campus = replace(
            campus,
            buildings=told(
                join_head_counts(files.table(files.head_counts, "head_counts"), campus.buildings)
            ).buildings,
        )
    if files.distances:
        campus = told(with_distance_table(campus, files.table(files.distances, "distances")))
    if files.distances or not files.repair:
        campus = replace(campus, repair_distances=files.repair)
    return campus
