"""Which of a timetable's columns hold its times, places and people."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from fence_core.files.columns import (
    NAMED,
    Columns,
    Guess,
    checked_choices,
    header_score,
    is_vetoed,
    weigh_columns,
    words,
)
from fence_core.files.table import Table
from fence_core.files.text import squeezed
from fence_core.files.values import share
from fence_core.timetable.class_times import parse_class_times
from fence_core.timetable.languages import day_translator
from fence_core.timetable.readers.cells import clock_cells, day_columns, minutes_of
from fence_core.timetable.readers.enrolment import headed_enrolment, unheaded_enrolment
from fence_core.timetable.readers.fields import (
    OTHER_FIELDS,
    PLACE_FIELDS,
    SLOT,
    TIME_FIELDS,
    TIMETABLE_FIELDS,
    clocks_fit,
    dates_fit,
    periods_fit,
)
from fence_core.timetable.readers.meeting_cells import split_meetings
from fence_core.timetable.readers.terms import repeating_term
from fence_core.timetable.rooms import Finder, places_in

_FIELDS = {field.key: field for field in TIMETABLE_FIELDS}
_WHEN = ("time", "day", "period", "start", "end", "duration", "date", "last_date")
# Subjects and departments are often named as their buildings are.
_NOT_A_PLACE = re.compile(
    r"cours|crse|subj|dep(t|artment)|title|section|college|school|faculty|instructor|teacher|program"
    r"|major|exam|office|课程|院|系|教师|专业|单位|考试|答疑"
)
_MOST_SEARCHED = 120
_LONGEST_CLASS = 6 * 60


def guess_timetable_columns(table: Table, finder: Finder, columns: Columns | None) -> Guess:
    chosen = checked_choices(table, TIMETABLE_FIELDS, columns)
    given = set(chosen)
    days = day_columns(table)
    spent = {*days, *(column for column in table.columns if _repeats_a_time(table, column))}

    def free() -> list[str]:
        return [c for c in table.columns if c not in chosen.values() and c not in spent]

    wanted = [field for field in (*TIME_FIELDS, SLOT, *OTHER_FIELDS) if field.key not in given]
    guess = weigh_columns(replace(table, cells=table.cells[free()]), wanted, None)
    chosen |= guess.chosen
    ties = dict(guess.ties)
    if days and "day" not in given:
        chosen["day"] = None
        ties.pop("day", None)
    _settle_times(table, chosen, given, free(), ties)
    if not (days or chosen["day"] or chosen["date"] or "date" in given):
        dated = (c for c in free()[:_MOST_SEARCHED] if not is_vetoed(_FIELDS["date"], c))
        dated = (c for c in dated if not share(table.sample(c), re.compile(r"\d{5}").fullmatch))
        chosen["date"] = next((c for c in dated if dates_fit(table.sample(c))), None)

    if (days or chosen["day"] or chosen["date"]) and not (ties or "period" in given):
        _find_periods(table, chosen, free(), ties)

    people = [] if "people" in given else headed_enrolment(table, free())
    spent |= set(people)
    timed = bool(days or ties or any(chosen[key] for key in ("slot", "time", "period", "start")))
    chosen |= _places(table, finder, chosen, free(), by_values=timed)
    has_place = chosen["building"] or chosen["room"] or embedded_share(table, chosen, finder)
    # "Number" is as often the course's number.
    if timed and has_place and "people" not in given and set(map(squeezed, people)) <= {"number"}:
        others = [column for column in free() if not finder.names.find(column)]
        people = unheaded_enrolment(table, others, people) or people
    chosen.setdefault("people", people[0] if len(people) == 1 else None)
    if timed and not chosen["term"] and "term" not in given:
        chosen["term"] = repeating_term(table, chosen, free()[:_MOST_SEARCHED])
    if len(people) > 1:
        ties["people"] = tuple(people)
    return Guess(chosen, ties)


def further_meetings(table: Table, chosen: Columns) -> list[dict[str, str | None]]:
    """The choices again, for each further set of columns such as "Days 2, Start 2, Room 2"."""
    sets: dict[str, dict[str, str | None]] = {}
    for key in (*_WHEN, "building", "room"):
        for column in table.columns if (first := chosen[key]) else ():
            if first and column not in chosen.values() and _stem(column) == _stem(first):
                sets.setdefault(re.sub(r"\D", "", column), {})[key] = column
    return [
        {**chosen, **dict.fromkeys(_WHEN[:6]), **each}
        for number, each in sets.items()
        if number and not each.keys().isdisjoint(("time", "start", "period"))
    ]


def embedded_share(table: Table, chosen: Columns, finder: Finder) -> float:
    """Of the cells of times, those that go on to name a building. A little, if they name rooms."""
    cells = [cell for cell in table.sample(chosen["time"]) if cell][:60] if chosen["time"] else []
    lead, translated = "Mon " if chosen["day"] or chosen["date"] else "", day_translator(cells)
    rooms = [
        next(
            (room for _, room in split_meetings(lead + translated(cell), finder.names) if room), ""
        )
        for cell in cells
    ]
    numbered = sum(bool(re.search(r"\d\d", room)) for room in rooms) > len(rooms) / 2
    return max(_matched(rooms, finder, loosely=False), 0.01 * numbered)


def _stem(header: str) -> str:
    return re.sub(r"\d", "", squeezed(header))


def _repeats_a_time(table: Table, column: str) -> bool:
    if not re.search(r"\d", column) or len(table.columns) > _MOST_SEARCHED:
        return False
    first = next(each for each in table.columns if _stem(each) == _stem(column))
    return first != column and any(
        field.fit and header_score(field, first) and field.fit(table.sample(first)) > 0.5
        for field in TIME_FIELDS[:5]
    )


def _settle_times(
    table: Table,
    chosen: dict[str, str | None],
    given: set[str],
    free: list[str],
    ties: dict[str, tuple[str, ...]],
) -> None:
    """Starts and ends must be of one sort, and the clock is surer than numbers from 0 to 24."""

    def fits(key: str, fit: object = None) -> float:
        column, test = chosen[key], fit or _FIELDS[key].fit
        return test(table.sample(column)) if column and callable(test) else 0.0

    for key, dated in (("start", "date"), ("end", "last_date")):
        if key not in given and fits(key, dates_fit):
            chosen[key], chosen[dated] = None, chosen[dated] or chosen[key]
    for key in ("date", "last_date", "term", "duration"):
        if key not in given and not fits(key):
            free, chosen[key] = [*free, *filter(None, [chosen[key]])], None
    if not (fits("start", clocks_fit) and fits("end", clocks_fit)) and fits("time") < 0.8:
        if fits("time", clocks_fit) and "time" not in given:
            free, chosen["time"] = [chosen["time"] or "", *free], None
        if given.isdisjoint(("start", "end")) and ties.keys().isdisjoint(("start", "end")):
            _find_clocks(table, chosen, free, ties)
    if chosen["time"] and share(table.sample(chosen["time"])[:100], _has_its_days) > 0.5:
        for key in {"day", "period", "start", "end", "duration"} - given:
            chosen[key] = None
            ties.pop(key, None)
    by_clock = fits("start", clocks_fit)
    if "end" not in given and by_clock and not fits("end", clocks_fit):
        chosen["end"] = None
    if "time" not in given and by_clock and fits("time") < 0.8:
        chosen["time"] = None
    if (
        given.isdisjoint(("start", "end"))
        and not by_clock
        and (fits("time") >= 0.8 or fits("period"))
    ):
        chosen["start"] = chosen["end"] = None
    clock = chosen["start"] if by_clock else chosen["time"] if fits("time") >= 0.8 else None
    if "period" not in given and clock and (period := chosen["period"]):
        starts = pd.Series(clock_cells(table.sample(clock))).groupby(table.sample(period)).nunique()
        if not periods_fit(table.sample(period)) or starts.mean() > 1.5:
            chosen["period"] = None  # a teaching period or a block, not the bell's


def _has_its_days(text: str) -> bool:
    return not text[0].isdigit() and bool(parse_class_times(text).meetings)


def _find_clocks(
    table: Table, chosen: dict[str, str | None], free: list[str], ties: dict[str, tuple[str, ...]]
) -> None:
    """Two columns of times, one a class's length after the other, whatever their headers."""
    columns = filter(None, [chosen["start"], chosen["end"], *free[:_MOST_SEARCHED]])
    clocks = {
        column: np.array(list(map(minutes_of, clock_cells(cells))), dtype=float)
        for column in columns
        if not is_vetoed(_FIELDS["start"], column) and clocks_fit(cells := table.sample(column))
    }
    pairs = []
    for start, end in permutations(clocks, 2):
        lengths = clocks[end] - clocks[start]
        lengths = lengths[~np.isnan(lengths)]
        if len(lengths) and np.mean((lengths > 0) & (lengths <= _LONGEST_CLASS)) >= 0.7:
            pairs.append((start, end))
    for at, key in enumerate(("start", "end")):
        pairs = [pair for pair in pairs if pair[at] == chosen[key]] or pairs
    written = [c for c in clocks if share(table.sample(c), re.compile(r"\D").search) > 0.5]
    if len({start for start, _ in pairs}) > 1:
        ties["start"] = tuple(dict.fromkeys(start for start, _ in pairs))
    elif pairs:
        chosen["start"], chosen["end"] = pairs[0]
    elif len(written) == 1 and written[0] != chosen["end"] and not chosen["period"]:
        chosen["start"] = written[0]


