"""Find the table in a sheet: its header and its data, without titles, totals and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from fence_core.arrays import Bools
from fence_core.errors import InputError
from fence_core.files.table import Table, about, empty_file, quoted
from fence_core.files.text import trimmed
from fence_core.text.formats import listed
from fence_core.text.language import tr

TOTAL = (
    r"(?i)(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|[合总小共總]\s*[计計]|总数|总和|汇总)"
    r"\s*(?:[(（].*[)）])?\s*[:：]?"
)
_FOOTNOTE = re.compile(
    r"(?i)#\s|\*|(?:notes?|sources?|备?注|说明|(?:数据)?来源|[制填]表人?)\s*\d?[:：]|"
    r"(?:generated|exported|printed|page|end of)\b|\(?\d+ (?:rows?|records?)\b|共\s*\d+"
)
_NUMBER = re.compile(r"[-+]?\d[\d.,\s]*")
_HEADER_WORD = re.compile(
    r"(?i)\b(?:id|name|building|site|people|demand|cost|distance|slot|time|room|minutes?|lon|lat)\b"
    r"|名称|编号|人数|经度|距离|时间"
)
_UNIT = re.compile(
    r"(?i)[(\[（]?(?:[-–—/%°$€£¥#]|k?m|m[2²]|ft|mi|min|minutes|met(?:re|er)s|deg|degrees|hh:mm|usd|"
    r"eur|rmb|cny|people|persons|bikes|count|text|units?:?|[人米元辆度层]|万元|公里|千米|分钟|单位)?[)\]）]?"
)
_SEARCHED_ROWS = 60


def table_from_grid(name: str, grid: pd.DataFrame, *, decimal: str | None = ".") -> Table:
    """`grid` holds every row of the sheet as text, from row 1."""
    if grid.empty:
        raise empty_file(name)
    grid = _trim_all(grid)
    filled = (grid != "").to_numpy(dtype=bool)
    used_rows, used_columns = filled.any(axis=1), filled.any(axis=0)
    if not used_rows.any():
        raise empty_file(name)
    if not (used_rows.all() and used_columns.all()):
        grid, filled = grid.loc[used_rows, used_columns], filled[used_rows][:, used_columns]

    top = grid.head(_SEARCHED_ROWS).to_numpy(dtype=object).tolist()
    at = _header_position(top, grid.index[:_SEARCHED_ROWS].tolist())
    header, first = _header(top, at)
    notes = []
    if first + 1 < len(top) and all(map(_UNIT.fullmatch, top[first])):
        header, first = list(map(_with_unit, header, top[first])), first + 1
    if at:
        note = tr("The headers are in row {row}; the rows above are titles.", row=grid.index[at])
        notes.append(about(name, note))
    body, filled = grid.iloc[first:], filled[first:]
    extra = _extra_rows(body, filled, top[at])
    if extra.any():
        rows = body.index[extra]
        labels = [
            tr("row {row} ({text})", row=row, text=quoted([_label(body, row)])) for row in rows[:6]
        ]
        note = tr(
            "Left out as totals, headings or notes: {rows}.", rows=listed([*labels, *rows[6:]])
        )
        notes.append(about(name, note))
        body, filled = body[~extra], filled[~extra]
    if body.empty:
        raise InputError(tr("{file} has headers but no rows of data under them.", file=name))

    keep = filled.any(axis=0) | np.array([bool(cell) for cell in header])
    headers, warnings = unique_headers(
        name, [cell or f"Column {at + 1}" for cell, at in zip(header, grid.columns, strict=True)]
    )
    _refuse_overflow(name, body, filled, header)
    cells = body.set_axis(headers, axis=1).loc[:, keep]
    return Table(name, cells, notes=tuple(notes), warnings=warnings, decimal=decimal)


def unique_headers(name: str, headers: Iterable[str]) -> tuple[list[str], tuple[str, ...]]:
    seen: Counter[str] = Counter()
    unique = []
    for header in headers:
        label = header = " ".join(header.split())
        while seen[label]:
            seen[header] += 1
            label = f"{header} ({seen[header]})"
        seen[label] = 1
        unique.append(label)
    repeated = [header for header, count in seen.items() if count > 1]
    warning = tr(
        "{file} has more than one column headed {headers}. Check which is used.",
        file=name,
        headers=quoted(repeated),
    )
    return unique, (warning,) if repeated else ()


def is_total(text: str) -> bool:
    return re.fullmatch(TOTAL, text) is not None


def _trim_all(grid: pd.DataFrame) -> pd.DataFrame:
    """In one pass over all cells, as a square table can have thousands of columns."""
    cells = trimmed(pd.concat([column for _, column in grid.items()], ignore_index=True)).array
    rows = len(grid)
    columns = {at: cells[at * rows : (at + 1) * rows] for at in range(grid.shape[1])}
    return pd.DataFrame(columns, index=pd.RangeIndex(1, rows + 1))


def _label(body: pd.DataFrame, row: int) -> str:
    return next(cell for cell in body.loc[row] if cell)


def _has_number(row: list[str]) -> bool:
    return any(_NUMBER.fullmatch(cell) for cell in row)


def _has_header_word(row: list[str]) -> bool:
    return any(_HEADER_WORD.search(cell) and not re.search(r"\d", cell) for cell in row)


def _with_unit(header: str, unit: str) -> str:
    unit = unit.strip("()[]（）-–—/")
    return f"{header} ({unit})" if header and unit else header


def _header_position(top: list[list[str]], numbers: list[int]) -> int:
    """The first row about as wide as the data, unless the next is plainly a better header."""
    widths = [sum(map(bool, row)) for row in top]
    usual = float(np.median(widths[len(widths) // 2 :]))
    for at, row in enumerate(top[:-1]):
        first = next(cell for cell in row if cell)
        if widths[at] < max(min(2, usual), 0.6 * usual):
            continue
        if first.startswith("# ") and widths[at] != widths[at + 1]:
            continue
        if first.endswith((":", "：")) and widths[at] == 2:
            continue
        below = top[at + 1]
        if at + 2 < len(top) and not _has_number(below) and not _is_subheader(row, below):
            gap = numbers[at + 1] > numbers[at] + 1 and numbers[at + 2] == numbers[at + 1] + 1
            wider = widths[at + 1] > widths[at]
            wordier = _has_header_word(below) and not _has_header_word(row)
            better = wider or (widths[at + 1] == widths[at] and (gap or wordier))
            if better and _has_number(top[at + 2]):
                continue
        return at
    return int(np.argmax(widths))


def _is_subheader(row: list[str], below: list[str]) -> bool:
    """Such as "Longitude, Latitude" under one merged "Location", with other headers two deep."""
    if all(map(_UNIT.fullmatch, below)):
        return False
    pairs = list(zip(row, below, strict=True))
    return bool(row[0]) and not below[0] and any(lower and not upper for upper, lower in pairs)


def _header(top: list[list[str]], at: int) -> tuple[list[str], int]:
    """The header's cells, and the position of the first row of data."""
    row = top[at]
    if at + 2 < len(top) and _is_subheader(row, top[at + 1]) and top[at + 2][0]:
        return _stacked(row, top[at + 1]), at + 2
    if at and _is_subheader(top[at - 1], row) and sum(map(bool, top[at - 1])) > 1:
        return _stacked(top[at - 1], row), at + 1
    return row, at + 1


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """The lower row's names; where they repeat, as periods do under days, both rows'."""
    names = [cell for cell in lower if cell]
    repeats = len(set(names)) < len(names)
    header, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        header.append(f"{group} {below}" if below and repeats else below or above)
    return header


