"""Days of the week, as registrars write them in English and Chinese."""

import re

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_NUMBERS = (
    {word: day for day, word in enumerate("一二三四五六日")}
    | {word: day for day, word in enumerate("1234567")}
    | {word: day for day, word in enumerate("mtwrfsu")}
    | {name[:2].lower(): day for day, name in enumerate(DAYS)}
    | {"天": 6, "七": 6}
)
_NAME = r"(?:mon|tues?|wed(?:nes|s)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?"
_CODE = r"(?:mo|tu|we|th|fr|sa|su|[mtwrfsu])"
_HAN = "[一二三四五六日天七]"
_ONE = (
    rf"(?:(?:星期|礼拜|周)(?:{_HAN}+|[1-7](?![\d-]))"
    rf"|(?<![a-z])(?:(?:{_NAME})+|(?>{_CODE}){{1,7}})(?![a-z])\.?"
    # Without "周", a numeral is a day only at the start of a word and before a time.
    rf"|(?<![^\W\d单双])(?:{_HAN}[、,]?)*{_HAN}(?=[ (\[]*(?:[\d第]|[上下晚]|$)))"
)
_THROUGH = r"\s*(?:-|~|至|到|to|through)\s*"
DAY_LIST = (
    rf"{_ONE}(?:(?:{_THROUGH}|\s*(?:[,/&、+和]|and)?\s*)(?:{_ONE}|{_HAN}(?![\u4e00-\u9fff])))*"
)
_PIECE = re.compile(rf"and|({_THROUGH})|({_NAME}|{_CODE}|{_HAN}|[1-7])")


def days_in(text: str) -> list[int]:
    """The days (Monday is 0) in folded text that matches `DAY_LIST`."""
    days: list[int] = []
    pieces = [piece for piece in _PIECE.finditer(text) if piece.lastindex]
    # "Mon-Fri" is a range; "M-W-F" is a list.
    is_range = sum(bool(piece[1]) for piece in pieces) == 1
    through = False
    for piece in pieces:
        if piece[1]:
            through = is_range
            continue
        day = _NUMBERS[piece[2][:2]]
        if through and days:
            days += [(days[-1] + step) % 7 for step in range(1, (day - days[-1]) % 7)]
        days.append(day)
        through = False
    return list(dict.fromkeys(days))
