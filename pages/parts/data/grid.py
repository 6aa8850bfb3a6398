"""An editable table whose every change is stored at once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from secrets import token_hex
from typing import Any

import pandas as pd
import streamlit as st

from fence_core.campus.layers import labels
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt

_ROW_PIXELS = 33


def show_grid(
    workspace: Workspace,
    name: str,
    rows: pd.DataFrame,
    columns: Mapping[str, Any],
    *,
    editable: Sequence[str],
    store: Callable[[pd.DataFrame], object],
    height: int = 400,
) -> None:
    """`store` receives `rows` with the changes made. A cleared cell is blank text or NaN."""
    # The widget lays its changes over whatever it is given. So it is kept, scroll position and
    # all, only while the rows are what its own changes made them: not after Undo or a refusal.
    rows = rows[list(columns)]
    grids, own = workspace.data_page.grids, [column for column in columns if column in editable]
    key, expected = grids.get(name, ("", None))
    if expected is None or not rows[own].equals(expected.reindex(columns=own)):
        key = f"grid_{name}_{token_hex(4)}"
    grids[name] = key, rows

    def changed() -> None:
        edited = with_changes(rows, st.session_state[key]["edited_rows"])
        grids[name] = key, edited
        if not edited.equals(rows):
            attempt(lambda: store(edited))

    st.data_editor(
        rows,
        key=key,
        column_config=columns,
        disabled=[column for column in columns if column not in editable],
        hide_index=True,
        height=min(height, _ROW_PIXELS * (len(rows) + 1) + 3),
        row_height=_ROW_PIXELS,
        placeholder="",
        on_change=changed,
    )


def with_changes(rows: pd.DataFrame, changes: Mapping[Any, Mapping[str, Any]]) -> pd.DataFrame:
    edited = rows.copy()
    for position, cells in changes.items():
        for column, value in cells.items():
            blank = float("nan") if pd.api.types.is_numeric_dtype(rows[column]) else ""
            edited.loc[rows.index[int(position)], column] = blank if value is None else value
    return edited


def unique_labels(layer: pd.DataFrame) -> dict[str, str]:
    """Each id's name, with the id added where names repeat. Named ones first, in order."""
    names = dict(zip(layer["id"], labels(layer), strict=True))
    uses = Counter(names.values())
    order = sorted(names, key=lambda id: (names[id] == id, names[id]))
    return {id: names[id] if uses[names[id]] == 1 else f"{names[id]} ({id})" for id in order}
