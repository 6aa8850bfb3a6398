"""The convergence curve: the search's score by generation, under the best that is possible."""

from collections.abc import Sequence
from html import escape
from typing import Any

import streamlit as st

from fence_core.maps import palette
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.text.language import tr
from pages.parts.plan.exact import exact_result
from pages.state.workspace import Workspace
from pages.widgets.charts import axis, figure, show_chart
from pages.widgets.text import note


def show_convergence(workspace: Workspace, plan: Plan, search: Search | None, height: int) -> None:
    if search is None or not search.curve:
        note(tr("This layout did not come from a search here. Run again to watch one."))
        return
    curve = search.curve
    generations = [step.generation for step in curve]
    best = [step.best for step in curve]
    means = [step.mean for step in curve]
    span = [0, max(generations[-1], 1)]
    traces = [
        _line(tr("Average"), generations, means, palette.MUTED, width=1),
        _line(tr("Best plan"), generations, best, palette.FENCE, width=2.5, shape="hv")
        | {"mode": "lines+markers" if len(curve) < 25 else "lines", "marker": {"size": 5}},
    ]
    exact = exact_result(workspace)
    ceiling: Sequence[float | None]
    if exact and exact.optimal:
        name, across, ceiling = tr("Exact optimum"), span, [exact.score.objective] * 2
    else:
        name, across, ceiling = tr("Upper limit"), generations, [step.bound for step in curve]
    traces.append(_line(name, across, ceiling, palette.BLUE, width=1.5, dash="dash"))

    # Poor early layouts and loose early limits would flatten the part that matters.
    heights = [value for value in (*best, *ceiling[len(ceiling) // 8 :]) if value is not None]
    heights = heights or means
    top = max(heights)
    low = min(*heights, sorted(means)[len(means) // 8])
    room = max(top - low, abs(top) * 0.01, 1e-6)
    chart = figure(
        traces,
        height=height,
        margin={"l": 58, "r": 8, "t": 4, "b": 36},
        xaxis=axis(tr("Generation of the search"), dtick=1 if span[1] < 6 else None),
        yaxis=axis(
            _measure(plan, workspace.project.currency),
            range=[top - 1.1 * room, top + 0.08 * room],
            tickformat=",~f",
            # For the best service the score has no unit that a planner would know.
            showticklabels=plan.settings.goal != "service",
        ),
    )
    keys = "".join(
        f'<span><i style="border-top: 2px {"dashed" if "dash" in line["line"] else "solid"} '
        f'{line["line"]["color"]}"></i>{escape(line["name"])}</span>'
        for line in traces
    )
    # Plotly's own legend would take a third of this narrow chart.
    st.html(f'<div class="line-keys">{keys}</div>')
    show_chart(chart, "convergence")


def _measure(plan: Plan, currency: str) -> str:
    """The score is a profit only in the article's money, and only with the planner's own prices."""
    figures = plan.figures
    if figures.goal != "profit" or figures.yearly or "profit" in figures.placeholders:
        return tr("Score")
    return tr("Profit ({currency})", currency=currency)


def _line(name: str, x: list[int], y: Sequence[Any], colour: str, **style: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": {"color": colour, **style},
        "hovertemplate": tr("Generation {number}: {score}", number="%{x}", score="%{y:,.1f}"),
    }
