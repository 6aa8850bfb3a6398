"""Read-only tables. Their cells are always plain text or numbers."""

from collections.abc import Mapping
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
