"""Whole columns as numbers, positions and events. What cannot be read becomes NaN."""

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from fence_core.arrays import Floats, Ints

GEOHASH = r"^[0-9b-hjkmnp-z]{5,12}$"
OTHER_EVENT, UNLOCK, LOCK = -1, 0, 1

_ALPHABET = "0123456789bcdefghjkmnpqrstuvwxyz"
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_PAIR = r"^[^\d-]*(?P<a>-?\d+\.\d+)[,;，\s]+(?P<b>-?\d+\.\d+)[^\d]*$"
_UNLOCK = (
    r"^(0|false|out|open(ed)?|unlock(ed)?|(trip|ride|rental)?_?start(ed)?|(user_)?pick_?up|rent|"
    r"check_?out|depart(ure)?|开锁?|解锁|借车?|[取租用]车|开始|出发|起点)$"
)
_LOCK = (
    r"^(1|true|in|closed?|lock(ed)?|(trip|ride|rental)?_?end(ed)?|(user_)?drop_?off|return(ed)?|"
    r"check_?in|arriv(e|al)|[关上落]锁|关|锁车|还车?|停车|结束|到达|终点)$"
)


def as_text(column: pa.Array) -> pa.Array:
    """Trimmed, and null where blank or of a type that has no text."""
    try:
        text = pc.utf8_trim(column.cast(pa.string()), " \t\r\n\xa0\u3000\u200b\ufeff\"'=")
    except pa.ArrowException:
        return pa.nulls(len(column), pa.string())
    return pc.if_else(pc.equal(text, ""), None, text)


def as_numbers(column: pa.Array) -> Floats:
    try:
        numbers = column.cast(pa.float64(), safe=False)
    except pa.ArrowException:
        text = pc.replace_substring(pc.utf8_normalize(as_text(column), "NFKC"), ",", ".")
        text = pc.replace_substring(text, "−", "-")
        numbers = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())
    values = numbers.to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def as_counts(column: pa.Array) -> Floats:
    """Like `as_numbers`, but "1,200" is twelve hundred, and "35 bikes" is 35."""
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        column = pc.replace_substring_regex(as_text(column), r"[,'\pZ](\d{3})\b", r"\1")
        # Among whole numbers, "1.200" is no fraction either.
        fractions = pc.match_substring_regex(column, r"^0\.|\.(\d\d?|\d{4,})$")
        if not pc.any(fractions).as_py() and not pc.all(pc.match_substring(column, ".")).as_py():
            column = pc.replace_substring(column, ".", "")
        column = pc.replace_substring_regex(column, r"\s*(bikes?|[辆台次])$", "")
    return as_numbers(column)


def as_pairs(column: pa.Array) -> Floats:
    """Two numbers from cells such as "116.35,39.96" or "POINT (116.35 39.96)"."""
    found = pc.extract_regex(as_text(column), _PAIR)
    return np.column_stack([as_numbers(pc.struct_field(found, key)) for key in "ab"])


def as_geohashes(column: pa.Array) -> tuple[Floats, int]:
    """The longitude and latitude of each cell's centre, and the usual length of the codes."""
    coded = pc.utf8_lower(as_text(column)).dictionary_encode()
    codes = pd.Series(coded.dictionary.to_pylist(), dtype=str)
    valid = codes.str.fullmatch(GEOHASH).to_numpy(dtype=bool)
    letters = codes.where(valid, "").to_numpy(dtype="S12").view(np.uint8).reshape(-1, 12)
    value_of = np.zeros(256, dtype=int)
    value_of[list(_ALPHABET.encode())] = np.arange(32)
    bits = (value_of[letters][:, :, None] >> np.arange(4, -1, -1) & 1).reshape(-1, 60)
    length = (letters > 0).sum(axis=1)
    halves = 0.5 ** np.arange(1, 31)
    lon = 360 * (bits[:, 0::2] @ halves + 0.5 ** ((5 * length + 1) // 2 + 1)) - 180
    lat = 180 * (bits[:, 1::2] @ halves + 0.5 ** (5 * length // 2 + 1)) - 90
    centres = np.where(valid[:, None], np.column_stack([lon, lat]), np.nan)
    index = coded.indices.fill_null(len(codes)).to_numpy()
    usual = int(np.median(length[valid])) if valid.any() else 0
    return np.vstack([centres, [np.nan, np.nan]])[index], usual


def geohash_degrees(length: int) -> Floats:
    """The width and height of a cell."""
    return np.array([360 / 2 ** ((5 * length + 1) // 2), 180 / 2 ** (5 * length // 2)])


def as_events(column: pa.Array) -> Ints:
    """UNLOCK, LOCK or OTHER_EVENT. As a number, 1 is locked."""
    coded = as_text(column).dictionary_encode()
    words = pc.replace_substring_regex(pc.utf8_lower(coded.dictionary), r"[-\s]", "_")
    unlock, lock = (
        pc.match_substring_regex(words, pattern).to_numpy(zero_copy_only=False)
        for pattern in (_UNLOCK, _LOCK)
    )
    events = np.append(np.select([unlock, lock], [UNLOCK, LOCK], OTHER_EVENT), OTHER_EVENT)
    return events[coded.indices.fill_null(len(words)).to_numpy()]
