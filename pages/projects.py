"""Projects: everything is saved as you go, and found again here."""

import streamlit as st

from pages.parts.projects.library import show_library, show_open_project, show_starts
from pages.widgets.shell import open_page

workspace = open_page()
this, saved = st.columns([42, 58], gap="large")
with this:
    show_open_project(workspace)
    show_starts()
with saved:
    show_library(workspace)
