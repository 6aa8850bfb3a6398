"""Messages that may hold the planner's own words, which must not be read as Markdown or HTML."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape

import streamlit as st

from fence_core.errors import FenceError
from fence_core.plan.figures import Figures
from fence_core.wording.plans import describe_figures, labelled

_PUNCTUATION = re.compile(r"([\\`*_{}\[\]<>#+\-!|~$&:=]|(?<=\d)[.)](?=\s|$))")
# Even escaped, these become emoji, icons, arrows or links; a word joiner stops that.
_SUBSTITUTED = re.compile(r"(:(?=[\w/+-]+:|//)|<(?=[-=])|-(?=[->])|[>~](?==)|www(?=\.)|@)")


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
    if text := " ".join(filter(None, sentences)):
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


def cards(figures: Iterable[Card]) -> None:
    """Headline figures in a compact grid."""
    cells = "".join(
        f'<div class="figure{" wide" * card.wide}{" missed" * card.missed}" '
        f'title="{escape(card.help)}" data-figure="{escape(card.label)}">'
        f'<div class="figure-label">{escape(card.label)}</div>'
        f'<div class="figure-value"><span class="value">{escape(card.value)}</span> '
        f'<span class="figure-note">{escape(card.note)}</span></div></div>'
        for card in figures
    )
    st.html(f'<div class="figures">{cells}</div>')


def figure_cards(figures: Figures, currency: str) -> None:
    cards(
        Card(label, value) for label, value in labelled(describe_figures(figures, currency)).items()
    )
