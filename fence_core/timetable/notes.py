"""What is remembered about how a timetable was read: keys and numbers, worded when shown."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from fence_core.files.table import quoted
from fence_core.text.language import ENGLISH, tr, translatable, using_language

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


@dataclass(frozen=True, eq=False, repr=False)
class Note(str):
    """To a program it is the English sentence, and `str` words it in the current language.

    `names` are the file's own: the one that was chosen, then the others.
    """

    key: str
    names: tuple[str, ...] = ()
    number: int = 0

    def __new__(cls, key: str, names: tuple[str, ...] = (), number: int = 0) -> Self:
        with using_language(ENGLISH):
            return super().__new__(cls, _worded(key, names, number))

    def __str__(self) -> str:
        return _worded(self.key, self.names, self.number)

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (self.key, self.names, self.number)

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: Any) -> Any:
        """Left alone, a stored note would get its fields but not its sentence."""
        from pydantic import AfterValidator

        revived = AfterValidator(lambda stored: cls(stored.key, stored.names, stored.number))
        return handler.generate_schema(Annotated[_Stored, revived])


@dataclass(frozen=True)
class _Stored:
    key: str
    names: tuple[str, ...] = ()
    number: int = 0


def _worded(key: str, names: tuple[str, ...], number: int) -> str:
    first, others = quoted(names[:1]), quoted(names[1:])
    return tr(_NOTES.get(key, key), first=first, others=others, number=number)


def describe_reason(reason: str) -> str:
    return tr(_REASONS[reason]) if reason in _REASONS else reason
