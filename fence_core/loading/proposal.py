"""What the project would become if a file were used. Nothing here changes it, or draws.

The app reviews one draft at a time; `gathering` applies a series. A new kind of table needs a
step in `_TABLE_STEPS`, and a field of `Proposal` if it is kept outside the campus and timetable.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from fence_core.campus import assembly
from fence_core.campus.layers import Campus
from fence_core.campus.osm.outlines import UNNAMED
from fence_core.campus.osm.reading import osm_boundaries, read_osm
from fence_core.campus.readers.head_counts import Unmatched, join_head_counts
from fence_core.campus.readers.layers import LAYER_READERS
from fence_core.checks.alignment import (
    Shift,
    converted,
    far_from_campus,
    misaligned,
    shifted,
    suggest_shift,
)
from fence_core.demand.survey import read_survey
from fence_core.demand.willingness import Willingness
from fence_core.distances.assembly import with_distance_table
from fence_core.errors import InputError
from fence_core.files.reading import read_table
from fence_core.files.source import Reading, Source
from fence_core.files.table import Table
from fence_core.progress import Progress
from fence_core.project.model import Project
from fence_core.text.formats import percent
from fence_core.timetable.model import Timetable
from fence_core.timetable.readers.layouts import read_timetable
from fence_core.timetable.rooms import match_places


@dataclass(frozen=True, eq=False)
class Draft:
    """A file under review, and the planner's choices about it. None leaves a choice to a guess.

    An `unattended` draft has no planner to review it, so it does only what was asked: it joins
    the project at hand, and no other layer is checked or moved.
    """

    kind: str
    sources: tuple[Source, ...]
    sheet: str | None = None
    encoding: str | None = None
    crs: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    needs_location: bool = True
    boundary: tuple[str, ...] | None = None
    periods: Source | Table | None = None
    matches: Mapping[str, str] = field(default_factory=dict)
    convert: bool = True
    new_project: bool | None = None
    unattended: bool = False

    @property
    def title(self) -> str:
        """The file's name without its endings."""
        return re.sub(r"(\.\w{2,7}){1,2}$", "", self.sources[0].name).strip() or "My campus"


@dataclass(frozen=True, eq=False)
class Proposal:
    """`shifts` are the layers that sit off the rest; `campus` has them converted if so chosen."""

    campus: Campus
    timetable: Timetable | None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    shifts: Mapping[str, Shift] = field(default_factory=dict)
    unmatched: tuple[Unmatched, ...] = ()
    new_project: bool = False
    may_join: bool = True
    willingness: Willingness | None = None

    def changes(self, project: Project) -> dict[str, Any]:
        """The fields of the project that using the file sets."""
        changes: dict[str, Any] = {"campus": self.campus, "timetable": self.timetable}
        if self.willingness:
            demand = replace(project.settings.demand, willingness=self.willingness)
            changes["settings"] = replace(project.settings, demand=demand)
        return changes


def open_draft(draft: Draft) -> Table | list[str]:
    """The file's table, or a map's campus outlines."""
    if draft.kind == "map":
        return osm_boundaries(draft.sources[0])
    return read_table(draft.sources, sheet=draft.sheet, encoding=draft.encoding, purpose=draft.kind)


def propose(
    draft: Draft,
    opened: Table | list[str],
    campus: Campus,
    timetable: Timetable | None,
    progress: Progress,
) -> Proposal:
    if not isinstance(opened, Table):
        return _with_map(draft, opened, campus, timetable, progress)
    needs_buildings = draft.kind not in LAYER_READERS and not draft.unattended
    if needs_buildings and (campus.invented or campus.buildings.empty):
        raise InputError("Load your map or your buildings first: this file refers to them.")
    proposal = _TABLE_STEPS[draft.kind](draft, opened, campus, timetable)
    if draft.unattended:
        return proposal

    def plain(remarks: tuple[str, ...]) -> tuple[str, ...]:
        """The file's name already heads them."""
        texts = (re.sub(rf"^{re.escape(opened.name)}[:,] ", "", text) for text in remarks)
        return tuple(
            text if text.startswith(opened.name) else text[:1].upper() + text[1:] for text in texts
        )

    return replace(proposal, notes=plain(proposal.notes), warnings=plain(proposal.warnings))


