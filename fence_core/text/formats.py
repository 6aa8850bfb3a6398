"""How shares, money, distances, dates and lists are written."""

import math
from collections.abc import Iterable
from datetime import date
from functools import reduce
from unicodedata import east_asian_width

from babel.dates import format_date

from fence_core.text.language import ENGLISH, current_language, number, tr

DEFAULT_CURRENCY = "¥"


def points(share: float) -> float:
    """In percent, rounded down: a level just under the target must not read as meeting it."""
    return math.floor(share * 1000 + 1e-6) / 10


def percent(share: float) -> str:
    return number(points(share), ".1f") + "%"


def rounded_money(amount: float) -> float:
    return round(amount, 2 if abs(amount) < 10 else 0)


def money(amount: float, currency: str = DEFAULT_CURRENCY) -> str:
    shown = rounded_money(amount)
    sign, space = "−" if shown < 0 else "", " " if currency[-1:].isalpha() else ""
    return sign + currency + space + number(abs(shown), ",.2f" if shown % 1 else ",.0f")


def metres(distance: float | None) -> str:
    if distance is None or not math.isfinite(distance):
        return tr("out of reach")
    return tr("{metres:,.0f} m", metres=distance)


def long_date(day: date) -> str:
    """Such as "19 December 2026"."""
    language = current_language()
    return format_date(day, "long", locale="en_GB" if language == ENGLISH else language)


def listed(items: Iterable[object], most: int | None = 6) -> str:
    """Such as "a, b and c", or "a, b and 40 more"."""
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    cut = most is not None and len(words) > most
    others = reduce(
        lambda first, second: tr("{first}, {second}", first=first, second=second),
        words[:most] if cut else words[:-1],
    )
    if most is not None and cut:
        return tr("{items} and {more:,} more", items=others, more=len(words) - most)
    return tr("{items} and {last}", items=others, last=words[-1])


def clauses(items: Iterable[object]) -> str:
    """Such as "a; b; c"."""
    return tr("{first}; {second}", first="", second="").join(map(str, items))


def paragraph(*parts: object) -> str:
    """Sentences, without the empty ones. A full-width stop brings its own space."""
    text = ""
    for part in filter(None, parts):
        spaced = text and east_asian_width(text[-1]) not in ("W", "F")
        text += f" {part}" if spaced else str(part)
    return text
