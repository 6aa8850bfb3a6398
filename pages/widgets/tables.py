"""Read-only tables. Their cells are always plain text or numbers."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd
import streamlit as st


def number(label: str, written: str = "%,.0f") -> Any:
    return st.column_config.NumberColumn(label, format=written)


def show_table(
    table: pd.DataFrame, columns: Mapping[str, Any] | None = None, **options: Any
) -> Any:
    """`columns` picks, orders and labels the columns."""
    shown = table[list(columns)] if columns else table
    return st.dataframe(shown, column_config=columns, hide_index=True, placeholder="–", **options)


def show_text_table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """For a few short rows. Unlike a grid it wraps, so a phone shows every column."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    st.html(f'<table class="text-table">{row("th", heads)}{body}</table>')
