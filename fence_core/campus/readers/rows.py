"""What every layer's reader does: ids, choices and locations, with remarks gathered on the way."""

from collections.abc import Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from fence_core.arrays import Bools
from fence_core.campus.layers import make_layer
from fence_core.errors import InputError
from fence_core.files.columns import Columns, Field, choose_columns, describe_columns, headers_found
from fence_core.files.locating import locate
from fence_core.files.numbers import BLANKS
from fence_core.files.source import Reading
from fence_core.files.table import Table, counted
from fence_core.files.text import folded
from fence_core.text.language import translatable


class LayerRows:
    """A table on its way to becoming a layer."""

    def __init__(self, table: Table, fields: Sequence[Field], columns: Columns | None) -> None:
        self.table = table
        self.chosen = choose_columns(table, fields, columns)
        self.notes = [describe_columns(table, fields, self.chosen)]
        self.warnings: list[str] = []

    def text(self, key: str) -> pd.Series:
        return self.table.text(self.chosen[key])

    def warn(self, rows: Bools, problem: str) -> None:
        if rows.any():
            self.warnings.append(f"{self.table.name}, {self.table.name_rows(rows)}: {problem}")

    def shapes(self, crs: str | None, *, needed: bool, keys: Columns | None = None) -> np.ndarray:
        found = locate(self.table, keys or self.chosen, crs)
        if found is not None:
            self.notes += found.notes
            self.warnings += found.warnings
            return found.value
        if needed:
            raise InputError(
                f"{self.table.name} gives no locations. Add columns headed 'lon' and 'lat', or "
                f"choose the columns that hold them. {headers_found(self.table)}"
            )
        return np.full(len(self.table), None)

    def located(self, shapes: np.ndarray, *, needed: bool) -> Bools:
        """The rows to keep."""
        missing = shapely.is_missing(shapes) & needed
        self.warn(missing, "left out, having no location.")
        return ~missing

    def ids(self, prefix: str, *, from_names: bool = False) -> np.ndarray:
        """The file's ids. Where it has none: names if asked for and distinct, else numbers."""
        given, names = self.text("id"), self.text("name")
        if len(given) > 1 and (given == "0").all():  # the unused Id field of a new ArcGIS layer
            given = self.table.text(None)
        blank = (given == "").to_numpy()
        repeated = given[given.duplicated() & ~blank]
        if len(repeated):
            rows = self.table.name_rows((given == repeated.iloc[0]).to_numpy())
            raise InputError(
                f"{self.table.name}, {rows}: the id {repeated.iloc[0]!r} is used more than once "
                f"in column {self.chosen['id']!r}. Give each row its own id."
            )
        if blank.all() and from_names and names.is_unique and (names != "").all():
            return names.to_numpy(dtype=object)
        ids = given.to_numpy(dtype=object, copy=True)
        taken = set(ids)
        for position in np.flatnonzero(blank):
            made = f"{prefix}{position + 1}"
            while made in taken:
                made += "+"
            ids[position] = made
        if not blank.all():
            self.warn(blank, "no id was given, so one was made up.")
        return ids

    def choices(self, key: str, words: Mapping[Any, Sequence[str]]) -> np.ndarray:
        """The choice that each cell names. A blank means the first."""
        meaning = dict.fromkeys(BLANKS, next(iter(words)))
        meaning |= {word: choice for choice, spellings in words.items() for word in spellings}
        values = [meaning.get(folded(text).rstrip(".。")) for text in self.text(key).tolist()]
        if None in values:
            raise self.table.cell_error(
                values.index(None),
                self.chosen[key] or key,
                translatable("{cell} is not understood. Use {words}."),
                words=" / ".join(each[0] for each in words.values()),
            )
        return np.array(values)

    def layer(
        self, layer: str, noun: str, keep: np.ndarray, shapes: np.ndarray, **columns: Any
    ) -> Reading[gpd.GeoDataFrame]:
        values = {key: np.asarray(cells)[keep].tolist() for key, cells in columns.items()}
        return self.finish(make_layer(layer, shapes[keep], **values), noun)

    def finish(self, layer: gpd.GeoDataFrame, noun: str) -> Reading[gpd.GeoDataFrame]:
        summary = f"{self.table.name}: read {counted(len(layer), noun)}."
        return self.table.reading(layer, [*self.notes, summary], self.warnings)
