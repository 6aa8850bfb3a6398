"""Boxes for one number of the settings."""

import re
from collections.abc import Callable
from typing import Any
from unicodedata import normalize

import streamlit as st

from fence_core.errors import InputError
from fence_core.text.language import tr
from pages.widgets.controls import bound
from pages.widgets.text import literal

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def number_box(
    label: str,
    owner: Any,
    name: str,
    store: Callable[..., object],
    least: float = 0.0,
    **options: Any,
) -> None:
    """For a field of `owner`. The type of `least` decides whole or decimal."""
    bound(
        st.number_input,
        literal(label),
        f"number_{name}",
        type(least)(getattr(owner, name)),
        lambda new: store(**{name: new}),
        min_value=least,
        **({"format": "%g", "step": 1.0} if isinstance(least, float) else {}) | options,
    )


def optional_box(
    label: str,
    owner: Any,
    name: str,
    store: Callable[..., object],
    kind: type = float,
    *,
    key: str = "optional",
    flag: str = "",
    **options: Any,
) -> None:
    """Typed as text, because a number box that starts with a value cannot be emptied."""
    value = getattr(owner, name)
    options.setdefault("placeholder", tr("No limit"))
    bound(
        st.text_input,
        literal(label) + (f" :orange-badge[{literal(flag)}]" if flag else ""),
        f"{key}_{name}",
        "" if value is None else f"{value:.12g}",
        lambda text: store(**{name: typed_number(text, label, kind)}),
        **options,
    )


def typed_number(text: str, label: str, kind: type) -> float | None:
    """Takes the digits of a Chinese keyboard, and commas between thousands."""
    text = normalize("NFKC", text).strip()
    if not text:
        return None
    try:
        return kind(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)
    except ValueError:
        if kind is int:
            advice = tr("{label}: enter a whole number in digits, or leave it empty.", label=label)
        else:
            advice = tr("{label}: enter a number in digits, or leave it empty.", label=label)
        raise InputError(advice) from None
