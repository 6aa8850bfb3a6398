"""Messages that may hold the planner's own words, which must not be read as Markdown or HTML."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape

import streamlit as st

from fence_core import wording
from fence_core.errors import FenceError
from fence_core.plan.plan import Plan
from fence_core.text.formats import paragraph

_PUNCTUATION = re.compile(r"([\\`*_{}\[\]<>#+!|~$&:=]|(?<!\w)-|-(?!\w)|(?<=\d)[.)](?=\s|$))")
# Even escaped, these become emoji, icons, arrows or links; a word joiner stops that.
_SUBSTITUTED = re.compile(r"(:(?=[\w/+-]+:|//)|<(?=[-=])|-(?=[->])|[>~](?==)|www(?=\.)|@)")
# The words before or after a figure's number, such as its unit.
_AROUND_NUMBER = re.compile(r"((?:[^\W\d]+ )*)(\D*\d[\d,.%]*)(.*)")


def literal(text: str) -> str:
    """Markdown that shows exactly this text."""
    return _PUNCTUATION.sub(r"\\\1", _SUBSTITUTED.sub("\\1\u2060", text)).replace("\n", "  \n")


def problem(text: str) -> None:
    st.error(literal(text))


def warning(text: str) -> None:
    st.warning(literal(text))


@contextmanager
def shown_problem() -> Iterator[None]:
    """Show an error here, and go on with the rest of the page."""
    try:
        yield
    except FenceError as error:
        problem(str(error))


def note(*sentences: str) -> None:
    if text := paragraph(*sentences):
        st.caption(literal(text))


def bullets(lines: Iterable[str]) -> None:
    st.markdown("\n".join(f"- {literal(line)}" for line in lines))


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    note: str = ""
    help: str = ""
    wide: bool = False
    missed: bool = False
    guessed: bool = False


def cards(figures: Iterable[Card]) -> None:
    """Headline figures in a compact grid."""
    cells = "".join(
        f'<div class="figure{" wide" * card.wide}{" missed" * card.missed}'
        f'{" guessed" * card.guessed}" '
        f'title="{escape(card.help)}" data-figure="{escape(card.label)}">'
        f'<div class="figure-label">{escape(card.label)}</div>'
        f'<div class="figure-value"><span class="value">{_value(card.value)}</span> '
        f'<span class="figure-note">{escape(card.note)}</span></div></div>'
        for card in figures
    )
    st.html(f'<div class="figures">{cells}</div>')


def _value(text: str) -> str:
    if not (parts := _AROUND_NUMBER.fullmatch(text)):
        return escape(text)
    before, amount, after = map(escape, parts.groups())
    return f"<small>{before}</small>{amount}<small>{after}</small>"


def figure_cards(plan: Plan, currency: str) -> None:
    """The figures that may lead a page."""
    values = wording.describe_figures(plan.figures, currency)
    notes = wording.figure_notes(plan.figures)
    cards(
        Card(wording.figure_label(key), values[key], notes.get(key, ""), wording.figure_help(key))
        for key in (*wording.headlines(plan), *wording.supporting(plan)[:2])
    )
