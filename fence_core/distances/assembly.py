"""Putting a planner's distance table onto a campus."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from fence_core.campus.layers import Campus, make_layer
from fence_core.campus.parking import parking_kept, still_keeping, with_parking_kept
from fence_core.distances.table.columns import guess_distance_columns, with_ends_apart
from fence_core.distances.table.reading import read_distance_table
from fence_core.files.columns import Columns, Guess
from fence_core.files.source import Reading
from fence_core.files.table import Table


def with_distance_table(
    campus: Campus, table: Table, *, columns: Mapping[str, str | None] | None = None
) -> Reading[Campus]:
    """Where the planner gave no candidates, the table's sites become the candidates."""
    keep, campus = parking_kept(campus), with_parking_kept(campus, "no")
    building_ids, site_ids, names = _known(campus)
    read = read_distance_table(table, building_ids, site_ids, columns=columns, names=names)
    sites = campus.candidates
    if site_ids is None:
        named = read.value["site"].drop_duplicates()
        sites = make_layer("candidates", [None] * len(named), id=named)
    changed = replace(campus, candidates=sites, distance_table=read.value)
    return Reading(still_keeping(changed, keep), read.notes, read.warnings)


def guess_for_campus(campus: Campus, table: Table, columns: Columns) -> tuple[Table, Guess]:
    buildings, sites, names = _known(with_parking_kept(campus, "no"))
    table = with_ends_apart(table, {*buildings, *(sites or ()), *names})
    site_ids = None if sites is None else set(sites)
    return table, guess_distance_columns(table, set(buildings), site_ids, names, columns)


def _known(campus: Campus) -> tuple[list[str], list[str] | None, dict[str, str]]:
    """The buildings' ids, the sites' if the planner gave any, and the id for each distinct name."""
    sites = campus.candidates
    known = pd.concat([campus.buildings[["name", "id"]], sites[["name", "id"]]])
    unique = known[known["name"] != ""].drop_duplicates("name", keep=False)
    return (
        campus.buildings["id"].tolist(),
        None if sites["generated"].all() else sites["id"].tolist(),
        dict(zip(unique["name"], unique["id"], strict=True)),
    )
