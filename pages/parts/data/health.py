"""The Checks tab: what in the data may make a plan wrong, marked on the map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fence_core.arrays import Floats
from fence_core.campus.layers import Campus, labels, locations
from fence_core.checks.alignment import Shift, converted, misaligned
from fence_core.checks.health import Health, check_health
from fence_core.files.coordinates import SYSTEMS
from fence_core.maps.data_overlay import data_overlay, health_overlay, ringed, walk_to_site
from fence_core.maps.scene import Overlay
from fence_core.plan.study import Study
from fence_core.text.formats import count, metres
from pages.parts.data.kinds import KINDS
from pages.state.workspace import Workspace
from pages.widgets.controls import attempt
from pages.widgets.text import note, warning
from pages.widgets.waiting import computed


def health_of(workspace: Workspace, study: Study) -> Health:
    reach = workspace.settings.d0
    return workspace.data_page.health.get(
        (study, reach), lambda: check_health(study.campus, study.walks, reach=reach)
    )


def health_summary(health: Health) -> str:
    findings = {
        f"{count(len(health.out_of_reach), 'building')} out of reach": health.out_of_reach,
        count(len(health.cut_off_paths), "cut-off path"): health.cut_off_paths,
        count(len(health.estimated), "estimated head count"): health.estimated,
    }
    found = ", ".join(words for words, ids in findings.items() if ids)
    return "Saved as you go. " + (f"To check: {found}." if found else "The checks found nothing.")


def show_health(workspace: Workspace, campus: Campus, health: Health | None) -> Overlay:
    shifts = computed(workspace, "alignment", campus, lambda _: misaligned(campus))
    for name, shift in (shifts or {}).items():
        _offer_conversion(workspace, campus, name, shift)
    if health is None:
        note("The checks appear once the walks have been measured.")
        return data_overlay(campus)
    buildings = campus.buildings.set_index("id", drop=False)
    reach = f"the easy walk (d0) of {metres(workspace.settings.d0)}"
    far, estimated = buildings.loc[list(health.out_of_reach)], buildings.loc[list(health.estimated)]
    estimated = estimated.sort_values("people", ascending=False)
    paths = campus.paths[campus.paths["id"].isin(health.cut_off_paths)]
    paths = paths.assign(
        name=paths["name"].replace("", "Unnamed path"),
        metres=paths.to_crs(campus.metric_crs).length,
    ).sort_values("metres", ascending=False)
    marked = [
        _finding(
            far,
            f"{count(len(far), 'building')} with no candidate site in reach",
            f"Every building has a candidate site within {reach}.",
            f"Their nearest site is beyond {reach}. Add a site or a path under Edit on map.",
            {"Walk": list(map(walk_to_site, health.out_of_reach.values()))},
        ),
        _finding(
            paths,
            count(len(paths), "cut-off path"),
            "No path is cut off from the rest.",
            "These do not join the main network. If they do in reality, add the missing path "
            "under Edit on map.",
            {"Length (m)": paths["metres"].tolist()},
        ),
        _finding(
            estimated,
            count(len(estimated), "estimated head count"),
            "No head count is an estimate.",
            "These are guesses from kind and size. Load head counts, or enter them under Tables. "
            "The largest matter most.",
            {"Kind": estimated["kind"].tolist(), "People": estimated["people"].tolist()},
        ),
    ]
    return ringed(health_overlay(campus, health), np.vstack(marked))


def _finding(
    rows: pd.DataFrame, title: str, all_clear: str, advice: str, columns: Mapping[str, Any]
) -> Floats:
    """Returns the places of the rows that the planner ticked."""
    with st.container():
        if rows.empty:
            st.markdown(f":green[:material/check_circle:] {all_clear}")
            return np.empty((0, 2))
        whole = st.column_config.NumberColumn(format="%,.0f")
        with st.expander(title, expanded=True, icon=":material/warning:"):
            note(advice, "Tick a row to ring it on the map.")
            ticked = st.dataframe(
                pd.DataFrame({"Name": labels(rows), **columns}),
                column_config={"Length (m)": whole, "People": whole},
                hide_index=True,
                height="content" if len(rows) < 5 else 178,
                on_select="rerun",
            )
    return locations(rows.iloc[ticked["selection"]["rows"]])


def _offer_conversion(workspace: Workspace, campus: Campus, name: str, shift: Shift) -> None:
    def convert() -> None:
        label = f"Converted {KINDS[name].label.lower()} from {SYSTEMS[shift.system]}"
        workspace.edit(label, campus=converted(campus, name, shift.system))

    warning(f"{KINDS[name].label}: {shift.message}")
    st.button("Convert it", key=f"convert_{name}", on_click=attempt, args=(convert,))
