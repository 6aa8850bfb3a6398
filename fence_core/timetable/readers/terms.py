"""Several terms in one file, of which one is counted."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from fence_core.arrays import Bools, Floats
from fence_core.errors import InputError
from fence_core.files.columns import Columns, words
from fence_core.files.table import Table, quoted
from fence_core.files.text import folded, squeezed
from fence_core.files.values import share
from fence_core.text.formats import paragraph
from fence_core.text.language import tr
from fence_core.timetable.readers.columns.fits import SEASON
from fence_core.timetable.readers.counting import identities, names_a_class

_ALL_YEAR = re.compile(
    r"(all|full|whole)\W?(year)?|year\W?(long)?|y|\D*1 ?(-|&|,|\+|and) ?2|全学?年|通年"
)
_YEAR = re.compile(r"(19|20)\d\d(\D(\d\d){1,2})?\D{0,2}")
_CODE = re.compile(
    r"[12]\d\d[1-9]|[12]\d[1-9]0|20\d\d(\W?\d{1,4})?|(19|2\d)[fws][a-z]?|[fws][a-z]?(19|2\d)"
)
# A term is longer than this, and so is the break between two lists of dated meetings.
_DAYS_APART = 42


def terms_of(
    table: Table, column: str | None, dates: Sequence[tuple[date, date] | None]
) -> pd.Series:
    """Each row's term, or "" where it belongs to all."""
    terms = table.text(column)
    terms = terms.map(_whole_terms(terms.unique().tolist()))
    for other in table.columns if column else ():
        is_year = other != column and re.search(r"year|\byr\b|jahr|año|学年|年度", words(other))
        if is_year and not re.search("student|class|entry|cohort|catalog", words(other)):
            years = table.cells[other]
            if years.nunique() > 1 and share(table.sample(other), _YEAR.fullmatch) > 0.9:
                return (years + " " + terms).where(terms != "", "")
    if column:
        return terms
    return pd.Series(_by_dates(dates), index=terms.index, dtype=str)


def repeating_term(table: Table, chosen: Columns, free: Sequence[str]) -> str | None:
    """A column of codes, such as 2410 or F26, under each of which the same courses come again."""
    for column in free:
        cells = table.sample(column)
        is_coded = share(cells, _CODE.fullmatch) == 1 or re.search("session|period", words(column))
        if not (is_coded and 1 < len(set(cells)) <= len(cells) / 2) or names_a_class(column):
            continue
        who, _ = identities(table, {**chosen, "term": column}, courses_only=True)
        again = table.cells[column].groupby(pd.factorize(pd.Series(who))[0]).nunique()
        if len(again) > 1 and (again > 1).mean() >= 0.5:
            return column
    return None


def choose_term(
    table: Table, terms: pd.Series, enrolments: Floats, wanted: str | None
) -> tuple[tuple[str, ...], Bools]:
    """The terms, the chosen one first, and its rows. Unless told: the fullest, then the last."""
    sizes = pd.Series(np.nan_to_num(enrolments)).groupby(terms.to_numpy(), sort=False).sum()
    sizes = sizes.drop("", errors="ignore")
    names = sizes.index.tolist()
    if wanted is not None:
        found = [name for name in names if squeezed(name) == squeezed(wanted)]
        found = found or [name for name in names if squeezed(wanted) in squeezed(name)]
        if len(found) != 1:
            problem = tr("{file} has no term {term!r}.", file=table.name, term=wanted)
            held = tr("It holds {terms}.", terms=quoted(names, 20)) if names else ""
            raise InputError(paragraph(problem, held))
    elif len(names) < 2:
        return (), np.ones(len(table), dtype=bool)
    chosen = found[0] if wanted is not None else sizes[::-1].idxmax()
    return (chosen, *(name for name in names if name != chosen)), terms.isin(
        ["", chosen]
    ).to_numpy()


def _whole_terms(texts: list[str]) -> dict[str, str]:
    """ "Fall 2026, first half" is part of "Fall 2026"."""
    names: dict[object, str] = {}
    whole = {}
    for text in sorted(texts, key=len):
        season, year = re.search(SEASON, folded(text)), re.search(r"20\d\d", text)
        numbered = re.search(r"(term|semester) ?\d", folded(text))
        key = (season[0], year[0]) if season and year and not numbered else folded(text)
        whole[text] = "" if _ALL_YEAR.fullmatch(folded(text)) else names.setdefault(key, text)
    return whole


def _by_dates(dates: Sequence[tuple[date, date] | None]) -> list[str]:
    spans = sorted(set(filter(None, dates)))
    lengths = [(last - first).days for first, last in spans]
    gap = 1 if lengths and np.median(lengths) >= _DAYS_APART else _DAYS_APART
    runs: list[list[date]] = []
    run_of = {}
    for first, last in spans:
        if not runs or (first - runs[-1][1]).days >= gap:
            runs.append([first, last])
        runs[-1][1] = max(runs[-1][1], last)
        run_of[first, last] = runs[-1]
    return ["{} – {}".format(*run_of[span]) if span else "" for span in dates]
