"""A plan on the map: shaded buildings, fences sized by bikes, and the walks between them."""

import numpy as np
import pandas as pd

from fence_core.maps import palette
from fence_core.maps.scene import Dot, Key, Overlay, Strokes, latlons, lines
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording import plans as wording

_MOST_WALKS_DRAWN = 1500
_LONGEST_TIP = 90
_MINOR_SHARE_OF_MEAN = 0.1


def plan_overlay(plan: Plan, *, numbered: bool = False, to_scale: bool = False) -> Overlay:
    """`to_scale` adds each fence's outline, which takes a moment to work out."""
    buildings, colours = plan.buildings, service_colours(plan.buildings)
    strokes = [_walks(plan), *(_outlines(plan) if to_scale else [])]
    legend = [
        Key("Fence, sized by bikes", palette.FENCE, "dot"),
        Key("Walk to its fence", palette.WALK, "line"),
        *(Key(label, colour) for _, colour, label in palette.SERVICE_CLASSES),
    ]
    if palette.QUIET_BUILDING in colours:
        legend.append(Key("Few or no riders", palette.QUIET_BUILDING))
    if (plan.problem.pinned & plan.layout).any():
        legend.append(Key("Pinned", palette.INK, "ring"))
    if plan.problem.banned.any():
        legend.append(Key("Banned site", palette.ALERT, "ring"))
    return Overlay(
        colours=colours,
        notes=_notes(buildings),
        strokes=strokes,
        dots=[*_banned(plan), *fence_dots(plan, numbered=numbered)],
        legend=legend,
        caption=wording.data_caption(plan.study.campus),
    )


def service_colours(buildings: pd.DataFrame) -> list[str]:
    """Unserved buildings with very few riders stay quiet, or houses would drown out the halls."""
    levels, wanted = buildings["level"], buildings["demand"]
    minor = (wanted < _MINOR_SHARE_OF_MEAN * wanted[wanted > 0].mean()) & (levels < 0.5)
    levels = levels.mask(minor)
    reached = [levels >= lowest - 1e-9 for lowest, _, _ in palette.SERVICE_CLASSES]
    colours = [colour for _, colour, _ in palette.SERVICE_CLASSES]
    return np.select(reached, colours, palette.QUIET_BUILDING).tolist()


def dot_radius(bikes: float, most: float) -> float:
    """Pixels. The area grows with the bikes, from a size that can still be clicked."""
    return round(4.5 + 9 * float(np.sqrt(bikes / max(most, 1))), 1)


def fence_dots(plan: Plan, *, numbered: bool = False) -> list[Dot]:
    fences, pinned = plan.fences, plan.problem.pinned[plan.sites]
    # When all fences are alike, none should get the largest dot.
    most = max(fences["bikes"].max(), 3 * fences["bikes"].mean())
    return [
        Dot(
            lon=round(fence.lon, 6),
            lat=round(fence.lat, 6),
            colour=palette.FENCE,
            edge=palette.INK if pinned[fence.number - 1] else palette.FENCE_EDGE,
            radius=max(dot_radius(fence.bikes, most), 9.5 if numbered else 0),
            text=str(fence.number) if numbered else "",
            site=fence.id,
            tip=f"Fence {fence.number}: {formats.count(fence.bikes, 'bike')}\n"
            + (f"Serves {_shortened(fence.serves)}" if fence.serves else "Serves nobody"),
        )
        for fence in fences.dropna(subset="lon").sort_values("bikes", ascending=False).itertuples()
    ]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TIP else text[:_LONGEST_TIP] + "…"


def _banned(plan: Plan) -> list[Dot]:
    banned = plan.problem.banned & ~np.isnan(plan.study.site_places[:, 0])
    return [
        Dot(lon, lat, palette.ALERT, 5, "Banned site", site=site, hollow=True)
        for site, (lon, lat) in zip(
            plan.study.site_ids[banned], plan.study.site_places[banned], strict=True
        )
    ]


def _notes(buildings: pd.DataFrame) -> list[str]:
    columns = (buildings[name].tolist() for name in ("demand", "served", "fence", "distance"))
    return [
        "No riders"
        if wanted == 0
        else f"{served:,.0f} of {wanted:,.0f} riders served\n"
        + (f"{distance:,.0f} m to fence {fence}" if fence else "No fence in reach")
        for wanted, served, fence, distance in zip(*columns, strict=True)
    ]


def _walks(plan: Plan) -> Strokes:
    used = plan.assignment
    wanted = plan.buildings["demand"].to_numpy()[used["building"]]
    used = used[used["riders"] > 0.05 * wanted].nlargest(_MOST_WALKS_DRAWN, "riders")
    routes = plan.study.walks.routes(used["building"].to_numpy(), used["site"].to_numpy())
    return Strokes(lines(routes), palette.WALK, weight=2, switch="walks")


def _outlines(plan: Plan) -> list[Strokes]:
    return [
        Strokes(
            [latlons(outline.polygon) for outline in plan.outlines if outline.fits == fits],
            colour,
            weight=1.5,
            dashed=not fits,
            filled=True,
            switch="outlines",
            close=True,
        )
        for fits, colour in ((True, palette.FENCE), (False, palette.INK))
    ]
