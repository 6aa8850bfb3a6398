"""Keys for the sentences that format 1 stored. The English here is that format's, and fixed."""

import ast
import re
from dataclasses import replace

from fence_core.timetable.model import Timetable
from fence_core.timetable.notes import Note

_REASONS = {
    "No day and time could be read": "unread_time",
    "No time is given": "no_time",
    "No enrolment is given": "no_enrolment",
    "Outside every period of the bell times": "outside_bells",
    "Clock times among periods: load the bell times to count it": "needs_bells",
    "Periods among clock times: load the bell times to count it": "among_clocks",
    "No slot is given": "no_slot",
    "No head count is given": "no_count",
}
_OPENINGS = {
    "Sections that meet in alternate weeks": "weeks",
    "Each time at which a class starts is a slot.": "starts",
    "A section given by the clock": "bells",
}
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""


def from_format_1(timetable: Timetable) -> Timetable:
    untimed = timetable.untimed.assign(reason=timetable.untimed["reason"].replace(_REASONS))
    return replace(timetable, untimed=untimed, notes=tuple(map(_keyed, timetable.notes)))


def _keyed(note: Note | str) -> Note | str:
    if isinstance(note, Note):
        return note
    if rounded := re.match(
        r"Each time at which a class starts is a slot, to the nearest (\d+)", note
    ):
        return Note("rounded_starts", number=int(rounded[1]))
    if note.startswith("The map is taken to be campus "):
        return Note("campus", tuple(map(ast.literal_eval, re.findall(_QUOTED, note))))
    return next((Note(key) for words, key in _OPENINGS.items() if note.startswith(words)), note)
