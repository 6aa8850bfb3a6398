"""The look that all charts share."""

from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st


def plain(text: str) -> str:
    """Plotly reads a subset of HTML in every label."""
    return escape(text, quote=False)


def figure(traces: list[dict[str, Any]], *, height: int, **layout: Any) -> go.Figure:
    """A figure from plain dictionaries, which is much quicker to build than from objects."""
    defaults = {
        "height": height,
        "margin": {"l": 4, "r": 8, "t": 8, "b": 4},
        "showlegend": False,
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "x": 0},
        "dragmode": False,
    }
    return go.Figure({"data": traces, "layout": defaults | layout}, _validate=False)


def axis(title: str, **options: Any) -> dict[str, Any]:
    name = {"text": plain(title), "standoff": 12, "font": {"size": 12}}
    return {"title": name, "automargin": True, "fixedrange": True, **options}


def show_chart(chart: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(chart, key=key, config={"displayModeBar": False}, **options)
