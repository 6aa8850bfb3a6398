"""The columns that a timetable and its bell times may have, and what their values look like."""

import re
from collections.abc import Sequence

from fence_core.files.columns import Field, names
from fence_core.files.text import folded
from fence_core.files.values import amounts_fit, filled, share
from fence_core.text.language import translatable
from fence_core.timetable.class_times import LAST_PERIOD, parse_class_times
from fence_core.timetable.dates import split_dates
from fence_core.timetable.languages import day_translator
from fence_core.timetable.readers.cells import (
    clock_cells,
    day_cells,
    days_named,
    is_span,
    minutes_of,
)

SEASON = (
    r"(?<![a-z])(?:fall|autumn|winter|spring|summer|herbst|sommer|wise|sose|ws|ss|fa|sp|su|wi|ht|vt"
    r"|michaelmas|hilary|trinity|lent|automne|hiver|printemps|otoño|primavera)(?![a-z])"
    r"|[春夏秋冬](?:季|学期|$)|[前後]期"
)
_TERM = re.compile(
    rf"(?=.*(?:{SEASON})).{{2,30}}|20\d\d-(?:20)?\d\d\D{{1,4}}[123一二三]\D*|20\d\d[-/ ]?[st]?\d\d?"
    r"|(?:20\d\d\W*)?(?:term|semester|semestre|trimester) ?\d(?:\W*20\d\d)?"
)
# In "MUS 101" the letters are days and the number a time, but nobody means it so.
_SURE_TIME = re.compile(
    r"\d[:h]\d\d|\d ?[ap]\.?m|\d ?[-~至到] ?第?\d|"
    r"[节周限点]|星期|^[一二三四五六日]|(mon|tue|wed|thu|fri) "
)
_PERIODS = re.compile(
    r"(第|上午|下午|晚上|periods?|p|tiết|[ (\[])*\d\d?(\.0)?([-~,、;至到节第 ]{1,3}\d\d?)*"
    r"[ )\]大小节限目교시单双]{0,3}|"
    r"(0\d|1[0-4]){2,5}节?|第[一二三四五六七八九十-]+大?节"
)
_NOT_CLASS_TIME = (
    r"exam|final|office|creat|updat|modif|edit|stamp|snapshot|census|drop|withdr|regist|enrol|deadline"
    r"|refresh|setup|teardown|\bq ?time|考试|答疑|更新|创建|修改|选课|退课"
)
_MOST_PARSED = 60


def _rated(cells: Sequence[str], part: float, best: float = 1.0) -> float:
    """Many sections have no time, so a quarter will do. The fuller column is the better."""
    return best * (0.8 + 0.2 * part * len(filled(cells)) / len(cells)) if part >= 0.25 else 0.0


