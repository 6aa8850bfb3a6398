"""When a section meets: "一3-4 三1-2单", "MWF 9:00-9:50am" and their many relatives."""

import re
from dataclasses import dataclass

from fence_core.files.text import folded
from fence_core.timetable.days import DAY_LIST, days_in

LAST_PERIOD = 24
_NOON = 12 * 60
# With no am or pm, a time before this is taken to be in the afternoon.
_EARLIEST_CLASS = 7 * 60

WEEKS = re.compile(
    r"[(\[{][^()\[\]{}]*周(?![一二三四五六日天])[^()\[\]{}]*[)\]}]"
    r"|(?<![\d:\-一二三四五六日天])第?\d+(?:-\d+)?(?:[,、]\d+(?:-\d+)?)*周(?![一二三四五六日天]\D)"
    r"|第[一二三四五六七八九十]+周|\b(?:weeks?|wks?)\.? ?\d+(?:-\d+)?(?:,\d+(?:-\d+)?)*"
    r"|\d{4}[-/.]\d\d?[-/.]\d\d?t?|\d\d?/\d\d?(?:/\d{2,4})?"
    # Excel turns the periods 1-2 into a date, which must not pass for period 1 or 2.
    r"|\d\d?月\d\d?日|\d\d?-(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b"
)
_HALF = r"(?:[ap]\.?m\b\.?|[ap]\b|noon)"
_PART_OF_DAY = "(?:上午|早上|中午|下午|晚上)"
CLOCK = (
    rf"(?:{_PART_OF_DAY} ?)?(?:\d\d?[:.h]\d\d(?::\d\d)?|\d\d?h(?![a-z])|"
    rf"\d\d?点(?:半|\d\d?分?)?|\d{{3,4}}(?![\d节])"
    rf"|\d\d?(?= ?{_HALF}))(?: ?{_HALF})?"
)
TO = r" ?(?:-+|~|至|到|to) ?"
_RUN = rf"\d+(?:节?{TO}第?\d+)*"
_TOKEN = re.compile(
    rf"(?P<days>{DAY_LIST})"
    rf"|(?P<start>{CLOCK}|(?:{_PART_OF_DAY})?\d\d?(?={TO}{CLOCK}))(?:{TO}(?P<end>{CLOCK}|\d\d?))?"
    rf"|(?:{_PART_OF_DAY}|第|periods? ?|p ?)*(?P<periods>{_RUN}(?:[,、] ?{_RUN})*)(?![:\d])节?"
    r"|(?P<word>[^\W\d单双周星]+)"
)
_CHINESE_PERIODS = re.compile(r"第?([一二三四五六七八九十]+)(?:[-~至]([一二三四五六七八九十]+))?节")
_CHINESE_NUMBERS = ["", *"一二三四五六七八九十", *(f"十{unit}" for unit in "一二三四五六")]


@dataclass(frozen=True)
class Meeting:
    """On `day` (Monday is 0): periods `start` to `end`, both included, or if `by_clock`, from
    `start` until `end` minutes after midnight. `part` numbers the entries of the cell."""

    day: int
    start: int
    end: int
    by_clock: bool = False
    part: int = 0


@dataclass(frozen=True)
class ClassTimes:
    """`complete` is false if the text also names a day or time that could not be read."""

    meetings: tuple[Meeting, ...]
    complete: bool


def parse_class_times(text: str, *, bare_hours: bool = False) -> ClassTimes:
    """`bare_hours` reads "Mon 9-11" as hours of the day and not as periods."""
    text = _CHINESE_PERIODS.sub(_in_digits, WEEKS.sub(" ", folded(without_fractions(text))))
    entries: list[tuple[list[int], list[tuple[int, int, bool]]]] = []
    early: list[tuple[int, int, bool]] = []  # times written before their days
    complete, follows, times_first = True, True, False
    for token in _TOKEN.finditer(text):
        if token["word"]:
            follows = follows and token["word"] in ("from", "at", "and")
        elif token["days"]:
            entries.append((days_in(token["days"]), early))
            times_first, early, follows = times_first or bool(early), [], True
        elif follows or ":" in token[0]:  # in "篮球(1)" and "A 306" the number is no time
            is_room = bool(entries and entries[-1][1]) and re.fullmatch(r"\d{3,}", token[0].strip())
            try:
                spans = [] if is_room else _spans(token, bare_hours)
            except ValueError:
                spans, complete = [], False
            times = early if times_first or not entries else entries[-1][1]
            # "1-2节 8:00-9:40" says one thing twice.
            times += [span for span in spans if not times or span[2] == times[0][2]]
    timed = [entry for entry in entries if entry[1]]
    meetings = tuple(
        Meeting(day, *span, part)
        for part, (days, spans) in enumerate(timed)
        for day in days
        for span in spans
    )
    return ClassTimes(meetings, complete and len(timed) == len(entries) and not early)


