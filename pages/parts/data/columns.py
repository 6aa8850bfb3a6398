"""How a file is read: a preview, the guess at its columns, and the ways to correct that."""

from collections.abc import Sequence

import streamlit as st

from fence_core.errors import InputError
from fence_core.files.columns import Field, choose_columns, guess_columns
from fence_core.files.coordinates import SYSTEMS
from fence_core.files.location_columns import LOCATION_FIELDS
from fence_core.files.table import Table
from fence_core.loading.proposal import Draft
from fence_core.text.formats import count
from pages.parts.data.kinds import KINDS
from pages.parts.data.state import choose, fresh_key
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import note

_ENCODINGS = {
    "": "Detect it",
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "gb18030": "Simplified Chinese (GBK)",
    "big5": "Traditional Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
}
_SYSTEMS = {"": "As the file states, or else GPS", **SYSTEMS}
_LOCATION_KEYS = [field.key for field in LOCATION_FIELDS]
_PREVIEW_COLUMNS = 40


def show_columns(workspace: Workspace, draft: Draft, table: Table) -> None:
    fields = KINDS[draft.kind].fields
    try:
        chosen = choose_columns(table, fields, draft.columns)
    except InputError:  # a needed column is missing, which the reading itself reports
        chosen = guess_columns(table, fields) | dict(draft.columns)
    if table.shapes is not None:
        fields = tuple(field for field in fields if field.key not in _LOCATION_KEYS)
    elif draft.kind in ("buildings", "candidates"):
        _no_locations(workspace, draft, any(chosen[key] for key in _LOCATION_KEYS))
    if len(table.sheets) > 1:
        bound(
            st.selectbox,
            "Sheet or layer",
            fresh_key("sheet"),
            table.sheet,
            lambda sheet: choose(workspace, sheet=sheet, columns={}, matches={}),
            options=table.sheets,
        )
    if not table.columns:
        return
    _preview(table, fields, chosen)
    with st.expander("Correct the columns"):
        for start in range(0, len(fields), 2):
            for place, field in zip(st.columns(2), fields[start : start + 2], strict=False):
                with place:
                    _column_choice(workspace, draft, table, field, chosen)


def show_file_options(workspace: Workspace, draft: Draft, table: Table | None) -> None:
    with st.expander("Garbled names, or places in the wrong spot?"):
        found = f" It was read as {table.encoding}." if table and table.encoding else ""
        bound(
            st.selectbox,
            "Text encoding",
            fresh_key("encoding"),
            draft.encoding or "",
            lambda name: choose(workspace, encoding=name or None, columns={}, matches={}),
            options=list(_ENCODINGS),
            format_func=_ENCODINGS.get,
            help=f"How the file's letters are stored.{found}",
        )
        if LOCATION_FIELDS[0] in KINDS[draft.kind].fields:
            _coordinate_system(workspace, draft)


def _preview(table: Table, fields: Sequence[Field], chosen: dict[str, str | None]) -> None:
    meanings = {chosen[field.key]: field.label.partition(" or ")[0] for field in fields}
    used_first = sorted(table.columns, key=lambda name: name not in meanings)
    preview = table.preview(3)[used_first[:_PREVIEW_COLUMNS]]
    headers = [f"{name} → {meanings[name]}" if name in meanings else name for name in preview]
    note(f"The first of {count(len(table), 'row')}. An arrow shows what a column is taken for.")
    st.dataframe(preview.set_axis(headers, axis="columns"), hide_index=True)


def _column_choice(
    workspace: Workspace, draft: Draft, table: Table, field: Field, chosen: dict[str, str | None]
) -> None:
    def store(column: str) -> None:
        # The other guesses are fixed as shown, and a column has only one meaning.
        others = {key: None if name == column else name for key, name in chosen.items()}
        choose(workspace, columns=others | {field.key: column or None}, matches={})

    bound(
        st.selectbox,
        field.label,
        fresh_key(f"column_{field.key}"),
        chosen[field.key] or "",
        store,
        options=["", *table.columns],
        format_func=lambda name: name or "(none)",
    )


def _no_locations(workspace: Workspace, draft: Draft, located: bool) -> None:
    if located and draft.needs_location:
        return
    campus = workspace.project.campus
    if draft.kind == "buildings" and len(campus.buildings) and not campus.invented:
        st.button(
            "Read it as head counts for the buildings already loaded",
            on_click=lambda: choose(workspace, kind="head_counts", columns={}),
        )
    bound(
        st.checkbox,
        "It has no locations: I will load a table of distances next",
        fresh_key("no_locations"),
        not draft.needs_location,
        lambda none: choose(workspace, needs_location=not none),
    )


def _coordinate_system(workspace: Workspace, draft: Draft) -> None:
    named = draft.crs if draft.crs in SYSTEMS else ""
    bound(
        st.selectbox,
        "Coordinate system",
        fresh_key("system"),
        named,
        lambda system: choose(workspace, crs=system or None),
        options=list(_SYSTEMS),
        format_func=_SYSTEMS.get,
        help="Places picked on Amap or Tencent maps are in GCJ-02, and on Baidu maps in BD-09.",
    )
    bound(
        st.text_input,
        "Or, for a survey in metres, its EPSG code",
        fresh_key("epsg"),
        "" if named else draft.crs or "",
        lambda code: choose(workspace, crs=code.strip() or None),
        placeholder="Such as EPSG:32650. Whoever made the file will know.",
    )