def _few(cells: Sequence[str]) -> list[str]:
    given = [cell for cell in cells if cell]
    return given[:: len(given) // _MOST_PARSED + 1]


def _times_fit(cells: Sequence[str]) -> float:
    translated = day_translator(few := _few(cells))
    texts = [translated(cell) for cell in few]

    def is_sure(text: str) -> bool:
        dates, rest = split_dates(text.upper(), day_first=False)
        dates, rest = (dates, rest) if dates else split_dates(text.upper(), day_first=True)
        timed = parse_class_times(rest).meetings or is_span(rest)
        return bool(timed and _SURE_TIME.search(folded(rest)))

    def is_possible(text: str) -> bool:
        return bool(parse_class_times(text).meetings or ("-" in text and _is_periods(text)))

    return _rated(cells, share(texts, is_sure)) or _rated(cells, share(texts, is_possible), 0.6)


def _days_fit(cells: Sequence[str]) -> float:
    """A column of "M" and "F" may be anything."""
    few = _few(cells)
    days = day_cells(few)
    seen = {day for text in days for day in days_named(text)}
    is_worded = share(few, re.compile(r"[^\W\d]").search) > 0.5
    is_plain = share(few, re.compile(r"[^\W\d]{3}|[^\x00-\x7f]").search) > 0.5
    is_sure = is_worded and (is_plain or (len(seen) > 2 and not seen.isdisjoint((0, 1))))
    named = share(days, days_named)
    return _rated(cells, named, 1.0 if is_sure and named > 0.6 else 0.6)


def dates_fit(cells: Sequence[str]) -> float:
    def is_date(text: str) -> bool:
        splits = (split_dates(text.upper(), day_first=order) for order in (True, False))
        return any(dates and dates[0].year > 1990 and len(rest) < 16 for dates, rest in splits)

    return 0.0 if clocks_fit(cells) else _rated(cells, share(_few(cells), is_date))


def clocks_fit(cells: Sequence[str]) -> float:
    """Bare numbers must fall on the five minutes, or they could be rooms or courses."""
    few = _few(cells)

    def is_clock(text: str) -> bool:
        minutes = minutes_of(text)
        return minutes is not None and (
            not text.isdigit() or (minutes % 5 == 0 and int(text) >= 600)
        )

    part = share(clock_cells(few), is_clock)
    if share(few, re.compile(r"[\d.]+").fullmatch) > 0.5:
        return _rated(cells, part, 0.9) if part > 0.7 else 0.0
    return _rated(cells, part)


def _is_periods(text: str) -> bool:
    in_range = all(int(number) <= LAST_PERIOD for number in re.findall(r"\d\d?", text))
    return in_range and ":" not in text and bool(_PERIODS.fullmatch(text))


def periods_fit(cells: Sequence[str]) -> float:
    return _rated(
        cells,
        share(cells, _is_periods),
        1.0 if share(cells, re.compile("[节限]|교시").search) > 0.5 else 0.7,
    )


def _ends_fit(cells: Sequence[str]) -> float:
    numbers = share(cells, re.compile(r"\d{3,4}").fullmatch)
    return clocks_fit(cells) or 0.4 * periods_fit(cells) or 0.2 * (numbers > 0.5)


def _terms_fit(cells: Sequence[str]) -> float:
    texts = filled(cells)
    if len(set(texts)) > max(4, len(texts) / 2) or dates_fit(cells):
        return 0.0
    if share(cells, _TERM.fullmatch) > 0.8:
        return 1.0
    # A programme's semesters 1, 3 and 5 are all taught at once.
    numbers = {int(text) for text in texts if text.isdecimal()}
    return 0.0 if numbers and max(numbers) < 13 and (max(numbers) > 4 or numbers == {1, 3}) else 0.6


_START = Field(
    "start",
    translatable("Start time or first period"),
    aliases=names(
        "start_time begin_time begin begins starts from mtg_start start_period first_period "
        "开始时间 开始节次 起始节次 起始节 开始节 开始"
    ),
    hint=r"start|\bbeg|\bfrom\b|\bvon\b|d[eé]but|in[ií]cio|inizio|开始|起始|開始|시작",
    veto=rf"{_NOT_CLASS_TIME}|week|周",
    fit=_ends_fit,
    asks=True,
)
_END = Field(
    "end",
    translatable("End time or last period"),
    aliases=names(
        "end_time ends finish to until mtg_end end_period last_period "
        "结束时间 结束节次 结束节 下课时间 结束"
    ),
    hint=r"\bend|end\b|finish|stop|until|\bto\b|\bbis\b|\bfi[nm]e?\b|结束|终止|終了|종료",
    veto=rf"{_NOT_CLASS_TIME}|week|周",
    fit=_ends_fit,
    asks=True,
)
_PERIOD = Field(
    "period",
    translatable("Periods"),
    aliases=names("periods lesson 节次 上课节次 节"),
    hint=r"period|节次|節次|時限|교시|tiết",
    veto=rf"{_NOT_CLASS_TIME}|count|number of|teaching|study|持续|开始|起始|结束|start|end",
    fit=periods_fit,
    telling=True,
)
TIME_FIELDS = (
    Field(
        "time",
        translatable("Days and times"),
        aliases=names(
            "class_time meeting_time meeting_times meeting_pattern days_times days_and_times "
            "day_time times schedule when meets hours 上课时间 时间 课程时间"
        ),
        hint=r"time|meet|sched|时间|時間",
        veto=_NOT_CLASS_TIME,
        fit=_times_fit,
        telling=True,
        asks=True,
    ),
    Field(
        "day",
        translatable("Days"),
        aliases=names(
            "days weekday day_of_week meeting_days class_days pattern 星期 星期几 周几 上课星期"
        ),
        hint=r"days?\b|\bdow\b|\bpat\b|pattern|tag\b|jour|\bd[ií]a|giorno|dag\b|день|"
        r"星期|周几|曜日|요일",
        veto=rf"{_NOT_CLASS_TIME}|(mon|tues|wednes|thurs|fri|satur|sun)day|count|"
        r"number of|星期[一二三四五六日]",
        fit=_days_fit,
        telling=True,
        asks=True,
    ),
    _PERIOD,
    _START,
    _END,
    Field(
        "duration",
        translatable("Length of the class"),
        aliases=names("length minutes 时长 节数"),
        hint=r"\bdur|dauer|时长|节数|持续",
        veto=r"week|term|周",
        fit=lambda cells: share(cells, re.compile(r"\d").match),
    ),
    Field(
        "date",
        translatable("Date, or first date"),
        aliases=names("meeting_date class_date start_date first_date start 日期 上课日期 开始日期"),
        hint=r"date|\bdt\b|\bday\b|start|begin|from|datum|fecha|日期",
        veto=rf"{_NOT_CLASS_TIME}|end|last|until|\bto\b|\bbis\b|结束|截止",
        fit=dates_fit,
    ),
    Field(
        "last_date",
        translatable("Last date"),
        aliases=names("end_date end until 结束日期"),
        hint=r"end|last|until|\bto\b|\bbis\b|结束|截止",
        veto=_NOT_CLASS_TIME,
        fit=dates_fit,
    ),
)
PLACE_FIELDS = (
    Field(
        "building",
        translatable("Building"),
        aliases=names(
            "building_name bldg building_code building_id 教学楼 楼栋 楼宇 建筑 建筑名称 楼名"
        ),
        hint=r"build|bldg|geb[aä]ude|b[aâ]timent|edif[ií]cio|prédio|楼|건물",
        veto=r"exam|office|capa|size|floor|楼层|考试|答疑",
    ),
    Field(
        "room",
        translatable("Room"),
        aliases=names(
            "classroom location position venue place where facility room_number "
            "上课地点 教室 地点 上课教室 教室名称 教学地点"
        ),
        hint=r"room|\brm\b|\bloc|venue|facil|raum|\bort\b|salle|\baula|\bsal[aó]|zaal|地点|教室|场地|강의실",
        veto=r"cap|type|size|seats|exam|office|feature|容量|类|考试|答疑|\d{3}",
    ),
)
ENROLMENT = Field(
    "people",
    translatable("Enrolment or people"),
    aliases=names(
        "enrolment enrollment enrolled enrl enr tot_enrl actual act registered attendance "
        "attendees head_count 选课人数 已选人数 已选 上课人数 实际人数 学生人数 students 人数"
    ),
    vague=names("number count class_size size"),
    hint=r"enrol|\benrl?\b|\bact(ual)?\b|regist|\breg\b|student|attend|head ?count"
    r"|particip|taken|filled"
    r"|teilnehm|belegt|angemeld|inscri|matricul|iscritt|alumn|aluno|effectif|étudiant"
    r"|人数|人數|已选|选上|选中|履修者|受講者|수강인원",
    prefer=r"tot|current|actual|count|实际",
    veto=r"max|\bmin\b|cap|limit|wait|\bwl\b|\brem|avail|open|free|left|reserv|\bxl|cross|overall"
    r"|combined|project|prior|prev|code|status|date|\bid\b|percent|%|hours|限|容|余|剩|候补|预计|计划",
    fit=amounts_fit,
)
SLOT = Field("slot", translatable("Slot name"), aliases=names("time_slot slot_name 时段 时间段"))
OTHER_FIELDS = (
    Field(
        "term",
        translatable("Term"),
        aliases=names("semester strm quarter trimester 学期 学年学期 开课学期"),
        hint=r"\bterm\b|semest|quarter|trimest|cuatrimest|学期|學期|학기",
        prefer="name|desc",
        veto=r"part|ptrm|start|end|date|length|hours|credit|recommend|建议|学时",
        fit=_terms_fit,
        telling=True,
    ),
    Field(
        "campus",
        translatable("Campus"),
        aliases=names("campus_name 校区 校区名称 上课校区 开课校区"),
    ),
    Field("weight", translatable("How often the slot occurs"), aliases=names("slot_weight 权重")),
)
# None is required, because a wide table has slots or buildings for its headers.
TIMETABLE_FIELDS = (ENROLMENT, *PLACE_FIELDS, *TIME_FIELDS, SLOT, *OTHER_FIELDS)

PERIOD_FIELDS = tuple(
    Field(field.key, label, True, (*field.aliases, *more), field.hint)
    for field, label, more in (
        (_PERIOD, translatable("Period"), ("number", "no", "序号")),
        (_START, translatable("Start time"), ("上课时间",)),
        (_END, translatable("End time"), ()),
    )
)
