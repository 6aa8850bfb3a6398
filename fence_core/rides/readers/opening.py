"""Any log as a stream of tables. The content decides the format, not the file's name."""

from __future__ import annotations

import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias, cast

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import shapely
from pyarrow import parquet

from fence_core.errors import InputError
from fence_core.files.reading import read_table
from fence_core.files.source import Source
from fence_core.files.table import Table
from fence_core.rides.readers import limits
from fence_core.rides.readers.delimited import HEAD_BYTES, not_a_table, text_batches, text_encoding
from fence_core.rides.readers.feeds import feed_batches
from fence_core.rides.readers.headers import column_names, is_data
from fence_core.text.language import tr

LogData: TypeAlias = Sequence[Source] | Path | pd.DataFrame

_ROWS_AT_ONCE = 200_000
_DEEPEST = 3
_NOT_DATA = (".md", ".pdf", ".doc", ".docx", ".html", ".png", ".jpg", ".crc", ".xml")
_READ_WHOLE = (b"\xd0\xcf\x11\xe0", b"SQLite format")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, csv.Error, UnicodeError)


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows of the file `name`. `done` is the share of the whole log read so far.

    `ragged` counts rows passed over, and `standard` is "mds", "gbfs" or "".
    """

    name: str
    table: pa.Table
    done: float = 1.0
    ragged: int = 0
    standard: str = ""


def log_name(data: LogData) -> str:
    if isinstance(data, pd.DataFrame):
        return "rides"
    return data.name if isinstance(data, Path) else data[0].name


def batches(data: LogData, encoding: str | None = None) -> Iterator[Batch]:
    if isinstance(data, pd.DataFrame):
        yield from _frame_batches("rides", data)
        return
    files: Sequence[Path | Source] = _files_in(data) if isinstance(data, Path) else data
    sizes = [file.stat().st_size if isinstance(file, Path) else len(file.data) for file in files]
    limits.check_files(log_name(data), len(files))
    limits.check_bytes(log_name(data), sum(sizes))
    for file, size, (before, share) in zip(files, sizes, _shares(sizes), strict=True):
        with _opened(file) as stream:
            for batch in _stream_batches(file.name, stream, size, encoding, 0):
                yield replace(batch, done=before + share * batch.done)


def _files_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(tr("There is no file {path}. Check its name and folder.", path=path))
    if not path.is_dir():
        return [path]
    return sorted(each for each in path.iterdir() if each.is_file() and _may_be_data(each.name))


def _may_be_data(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/").lower())
    hidden = path.name.startswith((".", "~$", "_", "readme", "license")) or "__macosx" in path.parts
    return not hidden and path.suffix not in _NOT_DATA


def _shares(sizes: Sequence[int]) -> Iterator[tuple[float, float]]:
    """For each size: the share that comes before it, and its own."""
    before, total = 0, max(sum(sizes), 1)
    for size in sizes:
        yield before / total, size / total
        before += size


@contextmanager
def _opened(file: Path | Source) -> Iterator[IO[bytes]]:
    """The libraries' own errors are not passed on, as they quote rows."""
    try:
        with ExitStack() as stack:
            if isinstance(file, Source):
                yield io.BytesIO(file.data)
            elif file.is_file():
                yield stack.enter_context(file.open("rb"))
            else:  # a pipe cannot be read twice
                yield io.BytesIO(stack.enter_context(file.open("rb")).read(limits.MAX_UPLOAD_BYTES))
    except PermissionError:
        raise InputError(
            tr(
                "{name} cannot be opened. Close it in other programs, and check that you may "
                "read it.",
                name=file.name,
            )
        ) from None
    except (*_DAMAGE, pa.ArrowException):
        raise not_a_table(file.name) from None


def _stream_batches(
    name: str, stream: IO[bytes], size: int, encoding: str | None, depth: int
) -> Iterator[Batch]:
    """`size` is 0 where it is not known."""
    head = stream.read(HEAD_BYTES)
    stream.seek(0)
    if depth > _DEEPEST:
        raise not_a_table(name)
    if head.startswith(b"\x1f\x8b"):
        unpacked = cast(IO[bytes], gzip.GzipFile(fileobj=stream))
        for batch in _stream_batches(name, unpacked, 0, encoding, depth + 1):
            yield replace(batch, done=stream.tell() / size if size else 0.0)
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _zip_batches(name, stream, encoding, depth)
    elif head.startswith(b"PAR1"):
        yield from _parquet_batches(name, stream if depth == 0 else _in_memory(name, stream))
    elif head.startswith(_READ_WHOLE):
        yield from _sheet_batches(Source(name, _whole(name, stream, size)), encoding)
    elif head.strip():
        yield from _text_batches(name, stream, size, head, text_encoding(name, head, encoding))