def parse_clock(text: str) -> int:
    """Minutes after midnight. Raises ValueError if the text is not a time of day."""
    text = re.sub(r"^\d{4}-\d\d-\d\d[ t]", "", folded(without_fractions(text)))
    if not re.fullmatch(rf"{CLOCK}|\d\d?", text):
        raise ValueError(text)
    return _clock_span(text, None)[0]


def without_fractions(text: str) -> str:
    """Databases write 7:00:00.000000PM."""
    return re.sub(r"(\d[:.]\d\d)[:.]\d\d[.,]\d+", r"\1", text)


def split_slot_name(name: str) -> tuple[int | None, str]:
    """The day that a slot's name starts or ends with, if any, and the rest of the name."""
    text = " ".join(name.replace("_", " ").split())
    lowered = text.lower()
    match = re.match(DAY_LIST, lowered) or re.search(rf"\b(?=\w{{2}})(?:{DAY_LIST})$", lowered)
    # In "S1" or "T2" the letter is a label, not a day.
    if match is None or re.fullmatch(r"[a-z]\d+", lowered) or len(days_in(match[0])) != 1:
        return None, name
    return days_in(match[0])[0], (text[: match.start()] + text[match.end() :]).strip(" ,-:") or name


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _in_digits(periods: re.Match[str]) -> str:
    words = [word for word in periods.groups() if word]
    if not periods[0].startswith("第") or not set(words) <= set(_CHINESE_NUMBERS):
        return periods[0]
    return "第" + "-".join(str(_CHINESE_NUMBERS.index(word)) for word in words) + "节"


def _spans(token: re.Match[str], bare_hours: bool) -> list[tuple[int, int, bool]]:
    if token["start"] and not token["end"] and re.fullmatch(r"[1-6]\d\d", token["start"]):
        raise ValueError(token[0])  # "MUS 101" is a course
    if token["start"]:
        return [(*_clock_span(token["start"], token["end"]), True)]
    spans = []
    for run in re.split("[,、]", token["periods"]):
        numbers = re.findall(r"\d\d?", run)  # "0102节" is periods 1 and 2
        first, last = int(numbers[0]), int(numbers[-1])
        if bare_hours and not re.search("[p第节]", token[0]):
            spans.append((*_clock_span(str(first), str(last) if numbers[1:] else None), True))
        elif 0 <= first <= last <= LAST_PERIOD:
            spans.append((first, last, False))
        else:
            raise ValueError(run)
    return spans


def _clock_span(start_text: str, end_text: str | None) -> tuple[int, int]:
    """A class with no end counts only at its start."""
    start, start_is_sure = _minutes(start_text)
    end, end_is_sure = _minutes(end_text) if end_text else (start + 1, False)
    if end_is_sure and not start_is_sure:
        start += _NOON * (start + _NOON < end and (start < _EARLIEST_CLASS or end - start > _NOON))
    elif not start_is_sure and start < _EARLIEST_CLASS:
        start += _NOON
    if not end_is_sure and end <= start:
        end += _NOON
    if not start < end <= 2 * _NOON or (not end_is_sure and end - start > _NOON - 60):
        raise ValueError(start_text)
    return start, end


def _minutes(text: str) -> tuple[int, bool]:
    """The time, and whether the text settles which half of the day it is in."""
    numbers = re.findall(r"\d+", text.replace("半", "30"))
    hour, minute = int(numbers[0]), int(numbers[1]) if numbers[1:] else 0
    if len(numbers[0]) > 2:
        hour, minute = divmod(hour, 100)
    if hour > 24 or minute > 59 or (hour == 0 and "p" not in text):  # 0:00 stands for no time
        raise ValueError(text)
    morning, later = re.search("a|上午|早上", text), re.search("p|noon|下午|晚上", text)
    if hour <= 12 and (morning or later):
        hour = hour % 12 + 12 * bool(later or (hour == 12 and "午" in text))
    return 60 * hour + minute, bool(morning or later or hour > 12)
