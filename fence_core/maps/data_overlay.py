"""The campus's data on the map: kinds and head counts, paths to edit, and what to check."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from fence_core.campus.layers import KINDS, Campus, labels, locations
from fence_core.checks.health import Health
from fence_core.maps import palette
from fence_core.maps.scene import Dot, Key, Overlay, Strokes, lines
from fence_core.text import formats
from fence_core.timetable.model import Timetable
from fence_core.wording import plans as wording

_SITES_SHOWN = {"candidates": True, "parking": True}


def data_overlay(campus: Campus) -> Overlay:
    """Buildings coloured by kind, with closed paths and the planner's own sites marked."""
    kinds = campus.buildings["kind"]
    legend = [Key(k.capitalize(), palette.KIND_COLOURS[k]) for k in KINDS if (kinds == k).any()]
    closed = _paths(campus, campus.paths["closed"], palette.INK, "Closed path", dashed=True)
    dots = _own_sites(campus)
    if closed.parts:
        legend.append(Key("Closed path (dashed)", palette.INK, "line"))
    if dots:
        legend.append(Key("Site added or edited", palette.FENCE, "dot"))
    return Overlay(
        colours=kinds.map(palette.KIND_COLOURS).tolist(),
        notes=_head_counts(campus),
        strokes=[closed],
        dots=dots,
        legend=legend,
        shown=_SITES_SHOWN,
        caption=wording.data_caption(campus),
    )


def with_cut_off_paths(overlay: Overlay, campus: Campus, health: Health) -> Overlay:
    if not health.cut_off_paths:
        return overlay
    rows = campus.paths["id"].isin(health.cut_off_paths)
    return replace(
        overlay,
        strokes=[*overlay.strokes, _paths(campus, rows, palette.ALERT, "Cut-off path")],
        legend=[*overlay.legend, Key("Cut-off path", palette.ALERT, "line")],
    )


def health_overlay(campus: Campus, health: Health) -> Overlay:
    ids = campus.buildings["id"]
    classes = {
        Key("No site in reach", palette.ALERT): ids.isin(list(health.out_of_reach)),
        Key("Estimated head count", palette.SAND): ids.isin(health.estimated),
    }
    notes = [
        f"{note}\n{walk_to_site(health.out_of_reach[id])}" if id in health.out_of_reach else note
        for id, note in zip(ids, _head_counts(campus), strict=True)
    ]
    colours = np.select(
        list(classes.values()), [key.colour for key in classes], palette.QUIET_BUILDING
    )
    overlay = Overlay(
        colours=colours.tolist(),
        notes=notes,
        legend=[key for key, rows in classes.items() if rows.any()],
        shown=_SITES_SHOWN,
    )
    return with_cut_off_paths(overlay, campus, health)


def timetable_overlay(campus: Campus, timetable: Timetable) -> Overlay:
    placed = timetable.places.groupby("building")["enrolment"].sum()
    enrolment = campus.buildings["id"].map(placed).fillna(0)
    return Overlay(
        colours=np.where(enrolment > 0, palette.BLUE, palette.QUIET_BUILDING).tolist(),
        notes=[f"Enrolment placed here: {n:,.0f}" if n else "No classes" for n in enrolment],
        legend=[Key("Has classes", palette.BLUE), Key("No classes", palette.QUIET_BUILDING)],
    )


def ringed(overlay: Overlay, places: Collection[tuple[float, float]]) -> Overlay:
    """With a ring around each (lon, lat), to catch the eye."""
    rings = [Dot(x, y, palette.FENCE, 30, hollow=True) for x, y in places if np.isfinite(x)]
    return replace(overlay, dots=[*overlay.dots, *rings])


def walk_to_site(metres: float) -> str:
    return f"{metres:,.0f} m to the nearest site" if np.isfinite(metres) else "No way to any site"


def _head_counts(campus: Campus) -> list[str]:
    return [
        f"{row.kind.capitalize()}, {row.people:,.0f} people{' (estimated)' * row.estimated}"
        + ("" if np.isnan(row.demand) else f"\n{formats.count(row.demand, 'rider')}, as given")
        for row in campus.buildings.itertuples()
    ]


def _paths(
    campus: Campus, rows: pd.Series, colour: str, tip: str, *, dashed: bool = False
) -> Strokes:
    return Strokes(lines(campus.paths.geometry[rows].to_numpy()), colour, 3, dashed, tip=tip)


def _own_sites(campus: Campus) -> list[Dot]:
    """Worth marking only among generated ones."""
    sites = campus.candidates
    if not sites["generated"].any():
        return []
    own = sites[~sites["generated"] & sites.geometry.notna()]
    return [
        Dot(lon, lat, palette.FENCE, 5, f"Candidate site\n{label}", site=id)
        for (lon, lat), id, label in zip(locations(own), own["id"], labels(own), strict=True)
    ]