def _with_timetable(draft: Draft, table: Table, campus: Campus, _: Timetable | None) -> Proposal:
    periods = read_table([draft.periods]) if isinstance(draft.periods, Source) else draft.periods
    week = read_timetable(table, campus.buildings, columns=draft.columns, periods=periods)
    return _told(week, Proposal(campus, week.value))


def _with_distances(
    draft: Draft, table: Table, campus: Campus, timetable: Timetable | None
) -> Proposal:
    walks = with_distance_table(campus, table, columns=draft.columns)
    return _told(walks, Proposal(walks.value, timetable))


def _with_head_counts(
    draft: Draft, table: Table, campus: Campus, timetable: Timetable | None
) -> Proposal:
    joined = partial(join_head_counts, table, campus.buildings, columns=draft.columns)
    as_written = joined()
    join = joined(matches=draft.matches) if draft.matches else as_written
    counted = replace(campus, buildings=join.value.buildings)
    return _told(join, Proposal(counted, timetable, unmatched=as_written.value.unmatched))


def _with_survey(
    draft: Draft, table: Table, campus: Campus, timetable: Timetable | None
) -> Proposal:
    survey = read_survey(table, columns=draft.columns)
    return _told(survey, Proposal(campus, timetable, willingness=survey.value.willingness))


def chosen_boundary(draft: Draft, outlines: list[str]) -> tuple[str, ...]:
    """Unless the planner chose: the outline that the file is named after, else the largest."""
    if draft.boundary is not None:
        return draft.boundary
    named = [name for name in outlines if not name.startswith(UNNAMED)]
    namesakes = [name for name in named if name.casefold() == draft.title.casefold()]
    return tuple((namesakes or named)[:1])


def fitted(before: Campus, after: Campus, timetable: Timetable | None) -> Proposal:
    """`after`, with its distance table and the timetable brought into line with its layers."""
    table = assembly.with_fitted_table(before, after)
    if timetable is None or after.buildings is before.buildings:
        return Proposal(table.value, timetable, warnings=table.warnings)
    timetable = _rematched(timetable, before, after)
    share = percent(timetable.placed_share(after.buildings["id"].tolist()))
    warning = (
        f"The timetable's rooms were matched again, and {share} of enrolment is placed. "
        "Check them on the Timetable tab."
        if len(after.buildings)
        else "The timetable is kept, and will be matched to the next buildings that you load."
    )
    return Proposal(table.value, timetable, warnings=(*table.warnings, warning))


def _rematched(timetable: Timetable, before: Campus, after: Campus) -> Timetable:
    places = timetable.places
    if after.buildings.empty:
        return replace(timetable, places=places.assign(building=""))
    kept = {"", *assembly.surviving_ids(before.buildings, after.buildings)}
    # An id that no building has makes its place be matched by name again.
    building = places["building"].where(places["building"].isin(kept), "(gone)")
    return match_places(
        replace(timetable, places=places.assign(building=building)), after.buildings
    )


def _with_map(
    draft: Draft,
    outlines: list[str],
    campus: Campus,
    timetable: Timetable | None,
    progress: Progress,
) -> Proposal:
    boundary = chosen_boundary(draft, outlines)
    read = read_osm(draft.sources[0], boundary=boundary, progress=progress)
    mapped = read.value
    may_join = not (campus.invented or campus.from_osm)
    own = {name: layer for name in LAYER_READERS if len(layer := campus.layers[name])}
    far = next(filter(None, (far_from_campus(layer, mapped) for layer in own.values())), None)
    if not may_join or (bool(far) if draft.new_project is None else draft.new_project):
        return _told(read, Proposal(mapped, None, new_project=True, may_join=may_join))
    shifts = {name: shift for name in own if (shift := suggest_shift(own[name], mapped))}
    joined = assembly.with_map(_converted(draft, campus, shifts), mapped)
    proposal = replace(_kept(campus, joined, timetable, "buildings" not in own), shifts=shifts)
    if far:
        proposal = replace(proposal, warnings=("The map lies far from your own data.",))
    kept = (f"Your own {', '.join(own)} are kept, in place of the map's.",) if own else ()
    return _told(read, replace(proposal, notes=(*kept, *_conversions(draft, shifts))))


