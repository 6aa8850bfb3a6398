"""Where riders are lost when no plan can meet the target."""

from dataclasses import replace

import numpy as np

from fence_core import wording
from fence_core.arrays import Floats
from fence_core.maps import palette
from fence_core.maps.points import shaded
from fence_core.maps.scene import Dot, Key, Overlay
from fence_core.plan.refusals import TargetOutOfReach
from fence_core.plan.study import Study
from fence_core.text.formats import paragraph
from fence_core.text.language import tr, trn

_MOST_RINGED = 10
# About 80 m: nearer rings would tangle.
_DEGREES_APART = 0.0008


def refusal_overlay(study: Study, refusal: TargetOutOfReach) -> Overlay:
    colours = np.full(len(refusal.lost), palette.QUIET_BUILDING)
    colours[refusal.at_fault] = palette.ALERT
    notes = [
        trn("{n:,} rider lost at best", "{n:,} riders lost at best", lost)
        for lost in (() if study.on_rides else refusal.lost)
    ]
    worst = tr("Space runs out here") if refusal.short_of_space else tr("Loses the most")
    return replace(
        shaded(study, colours.tolist(), notes, refusal.lost),
        dots=[
            Dot(lon, lat, palette.ALERT, radius=18, hollow=True)
            for lon, lat in _apart(study.building_places[refusal.at_fault])
        ],
        legend=[
            Key(tr("Loses riders even with every site open"), palette.ALERT),
            Key(worst, palette.ALERT, "ring"),
        ],
        caption=paragraph(*wording.study_caveats(study)),
    )


def _apart(places: Floats) -> list[Floats]:
    ringed: list[Floats] = []
    for place in places[np.isfinite(places).all(axis=1)]:
        if all(np.hypot(*(place - other)) > _DEGREES_APART for other in ringed):
            ringed.append(place)
        if len(ringed) == _MOST_RINGED:
            break
    return ringed
