"""What the audience sees."""

from html import escape

import plotly.graph_objects as go
import streamlit as st

from fence_core.export.presentation import HEADLINES, Presentation
from fence_core.wording.sentences import BEST_MEANS, GLOSSARY, misses_target
from pages.widgets.charts import show_chart
from pages.widgets.map_view import show_map
from pages.widgets.plan_charts import trade_off_chart, week_heatmap
from pages.widgets.text import Card, bullets, cards, literal, note, warning

_CHART_HEIGHT = 420


def show_headline(shown: Presentation) -> None:
    """One screen: the recommendation, the map and the figures."""
    st.html(f'<p class="recommendation">{escape(shown.recommendation)}</p>')
    if shown.located:
        place, side = st.columns([63, 37], gap="medium")
        with place, st.container(key="present_map"):
            show_map(shown.campus, shown.overlay, key="present_map_frame")
    else:
        side = st.container()
    with side:
        for line in shown.warnings:
            warning(line)
        _figures(shown)
        st.markdown(f"**{literal(shown.proof)}**")
        # A map carries the caveats in its own caption.
        caveats = [] if shown.located else shown.caveats
        note(*(shown.against.notes if shown.against else ()), *caveats)


def show_charts(shown: Presentation) -> None:
    parts = [*[_trade_off] * bool(shown.curve), *[_week] * (shown.week is not None)]
    widths = [42, 58] if len(parts) == 2 else 1
    for show, column in zip(parts, st.columns(widths, gap="large"), strict=False):
        with column:
            show(shown)


def show_assumptions(shown: Presentation) -> None:
    st.header("What this rests on")
    for line in shown.caveats:
        warning(line)
    bullets(shown.assumptions)
    note(GLOSSARY, BEST_MEANS, f"Map data {shown.credit}." if shown.credit else "")


def _figures(shown: Presentation) -> None:
    name = shown.against and shown.against.short_name
    with st.container(key="present_headlines"):
        cards(
            Card(
                each.label,
                each.value,
                f"{name}: {each.other}" if each.other else "",
                missed=each.key == "service_level" and misses_target(shown.plan),
            )
            for each in shown.figures
            if each.key in HEADLINES
        )
    with st.container(key="present_figures"):
        cards(Card(each.label, each.value) for each in shown.figures if each.key not in HEADLINES)


def _trade_off(shown: Presentation) -> None:
    st.header("What more or less money buys")
    st.markdown(literal(shown.trade_off))
    chart = trade_off_chart(shown.curve, shown.plan, shown.currency, height=_CHART_HEIGHT)
    show_chart(_enlarged(chart), "present_trade_off")


def _week(shown: Presentation) -> None:
    st.header("Service through the week")
    st.markdown(literal(shown.week_summary))
    chart = week_heatmap(shown.week, shown.plan.settings.t0, height=_CHART_HEIGHT)
    show_chart(_enlarged(chart), "present_week")


def _enlarged(chart: go.Figure) -> go.Figure:
    font = {"size": 14}
    axis = {"tickfont": font, "title": {"font": font, "standoff": 12}}
    return chart.update_layout(xaxis=axis, yaxis=axis, legend={"font": font})
