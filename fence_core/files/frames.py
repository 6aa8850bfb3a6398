"""A notebook's data frame as a table, to be read as a file would be."""

import geopandas as gpd
import pandas as pd

from fence_core.errors import InputError
from fence_core.files.features import feature_table
from fence_core.files.limits import check_grid
from fence_core.files.table import Table
from fence_core.text.language import tr


def frame_table(name: str, frame: pd.DataFrame) -> Table:
    """Rows count from 1. An index that is more than row numbers becomes the first columns."""
    if frame.empty:
        raise InputError(tr("{name} is an empty data frame. Pass one with rows.", name=name))
    check_grid(name, *frame.shape)
    shapes = crs = None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame:
        shapes, crs = frame.geometry.to_numpy(), frame.crs
        frame = frame.drop(columns=frame.active_geometry_name)
    cells = pd.DataFrame(frame)
    labelled = any(cells.index.names) or not pd.api.types.is_integer_dtype(cells.index)
    if labelled and not set(cells.index.names) <= set(cells.columns):
        cells = cells.reset_index(allow_duplicates=True)
    return feature_table(name, cells.astype(object).where(cells.notna(), None), shapes, crs)
