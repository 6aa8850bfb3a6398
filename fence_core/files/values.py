"""How well a sample of a column's cells suits a sort of value, from 0 to 1."""

import re
from collections.abc import Callable, Sequence

from fence_core.files.numbers import BLANKS
from fence_core.files.text import folded

YES = frozenset({"yes", "y", "true", "t", "1", "x", "是", "ja", "oui", "si", "sí", "✓", "√"})
NO = frozenset({"no", "n", "false", "f", "0", "否", "nein", "non"})

_AMOUNT = re.compile(
    r"(['约~≈$€£¥]|approx\.?|about|ca\.|rmb|cny|usd|eur|gbp)? ?[-+]?[.,]?\d[\d.,'’ _e+]*\D*2?"
)
_NOT_A_NAME = re.compile(
    r"https?:|www\.|@|^[\[{]|\d\d:\d\d|^\d+ \D+ |\(\s*-?\d+\.\d|[\da-f]{8}-|.{80}"
)


def filled(cells: Sequence[str]) -> list[str]:
    """The cells that say something, folded."""
    return [text for text in map(folded, cells) if text not in BLANKS]


def share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    """Of the `filled` cells."""
    texts = filled(cells)
    passed = {text for text in set(texts) if test(text)}
    return sum(text in passed for text in texts) / max(len(texts), 1)


def amounts_fit(cells: Sequence[str]) -> float:
    """Mostly numbers, so that one mistyped cell is reported and does not hide its column."""
    numbers = share(cells, _AMOUNT.fullmatch)
    if numbers < 0.5:
        return 0.0
    return numbers if share(cells, re.compile("[1-9]").search) else 0.2


def names_fit(cells: Sequence[str]) -> float:
    """Filled in and distinct. Words are better than codes, and codes than numbers.

    Any text may be a name, so a column that fits something else perfectly goes to that.
    """

    def worth(text: str) -> float:
        if not re.search(r"[^\W\d_eE]", text) or _NOT_A_NAME.search(text):
            return 0.2
        return 0.6 if re.fullmatch(r"[A-Z]{1,5}|[A-Za-z]{0,5}[-_/]?\d+[A-Z]?", text) else 1.0

    return 0.95 * sum(map(worth, set(cells) - {""})) / len(cells)


def ids_fit(cells: Sequence[str]) -> float:
    given = [cell for cell in cells if cell]
    are_places = any(re.search(r"\d\.\d{3}", cell) for cell in given[:20])
    return 0.0 if are_places or len(set(given)) < len(given) else len(given) / len(cells)


def flags_fit(cells: Sequence[str]) -> float:
    return float(share(cells, (YES | NO).__contains__) == 1)
