"""Read a timetable, in whichever layout it comes, and place it on the map."""

from dataclasses import replace

import geopandas as gpd

from fence_core.campus.building_names import BuildingNames
from fence_core.files.columns import Columns, choose_columns, describe_columns, missing_column
from fence_core.files.source import Reading
from fence_core.files.table import Table, counted, listed, quoted
from fence_core.timetable.class_times import ClassTimes
from fence_core.timetable.model import Timetable
from fence_core.timetable.readers.bells import read_bell_times
from fence_core.timetable.readers.fields import PERIOD_FIELDS, TIMETABLE_FIELDS
from fence_core.timetable.readers.sections import read_sections, read_times, time_texts
from fence_core.timetable.readers.slots import read_long, read_wide
from fence_core.timetable.rooms import match_places

__all__ = ["PERIOD_FIELDS", "TIMETABLE_FIELDS", "read_timetable"]

_FIELDS = {field.key: field for field in TIMETABLE_FIELDS}


def read_timetable(
    table: Table,
    buildings: gpd.GeoDataFrame,
    *,
    columns: Columns | None = None,
    periods: Table | None = None,
) -> Reading[Timetable]:
    """A list of sections, or a long or wide table of people by slot and building.

    `periods` gives the bell times, with which clock times are counted in periods.
    """
    chosen = choose_columns(table, TIMETABLE_FIELDS, columns)
    read = _read_layout(table, chosen, BuildingNames(buildings), periods)
    timetable = match_places(read.value, buildings)
    share = timetable.placed_share(buildings["id"].tolist())
    notes = [
        *([describe_columns(table, TIMETABLE_FIELDS, chosen)] if chosen["people"] else []),
        *read.notes,
        f"{table.name}: read {counted(len(timetable.slots), 'slot')}. "
        f"{share:.1%} of enrolment has both a time and a building on the map.",
        *timetable.notes,
    ]
    return table.reading(timetable, notes, [*read.warnings, *_left_over(table, timetable)])


def _read_layout(
    table: Table, chosen: Columns, names: BuildingNames, periods: Table | None
) -> Reading[Timetable]:
    texts = table.text(chosen["slot"]).tolist() if chosen["slot"] else time_texts(table, chosen)
    if chosen["slot"] and chosen["day"]:
        texts = time_texts(table, {**chosen, "time": chosen["slot"]})
    has_place = bool(chosen["building"] or chosen["room"])
    if not (any(texts) and has_place):
        if chosen["people"]:  # a list that lacks its time or room must not pass for a wide table
            raise missing_column(table, _FIELDS["time" if has_place else "room"])
        return read_wide(table, chosen, texts, names)
    if not chosen["people"]:
        raise missing_column(table, replace(_FIELDS["people"], key="enrolment"))
    times = read_times(texts)
    if _is_section_list(chosen, times):
        bells = read_bell_times(periods) if periods is not None else None
        return read_sections(table, chosen, texts, times, names, bells)
    read = read_long(table, chosen, texts, names)
    if chosen["slot"]:
        return read
    warning = (
        f"{table.name}: no day and time could be read in {quoted(texts[:1])}, so each such text "
        "is taken as the name of a slot. Times look like 'Mon 3-4' or 'MWF 9:00-9:50am'."
    )
    return replace(read, warnings=(warning, *read.warnings))


def _is_section_list(chosen: Columns, times: list[ClassTimes]) -> bool:
    readable = [each.meetings for each in times if each.meetings]
    if chosen["slot"]:  # its names stand, unless they are rooms' runs of days or periods
        return bool(chosen["room"]) and any(
            len(meetings) > 1 or (not meetings[0].by_clock and meetings[0].end > meetings[0].start)
            for meetings in readable
        )
    return bool(readable) and (bool(chosen["room"]) or 2 * len(readable) > len(times))


def _left_over(table: Table, timetable: Timetable) -> list[str]:
    places, untimed = timetable.places, timetable.untimed
    warnings = []
    unplaced = places[(places["building"] == "") & (places["enrolment"] > 0)]
    if len(unplaced):
        largest = [f"{row.place!r} ({row.enrolment:,.0f})" for row in unplaced.itertuples()]
        warnings.append(
            f"{table.name}: an enrolment of {unplaced['enrolment'].sum():,.0f} is in places with "
            f"no building on the map: {listed(largest)}. Choose buildings for those on this campus."
        )
    for reason, rows in untimed.groupby("reason", sort=False):
        warnings.append(
            f"{table.name}: {counted(len(rows), 'row')} ({listed(rows['row'].unique(), 4)}) with "
            f"an enrolment of {rows['enrolment'].sum():,.0f} left out. {reason}."
        )
    return warnings