def _with_layer(
    draft: Draft, table: Table, campus: Campus, timetable: Timetable | None
) -> Proposal:
    name = draft.kind
    options: dict[str, Any] = {"crs": draft.crs, "columns": draft.columns}
    read = LAYER_READERS[name](table, needs_location=draft.needs_location, **options)
    layer, may_join = read.value, not campus.invented
    far = far_from_campus(layer, campus)
    elsewhere = bool(far) and name == "buildings"
    apart = not may_join or (elsewhere if draft.new_project is None else draft.new_project)
    if apart and not draft.unattended:
        alone = Campus(**{name: layer})
        return _told(read, Proposal(alone, None, new_project=True, may_join=may_join))

    shifts = {name: shift} if (shift := suggest_shift(layer, campus)) else {}
    if shift and draft.convert:
        layer = shifted(layer, shift.system)
    changed = assembly.with_layer(campus, name, layer)
    if draft.unattended:
        proposal = _unreviewed(draft, campus, changed, timetable)
        remarks = [f"{table.name}: {far}"] if far and not shift else []
        warnings = (*remarks, *proposal.warnings)
        return _told(read, replace(proposal, shifts=shifts, warnings=warnings))
    proposal = _kept(campus, changed, timetable, name in ("buildings", "candidates"))
    if not shifts:  # the layer that is off may be one loaded earlier
        shifts = misaligned(proposal.campus)
        proposal = replace(proposal, campus=_converted(draft, proposal.campus, shifts))
    return _told(
        read,
        replace(
            proposal,
            shifts=shifts,
            notes=tuple(_conversions(draft, shifts)),
            warnings=(*filter(None, [far]), *proposal.warnings),
        ),
    )


def _unreviewed(
    draft: Draft, before: Campus, after: Campus, timetable: Timetable | None
) -> Proposal:
    """Like `fitted`, where nobody can check which of the old room matches still hold."""
    if timetable and draft.kind == "buildings":
        timetable = match_places(timetable, after.buildings, afresh=True)
    if not draft.needs_location:  # a new distance table follows, in place of the old one
        return Proposal(after, timetable)
    table = assembly.with_fitted_table(before, after)
    return _told(table, Proposal(table.value, timetable))


def _kept(before: Campus, after: Campus, timetable: Timetable | None, new_ids: bool) -> Proposal:
    return fitted(before, after, timetable) if new_ids else Proposal(after, timetable)


def _converted(draft: Draft, campus: Campus, shifts: Mapping[str, Shift]) -> Campus:
    for name, shift in shifts.items() if draft.convert else ():
        campus = converted(campus, name, shift.system)
    return campus


def _conversions(draft: Draft, shifts: Mapping[str, Shift]) -> list[str]:
    done = "It is converted." if draft.convert else "It is left as it is, as you chose."
    return [f"{name.capitalize()}: {shift.message} {done}" for name, shift in shifts.items()]


def _told(read: Reading[Any], proposal: Proposal) -> Proposal:
    return replace(
        proposal,
        notes=(*read.notes, *proposal.notes),
        warnings=(*read.warnings, *proposal.warnings),
    )


_TABLE_STEPS: dict[str, Callable[[Draft, Table, Campus, Timetable | None], Proposal]] = {
    **dict.fromkeys(LAYER_READERS, _with_layer),
    "head_counts": _with_head_counts,
    "distances": _with_distances,
    "timetable": _with_timetable,
    "survey": _with_survey,
}
