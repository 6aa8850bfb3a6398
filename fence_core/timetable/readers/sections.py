"""A registrar's list of sections, each with its times, room and enrolment."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from fence_core.campus.building_names import BuildingNames
from fence_core.errors import InputError
from fence_core.files.columns import Columns
from fence_core.files.numbers import PEOPLE, read_amounts
from fence_core.files.source import Reading
from fence_core.files.table import Table
from fence_core.files.text import folded
from fence_core.timetable.class_times import ClassTimes, Meeting, parse_class_times
from fence_core.timetable.days import DAYS
from fence_core.timetable.model import TABLES, Timetable
from fence_core.timetable.readers.bells import BellTimes, Week
from fence_core.timetable.rooms import place_table, places_in, qualified

WEEKS_NOTE = (
    "Sections that meet in alternate weeks, or for part of the term, count in full in each slot "
    "where they ever meet. The figures are therefore at least those of the busiest week."
)


def time_texts(table: Table, chosen: Columns) -> list[str]:
    """Each row's days and times as one text, from however many columns hold them."""
    day, time, period, start, end = (
        table.text(chosen[key]).tolist() for key in ("day", "time", "period", "start", "end")
    )
    if not chosen["day"]:
        day = _ticked_days(table) or day
    # Monday is 1 and Sunday is 7 or 0.
    day = [
        re.sub(r"([0-7])(?:\.0)?", lambda n: DAYS[int(n[1]) - 1] + " ", each).strip()
        if re.fullmatch(r"[0-7,、 ]+(\.0)?", each)
        else each
        for each in day
    ]
    texts = []
    for cells in zip(day, time, period, start, end, strict=True):
        days, when, periods, first, last = (
            re.sub(r"^\d{4}-\d\d-\d\d[ T]|(?<=^\d)\.0$|(?<=^\d\d)\.0$", "", cell) for cell in cells
        )
        if days and last and not (first or periods):
            first, when = when, ""
        span = "-".join(filter(None, (first, last)))
        if when and not days and parse_class_times(when).meetings:
            periods = span = ""
        elif periods and days:
            when = ""
        texts.append(" ".join(filter(None, (days, when, periods or span))))
    return texts


def read_times(texts: Sequence[str]) -> list[ClassTimes]:
    """Among clock times, "Mon 9-11" means hours; anywhere else it means periods."""
    times = {text: parse_class_times(text) for text in set(texts)}
    if _mostly_by_clock([times[text] for text in texts]):
        times |= {
            text: parse_class_times(text, bare_hours=True)
            for text in times
            if folded(text).isascii()
        }
    return [times[text] for text in texts]


