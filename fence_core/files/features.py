"""What the readers of map files share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely.errors import ShapelyError

from fence_core.errors import InputError
from fence_core.files import limits
from fence_core.files.grid import unique_headers
from fence_core.files.table import Table
from fence_core.files.text import cell_text, trimmed
from fence_core.text.language import tr

MALFORMED = (ShapelyError, AttributeError, LookupError, TypeError, ValueError)


def check_features(name: str, count: int) -> None:
    limits.check_count(name, count, limits.MAX_FEATURES, limits.FEATURES)
    if not count:
        raise InputError(
            tr("{file} has no features. Check that it was saved with its data.", file=name)
        )


def bad_shape(name: str, number: int) -> InputError:
    return InputError(
        tr(
            "{file}, feature {number}: Its shape cannot be read. Redraw or remove it.",
            file=name,
            number=number,
        )
    )


def unknown_system(name: str) -> InputError:
    return InputError(
        tr("{file} states an unknown coordinate system. Export it again in WGS 84.", file=name)
    )


def feature_table(
    name: str,
    attributes: pd.DataFrame,
    shapes: Sequence[Any] | np.ndarray | None,
    crs: CRS | None = None,
) -> Table:
    headers, warnings = unique_headers(name, map(str, attributes.columns))
    cells = pd.DataFrame(
        {
            header: trimmed(pd.Series(list(map(cell_text, values.tolist())), dtype=str)).array
            for header, (_, values) in zip(headers, attributes.items(), strict=True)
        },
        index=pd.RangeIndex(1, len(attributes) + 1),
    )
    if shapes is None:
        return Table(name, cells, warnings=warnings)
    flat = shapely.force_2d(np.array(shapes, dtype=object))
    flat[shapely.is_empty(flat)] = None
    return Table(name, cells, flat, crs, warnings=warnings)
