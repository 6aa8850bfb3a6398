"""Making the columns of times agree, and finding those that no header names."""

import re
from itertools import permutations

import numpy as np
import pandas as pd

from fence_core.files.columns import (
    is_vetoed,
    words,
)
from fence_core.files.table import Table
from fence_core.files.values import filled, share
from fence_core.timetable.class_times import parse_class_times
from fence_core.timetable.readers.cells import clock_cells, minutes_of
from fence_core.timetable.readers.columns.fits import (
    clocks_fit,
    dates_fit,
    periods_fit,
)
from fence_core.timetable.readers.fields import (
    FIELD_OF,
    MOST_SEARCHED,
)

_LONGEST_CLASS = 6 * 60


def settle_times(
    table: Table,
    chosen: dict[str, str | None],
    given: set[str],
    free: list[str],
    ties: dict[str, tuple[str, ...]],
) -> None:
    """Starts and ends must be of one sort, and the clock is surer than numbers from 0 to 24."""

    def fits(key: str, fit: object = None) -> float:
        column, test = chosen[key], fit or FIELD_OF[key].fit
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
    numbers = set(filled(table.sample(chosen["start"]))) if chosen["start"] else set()
    are_flags = "0" in numbers and numbers <= {"0", "1", "2"}
    if "start" not in given and not by_clock and (are_flags or fits("end", clocks_fit)):
        chosen["start"] = None
        chosen["end"] = chosen["end"] if "end" in given else None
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
    columns = filter(None, [chosen["start"], chosen["end"], *free[:MOST_SEARCHED]])
    clocks = {
        column: np.array(list(map(minutes_of, clock_cells(cells))), dtype=float)
        for column in columns
        if not is_vetoed(FIELD_OF["start"], column) and clocks_fit(cells := table.sample(column))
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


def find_periods(
    table: Table, chosen: dict[str, str | None], free: list[str], ties: dict[str, tuple[str, ...]]
) -> None:
    """Beside days and no times, a column of runs such as "3-4"."""
    if any(chosen[key] for key in ("time", "period", "start", "slot")):
        return
    runs = [
        column
        for column in free[:MOST_SEARCHED]
        if periods_fit(cells := table.sample(column)) and not re.search("week|周", words(column))
        if share(cells, re.compile(r"\d[-~,、]\d").search) > 0.5
    ]
    if len(runs) > 1:
        ties["period"] = tuple(runs)
    chosen["period"] = runs[0] if len(runs) == 1 else None
