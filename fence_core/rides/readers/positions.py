"""The columns of a log that say where."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from fence_core.arrays import Floats
from fence_core.errors import InputError
from fence_core.files.text import folded
from fence_core.rides.readers.values import GEOHASH, as_geohashes, as_numbers, as_pairs, as_text
from fence_core.text.language import tr

_LON = r"(lon|lng|long|longitude)(\b|\d)|经度|經度|\bx(\b|\d|坐标)|^[sedo]x$|[^\x00-\x7f]x$"
_LAT = r"(lat|latitude)(\b|\d)|纬度|緯度|\by(\b|\d|坐标)|^[sedo]y$|[^\x00-\x7f]y$"
_SYSTEMS = {"gcj02": "gcj|高德|火星|amap|腾讯", "bd09": "bd.?09|百度|baidu", "wgs84": "wgs"}
# In degrees: the middle half of one town's positions lies within this.
_TOWN = 0.35
Near = tuple[float, float] | None


@dataclass(frozen=True)
class Position:
    """`form` is "columns", with the longitude's header first, or "pair" or "geohash".

    `flipped` says that a pair has its latitude first. `guessed` says that nothing showed which
    of the two is the latitude.
    """

    form: str
    headers: tuple[str, ...]
    flipped: bool = False
    guessed: bool = False

    @property
    def roles(self) -> tuple[str, ...]:
        return ("lon", "lat") if self.form == "columns" else ("place",)

    @property
    def system(self) -> str | None:
        """The coordinate system that the headers name."""
        text = folded(" ".join(self.headers))
        return next((key for key, named in _SYSTEMS.items() if re.search(named, text)), None)

    def read(self, table: pa.Table) -> tuple[Floats, int]:
        """Longitudes and latitudes, and the length of the geohashes, or 0."""
        cells = [table[header].combine_chunks() for header in self.headers]
        if self.form == "geohash":
            return as_geohashes(cells[0])
        if self.form == "pair":
            return as_pairs(cells[0])[:, :: -1 if self.flipped else 1], 0
        return np.column_stack([as_numbers(each) for each in cells]), 0


def position_in(
    name: str, cells: Mapping[str, pa.Array], columns: Mapping[str, str], side: str, near: Near
) -> Position | None:
    """The position that the planner chose for one side, if any."""
    lon, lat, place = (columns.get(f"{side}_{part}") for part in ("lon", "lat", "place"))
    if lon and lat:
        return Position("columns", (lon, lat))
    if lon or lat:
        raise InputError(tr("Choose a column for both the longitude and the latitude."))
    found = place and _in_one_cell(place, f"{folded(place)} geohash", cells[place], near)
    if place and not found:
        raise InputError(
            tr(
                "{name}, column {header!r}: these are neither geohashes nor pairs such as "
                "116.3519,39.9591.",
                name=name,
                header=place,
            )
        )
    return found or None


def find_positions(
    cells: Mapping[str, pa.Array], words: Mapping[str, str], near: Near
) -> list[Position]:
    """Every position in these columns, the more exact forms first. `words` are their headers'."""
    numbers = {header: _given(as_numbers(each)) for header, each in cells.items()}
    numbers = {header: values for header, values in numbers.items() if len(values)}
    lons, lats = ([h for h in numbers if re.search(axis, words[h])] for axis in (_LON, _LAT))
    named = [(lon, lat) for lon, lat in zip(lons, lats, strict=False) if lon != lat]
    found = []
    for first, second in named or _neighbours(numbers):
        one, other = (float(np.median(numbers[header])) for header in (first, second))
        flipped = _latitude_first(one, other, near)
        lat_first = not named if flipped is None else flipped
        headers = (second, first) if lat_first else (first, second)
        found.append(Position("columns", headers, guessed=flipped is None and not named))
    others = [
        _in_one_cell(h, words[h], each, near) for h, each in cells.items() if h not in numbers
    ]
    geohashes = [each for each in others if each and each.form == "geohash"]
    hinted = [each for each in geohashes if re.search("hash|loc|位置", words[each.headers[0]])]
    found += [each for each in others if each and each.form == "pair"]
    return found + (hinted or ([] if found else geohashes))


def _given(values: Floats) -> Floats:
    """The numbers other than 0, unless they are only a few among text."""
    numbers = values[~np.isnan(values)]
    return numbers[numbers != 0] if len(numbers) > 0.1 * len(values) else numbers[:0]


def _neighbours(numbers: Mapping[str, Floats]) -> list[tuple[str, str]]:
    """Pairs of columns whose values could be the degrees of one town."""
    degrees = [
        header
        for header, values in numbers.items()
        if abs(np.median(values)) <= 180
        and np.ptp(np.percentile(values, [25, 75])) < _TOWN
        and np.mean(values.round(2) != values) > 0.5
    ]
    middle = {header: float(np.median(numbers[header])) for header in degrees}
    firsts = [header for header in degrees if abs(middle[header] - middle[degrees[0]]) < _TOWN]
    return list(zip(firsts, [header for header in degrees if header not in firsts], strict=False))


def _latitude_first(first: float, second: float, near: Near) -> bool | None:
    if max(abs(first), abs(second)) > 180:
        return False
    could_be = [-60 <= value <= 80 for value in (first, second)]
    if could_be[0] != could_be[1]:
        return could_be[0]
    for flipped, place in ((False, (first, second)), (True, (second, first))):
        if near and np.abs(np.subtract(place, near)).max() < 1:
            return flipped
    return None


def _in_one_cell(header: str, words: str, cells: pa.Array, near: Near) -> Position | None:
    given = as_text(cells).drop_null()
    if not len(given):
        return None
    pairs = as_pairs(given)
    if np.mean(~np.isnan(pairs[:, 0])) > 0.5:
        first, second = np.nanmedian(pairs, axis=0)
        flipped = _latitude_first(first, second, near)
        position = Position("pair", (header,), bool(flipped))
        if flipped is not None or given[0].as_py().upper().startswith("POINT"):
            return position
        if re.search("lat.*(lon|lng)|纬.*经", words):
            return replace(position, flipped=True)
        return replace(position, guessed=not re.search("lon|lng|经", words))
    codes = given.to_pandas().str.lower()
    if codes.str.fullmatch(GEOHASH).mean() < 0.5:
        return None
    # Ids such as "bk00123" pass so far, but a town's geohashes share a start and go on in letters.
    one_town = codes.str[:2].value_counts(normalize=True).iloc[0] > 0.5
    lettered = codes.str[3:].str.contains("[a-z]").mean() > 0.5 and codes.str.contains(r"\d").any()
    is_id = re.search(r"id\b|编号", words) and not re.search("cell|grid|网格", words)
    if "hash" in words or (one_town and lettered and not is_id):
        return Position("geohash", (header,))
    return None
