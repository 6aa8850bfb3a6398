"""Navigation, and the set-up that every page needs."""

from pathlib import Path

import streamlit as st

from fence_core.resources import APP_FOLDER
from pages.state.session import current_workspace, remember_project
from pages.state.workspace import Workspace
from pages.widgets.text import problem, shown_problem, warning

_PAGES = {
    "plan": ("Plan", ":material/pedal_bike:"),
    "data": ("Data", ":material/layers:"),
    "demand": ("Demand", ":material/groups:"),
    "week": ("Week", ":material/calendar_view_week:"),
    "compare": ("Compare", ":material/compare_arrows:"),
    "present": ("Present", ":material/co_present:"),
    "projects": ("Projects", ":material/folder:"),
}
_HERE = Path(__file__).parent
_INSIDE_SHELL = "inside_shell"


def run_app() -> None:
    # An icon named from the Material set would be fetched from a CDN.
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide")
    # The default page lives at /, so /plan needs a page of its own that leads there.
    alias = st.Page(lambda: go_to("plan"), title="Plan", url_path="plan", visibility="hidden")
    page = st.navigation([*map(_page, _PAGES), alias], position="top")
    st.set_page_config(page_title=f"{page.title} · Fence Planner")
    st.logo(str(_HERE / "icon.svg"))
    st.html(_HERE / "style.css")
    workspace = current_workspace()
    remember_project(workspace)
    _show_notices(workspace)
    st.session_state[_INSIDE_SHELL] = True
    try:
        with shown_problem():
            page.run()
    finally:
        # After the page is drawn, so that saving never delays the map.
        workspace.save()


def open_page() -> Workspace:
    """The first call of every page script."""
    if not st.session_state.pop(_INSIDE_SHELL, False):
        # The first link opened after a server start skips app.py and comes straight here.
        run_app()
        st.stop()
    return current_workspace()


def link_to(name: str, label: str) -> None:
    st.page_link(_page(name), label=label)


def go_to(name: str) -> None:
    st.switch_page(_page(name))


def _page(name: str) -> st.Page:
    (title, icon), first = _PAGES[name], name == "plan"
    script = APP_FOLDER / "pages" / f"{name}.py"
    return st.Page(
        script, title=title, icon=icon, url_path="home" if first else name, default=first
    )


def _show_notices(workspace: Workspace) -> None:
    # The container is always there: an element that came and went would reload the map below it.
    with st.container(key="notices"):
        if workspace.save_error:
            problem(f"Your latest changes are not saved. {workspace.save_error}")
        if workspace.notice:
            with st.container(horizontal=True, vertical_alignment="center"):
                warning(workspace.notice)
                st.button("Dismiss", on_click=setattr, args=(workspace, "notice", ""))
