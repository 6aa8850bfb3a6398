"""One table of a project file, written or read."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from fence_core.campus.layers import COLUMNS, make_layer

# Files are written as drafts and flushed once. There is no need to wait for the disk at each table.
pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": "OFF"})


def column_types(table: pd.DataFrame) -> dict[str, str]:
    return {str(name): str(kind) for name, kind in table.dtypes.items() if name != "geometry"}


def write_table(table: pd.DataFrame, path: Path, name: str) -> None:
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
    table = pyogrio.read_dataframe(path, layer=name, read_geometry=False)
    return table[list(columns)].astype(columns)


def read_layer(path: Path, name: str, columns: dict[str, str]) -> gpd.GeoDataFrame:
    """Columns that the file's format did not have yet take their defaults."""
    stored = pyogrio.read_dataframe(path, layer=name)
    # A feature added in a GIS may have blanks.
    given = {
        column: stored[column].fillna(blank)
        for column, blank in COLUMNS[name].items()
        if column in columns
    }
    return make_layer(name, stored.geometry.to_numpy(), **given)
