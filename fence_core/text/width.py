"""Rough text widths, for files that will be shown in fonts this computer may not have."""

from unicodedata import east_asian_width


def width_in_ems(text: str) -> float:
    """A little generous for a sans-serif face. A Chinese character is one em."""
    return sum(map(_width, text))


def shortened(text: str, ems: float) -> str:
    if width_in_ems(text) <= ems:
        return text
    used = 1.0
    for length, character in enumerate(text):
        used += _width(character)
        if used > ems:
            return text[:length].rstrip(" ;") + "…"
    return text


def _width(character: str) -> float:
    if east_asian_width(character) in "WF":
        return 1.0
    return 0.68 if character.isupper() else 0.3 if character in " .,;:'iljt" else 0.56
