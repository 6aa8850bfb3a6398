"""The Load tab: choose a file, and see what the project holds."""

from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from fence_core.campus.layers import Campus
from fence_core.files import limits
from fence_core.files.source import Source
from fence_core.files.templates import TEMPLATES
from fence_core.loading.proposal import Draft
from fence_core.plan.study import Study
from pages.parts.data.kinds import KINDS
from pages.parts.data.layers import show_layers
from pages.parts.data.online import show_amap, show_campus_search
from pages.parts.data.state import fresh_key, review, show_reports
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import note

_FORMATS = (
    "CSV, TSV, Excel, GeoJSON, GeoPackage, KML, KMZ or a shapefile (zipped, or all its parts "
    "chosen together)."
)
_LIMITS = (
    f"Limits: {limits.MAX_FILE_BYTES // limits.MEGABYTE:,} MB a file, "
    f"{limits.MAX_UNZIPPED_BYTES // limits.MEGABYTE:,} MB unzipped, "
    f"{limits.MAX_FEATURES:,} map features, {limits.MAX_ROWS:,} rows."
)


def show_loading(workspace: Workspace, campus: Campus, study: Study | None) -> None:
    kind = st.session_state.setdefault("data_kind_chosen", "map")
    bound(
        st.pills,
        "What would you like to load?",
        "data_kind",
        kind,
        lambda chosen: st.session_state.update(data_kind_chosen=chosen),
        options=list(KINDS),
        format_func=lambda name: KINDS[name].label,
        required=True,
        wrap=True,
    )
    note(KINDS[kind].advice)
    _uploader(workspace, kind)
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, label in KINDS[kind].templates:
            st.download_button(
                label,
                TEMPLATES[name],
                f"{name.replace('_', '-')}-template.csv",
                "text/csv",
                icon=":material/download:",
                on_click="ignore",
            )
    note("" if kind == "map" else _FORMATS, _LIMITS)
    with st.container():
        if kind == "map":
            show_campus_search(workspace)
        elif kind == "distances":
            show_amap(workspace, campus)
    with st.container():
        show_reports(workspace)
    show_layers(workspace, campus, study)


def _uploader(workspace: Workspace, kind: str) -> None:
    key = fresh_key(f"upload_{kind}")

    def arrived() -> None:
        value = st.session_state[key]
        files: Sequence[UploadedFile] = value if isinstance(value, list) else [value]
        if sources := tuple(Source(file.name, file.getvalue()) for file in files if file):
            review(workspace, Draft(kind, sources))

    # Any ending is let through: the content decides the format, and the readers explain a refusal.
    st.file_uploader(
        KINDS[kind].label,
        accept_multiple_files=kind != "map",
        key=key,
        on_change=arrived,
        max_upload_size=limits.MAX_FILE_BYTES // limits.MEGABYTE,
        label_visibility="collapsed",
    )
