"""Finding a building by a name that someone else wrote."""

import re
from collections import defaultdict

import geopandas as gpd

from fence_core.files.text import folded, squeezed

_DIGITS = {digit: value for value, digit in enumerate("一二三四五六七八九", 1)}
_NUMERAL = re.compile("([二三四五六七八九]?)十([一二三四五六七八九]?)|[一二三四五六七八九]")
_WORD = re.compile(r"[\u4e00-\u9fff]|[^\W_\u4e00-\u9fff]+")
_LONGEST = 80


def stem(name: str) -> str:
    """What is left without words such as "hall" and "楼": the same for "教三楼" and "教3"."""
    text = _NUMERAL.sub(_as_digits, re.sub(r"\(.*?\)", "", folded(name)))
    text = squeezed(re.sub(r"\b(the|hall|building|bldg|block)\b", "", text))
    return re.sub(r"^第|号|(教学楼|大楼|[楼栋幢座])$", "", text)


class BuildingNames:
    """The positions of a layer's buildings, by id and by name."""

    def __init__(self, buildings: gpd.GeoDataFrame) -> None:
        self.ids: list[str] = buildings["id"].tolist()
        self.names: list[str] = buildings["name"].tolist()
        self.by_id = {key: position for position, key in enumerate(self.ids)}
        self._by_code = {key.upper(): key for key in self.ids if key.isalpha() and len(key) > 1}
        self._by_name: dict[str, list[int]] = defaultdict(list)
        self._by_stem: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(self.names):
            if name:
                self._by_name[squeezed(name)].append(position)
                for alias in {
                    stem(each) for each in (name, *re.findall("[(（](.{3,}?)[)）]", name))
                }:
                    self._by_stem[alias].append(position)
                if "教" in name and (number := re.fullmatch(r"教?(\d+)教?", stem(name))):
                    for alias in {f"{number[1]}教", f"教{number[1]}"} - {stem(name)}:
                        self._by_stem[alias].append(position)

    def exactly(self, text: str) -> list[int]:
        """The buildings with this name, whatever its case and spacing, or else with this id."""
        named = self._by_name.get(squeezed(text), []) if squeezed(text) else []
        as_typed = [position for position in named if self.names[position] == text]
        key = text if text in self.by_id else self._by_code.get(text.upper())
        return as_typed or named or ([self.by_id[key]] if key is not None else [])

    def within(self, text: str) -> str:
        """The longest part of a room's name that is a building's name or code, or ""."""
        spans = [word.span() for word in _WORD.finditer(text[:_LONGEST])]
        parts = [
            text[start:end] for at, (start, _) in enumerate(spans) for _, end in spans[at : at + 12]
        ]
        for part in sorted(parts, key=len, reverse=True):
            # Amid other words, a short name or a code in small letters may be there by chance.
            is_code = (
                part in self.by_id and not part.isdigit() and (part.isupper() or len(part) > 3)
            )
            is_name = squeezed(part) in self._by_name and not part.isdigit()
            if (is_code or is_name) and len(part) > 1 and (text.startswith(part) or len(part) > 2):
                return part
        first = text[slice(*spans[0])].upper() if spans else ""
        codes = (first[:size] for size in range(len(first), 2, -1))  # "pel audi", "PELAUDI"
        run_on = text.isalpha() and text.isupper()
        found = (code for code in codes if code in self._by_code and (run_on or code == first))
        return self._by_code.get(next(found, ""), "")

    def find(self, text: str) -> list[int]:
        """As `exactly`, or else by `stem`, if that leads to a single name."""
        if found := self.exactly(text):
            return found
        key = stem(text)
        found = self._by_stem.get(key, []) if key else []
        if len({self.names[position] for position in found}) != 1:
            return []
        # "Library (East)" may stand for "Library", but not for "Library (West)".
        both_qualified = all("(" in folded(name) for name in (text, self.names[found[0]]))
        return [] if both_qualified else found


def _as_digits(numeral: re.Match[str]) -> str:
    if numeral[0] in _DIGITS:
        return str(_DIGITS[numeral[0]])
    return str(10 * _DIGITS.get(numeral[1], 1) + _DIGITS.get(numeral[2], 0))
