"""The slots of the week that a section's meetings fall in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from fence_core.files.columns import ColumnError, Columns, choose_columns
from fence_core.files.table import Table
from fence_core.text.language import translatable
from fence_core.timetable.class_times import Meeting, clock_text, parse_clock
from fence_core.timetable.days import DAYS
from fence_core.timetable.model import Slot
from fence_core.timetable.readers.fields import PERIOD_FIELDS

# More start times than this in a day are rounded, so that a week stays quick to plan.
MOST_SLOTS_A_DAY = 24
_ROUNDINGS = (1, 30, 60)

BellTimes = dict[int, tuple[int, int]]


def read_bell_times(table: Table, columns: Columns | None = None) -> BellTimes:
    """Each period's start and end, in minutes after midnight."""
    try:
        found = choose_columns(table, PERIOD_FIELDS, columns)
    except ColumnError as error:
        raise ColumnError(str(error), f"periods.{error.key}", error.choices) from None
    chosen = {key: column or "" for key, column in found.items()}
    bells: BellTimes = {}
    for position, text in enumerate(table.text(chosen["period"]).tolist()):
        number = re.fullmatch(r"[^\d#]*(\d+)(?:\.0)?\D*", text)
        if number is None or int(number[1]) in bells:
            raise table.cell_error(
                position, chosen["period"], translatable("{cell} needs a period number of its own.")
            )
        times = []
        for column in (chosen["start"], chosen["end"]):
            try:
                times.append(parse_clock(table.cells[column].iloc[position]))
            except ValueError:
                problem = translatable("{cell} is not a time. Write it like 08:45.")
                raise table.cell_error(position, column, problem) from None
        if times[1] <= times[0]:
            raise table.cell_error(
                position, chosen["end"], translatable("{cell} must come after the period's start.")
            )
        bells[int(number[1])] = times[0], times[1]
    return bells


@dataclass(frozen=True)
class Week:
    """Slots by period, or else `by_clock` at each day's `starts`, rounded to `step` minutes."""

    by_clock: bool
    bells: BellTimes = field(default_factory=dict)
    starts: dict[int, list[int]] = field(default_factory=dict)
    step: int = 1

    @classmethod
    def on_the_clock(cls, meetings: Sequence[Meeting]) -> "Week":
        for step in _ROUNDINGS:
            starts = defaultdict(set)
            for meeting in meetings:
                starts[meeting.day].add(_rounded(meeting.start, step))
            if max(map(len, starts.values()), default=0) <= MOST_SLOTS_A_DAY:
                break
        return cls(True, starts={day: sorted(each) for day, each in starts.items()}, step=step)

    def slots_of(self, meetings: Iterable[Meeting]) -> dict[tuple[int, int], bool]:
        """Each (day, period or minute) of one section, and whether its class is carrying on."""
        found: dict[tuple[int, int], bool] = {}
        for meeting in meetings:
            for number, time in enumerate(self._times(meeting)):
                found[meeting.day, time] = found.get((meeting.day, time), False) or number > 0
        if self.by_clock:
            return found
        return {(day, period): (day, period - 1) in found for day, period in found}

    def slot(self, day: int, time: int) -> Slot:
        period = clock_text(time) if self.by_clock else str(time)
        return Slot(f"{DAYS[day]} {period}", DAYS[day], period)

    def _times(self, meeting: Meeting) -> Sequence[int]:
        if not meeting.by_clock:
            return () if self.by_clock else range(meeting.start, meeting.end + 1)
        if not self.by_clock:
            return [
                period
                for period, (start, end) in sorted(self.bells.items())
                if meeting.start < end and start < meeting.end
            ]
        first = _rounded(meeting.start, self.step)
        last = max(_rounded(meeting.end, self.step), first + 1)
        return [time for time in self.starts.get(meeting.day, ()) if first <= time < last]


def _rounded(minutes: int, step: int) -> int:
    return (minutes + step // 2) // step * step
