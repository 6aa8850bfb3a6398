"""What each column of a log holds. Its values decide, and its header is a hint."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from fence_core.errors import InputError
from fence_core.rides.readers.hints import hinted, side_of, suggests, words
from fence_core.rides.readers.positions import Position, find_positions, position_in
from fence_core.rides.readers.times import read_times, time_form
from fence_core.rides.readers.values import OTHER_EVENT, as_counts, as_events, as_numbers, as_text
from fence_core.text.formats import listed
from fence_core.text.language import tr, translatable

# A log with one place to a row has it under the "end" roles.
ROLES = {
    "start_lon": translatable("Start longitude"),
    "start_lat": translatable("Start latitude"),
    "start_place": translatable("Start as a geohash or pair"),
    "start_time": translatable("Start time"),
    "end_lon": translatable("End longitude"),
    "end_lat": translatable("End latitude"),
    "end_place": translatable("End as a geohash or pair"),
    "end_time": translatable("End time"),
    "date": translatable("Date"),
    "event": translatable("Lock or unlock"),
    "starts": translatable("Number of departures"),
    "ends": translatable("Number of arrivals"),
    "count": translatable("Number of rides"),
    "bikes": translatable("Number of parked bikes"),
    "snapshot": translatable("Time of a snapshot of parked bikes"),
    "name": translatable("Name of the place"),
}
SHORT_ROLES = {"lon": "end_lon", "lat": "end_lat", "geohash": "end_place", "time": "end_time"}
TIME_ROLES = ("start_time", "end_time", "snapshot", "date")
COUNT_ROLES = ("starts", "ends", "bikes", "count")

_SAMPLE_ROWS = 3000


@dataclass(frozen=True)
class Layout:
    """The columns of one file by role. `forms` says how each of the time roles is written.

    `ids` tell one row from another, and are only ever hashed. `names_rides` says that they do so
    even with no time.
    """

    columns: Mapping[str, str]
    start: Position | None
    end: Position | None
    forms: Mapping[str, str]
    ids: tuple[str, ...]
    names_rides: bool

    @property
    def kind(self) -> str:
        if not (self.start or self.end):
            return "hand"
        if "snapshot" in self.columns or "bikes" in self.columns:
            return "parked"
        if any(role in self.columns for role in COUNT_ROLES):
            return "counts"
        if self.start and self.end:
            return "trips"
        return "events" if "event" in self.columns else "ends"


class NoPlaces(InputError):
    """A file has no column that says where."""


def find_layout(
    name: str,
    table: pa.Table,
    chosen: Mapping[str, str | None],
    near: tuple[float, float] | None = None,
) -> Layout:
    """`chosen` fixes some roles, with None for "not used". `near` is the campus, if known."""
    chosen = _checked(name, table, chosen)
    rows = np.linspace(0, len(table) - 1, min(len(table), _SAMPLE_ROWS)).astype(int)
    every = {header: table[header].take(rows).combine_chunks() for header in table.column_names}
    free = {header: cells for header, cells in every.items() if header not in chosen.values()}
    columns = {role: header for role, header in chosen.items() if header}

    def claim(role: str, header: str | None) -> None:
        if header and role not in chosen and role not in columns:
            columns[role] = header
            free.pop(header, None)

    start, end = (position_in(name, every, columns, side, near) for side in ("start", "end"))
    fixed = [side for side, position in (("start", start), ("end", end)) if position]
    found = find_positions(free, {header: words(header) for header in free}, near)
    for side, position in _by_side(found).items():
        refused = any(chosen.get(f"{side}_{part}", "") is None for part in position.roles)
        # The planner's choice of one place is joined only by a place headed as the other end.
        if not (refused or side in fixed or (fixed and not side_of(*position.headers))):
            start, end = (position, end) if side == "start" else (start, position)
            for part, header in zip(position.roles, position.headers, strict=True):
                claim(f"{side}_{part}", header)
    sides = [side for side, position in (("start", start), ("end", end)) if position]
    both = len(sides) == 2

    for role in ("starts", "ends", "bikes", "count")[2 * both :]:
        if role != "count" or not any(each in columns for each in COUNT_ROLES):
            claim(role, next((h for h in hinted(free, role) if _holds_counts(free[h])), None))
    for role, header in _times(free, sides).items():
        claim(role, header)
    if not both and not any(role in columns for role in COUNT_ROLES):
        claim("event", next((h for h, cells in free.items() if _holds_events(h, cells)), None))
    if not sides:
        texts = [h for h, cells in free.items() if np.isnan(as_numbers(cells)).mean() > 0.5]
        claim("name", next(iter([h for h in hinted(free, "name") if h in texts] + texts), None))
        if len(free) == 1 and not any(role in columns for role in COUNT_ROLES):
            claim("bikes", next((h for h, cells in free.items() if _holds_counts(cells)), None))
        if "name" not in columns or not any(role in columns for role in COUNT_ROLES):
            raise _no_places(name, table)
    elif end and not start and not chosen and _are_snapshots(table, end, columns):
        columns["snapshot"] = columns.pop("end_time")

    forms = {role: _form(name, every, columns[role]) for role in TIME_ROLES if role in columns}
    others = [h for h in hinted(free, "id") if _varies(free[h]) and not suggests(h, "station")]
    ids = [*hinted(free, "trip_id"), *others]
    names_rides = bool(hinted(free, "trip_id"))
    return Layout(columns, start, end, forms, tuple(dict.fromkeys(ids))[:2], names_rides)


def _checked(name: str, table: pa.Table, chosen: Mapping[str, str | None]) -> dict[str, str | None]:
    chosen = {SHORT_ROLES.get(role, role): header for role, header in chosen.items()}
    for role, header in chosen.items():
        if role not in ROLES:
            raise InputError(
                tr(
                    "A log has no role {role!r}. The roles are {roles}.",
                    role=role,
                    roles=listed(ROLES, None),
                )
            )
        if header is not None and header not in table.column_names:
            raise NoPlaces(
                tr(
                    "{name} has no column {header!r}. Its columns are {columns}.",
                    name=name,
                    header=header,
                    columns=listed(map(repr, table.column_names), 20),
                )
            )
    return chosen


def _by_side(found: list[Position]) -> dict[str, Position]:
    """By their headers, else in order. Headers that name systems give one place in several."""
    sides: dict[str, Position] = {}
    for position in found:
        if side := side_of(*position.headers):
            sides.setdefault(side, position)
    if sides or not found:
        return sides
    alike = [each for each in found if each.form == found[0].form]
    if len(alike) > 1 and not any(each.system for each in found):
        return {"start": alike[0], "end": alike[1]}
    return {"end": found[0]}


def _times(free: Mapping[str, pa.Array], sides: list[str]) -> dict[str, str]:
    """The time of each side that has a position, and a date if those times have none."""
    found = {}
    for header in sorted(free, key=lambda each: not suggests(each, "time")):
        form = time_form(free[header], words(header))
        if form == "written" or (form and not suggests(header, "id")):
            found[header] = read_times(free[header], form)
    clocks = [header for header, times in found.items() if not np.isnan(times.second).all()]
    roles: dict[str, str] = {}
    if len(sides) == 2:
        for header in clocks:
            if side := side_of(header):
                roles.setdefault(f"{side}_time", header)
        roles = roles or dict(zip(("start_time", "end_time"), clocks, strict=False))
    elif clocks:
        own = sides[0] if sides else "end"
        header = next((each for each in clocks if side_of(each) == own), clocks[0])
        roles["snapshot" if suggests(header, "snapshot") else f"{own}_time"] = header
    dates = [header for header in found if header not in clocks]
    if dates and all(np.isnan(found[header].day).all() for header in roles.values()):
        header = max(dates, key=lambda each: np.nanmax(found[each].day) > 0)
        is_snapshot = not roles and len(sides) < 2 and suggests(header, "snapshot")
        roles["snapshot" if is_snapshot else "date"] = header
    return roles


def _form(name: str, columns: Mapping[str, pa.Array], header: str) -> str:
    if form := time_form(columns[header], f"{words(header)} time hour"):
        return form
    raise InputError(
        tr(
            "{name}, column {header!r}: these are not times. Write them like 2026-03-02 08:15.",
            name=name,
            header=header,
        )
    )


def _holds_counts(cells: pa.Array) -> bool:
    given = as_text(cells).drop_null()
    counts = as_counts(given)
    return bool(len(given) and np.mean((counts >= 0) & (counts < 1e7)) > 0.5)


def _holds_events(header: str, cells: pa.Array) -> bool:
    """Words speak for themselves. Ones and zeros need a header that says what they mean."""
    events = as_events(cells)
    known = events[events != OTHER_EVENT]
    if as_text(cells).to_pandas().str.fullmatch("(?i)[01]|true|false").any():
        explained = re.search("lock|event|锁|事件|^status$|^状态$", words(header))
        return bool(explained) and len(known) > 0.9 * len(events) and len(set(known)) == 2
    is_named = suggests(header, "event")
    return len(set(known)) >= (1 if is_named else 2) and len(known) > 0.2 * len(events)


def _varies(cells: pa.Array) -> bool:
    return len(as_text(cells).unique()) > min(len(cells) // 4, 50)


def _are_snapshots(table: pa.Table, place: Position, columns: Mapping[str, str]) -> bool:
    """Few times, at which many bikes stand just where they stood at another."""
    if set(columns) - {"end_lon", "end_lat", "end_place"} != {"end_time"}:
        return False
    seen = pd.DataFrame(place.read(table)[0], columns=["lon", "lat"])
    seen["time"] = as_text(table[columns["end_time"]].combine_chunks()).to_pandas()
    distinct = seen.dropna().drop_duplicates()
    return bool(
        len(seen) >= 20 * seen["time"].nunique()
        and len(distinct) > 0.8 * len(seen)
        and distinct.duplicated(["lon", "lat"]).mean() > 0.2
        and (distinct["lon"].round(4) != distinct["lon"]).mean() > 0.5
        and place.form != "geohash"
    )


def _no_places(name: str, table: pa.Table) -> NoPlaces:
    return NoPlaces(
        tr(
            "{name} has no columns that say where: a longitude and latitude, a geohash, or the "
            "name of a place with a number of bikes. Head them lon and lat, or choose the columns "
            "yourself. Its columns are {columns}.",
            name=name,
            columns=listed(map(repr, table.column_names), 20),
        )
    )