def _find_periods(
    table: Table, chosen: dict[str, str | None], free: list[str], ties: dict[str, tuple[str, ...]]
) -> None:
    """Beside days and no times, a column of runs such as "3-4"."""
    if any(chosen[key] for key in ("time", "period", "start", "slot")):
        return
    runs = [
        column
        for column in free[:_MOST_SEARCHED]
        if periods_fit(cells := table.sample(column)) and not re.search("week|周", words(column))
        if share(cells, re.compile(r"\d[-~,、]\d").search) > 0.5
    ]
    if len(runs) > 1:
        ties["period"] = tuple(runs)
    chosen["period"] = runs[0] if len(runs) == 1 else None


def _places(
    table: Table, finder: Finder, chosen: Columns, free: list[str], *, by_values: bool
) -> dict[str, str | None]:
    """The column whose values are the map's buildings. With none, the headers decide."""
    found = {field.key: chosen.get(field.key) for field in PLACE_FIELDS}
    wanted = [field for field in PLACE_FIELDS if field.key not in chosen]
    scores: dict[str, float] = {}
    for field in wanted:
        headed = {
            column: (_matched(cells, finder, loosely=True), header)
            for column in free
            if (header := header_score(field, column)) and column not in found.values()
            if any(cells := table.sample(column))
            if header >= NAMED
            or (by_values and not finder.names.find(column) and _may_be_place(cells, chosen))
        }
        if headed:
            found[field.key] = max(headed, key=lambda c: 8 * headed[c][0] + headed[c][1])
            scores[field.key] = headed[found[field.key] or ""][0]
    if any(chosen.get(key) for key in found):
        # A building's column would override the rooms that the planner chose.
        return found | ({"building": None} if "building" not in chosen else {})
    best = max(scores.values(), default=0.0)
    if embedded_share(table, chosen, finder) > max(best + 0.1, 0.3):
        return dict.fromkeys(found)
    if scores.get("room", 0) > scores.get("building", 1) + 0.1:
        found["building"] = None
    if by_values and best < 0.3 and wanted:
        others = {
            column: _matched(table.sample(column), finder, loosely=False)
            for column in free[:_MOST_SEARCHED]
            if column not in found.values() and not _NOT_A_PLACE.search(words(column))
        }
        if others and others[column := max(others, key=others.__getitem__)] >= 0.3:
            whole = share(
                table.sample(column),
                lambda text: finder.names.find(text) or finder.names.within(text) == text,
            )
            if whole > 0.5 or "room" in chosen:
                return found | {"building": column}
            return {"building": None, "room": column}
    return found


def _may_be_place(cells: Sequence[str], chosen: Columns) -> bool:
    """Numbers under "Hall B" are a wide table's people, unless a list has its times."""
    return bool(chosen["time"] or chosen["start"]) or share(cells, str.isdecimal) < 0.5


def _matched(cells: Sequence[str], finder: Finder, *, loosely: bool) -> float:
    """The share that name a building. Numbers match ids by chance, so need a header's help."""
    cells = cells[:: len(cells) // 100 + 1]

    def is_placed(cell: str) -> bool:
        place = places_in(cell, finder.names)[0]
        return bool(
            finder.building(place) if loosely else not place.isdigit() and finder.names.find(place)
        )

    placed = {cell for cell in set(cells) if cell and is_placed(cell)}
    return sum(cell in placed for cell in cells) / max(len(cells), 1)
