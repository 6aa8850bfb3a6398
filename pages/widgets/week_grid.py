"""The service level in every slot, as a grid that turns on its side where it would not fit."""

from html import escape

import streamlit as st

from fence_core.export.chart_data import week_blocks, week_legend
from fence_core.export.presentation import Presentation

_HEAD_PIXELS, _CELL_PIXELS = 70, 49


def show_week_grid(shown: Presentation) -> None:
    blocks = week_blocks(shown)
    if not blocks:
        return
    periods = [period for block in blocks for period in block.periods]
    items = ["<b></b>", *(f"<b>{escape(period)}</b>" for period in periods)]
    for day in blocks[0].days:
        items.append(f"<b>{escape(day)}</b>")
        items += [
            f'<span style="background: {cell.fill}; color: {cell.ink}">{cell.text}</span>'
            for block in blocks
            for cell in block.days[day]
        ]
    keys = "".join(
        f'<span><i style="background: {key.colour}"></i>{escape(key.label)}</span>'
        for key in week_legend(shown)
    )
    turned = (
        f"@container (max-width: {_HEAD_PIXELS + _CELL_PIXELS * len(periods)}px) {{"
        ".week .week-grid { grid-auto-flow: column; grid-auto-columns: 1fr;"
        f"grid-template: repeat({len(periods) + 1}, auto) / auto; }} }}"
    )
    st.html(
        f'<div class="week"><style>{turned}</style>'
        f'<div class="week-grid" style="--periods: {len(periods)}">{"".join(items)}</div>'
        f'<div class="week-keys">{keys}</div></div>'
    )