def read_sections(
    table: Table,
    chosen: Columns,
    texts: Sequence[str],
    times: Sequence[ClassTimes],
    names: BuildingNames,
    bells: BellTimes | None,
) -> Reading[Timetable]:
    enrolments = read_amounts(table, chosen["people"], units=PEOPLE, whole=True)
    week = _week(times, enrolments, bells)
    slots_of = cache(week.slots_of)
    attendance: dict[tuple[int, int, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    enrolled, untimed = [], []
    partly_read = np.zeros(len(table), dtype=bool)
    for position, (room, places) in enumerate(_rooms(table, chosen, names)):
        meetings, people = times[position].meetings, float(enrolments[position])
        if reason := _why_untimed(texts[position], meetings, people, week):
            row = int(table.rows[position])
            untimed.append((row, texts[position], float(np.nan_to_num(people)), reason))
            continue
        partly_read[position] = not times[position].complete or not all(
            slots_of((meeting,)) for meeting in meetings
        )
        enrolled += [(place, people / len(places), room) for place in places]
        for place, (held, share) in _by_place(meetings, places).items():
            for (day, time), continuing in slots_of(held).items() if people else ():
                counts = attendance[day, time, place]
                counts[0] += people * share
                counts[1] += people * share * continuing
    if not attendance:
        raise InputError(
            f"{table.name} has no class with both a time and an enrolment. Write times like "
            f"'Mon 3-4' or 'MWF 9:00-9:50am', and check the column {chosen['people']!r}."
        )
    slots = {key: week.slot(*key) for key in sorted({key[:2] for key in attendance})}
    rows = [(slots[key[:2]].name, key[2], *attendance[key]) for key in sorted(attendance)]
    timetable = Timetable(
        slots=tuple(slots.values()),
        attendance=_frame("attendance", rows),
        places=place_table(enrolled),
        untimed=_frame("untimed", untimed),
        notes=_notes(week),
    )
    warnings = []
    if chosen["start"] and not (chosen["end"] or chosen["period"]):
        warnings.append(f"{table.name} has no column of ends, so a class counts only as it starts.")
    if partly_read.any():
        warnings.append(
            f"{table.name}, {table.name_rows(partly_read)}: only some of the times could be read, "
            f"as in {texts[int(partly_read.argmax())]!r}. The section counts at those."
        )
    return Reading(timetable, warnings=tuple(warnings))


def _ticked_days(table: Table) -> list[str]:
    """Days from one column for each, as in "Mon: Y, Tue: N"."""
    days = {
        column: day
        for column in table.columns
        for day in DAYS
        if re.fullmatch(rf"{day.lower()}(s|rs?|[a-z]*day)?", folded(column))
    }
    if len(days) < 5:
        return []
    ticks = table.cells[list(days)].map(
        lambda cell: folded(cell) not in ("", "n", "no", "0", "false", "-")
    )
    return [" ".join(np.array(list(days.values()))[row]) for row in ticks.to_numpy(dtype=bool)]


def _mostly_by_clock(times: Sequence[ClassTimes]) -> bool:
    by_clock = [each.meetings[0].by_clock for each in times if each.meetings]
    return 2 * sum(by_clock) >= max(len(by_clock), 1)


def _week(times: Sequence[ClassTimes], enrolments: np.ndarray, bells: BellTimes | None) -> Week:
    if bells or not _mostly_by_clock(times):
        return Week(False, bells or {})
    held = {m for each, n in zip(times, enrolments, strict=True) if n > 0 for m in each.meetings}
    return Week.on_the_clock([meeting for meeting in held if meeting.by_clock])


def _rooms(table: Table, chosen: Columns, names: BuildingNames) -> list[tuple[str, list[str]]]:
    """Each row's room as written, and its places."""

    @cache
    def read(campus: str, building: str, room: str) -> tuple[str, list[str]]:
        places = [building] if building else places_in(room, names)
        return f"{building} {room}".strip(), [qualified(campus, place) for place in places]

    cells = (table.text(chosen[key]).tolist() for key in ("campus", "building", "room"))
    return [read(*row) for row in zip(*cells, strict=True)]


def _by_place(
    meetings: tuple[Meeting, ...], places: list[str]
) -> dict[str, tuple[tuple[Meeting, ...], float]]:
    """As many rooms as times pair up in order. Otherwise the rooms share the class evenly."""
    if len(places) == meetings[-1].part + 1:
        return {p: (tuple(m for m in meetings if places[m.part] == p), 1.0) for p in places}
    return {place: (meetings, places.count(place) / len(places)) for place in places}


def _why_untimed(text: str, meetings: tuple[Meeting, ...], people: float, week: Week) -> str:
    if not meetings:
        return "No day and time could be read" if text else "No time is given"
    if np.isnan(people):
        return "No enrolment is given"
    if not people or week.slots_of(meetings):
        return ""
    if week.bells:
        return "Outside every period of the bell times"
    kind = "Periods among clock times" if week.by_clock else "Clock times among periods"
    return f"{kind}: load the bell times to count it"


def _notes(week: Week) -> tuple[str, ...]:
    notes = [WEEKS_NOTE]
    if week.by_clock:
        rounding = f", to the nearest {week.step} minutes" if week.step > 1 else ""
        notes.append(
            f"Each time at which a class starts is a slot{rounding}. "
            "A section counts in every slot from its start until its end."
        )
    elif week.bells:
        notes.append("A section given by the clock counts in every period that it overlaps.")
    return tuple(notes)


def _frame(name: str, rows: Sequence[tuple[object, ...]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(TABLES[name])).astype(TABLES[name])
