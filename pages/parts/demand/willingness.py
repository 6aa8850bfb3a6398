"""The willingness table: assumed, edited, or computed from a survey."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fence_core.demand.survey import SURVEY_FIELDS, margin_of_error, read_survey
from fence_core.demand.willingness import (
    WALKING_METRES_PER_MINUTE,
    Willingness,
    assumed_willingness,
)
from fence_core.errors import InputError
from fence_core.files.columns import guess_columns
from fence_core.files.reading import read_table
from fence_core.files.source import Source
from fence_core.files.templates import template
from fence_core.text import formats
from fence_core.text.formats import paragraph
from fence_core.text.language import tr
from pages.state.workspace import Workspace
from pages.widgets.text import literal, note, problem, shown_problem, warning


def show_willingness(workspace: Workspace) -> None:
    current = workspace.settings.demand.willingness
    note(paragraph(current.sentence, _margin(current)))
    with st.form("willingness", border=False):
        edited = st.data_editor(
            pd.DataFrame({"minutes": current.minutes, "share": [100 * s for s in current.shares]}),
            num_rows="dynamic",
            hide_index=True,
            row_height=26,
            column_config={
                "minutes": st.column_config.NumberColumn(
                    tr("From a walk of (min, at {speed:g} m/min)", speed=WALKING_METRES_PER_MINUTE),
                    min_value=0,
                ),
                "share": st.column_config.NumberColumn(
                    tr("Would rather ride"), min_value=0, max_value=100, format="%.1f%%"
                ),
            },
        )
        with st.container(horizontal=True):
            entered = st.form_submit_button(tr("Use this table"))
            st.form_submit_button(
                tr("Back to the assumed table"),
                on_click=_use,
                args=(workspace, assumed_willingness()),
                disabled=current.origin == "assumed",
            )
    if entered:
        _use_edited(workspace, current, edited.dropna(how="all").sort_values("minutes"))
    with st.expander(tr("Work it out from survey replies")), shown_problem():
        _survey(workspace)


def _use(workspace: Workspace, willingness: Willingness) -> None:
    workspace.set(demand=replace(workspace.settings.demand, willingness=willingness))


def _use_edited(workspace: Workspace, current: Willingness, rows: pd.DataFrame) -> None:
    minutes, shares = rows["minutes"].astype(float), rows["share"].astype(float) / 100
    try:
        new = Willingness(tuple(minutes.tolist()), tuple(shares.round(10).tolist()))
    except InputError as error:
        problem(str(error))
        return
    # An untouched table must keep saying that it is assumed, or surveyed.
    if (new.minutes, new.shares) != (current.minutes, tuple(round(s, 10) for s in current.shares)):
        _use(workspace, new)
        st.rerun()


def _margin(willingness: Willingness) -> str:
    if not willingness.replies:
        return ""
    points = 100 * margin_of_error(willingness.replies)
    return tr("Margin of error: ±{points:.1f} points, at 95% confidence.", points=points)


def _survey(workspace: Workspace) -> None:
    upload = st.file_uploader(tr("Survey replies, one row per person"), key="survey_file")
    st.download_button(tr("Template"), template("survey"), "survey.csv", on_click="ignore")
    if upload is None:
        return
    table = read_table([Source(upload.name, upload.getvalue())], purpose="survey")
    st.dataframe(table.preview(), height=180)
    choices, guess = [None, *table.columns], guess_columns(table, SURVEY_FIELDS)
    absent = tr("Not in this file")
    columns = {
        field.key: st.selectbox(
            literal(tr(field.label)),
            choices,
            choices.index(guess[field.key]),
            format_func=lambda column: column or absent,
        )
        for field in SURVEY_FIELDS
    }
    read = read_survey(table, columns=columns)
    survey = read.value
    note(paragraph(*read.notes))
    for line in read.warnings:
        warning(line)
    st.button(
        tr("Use this survey"), on_click=_use, args=(workspace, survey.willingness), type="primary"
    )
    if survey.suggested_d0 is not None:
        d0 = float(round(survey.suggested_d0))
        st.button(
            tr("Set the easy walk (d0) to {walk}", walk=formats.metres(d0)),
            on_click=lambda: workspace.set(d0=d0),
        )
