"""A slot's riders on the map, with the main flows between buildings."""

from dataclasses import replace

import numpy as np

from fence_core import wording
from fence_core.demand.interface import Demand
from fence_core.maps import palette
from fence_core.maps.points import shaded
from fence_core.maps.scene import Key, Overlay, Strokes
from fence_core.plan.study import Study
from fence_core.text.formats import paragraph
from fence_core.text.language import tr, trn


def demand_overlay(study: Study, demand: Demand, slot: int) -> Overlay:
    riders = demand.riders[slot]
    # The same classes in every slot, so that stepping through the day shows real change.
    edges = _round_edges(demand.riders)
    shades = np.array(palette.BLUES[: len(edges) + 1])[np.searchsorted(edges, riders, "right")]
    names = [
        tr("{low:,g} to {high:,g} riders", low=low, high=high)
        for low, high in zip([0, *edges], edges, strict=False)
    ]
    names.append(tr("{low:,g} or more riders", low=edges[-1]))
    legend = [Key(name, shade) for name, shade in zip(names, palette.BLUES, strict=False)]
    flows = flow_strokes(study, demand, slot)
    colours = np.where(riders > 0, shades, palette.QUIET_BUILDING).tolist()
    notes = [] if study.on_rides else list(map(_note, demand.people[slot], riders))
    return replace(
        shaded(study, colours, notes),
        strokes=flows,
        legend=[*legend, *([Key(tr("Main flows"), palette.WALK, "line")] if flows else [])],
        caption=paragraph(*wording.study_caveats(study)),
    )


def _note(people: float, riders: float) -> str:
    here = trn("{n:,} person here", "{n:,} people here", people)
    return here + "\n" + trn("{n:,} rider in this slot", "{n:,} riders in this slot", riders)


def flow_strokes(study: Study, demand: Demand, slot: int) -> list[Strokes]:
    """Curved arrows, wider for more riders."""
    flows, places = demand.main_flows(slot), study.building_places
    return [
        Strokes(
            _arrow(places[flow.origin], places[flow.destination]),
            palette.WALK,
            weight=round(0.5 + 3 * flow.riders / flows["riders"].max(), 1),
            tip=trn(
                "{origin} to {destination}: {n:,} rider",
                "{origin} to {destination}: {n:,} riders",
                flow.riders,
                origin=study.landmarks.of_point(flow.origin),
                destination=study.landmarks.of_point(flow.destination),
            ),
            switch="flows",
        )
        for flow in flows.itertuples()
        if np.isfinite(places[[flow.origin, flow.destination]]).all()
    ]


def _arrow(start: np.ndarray, end: np.ndarray) -> list[list[list[float]]]:
    # As complex numbers, with longitude shrunk so that angles are true.
    shrink = np.cos(np.radians(start[1]))
    tail, head = (complex(lon * shrink, lat) for lon, lat in (start, end))
    along = np.linspace(0, 1, 14)
    arc = tail + (head - tail) * (along - 0.4j * along * (1 - along))
    back = (arc[-2] - head) / max(abs(arc[-2] - head), 1e-12) * min(2e-4, abs(head - tail) / 4)
    barbs = np.array([head + back * np.exp(0.4j), head, head + back * np.exp(-0.4j)])
    return [np.column_stack([z.imag, z.real / shrink]).round(6).tolist() for z in (arc, barbs)]


def _round_edges(riders: np.ndarray) -> list[float]:
    """Four class edges from the 1-2-5 series, ending below the busiest building."""
    series = [round(step * 10.0**power, 3) for power in range(-3, 6) for step in (1, 2, 5)]
    return [edge for edge in series if edge <= max(riders.max() / 1.5, series[3])][-4:]
