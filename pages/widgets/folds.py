"""Tabs and folds whose content is worked out only while they are open."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def open_tab(name: str, labels: dict[str, str]) -> tuple[str, Any]:
    """The key of the tab that is open, and its container."""
    tabs = st.tabs(list(labels.values()), key=f"{name}_tab", on_change="rerun")
    pairs = list(zip(labels, tabs, strict=True))
    return next((pair for pair in pairs if pair[1].open), pairs[0])


def fold(name: str, label: str, show: Callable[[], None]) -> None:
    box = st.expander(label, key=f"{name}_fold", on_change="rerun")
    if box.open:
        with box:
            show()
