"""A CSV log of any size, a few megabytes at a time."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import IO

import pyarrow as pa
from pyarrow import csv as arrow_csv

from fence_core.errors import InputError
from fence_core.files.text import guess_encoding
from fence_core.rides.readers.headers import column_names, find_headers
from fence_core.text.language import tr

CHARACTERS_AT_ONCE = 8_000_000
HEAD_BYTES = 200_000
_LINES_IN_A_CELL = 200
_DELIMITERS = ",\t;| "
_MOST_COLUMNS = 300


def text_encoding(name: str, head: bytes, encoding: str | None) -> str:
    """By the byte-order mark, else as the planner chose, else as the first lines suggest."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-32" if head.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if not encoding:
        cut = head.rfind(b"\n") if len(head) >= HEAD_BYTES else -1
        return guess_encoding(name, head[:cut] if cut > 0 else head)
    try:
        b"a".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InputError(
            tr("{encoding!r} is not a text encoding. Try utf-8 or gbk.", encoding=encoding)
        ) from None
    return encoding


def text_batches(name: str, stream: IO[bytes], encoding: str) -> Iterator[tuple[pa.Table, int]]:
    """Tables of text, each with the number of rows passed over for having other columns."""
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    piece = _next_piece(name, text).lstrip("\ufeff")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', piece, re.IGNORECASE):
        piece = piece[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(piece[:HEAD_BYTES])
    names, first_line = _columns(name, piece[:HEAD_BYTES], delimiter)
    piece = "".join(piece.split("\n", first_line)[first_line:])
    while piece:
        if piece.strip():
            yield _parsed(name, piece, delimiter, names)
        piece = _next_piece(name, text)


def _next_piece(name: str, text: io.TextIOWrapper) -> str:
    """Whole rows, also where a quoted cell holds line breaks."""
    lines = [text.read(CHARACTERS_AT_ONCE), text.readline(CHARACTERS_AT_ONCE)]
    if len(lines[1]) >= CHARACTERS_AT_ONCE or "\0" in lines[0].rstrip("\0")[:HEAD_BYTES]:
        raise not_a_table(name)
    quotes = lines[0].count('"') + lines[1].count('"')
    while quotes % 2 and lines[-1] and len(lines) < _LINES_IN_A_CELL:
        lines.append(text.readline(CHARACTERS_AT_ONCE))
        quotes += lines[-1].count('"')
    return "".join(lines).rstrip("\0\x1a")


def _delimiter(head: str) -> str:
    """The mark that splits the most rows alike. Decimal commas do not split the headers."""

    def regularity(mark: str) -> int:
        rows = islice(csv.reader(io.StringIO(head), delimiter=mark), 60)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0)

    best = max("\t;|,", key=regularity)
    return best if regularity(best) or not regularity(" ") else " "


def _columns(name: str, head: str, delimiter: str) -> tuple[list[str], int]:
    """The columns' names, and how many lines come before the data."""
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    rows, line_ends = [], []
    for row in islice(reader, 200):
        rows.append(row)
        line_ends.append(reader.line_num)
    at = find_headers(rows)
    widths = Counter(len(row) for row in rows[0 if at is None else at + 1 :] if any(row))
    width = max(widths, key=widths.__getitem__, default=1)
    if width > _MOST_COLUMNS:
        raise not_a_table(name)
    if at is None:
        return column_names((), width), 0
    return column_names(rows[at], width), line_ends[at]


def _parsed(name: str, piece: str, delimiter: str, names: list[str]) -> tuple[pa.Table, int]:
    ragged = []

    def passed_over(row: arrow_csv.InvalidRow) -> str:
        if row.text.strip(_DELIMITERS):
            ragged.append(row.text.count("\n") + 1)
        return "skip"

    data = piece.encode(errors="replace")
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, invalid_row_handler=passed_over
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), strings_can_be_null=True
            ),
        )
    except pa.ArrowException:
        raise not_a_table(name) from None
    return table, sum(ragged)


def not_a_table(name: str) -> InputError:
    return InputError(
        tr(
            "{name} cannot be read as a log. It may be damaged, or have a password. "
            "Save or download it again, as CSV, Excel, Parquet, MDS or GBFS.",
            name=name,
        )
    )
