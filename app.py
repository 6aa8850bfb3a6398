"""Fence Planner: `streamlit run app.py`."""

import streamlit as st

# Streamlit imports this file once to find the server, then runs it as a script for each view.
if __name__ == "__main__":
    from pages.widgets.shell import run_app

    run_app()
else:
    from starlette.middleware import Middleware

    from pages.server.guard import HostGuard
    from pages.server.start import lifespan

    app = st.App(__file__, lifespan=lifespan, middleware=[Middleware(HostGuard)])
