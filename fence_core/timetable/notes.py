"""What is remembered about how a timetable was read: keys and numbers, worded when shown."""

from dataclasses import dataclass

from fence_core.files.table import quoted
from fence_core.text.language import tr, translatable

_NOTES = {
    "weeks": translatable(
        "Sections that meet in alternate weeks, or for part of the term, count in full in each "
        "slot where they ever meet. The figures are therefore at least those of the busiest week."
    ),
    "dates": translatable(
        "The classes have dates, so each slot has the people of its busiest date."
    ),
    "starts": translatable(
        "Each time at which a class starts is a slot. "
        "A section counts in every slot from its start until its end."
    ),
    "rounded_starts": translatable(
        "Each time at which a class starts is a slot, to the nearest {number} minutes. "
        "A section counts in every slot from its start until its end."
    ),
    "bells": translatable("A section given by the clock counts in every period that it overlaps."),
    "campus": translatable(
        "The map is taken to be campus {first}, whose rooms match its buildings best. Rooms on "
        "{others} are left unplaced; edit the mapping to place them."
    ),
    "term": translatable("Only the term {first} is counted. The file also holds {others}."),
}
# Why a row is among a timetable's `untimed`.
_REASONS = {
    "unread_time": translatable("No day and time could be read"),
    "no_time": translatable("No time is given"),
    "no_enrolment": translatable("No enrolment is given"),
    "outside_bells": translatable("Outside every period of the bell times"),
    "needs_bells": translatable("Clock times among periods: load the bell times to count it"),
    "among_clocks": translatable("Periods among clock times: load the bell times to count it"),
    "no_slot": translatable("No slot is given"),
    "no_count": translatable("No head count is given"),
}


@dataclass(frozen=True)
class Note:
    """`str` words it. `names` are the file's own: the one that was chosen, then the others."""

    key: str
    names: tuple[str, ...] = ()
    number: int = 0

    def __str__(self) -> str:
        first, others = quoted(self.names[:1]), quoted(self.names[1:])
        return tr(_NOTES.get(self.key, self.key), first=first, others=others, number=self.number)


def describe_reason(reason: str) -> str:
    return tr(_REASONS[reason]) if reason in _REASONS else reason
