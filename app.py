"""Fence Planner: `streamlit run app.py`."""

from pages.widgets.shell import run_app

run_app()
