"""Several plans on one map."""

import numpy as np

from fence_core.arrays import Floats
from fence_core.comparison.differences import Differences
from fence_core.maps import palette
from fence_core.maps.scene import Dot, Key, Overlay
from fence_core.plan.study import Study
from fence_core.text import formats
from fence_core.wording import plans as wording

NEARLY_ALWAYS = 0.8
_CHANGES = {
    "removed": Key("Fence removed", palette.INK, "ring"),
    "kept": Key("Fence kept", palette.MUTED, "dot"),
    "added": Key("Fence added", palette.FENCE, "dot"),
}


def changes_overlay(study: Study, changes: Differences) -> Overlay:
    buildings = changes.buildings.set_index("id").reindex(study.campus.buildings["id"])
    gain = buildings["gain"].fillna(0).to_numpy()
    colours = np.select(
        [gain >= 1, gain <= -1], [palette.BLUE, palette.ALERT], palette.QUIET_BUILDING
    )
    fences = changes.fences.dropna(subset="lon")
    return Overlay(
        colours=colours.tolist(),
        notes=[
            f"Served: {formats.percent(before)}, then {formats.percent(after)}"
            if np.isfinite(before + after)
            else "No riders in one of the two"
            for before, after in zip(buildings["before"], buildings["after"], strict=True)
        ],
        dots=[
            Dot(
                fence.lon,
                fence.lat,
                key.colour,
                7,
                f"{key.label}\nSite {fence.id}",
                hollow=key.shape == "ring",
            )
            for change, key in _CHANGES.items()
            for fence in fences[fences["change"] == change].itertuples()
        ],
        legend=[
            *_CHANGES.values(),
            Key("Better served", palette.BLUE),
            Key("Worse served", palette.ALERT),
        ],
        caption=wording.data_caption(study.campus),
    )


def choices_overlay(study: Study, shares: Floats) -> Overlay:
    """Sites sized by the share of slots whose own plan opens them."""
    chosen = np.flatnonzero((shares > 0) & ~np.isnan(study.site_places[:, 0]))
    return Overlay(
        dots=[
            Dot(
                lon=study.site_places[site, 0],
                lat=study.site_places[site, 1],
                colour=palette.FENCE if shares[site] >= NEARLY_ALWAYS else palette.BLUE,
                radius=4 + 10 * shares[site],
                tip=f"Site {study.site_ids[site]}\nChosen in {shares[site]:.0%} of slots",
            )
            for site in chosen[np.argsort(shares[chosen])]
        ],
        legend=[
            Key(f"Chosen in {NEARLY_ALWAYS:.0%} of slots or more", palette.FENCE, "dot"),
            Key("Chosen less often", palette.BLUE, "dot"),
        ],
        caption=wording.data_caption(study.campus),
    )
