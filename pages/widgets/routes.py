"""The pages of the app, and the ways to them."""

import streamlit as st

from fence_core.resources import APP_FOLDER
from fence_core.text.language import tr, translatable

_PAGES = {
    "plan": (translatable("Plan"), ":material/pedal_bike:"),
    "data": (translatable("Data"), ":material/layers:"),
    "compare": (translatable("Compare"), ":material/compare_arrows:"),
    "present": (translatable("Present"), ":material/co_present:"),
    "projects": (translatable("Projects"), ":material/folder:"),
    "demand": (translatable("Demand"), ":material/groups:"),
    "week": (translatable("Week"), ":material/calendar_view_week:"),
}
_FOLDED = ("demand", "week")


def menu() -> dict[str, list[st.Page]]:
    # The default page lives at /, so /plan needs a page of its own that leads there.
    alias = st.Page(lambda: go_to("plan"), title=tr("Plan"), url_path="plan", visibility="hidden")
    return {
        "": [*(_page(name) for name in _PAGES if name not in _FOLDED), alias],
        tr("More"): [_page(name) for name in _FOLDED],
    }


def link_to(name: str, label: str, icon: str | None = None) -> None:
    st.page_link(_page(name), label=label, icon=icon)


def go_to(name: str) -> None:
    st.switch_page(_page(name))


def _page(name: str) -> st.Page:
    (title, icon), first = _PAGES[name], name == "plan"
    script = APP_FOLDER / "pages" / f"{name}.py"
    return st.Page(
        script, title=tr(title), icon=icon, url_path="home" if first else name, default=first
    )
