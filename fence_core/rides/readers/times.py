"""Times however they are written, as days and seconds."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from fence_core.arrays import Floats
from fence_core.rides.readers.values import as_numbers, as_text

DAY = 86_400
# Days that are named but not dated count from this Monday, long before any real date.
UNDATED_MONDAY = -7003
_EXCEL_1970 = 25_569
DIGIT_FORMS = ("yyyymmdd", "yyyymmddHH", "yymmddHHMM", "yyyymmddHHMM", "yyyymmddHHMMSS")
_ISO = r"\d{4}-\d\d-\d\d.\d\d:\d\d[:.\d]*((?P<utc>Z|\+00:?00)|(?P<local>[-+]\d\d:?\d\d))?"
_WRITTEN = (
    r"(?i)^(?P<name>[a-z]{3,9}|[周星礼工][^\s\d]{1,2})??[.,\s]*"
    r"(?:(?P<a>\d{1,4})[-/.年]\s?(?P<b>\d\d?)[-/.月]\s?(?P<c>\d{1,4})日?)?[\sT,_]*"
    r"(?:(?P<before>[上下中]午|[早晚]上)?\s*(?P<hour>\d\d?)[:：时点.](?P<minute>\d\d)?分?"
    r"(?::(?P<second>\d\d)(?:[.,]\d+)?)?\s*(?P<after>[ap])?(?:\.?m\.?)?"
    r"\s*(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?(?:\s*[-–~至]?\s*\d\d?:\d\d)?)?$"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_NAMES = (
    "^mon|^weekday|[周期]一|工作日",
    "^tue|[周期]二",
    "^wed|[周期]三",
    "^thu|[周期]四",
    "^fri|[周期]五",
    "^sat|^weekend|[周期]六|周末",
    "^sun|[周期][日天]",
)


@dataclass(frozen=True, eq=False)
class Times:
    """`day` counts from 1970 and `second` from midnight; each is NaN where not given.

    A date such as 3/4/2020 is read month first, and sets `either_order`. `day_first` says that
    other dates showed the opposite order, and `month_first` that they showed this one.
    """

    day: Floats
    second: Floats
    utc: bool = False
    either_order: bool = False
    day_first: bool = False
    month_first: bool = False

    @classmethod
    def from_seconds(cls, seconds: Floats, *, utc: bool) -> Times:
        day = np.floor(seconds / DAY)
        return cls(day, np.floor(seconds - day * DAY), utc)

    @property
    def known(self) -> float:
        return float(np.mean(~np.isnan(self.day) | ~np.isnan(self.second))) if len(self.day) else 0


def time_form(column: pa.Array, header: str) -> str | None:
    """How a column writes times, judged by its values. None if it holds none."""
    column = column.drop_null()
    if pa.types.is_temporal(column.type) and not pa.types.is_duration(column.type):
        return "written"
    column = as_text(column).drop_null()
    numbers = as_numbers(column)
    if not len(column) or np.isnan(numbers).mean() > 0.5:
        return "written" if read_times(column[:2000], "written").known > 0.5 else None
    numbers = np.unique(numbers[numbers >= 0])
    middle = float(np.median(numbers)) if len(numbers) else -1.0
    for form in DIGIT_FORMS:
        if len(f"{middle:.0f}") == len(form) and _from_digits(numbers, form).known > 0.98:
            return form
    if any(1.1e9 < middle / unit < 2.6e9 for unit in (1, 1e3, 1e6, 1e9)):
        return "unix"
    if 38_000 < middle < 60_000 and re.search("time|date|时间|日期", header):
        return "excel"
    is_hour = re.search(r"\bhour\b|\bhr\b|^小时$|时段|^时$|^time$|^时间$", header)
    return "hour" if is_hour and 0 <= middle <= 24 else None


def read_times(column: pa.Array, form: str) -> Times:
    if form == "written":
        return _typed(column) or _written(as_text(column))
    numbers = as_numbers(column)
    if form == "unix":
        unit = 1000.0 ** np.floor(np.log10(np.maximum(numbers, 1e9) / 1e9) / 3)
        return Times.from_seconds(np.where(numbers > 0, numbers / unit, np.nan), utc=True)
    if form == "excel" and not np.any(numbers % 1 > 0):
        return Times(numbers - _EXCEL_1970, np.full(len(numbers), np.nan))
    if form == "excel":
        return Times.from_seconds(np.round((numbers - _EXCEL_1970) * DAY), utc=False)
    if form == "hour":
        return Times(
            np.full(len(numbers), np.nan), np.where(numbers <= 24, numbers % 24 * 3600 // 1, np.nan)
        )
    return _from_digits(numbers, form)


def _typed(column: pa.Array) -> Times | None:
    """The quick way, for real timestamps and for ISO 8601 text."""
    if not pa.types.is_timestamp(column.type):
        first = next(iter(as_text(column[:50]).drop_null().to_pylist()), "")
        if not (iso := re.fullmatch(_ISO, first)):
            return None
        try:
            if iso["local"]:  # the clock on the wall is what counts
                column = pc.utf8_slice_codeunits(column, 0, 19)
            column = column.cast(pa.timestamp("us", "UTC" if iso["utc"] else None))
        except pa.ArrowException:
            return None
    utc = column.type.tz in ("UTC", "Etc/UTC", "+00:00")
    if column.type.tz and not utc:
        column = pc.local_timestamp(column)
    per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[column.type.unit]
    return Times.from_seconds(as_numbers(column.cast(pa.int64())) / per_second, utc=utc)


def _written(text: pa.Array) -> Times:
    coded = text.dictionary_encode()
    found = pc.extract_regex(_with_month_numbers(coded.dictionary), _WRITTEN)

    def number(key: str) -> Floats:
        digits = pc.struct_field(found, key)
        return as_numbers(pc.if_else(pc.equal(digits, ""), None, digits))

    def says(key: str, pattern: str) -> np.ndarray:
        matches = pc.match_substring_regex(pc.struct_field(found, key), pattern, ignore_case=True)
        return matches.fill_null(False).to_numpy(zero_copy_only=False)

    a, b, c, hour = map(number, ("a", "b", "c", "hour"))
    year_last, swapped = a <= 31, (a > 12) & (a <= 31)
    year = np.where(year_last, c + 2000 * (c < 100), a)
    month = np.where(year_last & ~swapped, a, b)
    day = _days(year, month, np.where(year_last, np.where(swapped, a, b), c))
    if says("name", ".").any():
        for n, pattern in enumerate(_DAY_NAMES):
            day[np.isnan(a) & says("name", pattern)] = UNDATED_MONDAY + n
    afternoon = says("after", "p") | says("before", "[下晚]")
    hour = np.where(afternoon | says("after", "a"), hour % 12 + 12 * afternoon, hour)
    second = np.where(hour <= 24, hour % 24, np.nan) * 3600
    second += np.nan_to_num(number("minute")) * 60 + np.nan_to_num(number("second"))
    second[(~np.isnan(a) & np.isnan(day)) | (second >= DAY)] = np.nan
    zoned, at_greenwich = says("zone", "."), says("zone", "^[a-z]|^[-+]00(:?00)?$")
    index = coded.indices.fill_null(len(day)).to_numpy()
    return Times(
        np.append(day, np.nan)[index],
        np.append(second, np.nan)[index],
        utc=bool(zoned.any() and at_greenwich[zoned].all()),
        either_order=bool(year_last.any()),
        day_first=bool(swapped.any()),
        month_first=bool((year_last & (b > 12)).any()),
    )


def _with_month_numbers(text: pa.Array) -> pa.Array:
    """Turn "5 Apr 2020" and "April 5, 2020" into 2020-4-5."""
    if not pc.any(
        pc.match_substring_regex(text[:200], "|".join(_MONTHS), ignore_case=True)
    ).as_py():
        return text
    for number, name in enumerate(_MONTHS, 1):
        for pattern, order in (
            (rf"(?i)\b(\d\d?)[-\s]{name}[a-z]*[-.,\s]+(?:20)?(\d\d)\b", rf"20\2-{number}-\1"),
            (rf"(?i)\b{name}[a-z]*[.\s]+(\d\d?),?\s(\d{{4}})", rf"\2-{number}-\1"),
        ):
            text = pc.replace_substring_regex(text, pattern, order)
    return text


def _from_digits(numbers: Floats, form: str) -> Times:
    whole = (numbers + 20e10) * 100 if form == "yymmddHHMM" else numbers * 10 ** (14 - len(form))
    month, day, hour, minute, second = (whole // 10**place % 100 for place in (8, 6, 4, 2, 0))
    days = _days(whole // 10**10, month, day)
    days[~((hour < 24) & (minute < 60) & (second < 60))] = np.nan
    seconds = np.where(
        np.isnan(days) | ("H" not in form), np.nan, hour * 3600 + minute * 60 + second
    )
    return Times(days, seconds)


def _days(year: Floats, month: Floats, day: Floats) -> Floats:
    valid = (year >= 1970) & (year < 2100) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int)
    first, following = ((months + n).astype("M8[M]").astype("M8[D]").astype(int) for n in (0, 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def with_day_first(days: Floats) -> Floats:
    """Dates that were read month first, and could be read either way, read the other way."""
    dates = pd.to_datetime(days, unit="D")
    swapped = _days(*(np.array(part, float) for part in (dates.year, dates.day, dates.month)))
    return np.where(np.isnan(swapped), days, swapped)
