"""Putting a planner's own layers onto a campus, and keeping the other layers consistent."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from fence_core.campus.candidates import generate_candidates
from fence_core.campus.layers import OSM_ID, Campus, locations, make_layer
from fence_core.files.source import Reading

LOADED_LAYERS = ("buildings", "candidates", "paths", "parking")

_SAME_PLACE_DEGREES = 2e-5


def with_layer(campus: Campus, name: str, layer: gpd.GeoDataFrame) -> Campus:
    """Replace one layer. Generated candidates are renewed when what they followed changes."""
    changes: dict = {name: layer}
    if name == "buildings":
        changes |= {"land": _land_with_footprints(campus), "entrances": make_layer("entrances")}
    changed = replace(campus, **changes)
    return _renewed(changed) if name in ("buildings", "paths") else changed


def with_map(campus: Campus, mapped: Campus) -> Campus:
    """A map beneath the planner's layers. It supplies only those that the campus lacks."""
    own = {name: campus.layers[name] for name in LOADED_LAYERS if len(campus.layers[name])}
    if "buildings" in own:
        mapped = with_layer(mapped, "buildings", own["buildings"])
    return _renewed(
        replace(
            mapped,
            distance_table=campus.distance_table,
            repair_distances=campus.repair_distances,
            **own,
        )
    )


def regenerated(campus: Campus, *, spacing: float | None = None) -> Campus:
    """With freshly generated candidates, beside those that the planner gave, added or edited."""
    own = own_sites(campus)
    fresh = generate_candidates(campus, spacing=spacing)
    sites = pd.concat([own, fresh[~fresh["id"].isin(own["id"])]], ignore_index=True)
    return replace(campus, candidates=sites)


def surviving_ids(old: gpd.GeoDataFrame, new: gpd.GeoDataFrame) -> set[str]:
    """Ids that mean the same thing in both layers. Two files can both number their rows from 1."""
    position = pd.Index(new["id"]).get_indexer(old["id"])
    old, new = old[position >= 0], new.iloc[position[position >= 0]]
    before, after = old["name"].to_numpy(), new["name"].to_numpy()
    moved = np.abs(locations(old) - locations(new)).max(axis=1)
    named = (before != "") & (after != "")
    same = (moved <= _SAME_PLACE_DEGREES) | np.where(named, before == after, np.isnan(moved))
    return set(old["id"][same])


def with_fitted_table(before: Campus, after: Campus) -> Reading[Campus]:
    """`after`, less the rows of its distance table about buildings and sites that have gone."""
    table = after.distance_table
    if table is None:
        return Reading(after)
    buildings = surviving_ids(before.buildings, after.buildings)
    sites = surviving_ids(before.candidates, after.candidates)

    def survives(column: str, first: set[str], layer: gpd.GeoDataFrame) -> pd.Series:
        ids = table[column]
        return ids.isin(first) | (~ids.isin(layer["id"]) & ids.isin(buildings | sites))

    kept = table[
        survives("building", buildings, before.buildings)
        & survives("site", sites, before.candidates)
    ].reset_index(drop=True)
    if not (kept["building"].isin(buildings) & kept["site"].isin(sites)).any():
        warning = (
            "The distance table was about other buildings or sites, so it is removed. "
            "Load one that uses the new ids, or let walks be measured on the map."
        )
        return Reading(without_table(after), warnings=(warning,))
    warnings = []
    if dropped := len(table) - len(kept):
        warnings.append(f"Distances removed, being about buildings or sites now gone: {dropped:,}.")
    if new := len(after.buildings) + len(after.candidates) - len(buildings) - len(sites):
        warnings.append(
            f"Buildings and sites that the distance table does not cover: {new:,}. "
            "They are out of reach until you load a fuller table or remove this one."
        )
    return Reading(replace(after, distance_table=kept), warnings=tuple(warnings))


def without_table(campus: Campus) -> Campus:
    """Walks go back to the map. Sites that only the table knew have no place on it."""
    located = campus.candidates[campus.candidates.geometry.notna()].reset_index(drop=True)
    return _renewed(replace(campus, distance_table=None, candidates=located))


def own_sites(campus: Campus) -> gpd.GeoDataFrame:
    return campus.candidates[~campus.candidates["generated"]].reset_index(drop=True)


def _renewed(campus: Campus) -> Campus:
    """A distance table names its sites, so they stay while it does."""
    if campus.distance_table is not None or not campus.candidates["generated"].any():
        return campus
    own = own_sites(campus)
    # With no candidates at all, they are generated when the campus is next studied.
    if own.empty or campus.buildings.geometry.isna().any():
        return replace(campus, candidates=own)
    # With no buildings, the old sites stay as the sign that new ones are wanted.
    return regenerated(campus) if len(campus.buildings) else campus


def _land_with_footprints(campus: Campus) -> gpd.GeoDataFrame:
    """A map's buildings stay as obstacles when the planner's list takes over the demand."""
    if not campus.from_osm:
        return campus.land
    shapes = campus.buildings.geometry[campus.buildings["id"].str.fullmatch(OSM_ID)].to_numpy()
    footprints = make_layer("land", shapes[shapely.get_dimensions(shapes) == 2], kind="building")
    return pd.concat([campus.land, footprints], ignore_index=True)
