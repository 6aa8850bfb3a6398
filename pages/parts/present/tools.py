"""The planner's two menus: the title and comparison, and the downloads."""

from functools import partial

import streamlit as st

from fence_core.export.formats import FORMATS, export, file_name, systems_for
from fence_core.export.presentation import Presentation, default_title
from fence_core.export.shapes import NO_LOCATIONS
from fence_core.files.coordinates import SYSTEMS
from fence_core.wording.plans import TODAYS_PARKING
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import note

_EXPLAINED = {
    "html": "One file that opens offline in any browser, and prints to PDF.",
    "pptx": "PowerPoint, with charts and tables that you can edit.",
    "xlsx": "Excel: fences, buildings, slots and settings.",
    "csv": "The list of fences.",
    "geojson": "Fence outlines, for web maps.",
    "gpkg": "Fence outlines, for QGIS or ArcGIS.",
    "kml": "Fence outlines, for Google Earth.",
    "gbfs": "Stations and parking rules for an operator's feed. Always WGS 84.",
}


def show_options(workspace: Workspace, *, has_parking: bool) -> None:
    project = workspace.project
    names = [scenario.name for scenario in project.scenarios]
    with st.popover("Customise", icon=":material/edit:"), st.container(width=380):
        bound(
            st.text_input,
            "Title",
            "present_title",
            project.title,
            lambda title: workspace.update(title=title),
            placeholder=default_title(project),
            max_chars=120,
        )
        bound(
            st.text_input,
            "Currency",
            "present_currency",
            project.currency,
            lambda currency: workspace.update(currency=currency.strip()),
            max_chars=6,
            help="A sign or a code, such as ¥, $ or EUR. Amounts are not converted.",
        )
        bound(
            st.selectbox,
            "Compare with",
            "present_against",
            project.compare_with if project.compare_with in names else "",
            lambda name: workspace.update(compare_with=name),
            options=["", *names],
            format_func=lambda name: name or (TODAYS_PARKING if has_parking else "Nothing"),
            disabled=not names,
        )
        note(
            "" if names else "Save a scenario on the Plan page to compare with it.",
            "" if has_parking else "Load today's parking on the Data page to compare with it.",
        )


def show_downloads(shown: Presentation, *, tracing: bool) -> None:
    """While the curve is being traced, the files that show it wait, so as to match the screen."""
    with (
        st.popover("Download", icon=":material/download:", type="primary"),
        st.container(width=440),
    ):
        st.markdown("**For the meeting**")
        _buttons(shown, ("html", "pptx"), disabled=tracing)
        note("Ready in a moment, once the cost curve is traced." if tracing else "")
        st.markdown("**For the operator**")
        systems, crs = systems_for(shown.campus), "wgs84"
        if len(systems) > 1:
            crs = st.radio("Coordinates", systems, format_func=SYSTEMS.__getitem__, horizontal=True)
        if crs != "wgs84":
            note("Shifted to match that map service. They will not line up with GPS positions.")
        _buttons(shown, ("xlsx", "csv", "gbfs"), crs=crs)
        _buttons(shown, ("geojson", "gpkg", "kml"), crs=crs)
        note("" if shown.located else NO_LOCATIONS)


def _buttons(
    shown: Presentation, kinds: tuple[str, ...], *, crs: str = "wgs84", disabled: bool = False
) -> None:
    for kind, column in zip(kinds, st.columns(len(kinds)), strict=True):
        chosen = FORMATS[kind]
        system = crs if chosen.shifts else "wgs84"
        column.download_button(
            chosen.label if system == crs else f"{chosen.label} (WGS 84)",
            partial(export, shown, kind, crs=system),
            file_name(shown, kind, crs=system),
            chosen.mime,
            key=f"download_{kind}",
            help=_EXPLAINED[kind],
            on_click="ignore",
            disabled=disabled or (chosen.needs_locations and not shown.located),
            width="stretch",
        )
