"""Present: the plan for a projector, and the files to hand over."""

from functools import partial
from pathlib import Path

import streamlit as st

from fence_core.export.formats import FORMATS
from fence_core.export.presentation import Presentation
from pages.parts.present.downloads import show_downloads
from pages.parts.present.options import show_options
from pages.parts.present.story import show_assumptions, show_charts, show_finding, show_headline
from pages.state.searching import require_plan
from pages.widgets.ride_test import ride_score
from pages.widgets.scenarios import todays_parking, trade_off_curve
from pages.widgets.shell import open_page
from pages.widgets.text import literal

workspace = open_page()
plan = require_plan(workspace)
today = todays_parking(workspace, plan)
shown = Presentation.of(workspace.project, plan, today=today)

st.html(Path(__file__).parent / "parts" / "present" / "style.css")
with st.container(key="present"):
    top = st.container(horizontal=True, vertical_alignment="center", key="present_top")
    with top:
        st.title(literal(shown.title), width="stretch")
        show_options(workspace, plan)
    side = show_headline(shown)

    # Worked out only now, so that the map never waits for them.
    score, curve = ride_score(workspace, plan), trade_off_curve(workspace, plan)
    present = partial(
        Presentation.of, workspace.project, plan, today=today, curve=curve or (), held_out=score
    )
    shown = present()
    with side:
        show_finding(shown)
    with top:
        running = {name for name, job in workspace.jobs.items() if job.running}
        waiting = [
            kind
            for kind, each in FORMATS.items()
            if (each.shows_curve and "trade_off" in running)
            or (each.shows_comparison and "ride_score" in running)
        ]
        show_downloads(workspace, present, waiting=waiting)
    show_charts(shown)
    show_assumptions(shown)
