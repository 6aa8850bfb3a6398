"""Head-count names that no building has, and the planner's choice of building for them."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from fence_core.campus.readers.head_counts import Unmatched
from fence_core.loading.proposal import Draft
from fence_core.text.formats import paragraph
from fence_core.text.language import tr, trn
from pages.parts.data.grid import show_grid, unique_labels
from pages.parts.data.state import choose, fresh_key
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.text import literal, note

_MOST_ASKED = 25


def show_unmatched(workspace: Workspace, draft: Draft, unmatched: Sequence[Unmatched]) -> None:
    names = unique_labels(workspace.project.campus.buildings)
    best = {row.name: row.suggestions[0].id for row in unmatched if row.suggestions}

    def match_one(name: str, id: str) -> None:
        _match(workspace, draft, {name: id})

    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            title = trn("{n:,} name not on the map", "{n:,} names not on the map", len(unmatched))
            st.markdown(f"**{title}**", width="stretch")
            st.button(
                tr("Accept the suggestions"),
                disabled=not best.keys() - draft.matches.keys(),
                on_click=lambda: choose(workspace, matches={**best, **draft.matches}),
            )
        if len(unmatched) > _MOST_ASKED:
            _as_table(workspace, draft, unmatched, names, best)
            return
        for number, row in enumerate(unmatched):
            suggested = [suggestion.id for suggestion in row.suggestions]
            guess = tr("Perhaps {name}?", name=names[suggested[0]]) if suggested else ""
            counted = trn(
                "{name}, {n:,} person.", "{name}, {n:,} people.", row.people, name=row.name
            )
            bound(
                st.selectbox,
                literal(paragraph(counted, guess)),
                fresh_key(f"match_{number}"),
                draft.matches.get(row.name, ""),
                partial(match_one, row.name),
                options=list(dict.fromkeys(["", *suggested, *names])),
                format_func=lambda id: names.get(id, tr("Leave it out")),
            )


def _match(workspace: Workspace, draft: Draft, chosen: dict[str, str]) -> None:
    matches = {name: id for name, id in {**draft.matches, **chosen}.items() if id}
    choose(workspace, matches=matches)


def _as_table(
    workspace: Workspace,
    draft: Draft,
    unmatched: Sequence[Unmatched],
    names: dict[str, str],
    best: dict[str, str],
) -> None:
    ids = {label: id for id, label in names.items()}
    rows = pd.DataFrame(
        {
            "name": [row.name for row in unmatched],
            "people": [row.people for row in unmatched],
            "suggestion": [names.get(best.get(row.name, ""), "") for row in unmatched],
            "building": [names.get(draft.matches.get(row.name, ""), "") for row in unmatched],
        }
    )

    def store(edited: pd.DataFrame) -> None:
        chosen = edited["building"].map(ids).fillna("")
        _match(workspace, draft, dict(zip(edited["name"], chosen, strict=True)))

    note(tr("Double-click in the last column to choose a building."))
    columns = {
        "name": tr("In the file"),
        "people": st.column_config.NumberColumn(tr("People"), format="%,.0f"),
        "suggestion": tr("Perhaps"),
        "building": st.column_config.SelectboxColumn(tr("Building"), options=list(ids)),
    }
    show_grid(workspace, "unmatched", rows, columns, editable=["building"], store=store)
