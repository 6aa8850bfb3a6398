"""The campus's data on the map: kinds and head counts, paths to edit, and what to check."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from fence_core import wording
from fence_core.campus.layers import KIND_LABELS, Campus, labels, locations
from fence_core.checks.health import Health
from fence_core.maps import palette
from fence_core.maps.scene import Dot, Key, Overlay, Strokes, lines
from fence_core.text.language import tr, trn
from fence_core.timetable.model import Timetable

FIRST_CORNER = "first corner"
_SITES_SHOWN = {"candidates": True, "parking": True}


def data_overlay(campus: Campus) -> Overlay:
    """Buildings coloured by kind, with closed paths and the planner's own sites marked."""
    kinds = campus.buildings["kind"]
    legend = [
        Key(tr(label), palette.KIND_COLOURS[kind])
        for kind, label in KIND_LABELS.items()
        if (kinds == kind).any()
    ]
    closed = _paths(campus, campus.paths["closed"], palette.INK, tr("Closed path"), dashed=True)
    dots = _own_sites(campus)
    if closed.parts:
        legend.append(Key(tr("Closed path (dashed)"), palette.INK, "line"))
    if dots:
        legend.append(Key(tr("Site added or edited"), palette.FENCE, "dot"))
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
        strokes=[*overlay.strokes, _paths(campus, rows, palette.ALERT, tr("Cut-off path"))],
        legend=[*overlay.legend, Key(tr("Cut-off path"), palette.ALERT, "line")],
    )


def health_overlay(campus: Campus, health: Health) -> Overlay:
    ids = campus.buildings["id"]
    classes = {
        Key(tr("No site in reach"), palette.ALERT): ids.isin(list(health.out_of_reach)),
        Key(tr("Estimated head count"), palette.SAND): ids.isin(health.estimated),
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
        notes=[
            tr("Enrolment placed here: {people:,.0f}", people=n) if n else tr("No classes")
            for n in enrolment
        ],
        legend=[
            Key(tr("Has classes"), palette.BLUE),
            Key(tr("No classes"), palette.QUIET_BUILDING),
        ],
    )


def ringed(overlay: Overlay, places: Collection[tuple[float, float]]) -> Overlay:
    """With a ring around each (lon, lat), to catch the eye."""
    rings = [Dot(x, y, palette.FENCE, 30, hollow=True) for x, y in places if np.isfinite(x)]
    return replace(overlay, dots=[*overlay.dots, *rings])


def with_sketch(overlay: Overlay, clicks: Sequence[tuple[float, float]]) -> Overlay:
    """With the (lon, lat) points of a shape being drawn. The first reports clicks, to close it."""
    dots = [Dot(lon, lat, palette.INK, 4) for lon, lat in clicks]
    dots[0] = replace(dots[0], radius=8, site=FIRST_CORNER, tip=tr("First point"))
    sides = lines([shapely.LineString(clicks)]) if len(clicks) > 1 else []
    return replace(
        overlay,
        strokes=[*overlay.strokes, Strokes(sides, palette.INK)],
        dots=[*overlay.dots, *dots],
    )


def walk_to_site(metres: float) -> str:
    if not np.isfinite(metres):
        return tr("No way to any site")
    return tr("{metres:,.0f} m to the nearest site", metres=metres)


def _head_counts(campus: Campus) -> list[str]:
    notes = []
    for row in campus.buildings.itertuples():
        kind = tr(KIND_LABELS[row.kind])
        text = (
            trn(
                "{kind}, {n:,} person (estimated)",
                "{kind}, {n:,} people (estimated)",
                row.people,
                kind=kind,
            )
            if row.estimated
            else trn("{kind}, {n:,} person", "{kind}, {n:,} people", row.people, kind=kind)
        )
        if not np.isnan(row.demand):
            text += "\n" + trn("{n:,} rider, as given", "{n:,} riders, as given", row.demand)
        notes.append(text)
    return notes


def _paths(
    campus: Campus, rows: pd.Series, colour: str, tip: str, *, dashed: bool = False
) -> Strokes:
    return Strokes(lines(campus.paths.geometry[rows].to_numpy()), colour, 3, dashed, tip=tip)


def _own_sites(campus: Campus) -> list[Dot]:
    """Worth marking only among generated ones."""
    sites = campus.candidates
    if not sites["generated"].any():
        return []
    own = sites[~sites["generated"] & ~sites["existing"] & sites.geometry.notna()]
    return [
        Dot(lon, lat, palette.FENCE, 5, tr("Candidate site") + "\n" + label, site=id)
        for (lon, lat), id, label in zip(locations(own), own["id"], labels(own), strict=True)
    ]
