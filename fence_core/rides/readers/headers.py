"""Telling a log's headers from its rows. A row taken for headers would show its ids in messages."""

import re
from collections.abc import Sequence
from statistics import median

from fence_core.files.grid import unique_headers

_VALUE = re.compile(r"^[-+]?[\d.,\s]+$|\d[-/:]\d\d?[-/:\s]|\d:\d\d|\d\.\d{3}|\d{6}")
_SEARCHED_ROWS = 30


def is_data(row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a row holds a number, a time, or a code like the one under it."""
    return any(_VALUE.search(cell.strip()) for cell in row) or any(
        len(cell) == len(other) >= 6 and re.search(r"\d", cell) and cell[:2] == other[:2]
        for cell, other in zip(row, below, strict=False)
    )


def find_headers(rows: Sequence[Sequence[str]]) -> int | None:
    """The position of the headers among the first rows, under any titles, or None."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = median([count for count in filled if count] or [0])
    for at, row in enumerate(rows[:_SEARCHED_ROWS]):
        below = rows[at + 1] if at + 1 < len(rows) else ()
        if filled[at] and filled[at] >= 0.75 * usual and not is_data(row, below):
            data_above = sum(is_data(above, ()) for above in rows[:at])
            return at if data_above <= 2 else None
    return None


def column_names(headers: Sequence[str], width: int) -> list[str]:
    """A name of its own for each column. One with no header is called by its number: "#3"."""
    given = [*(header.strip() for header in headers), *[""] * width][:width]
    return unique_headers("", [header or f"#{n}" for n, header in enumerate(given, 1)])[0]
