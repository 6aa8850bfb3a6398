"""Buildings too far from the rest for anyone to ride to: a typing error, or another campus."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
from pyproj import Geod

from fence_core.campus.districts import districts
from fence_core.campus.layers import labels, locations
from fence_core.text.formats import listed
from fence_core.text.language import trn

_EARTH = Geod(ellps="WGS84")
_MOST_NAMED = 5


@dataclass(frozen=True)
class FarOff:
    """The positions of a group's buildings, fullest first, and its distance from the campus."""

    rows: tuple[int, ...]
    kilometres: float


def far_off(buildings: gpd.GeoDataFrame) -> list[FarOff]:
    places = locations(buildings)
    district = districts(places)
    if not district.any():
        return []
    middle = np.nanmedian(places[district == 0], axis=0)
    order = np.lexsort((-buildings["people"].to_numpy(), buildings["name"] == ""))
    groups = (order[district[order] == each] for each in range(1, district.max() + 1))
    return [
        FarOff(
            tuple(rows.tolist()), _EARTH.inv(*middle, *np.median(places[rows], axis=0))[2] / 1000
        )
        for rows in groups
    ]


def far_off_warnings(buildings: gpd.GeoDataFrame) -> tuple[str, ...]:
    groups = far_off(buildings)
    warnings = [
        trn(
            "{names} lies {km:,.0f} km from the rest of the campus. Nobody is assumed to ride that "
            "far. Check its coordinates.",
            "{n:,} buildings ({names}) lie {km:,.0f} km from the rest, and are taken for a "
            "separate campus. Nobody is assumed to ride between the two.",
            len(group.rows),
            names=listed(labels(buildings.iloc[list(group.rows)]), 3),
            km=group.kilometres,
        )
        for group in groups[:_MOST_NAMED]
    ]
    if rest := [row for group in groups[_MOST_NAMED:] for row in group.rows]:
        warnings.append(
            trn(
                "{n:,} more building lies far from the rest: {names}.",
                "{n:,} more buildings lie far from the rest: {names}.",
                len(rest),
                names=listed(labels(buildings.iloc[rest])),
            )
        )
    return tuple(warnings)
