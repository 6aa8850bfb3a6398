"""Files named all at once, on the command line or in a notebook, applied as a series of drafts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from fence_core.errors import InputError
from fence_core.files.frames import frame_table
from fence_core.files.limits import load_source, load_sources
from fence_core.files.reading import read_table
from fence_core.files.source import Reading
from fence_core.files.table import Table
from fence_core.loading.proposal import Draft, propose
from fence_core.progress import Progress
from fence_core.project.demo import demo_campus, demo_timetable
from fence_core.project.model import Project
from fence_core.text.language import tr

FilePath = str | PathLike[str]
Data: TypeAlias = FilePath | pd.DataFrame

# Each may refer to those before it.
_ORDER = (
    "buildings",
    "paths",
    "candidates",
    "parking",
    "head_counts",
    "distances",
    "timetable",
    "survey",
)


@dataclass(frozen=True, eq=False)
class Files:
    """`tables` is keyed by kind, or "periods". With `flags`, messages name options as --flags."""

    project: FilePath | None
    demo: bool
    osm: FilePath | None
    boundary: tuple[str, ...]
    tables: Mapping[str, Data | None]
    repair: bool
    crs: str | None
    encoding: str | None
    flags: bool = False

    def __post_init__(self) -> None:
        names = ("demo", "osm", "buildings", "boundary", "periods", "timetable")
        options = {name: self.option(name) for name in names}
        for name, path in (("project", self.project), ("osm", self.osm)):
            if not isinstance(path, str | PathLike | None):
                raise InputError(tr("{option} takes the path of a file.", option=self.option(name)))
        for kind, data in self.tables.items():
            if not isinstance(data, str | PathLike | pd.DataFrame | None):
                raise InputError(
                    tr("{option} takes a path or a data frame.", option=self.option(kind))
                )
        starts = sum(map(bool, (self.project, self.demo, self.osm)))
        if starts > 1:
            raise InputError(tr("Start from only one of a project, {demo} and {osm}.", **options))
        if not (starts or self.has("buildings")):
            raise InputError(tr("Name a project, or use {demo}, {osm} or {buildings}.", **options))
        if self.boundary and not self.osm:
            raise InputError(
                tr("{boundary} names an outline in a map, so it needs {osm}.", **options)
            )
        if self.has("periods") and not self.has("timetable"):
            raise InputError(tr("{periods} needs {timetable}.", **options))

    def has(self, kind: str) -> bool:
        return self.tables.get(kind) is not None

    def option(self, name: str, value: str = "") -> str:
        """An option as its user would type it."""
        if self.flags:
            return f"--{name.replace('_', '-')} {value}".strip()
        return f'{name}="{value}"' if value else f"{name}="

    def table(self, kind: str) -> Table | None:
        data = self.tables.get(kind)
        if data is None:
            return None
        if isinstance(data, pd.DataFrame):
            return frame_table(kind, data)
        return read_table(load_sources(Path(data)), encoding=self.encoding, purpose=kind)

    def draft(self, kind: str) -> Draft:
        """The choices that the app would ask for, about a table that is opened by `table`."""
        return Draft(
            kind,
            (),
            crs=self.crs,
            needs_location=not (self.has("distances") and kind in ("buildings", "candidates")),
            periods=self.table("periods") if kind == "timetable" else None,
            convert=False,
            unattended=True,
        )


def gather(
    files: Files, progress: Progress, told: Callable[[Reading[Project]], Project]
) -> Project:
    """`told` passes on the remarks about each file as it is read, and returns the value."""
    project = _starting_point(files)
    if files.osm:
        sources = (load_source(Path(files.osm)),)
        draft = Draft("map", sources, boundary=files.boundary, unattended=True)
        project = told(_applied(files, draft, [], project, progress))
    for kind in _ORDER:
        if (table := files.table(kind)) is not None:
            project = told(_applied(files, files.draft(kind), table, project, progress))
    if files.has("distances") or not files.repair:
        project = replace(project, campus=replace(project.campus, repair_distances=files.repair))
    return project


def _starting_point(files: Files) -> Project:
    if files.project:
        from fence_core.project.storage import load_project

        return load_project(Path(files.project))
    if files.demo:
        return Project("Demo campus", demo_campus(), demo_timetable())
    first = files.osm or files.tables.get("buildings")
    name = Path(first).name.split(".")[0] if isinstance(first, str | PathLike) else ""
    return Project(name or "campus")


def _applied(
    files: Files, draft: Draft, opened: Table | list[str], project: Project, progress: Progress
) -> Reading[Project]:
    proposal = propose(draft, opened, project.campus, project.timetable, progress)
    warnings = proposal.warnings
    if isinstance(opened, Table) and (shift := proposal.shifts.get(draft.kind)):
        remedy = (
            tr("Convert it on the Data page.")
            if opened.crs
            else tr("Add {option}.", option=files.option("crs", shift.system))
        )
        warnings += (f"{opened.name}: {shift.message} {remedy}",)
    return Reading(replace(project, **proposal.changes(project)), proposal.notes, warnings)
