"""The files to hand over, in a language of their own."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from babel import Locale

from fence_core.export.formats import FORMATS, export, file_name, systems_for
from fence_core.export.presentation import Presentation
from fence_core.export.shapes import NO_LOCATIONS
from fence_core.files.coordinates import SYSTEMS
from fence_core.text.language import current_language, languages, tr, translatable, using_language
from pages.state.workspace import Workspace
from pages.widgets.text import note

_EXPLAINED = {
    "html": translatable("One file that opens offline in any browser, and prints to PDF."),
    "pptx": translatable("PowerPoint, with charts and tables that you can edit."),
    "xlsx": translatable("Excel: fences, buildings, slots and settings."),
    "csv": translatable("The list of fences."),
    "geojson": translatable("Fence outlines, for web maps."),
    "gpkg": translatable("Fence outlines, for QGIS or ArcGIS."),
    "kml": translatable("Fence outlines, for Google Earth."),
    "gbfs": translatable("Stations and parking rules for an operator's feed. Always WGS 84."),
}


def show_downloads(
    workspace: Workspace, present: Callable[[], Presentation], *, waiting: bool
) -> None:
    """While `waiting` for a part of the page, so do the files that show it."""
    shown = present()
    with (
        st.popover(tr("Download"), icon=":material/download:", type="primary"),
        st.container(width=440),
    ):
        buttons = partial(_buttons, present, _language())
        st.markdown(f"**{tr('For the meeting')}**")
        buttons(("html", "pptx"), disabled=waiting)
        note(tr("Ready in a moment, once the rest of this page is worked out.") if waiting else "")
        st.markdown(f"**{tr('For the operator')}**")
        crs = _coordinates(shown)
        buttons(("xlsx", "csv", "gbfs"), crs=crs)
        buttons(("geojson", "gpkg", "kml"), crs=crs)
        note("" if shown.located else tr(NO_LOCATIONS))


def _language() -> str:
    offered, on_screen = languages(), current_language()
    if len(offered) == 1:
        return on_screen
    return st.radio(
        tr("Language of the files"),
        offered,
        offered.index(on_screen),
        format_func=lambda code: Locale.parse(code).get_display_name() or code,
        horizontal=True,
        key=f"export_language_{on_screen}",
    )


def _coordinates(shown: Presentation) -> str:
    names = {system: tr(SYSTEMS[system]) for system in systems_for(shown.campus)}
    if len(names) == 1:
        return "wgs84"
    crs = st.radio(tr("Coordinates"), list(names), format_func=names.__getitem__, horizontal=True)
    if crs != "wgs84":
        note(tr("Shifted to match that map service. They will not line up with GPS positions."))
    return crs


def _buttons(
    present: Callable[[], Presentation],
    language: str,
    kinds: tuple[str, ...],
    *,
    crs: str = "wgs84",
    disabled: bool = False,
) -> None:
    with using_language(language):
        shown = present()

    def content(kind: str, system: str) -> bytes:
        with using_language(language):
            return export(shown, kind, crs=system)

    with st.container(horizontal=True):
        for kind in kinds:
            chosen = FORMATS[kind]
            system, label = crs if chosen.shifts else "wgs84", tr(chosen.label)
            st.download_button(
                label if system == crs else f"{label} (WGS 84)",
                partial(content, kind, system),
                file_name(shown, kind, crs=system),
                chosen.mime,
                key=f"download_{kind}",
                help=tr(_EXPLAINED[kind]),
                on_click="ignore",
                disabled=disabled or (chosen.needs_locations and not shown.located),
                width="stretch",
            )
