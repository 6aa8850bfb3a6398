"""One table of a project file, written or read."""

import io
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from urllib.parse import quote

import geopandas as gpd
import pandas as pd
import pyogrio

from fence_core.campus.layers import COLUMNS, make_layer

# A city's log gives these millions of rows, and every autosave copies the file. Each is one
# Parquet value, which is a tenth of the size.
_PACKED = ("rides_hourly", "rides_daily")
_AWKWARD = re.compile(r"^//|^/vsi|[!;?\t\r\n\ud800-\udfff]|(?<!\.gpkg)$")

# Files are written as drafts and flushed once. There is no need to wait for the disk at each table.
pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": "OFF"})


def read_only_uri(path: PurePath) -> str:
    """SQLite refuses a server's name as a URI's authority, so it stays part of the path."""
    text = path.as_posix()
    return f"file://{quote(os.fsencode(text if text[0] == '/' else f'/{text}'), '/:')}?mode=ro"


def connect(path: Path) -> sqlite3.Connection:
    """For reading only."""
    return sqlite3.connect(read_only_uri(path.resolve()), uri=True)


@contextmanager
def scratch_file() -> Iterator[Path]:
    """On this computer's own disk, since SQLite's locks often fail on a network drive."""
    with TemporaryDirectory(prefix="fence-") as folder:
        yield Path(folder) / "project.gpkg"


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """The file, or a copy where pyogrio would take its path for a URL or a part of an archive."""
    path = path.resolve()
    if not _AWKWARD.search(path.as_posix()):
        yield path
        return
    with scratch_file() as copy:
        shutil.copyfile(path, copy)
        yield copy


def column_types(table: pd.DataFrame) -> dict[str, str]:
    return {str(name): str(kind) for name, kind in table.dtypes.items() if name != "geometry"}


def write_table(table: pd.DataFrame, path: Path, name: str) -> None:
    if name in _PACKED:
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute(f"CREATE TABLE {name} (parquet BLOB)")
            packed = table.to_parquet(index=False, compression="zstd")
            database.execute(f"INSERT INTO {name} VALUES (?)", [packed])
        return
    pyogrio.write_dataframe(
        table.reset_index(drop=True),
        path,
        layer=name,
        driver="GPKG",
        promote_to_multi=False,
        # Older QGIS releases warn about newer GeoPackage versions.
        dataset_options={"VERSION": "1.2"},
    )


def read_table(path: Path, name: str, columns: dict[str, str]) -> pd.DataFrame:
    if name in _PACKED:
        with closing(connect(path)) as database:
            (packed,) = database.execute(f"SELECT parquet FROM {name}").fetchone()
        table = pd.read_parquet(io.BytesIO(packed))
    else:
        table = pyogrio.read_dataframe(path, layer=name, read_geometry=False)
    return table[list(columns)].astype(columns)


def read_layer(path: Path, name: str, columns: dict[str, str]) -> gpd.GeoDataFrame:
    """Columns that the file's format did not have yet take their defaults."""
    stored = pyogrio.read_dataframe(path, layer=name)
    if stored.empty:
        return make_layer(name)
    # A feature added in a GIS may have blanks.
    given = {
        column: stored[column].fillna(blank)
        for column, blank in COLUMNS[name].items()
        if column in columns
    }
    return make_layer(name, stored.geometry.to_numpy(), **given)
