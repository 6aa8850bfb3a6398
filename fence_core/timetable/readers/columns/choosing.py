"""A guess at every column: the times first, then the people and the places among the rest."""

import re
from dataclasses import replace

from fence_core.files.columns import (
    NAMED,
    Columns,
    Guess,
    checked_choices,
    header_score,
    is_vetoed,
    weigh_columns,
)
from fence_core.files.table import Table
from fence_core.files.text import squeezed
from fence_core.files.values import share
from fence_core.timetable.readers.cells import day_columns
from fence_core.timetable.readers.columns.fits import (
    dates_fit,
)
from fence_core.timetable.readers.columns.places import choose_places, embedded_share
from fence_core.timetable.readers.columns.times import find_periods, settle_times
from fence_core.timetable.readers.enrolment import headed_enrolment, unheaded_enrolment
from fence_core.timetable.readers.fields import (
    FIELD_OF,
    MOST_SEARCHED,
    OTHER_FIELDS,
    PLACE_FIELDS,
    SLOT,
    TIME_FIELDS,
    TIMETABLE_FIELDS,
)
from fence_core.timetable.readers.terms import repeating_term
from fence_core.timetable.rooms import Finder

_WHEN = ("time", "day", "period", "start", "end", "duration", "date", "last_date")
_PLAINLY_A_TIME = re.compile(r"\d[:h]\d\d|\d ?[ap]\.?m|\d ?[-~] ?\d|[节周限]|星期")


def guess_timetable_columns(table: Table, finder: Finder, columns: Columns | None) -> Guess:
    chosen = checked_choices(table, TIMETABLE_FIELDS, columns)
    given = set(chosen)
    days = day_columns(table)
    spent = {*days, *(column for column in table.columns if _repeats_a_time(table, column))}

    def free() -> list[str]:
        return [c for c in table.columns if c not in chosen.values() and c not in spent]

    wanted = [field for field in (*TIME_FIELDS, SLOT, *OTHER_FIELDS) if field.key not in given]
    not_rooms = [column for column in free() if not _holds_rooms(table, column)]
    guess = weigh_columns(replace(table, cells=table.cells[not_rooms]), wanted, None)
    chosen |= guess.chosen
    ties = dict(guess.ties)
    if days and "day" not in given:
        chosen["day"] = None
        ties.pop("day", None)
    settle_times(table, chosen, given, free(), ties)
    if not (days or chosen["day"] or chosen["date"] or "date" in given):
        dated = (c for c in free()[:MOST_SEARCHED] if not is_vetoed(FIELD_OF["date"], c))
        dated = (c for c in dated if not share(table.sample(c), re.compile(r"\d{5}").fullmatch))
        chosen["date"] = next((c for c in dated if dates_fit(table.sample(c))), None)

    if (days or chosen["day"] or chosen["date"]) and not (ties or "period" in given):
        find_periods(table, chosen, free(), ties)

    people = [] if "people" in given else headed_enrolment(table, free())
    spent |= set(people)
    timed = bool(days or ties or any(chosen[key] for key in ("slot", "time", "period", "start")))
    chosen |= choose_places(table, finder, chosen, free(), by_values=timed)
    has_place = chosen["building"] or chosen["room"] or embedded_share(table, chosen, finder)
    # "Number" is as often the course's number.
    if timed and has_place and "people" not in given and set(map(squeezed, people)) <= {"number"}:
        others = [column for column in free() if not finder.names.find(column)]
        people = unheaded_enrolment(table, others, people) or people
    chosen.setdefault("people", people[0] if len(people) == 1 else None)
    if timed and not chosen["term"] and "term" not in given:
        chosen["term"] = repeating_term(table, chosen, free()[:MOST_SEARCHED])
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


def _holds_rooms(table: Table, column: str) -> bool:
    """Under "Room", "MON 12" is in a building and not on a Monday."""
    return (
        any(header_score(field, column) >= NAMED for field in PLACE_FIELDS)
        and not any(header_score(field, column) for field in (*TIME_FIELDS, *OTHER_FIELDS))
        and share(table.sample(column), _PLAINLY_A_TIME.search) < 0.25
    )


def _stem(header: str) -> str:
    return re.sub(r"\d", "", squeezed(header))


def _repeats_a_time(table: Table, column: str) -> bool:
    if not re.search(r"\d", column) or len(table.columns) > MOST_SEARCHED:
        return False
    first = next(each for each in table.columns if _stem(each) == _stem(column))
    return first != column and any(
        field.fit and header_score(field, first) and field.fit(table.sample(first)) > 0.5
        for field in TIME_FIELDS[:5]
    )