def _extra_rows(body: pd.DataFrame, filled: Bools, header: list[str]) -> Bools:
    """Totals, headers repeated at page breaks, comments, and notes under the table."""
    extra = np.zeros(len(body), dtype=bool)
    if body.empty:
        return extra
    widths, first_filled = filled.sum(axis=1), filled.argmax(axis=1)
    usual = np.median(widths)
    end = len(body)
    if body.shape[1] > 1:
        while end > 1 and widths[end - 1] == 1:
            end -= 1
        is_footer = False
        for at in range(end, len(body)):
            apart = usual > 1 and body.index[at] > body.index[at - 1] + 1
            is_footer |= apart or bool(_FOOTNOTE.match(body.iat[at, first_filled[at]]))
            extra[at] = is_footer
    last = np.flatnonzero(~extra)[-1]
    for column in range(min(3, body.shape[1])):
        cells, leads = body.iloc[:, column], first_filled == column
        if not leads.any():
            continue
        # A complete row in mid-table is data, even if it is named "Total".
        plausible = (widths < usual) | (np.arange(len(body)) == last) | (usual <= 3)
        extra |= leads & plausible & cells.str.fullmatch(TOTAL).to_numpy(dtype=bool)
        extra |= leads & (widths == 1) & cells.str.startswith("# ").to_numpy(dtype=bool)
    if body.shape[1] > 1:
        again = np.flatnonzero((body.iloc[:, 0] == header[0]) & (body.iloc[:, 1] == header[1]))
        extra[again] |= (body.iloc[again] == header).all(axis=1).to_numpy(dtype=bool)
    return extra


def _refuse_overflow(name: str, body: pd.DataFrame, filled: Bools, header: list[str]) -> None:
    """A number beyond the last header means that a bare comma has pushed a row's cells along."""
    beyond = max(at for at, cell in enumerate(header) if cell) + 1
    if beyond == len(header) or body.columns[beyond] != body.columns[beyond - 1] + 1:
        return
    spilled = body.iloc[:, beyond][filled[:, beyond]]
    spilled = spilled[spilled.str.fullmatch(_NUMBER.pattern)]
    if len(spilled):
        raise InputError(
            tr(
                "{file}, row {row}: {cell!r} stands in a column with no header. Give that column "
                "a header or, if a name or number in the row holds a comma, put that cell in "
                "quotation marks.",
                file=name,
                row=spilled.index[0],
                cell=spilled.iloc[0],
            )
        )