def _text_batches(
    name: str, stream: IO[bytes], size: int, head: bytes, encoding: str
) -> Iterator[Batch]:
    start = head[:4000].decode(encoding, "replace").lstrip("\ufeff \t\r\n\x1e")
    if re.match(r'<|\{(?:[^{]|\{[^{}]*\})*?"FeatureCollection"', start) and '"route"' not in start:
        yield from _sheet_batches(Source(name, _whole(name, stream, size)), encoding)
    elif re.match(r"\{|\[\s*[{\]]", start):
        text = _whole(name, stream, size).decode(encoding, "replace").lstrip("\ufeff")
        for table, standard in feed_batches(name, text):
            yield Batch(name, table, standard=standard)
    else:
        for table, ragged in text_batches(name, stream, encoding):
            limits.check_bytes(name, stream.tell())
            yield Batch(name, table, stream.tell() / size if size else 0.0, ragged)


def _whole(name: str, stream: IO[bytes], size: int) -> bytes:
    limits.check_whole(name, size)
    stream.seek(0)
    data = stream.read(limits.MAX_WHOLE_BYTES + 1)
    limits.check_whole(name, len(data))
    return data


def _in_memory(name: str, stream: IO[bytes]) -> IO[bytes]:
    """Parquet is read out of order, which a packed stream does very slowly."""
    data = stream.read(limits.MAX_UPLOAD_BYTES + 1)
    if len(data) > limits.MAX_UPLOAD_BYTES:
        raise InputError(tr("{name} is too large to read from an archive. Unzip it.", name=name))
    return io.BytesIO(data)


def _zip_batches(name: str, stream: IO[bytes], encoding: str | None, depth: int) -> Iterator[Batch]:
    archive = zipfile.ZipFile(stream)
    names = archive.namelist()
    if any(re.search(r"^xl/|^content\.xml$|\.(shp|kml)$", each, re.IGNORECASE) for each in names):
        yield from _sheet_batches(Source(name, _whole(name, stream, 0)), encoding)
        return
    members = [m for m in archive.infolist() if not m.is_dir() and _may_be_data(m.filename)]
    sizes = [member.file_size for member in members]
    limits.check_files(name, len(members))
    limits.check_bytes(name, sum(sizes))
    for member, (before, share) in zip(members, _shares(sizes), strict=True):
        with archive.open(member) as unpacked:
            # Members go by the archive's name: an operator may name each after a bike.
            for batch in _stream_batches(name, unpacked, member.file_size, encoding, depth + 1):
                yield replace(batch, done=before + share * batch.done)


def _parquet_batches(name: str, stream: IO[bytes]) -> Iterator[Batch]:
    file = parquet.ParquetFile(stream)
    total, rows = file.metadata.num_rows, 0
    limits.check_rows(name, total)
    for batch in file.iter_batches(_ROWS_AT_ONCE, use_threads=False):
        rows += len(batch)
        table = pa.Table.from_batches([batch]).flatten()
        yield Batch(name, _renamed(table), rows / total)


def _sheet_batches(source: Source, encoding: str | None) -> Iterator[Batch]:
    """Every sheet of a workbook, or layer of a map file."""
    try:
        first = read_table([source], encoding=encoding)
        others = [sheet for sheet in first.sheets if sheet != first.sheet]
    except InputError:
        raise not_a_table(source.name) from None
    yield from _frame_batches(source.name, _cells(first))
    for sheet in others:
        try:
            table = read_table([source], sheet=sheet, encoding=encoding)
        except InputError:  # a sheet of notes
            continue
        yield from _frame_batches(source.name, _cells(table))


def _cells(table: Table) -> pd.DataFrame:
    cells = table.cells
    if table.shapes is not None:
        return gpd.GeoDataFrame(cells, geometry=list(table.shapes), crs=table.crs)
    if is_data(table.columns, cells.iloc[0].tolist()):
        cells = pd.concat([cells.columns.to_frame().T, cells])
        return cells.set_axis(column_names((), cells.shape[1]), axis=1)
    return cells


def _frame_batches(name: str, frame: pd.DataFrame) -> Iterator[Batch]:
    limits.check_rows(name, len(frame))
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame:
        frame = _with_coordinates(frame)
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        rows = frame.iloc[first : first + _ROWS_AT_ONCE]
        columns = [
            pa.array(cells.astype(str) if cells.dtype == object else cells, from_pandas=True)
            for _, cells in rows.items()
        ]
        table = _renamed(pa.table(columns, [str(label) for label in frame.columns]))
        yield Batch(name, table, (first + len(rows)) / len(frame))


def _renamed(table: pa.Table) -> pa.Table:
    return table.rename_columns(column_names(table.column_names, table.num_columns))


def _with_coordinates(frame: gpd.GeoDataFrame) -> pd.DataFrame:
    """A line is a trip from its first point to its last."""
    shapes = (frame.geometry.to_crs(4326) if frame.crs else frame.geometry).to_numpy()
    places = {"": shapely.centroid(shapes)}
    if (shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING).any():
        places = {"start_": shapely.get_point(shapes, 0), "end_": shapely.get_point(shapes, -1)}
    located = {
        f"{side}{axis}": along(points)
        for side, points in places.items()
        for axis, along in (("lon", shapely.get_x), ("lat", shapely.get_y))
    }
    cells = pd.DataFrame(
        frame.drop(columns=[frame.active_geometry_name, *located], errors="ignore")
    )
    return pd.concat([pd.DataFrame(located, index=frame.index), cells], axis=1)
