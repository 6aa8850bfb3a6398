"""Pins and scenarios name sites by id, so an id must keep to its place when sites are reloaded."""

import re

import geopandas as gpd
import numpy as np
from pyproj import Geod
from scipy.spatial import KDTree

from fence_core.campus.layers import locations
from fence_core.files.source import Reading
from fence_core.files.table import quoted
from fence_core.text.language import trn

_MADE_UP = re.compile(r"s-[a-z2-7]{6}(-\d+)?\+*")
# In degrees, about 2 m, and in metres.
_SAME_PLACE = 2e-5
_MOVED = 10.0
_EARTH = Geod(ellps="WGS84")


def with_known_ids(new: gpd.GeoDataFrame, old: gpd.GeoDataFrame) -> Reading[gpd.GeoDataFrame]:
    """A site whose id was made up takes that of the planner's earlier site at the same place."""
    old = old[old.geometry.notna()]
    if old.empty:
        return Reading(new)
    ids, before, after = new["id"].tolist(), locations(old), locations(new)
    made_up = np.flatnonzero(new["id"].str.fullmatch(_MADE_UP.pattern) & new.geometry.notna())
    gaps, nearest = KDTree(before).query(after[made_up], distance_upper_bound=_SAME_PLACE)
    taken = set(ids)
    for at in np.argsort(gaps, kind="stable")[: np.isfinite(gaps).sum()]:
        known = old["id"].iloc[nearest[at]]
        if known not in taken:
            ids[made_up[at]] = known
            taken.add(known)
    new = new.assign(id=ids)
    notes = []
    if gone := int((~old["id"].isin(ids)).sum()):
        notes.append(
            trn(
                "{n:,} earlier site is not in this file. "
                "A pin or a scenario's fence there is dropped.",
                "{n:,} earlier sites are not in this file. "
                "Pins and scenarios' fences there are dropped.",
                gone,
            )
        )
    return Reading(new, tuple(notes), _moved(new, old))


def _moved(new: gpd.GeoDataFrame, old: gpd.GeoDataFrame) -> tuple[str, ...]:
    position = old.set_index("id").index.get_indexer(new["id"])
    kept = new[position >= 0]
    metres = _EARTH.inv(*locations(kept).T, *locations(old)[position[position >= 0]].T)[2]
    moved = metres > _MOVED
    if not moved.any():
        return ()
    return (
        trn(
            "{n:,} site keeps its id ({ids}) but is now {metres:,.0f} m from where it was. Pins "
            "and scenarios follow the id, so check them.",
            "{n:,} sites keep their ids ({ids}) but are now up to {metres:,.0f} m from where they "
            "were. Pins and scenarios follow the ids. If those only number the rows, load the "
            "file without that column, and each site keeps its place.",
            moved.sum(),
            ids=quoted(kept["id"][moved], 4),
            metres=metres[moved].max(),
        ),
    )
