"""A plan against what was observed: where the estimate errs, and where fences are missing."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fence_core.comparison.disagreement import SideBySide
from fence_core.maps import palette
from fence_core.maps.scene import Dot, Key, Overlay
from fence_core.plan.plan import Plan
from fence_core.text.language import tr

# A building stands out if one share is this many times the other, and the gap is worth a look:
# this much of an average building's share.
_TIMES = 2.0
_LEAST_GAP = 0.5


def gaps_overlay(plan: Plan, unserved: pd.DataFrame) -> Overlay:
    """The fences, and the busiest places with none, numbered as in their table."""
    fences = [
        Dot(fence.lon, fence.lat, palette.FENCE, 5, tr("Fence {number}", number=fence.number))
        for fence in plan.fences.itertuples()
    ]
    gaps = [
        Dot(place.lon, place.lat, palette.SAND, 10, str(place.name), str(number), edge=palette.INK)
        for number, place in enumerate(unserved.itertuples(), 1)
    ]
    legend = [Key(tr("Fence"), palette.FENCE, "dot")]
    if gaps:
        legend.append(Key(tr("Busy place with no fence"), palette.SAND, "dot"))
    return Overlay(dots=[*fences, *gaps], legend=legend)


def with_disagreement(overlay: Overlay, both: SideBySide) -> Overlay:
    estimated, observed = both.shares
    clear = np.abs(observed - estimated) > _LEAST_GAP / both.counted.sum()
    keys = [
        Key(tr("Over twice the estimated share"), palette.ALERT),
        Key(tr("Under half the estimated share"), palette.BLUE),
    ]
    colours = np.select(
        [clear & (observed > _TIMES * estimated), clear & (estimated > _TIMES * observed)],
        [key.colour for key in keys],
        palette.QUIET_BUILDING,
    )
    notes = [
        tr("Share of riders: {guess:.1%} estimated, {seen:.1%} observed", guess=guess, seen=seen)
        if counted
        else tr("Not counted")
        for guess, seen, counted in zip(estimated, observed, both.counted, strict=True)
    ]
    return replace(overlay, colours=colours.tolist(), notes=notes, legend=[*overlay.legend, *keys])
