"""The Plan page's sliders, with the rarer settings folded away."""

import math
from functools import lru_cache

import numpy as np
import streamlit as st

from fence_core.maps import palette
from fence_core.plan.settings import LABELS
from fence_core.plan.study import Study
from fence_core.problem.model import kept_share
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.parts.plan.more import show_more_settings
from pages.state.workspace import Workspace
from pages.widgets.controls import bound, slot_choice
from pages.widgets.text import note

# Roughly even steps on a log scale, between "loses nobody" and the hard cut-off.
_DROP_OFFS = (
    *(0.0, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05),
    *(0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0, math.inf),
)


def show_controls(workspace: Workspace, study: Study) -> None:
    """The rarer settings take the sliders' place, so that the map stays in view."""
    unfolded = st.session_state.get("more_settings", False)
    (show_more_settings if unfolded else _show_sliders)(workspace, study)
    st.button(
        "Back to the sliders" if unfolded else "More settings",
        on_click=lambda: st.session_state.update(more_settings=not unfolded),
        width="stretch",
    )


def _show_sliders(workspace: Workspace, study: Study) -> None:
    settings, currency = workspace.settings, workspace.project.currency
    with st.container(key="plan_controls", gap="xsmall"):
        slot_choice(workspace, study)
        bound(
            st.slider,
            LABELS["d0"],
            "d0",
            float(settings.d0),
            lambda d0: workspace.set(d0=d0),
            min_value=0.0,
            max_value=max(300.0, float(settings.d0)),
            step=5.0,
            format="%g m",
            help="Everyone will walk this far to a bike.",
        )
        bound(
            st.select_slider,
            LABELS["k"],
            "k",
            float(settings.k),
            lambda k: workspace.set(k=k),
            options=sorted({*_DROP_OFFS, float(settings.k)}),
            format_func=wording.drop_off,
            help="How fast riders give up beyond the easy walk. The scale is logarithmic.",
        )
        st.markdown(_loss_curve(settings.d0, settings.k), unsafe_allow_html=True)
        note(wording.loss_sentence(settings.d0, settings.k))
        bound(
            st.slider,
            LABELS["t0"],
            "t0",
            round(100.0 * settings.t0, 6),
            lambda percent: workspace.set(t0=percent / 100),
            min_value=0.0,
            max_value=100.0,
            step=1.0,
            format="%g%%",
            help="The least share of would-be riders that the plan must serve.",
        )
        all_priced = study.campus.candidates["fixed_cost"].notna().all()
        bound(
            st.slider,
            LABELS["fixed_cost"],
            "fixed_cost",
            float(settings.fixed_cost),
            lambda cost: workspace.set(fixed_cost=cost),
            min_value=0.0,
            max_value=max(500.0, float(settings.fixed_cost)),
            step=5.0,
            format=formats.money(0, currency).replace("%", "%%").removesuffix("0") + "%g",
            disabled=bool(all_priced),
            help="Every site has its own cost in your data."
            if all_priced
            else "For sites with no cost of their own, over the period that the price per rider "
            "covers. The starting value is an assumption.",
        )


@lru_cache(maxsize=64)
def _loss_curve(d0: float, k: float) -> str:
    """A small SVG: it follows the slider with none of a full chart's drawing time."""
    fading = 3 / k if k else 0
    farthest = 100 * math.ceil(min(max(200, 1.3 * d0, d0 + fading), d0 + 900) / 100)
    walks = np.linspace(0, farthest, 160)
    xs, ys = 34 + 200 * walks / farthest, 56 - 48 * kept_share(walks, d0, k)
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
    labels = (
        (30, 12, "end", "100%"),
        (30, 58, "end", "0%"),
        (34, 70, "start", "0 m"),
        (134, 70, "middle", "walk to a fence"),
        (234, 70, "end", formats.metres(farthest)),
        (234, 44 if k == 0 else 12, "end", "still ride"),
    )
    text = "".join(
        f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
        for x, y, anchor, words in labels
    )
    return (
        '<svg viewBox="0 0 238 74" class="loss-curve" role="img" '
        'aria-label="Share who still ride, by length of walk">'
        f'<polygon points="34,56 {line} 234,56" fill="{palette.FENCE}" opacity="0.18"/>'
        f'<polyline points="{line}" fill="none" stroke="{palette.FENCE}" stroke-width="2"/>'
        f'<g fill="currentColor" opacity="0.7" font-size="11">{text}</g></svg>'
    )
