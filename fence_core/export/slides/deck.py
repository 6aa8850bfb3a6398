"""The PowerPoint deck. Everything but the map's picture can be edited."""

import io
import math
from dataclasses import replace
from datetime import UTC
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN

from fence_core.export import chart_data
from fence_core.export.map_labels import LABEL_SIZE
from fence_core.export.map_picture import MapPicture, draw_map
from fence_core.export.presentation import HEADLINES, Presentation
from fence_core.export.slides.charts import bar_chart, trade_off_chart
from fence_core.export.slides.kit import (
    MARGIN,
    PAPER,
    QUIET,
    WHITE,
    Box,
    Deck,
    Text,
    band,
    legend,
    mark,
    table,
    write,
)
from fence_core.export.tables import fence_list, printable
from fence_core.maps import palette
from fence_core.text import formats
from fence_core.text.width import shortened, width_in_ems
from fence_core.wording import sentences

_FLAG = "#fbf1d0"
_FENCES_PER_COLUMN, _MOST_FENCE_SLIDES = 18, 3


def slides(shown: Presentation) -> bytes:
    deck = Deck(shown.small_print)
    properties = deck.file.core_properties
    properties.title, properties.comments = printable(shown.title)[:255], shown.small_print
    properties.author = properties.last_modified_by = "Fence Planner"
    properties.created = properties.modified = shown.made.astimezone(UTC)
    for add in (_recommendation, _map, _comparison, _trade_off, _week, _assumptions, _fences):
        add(deck, shown)
    return deck.content()


def _recommendation(deck: Deck, shown: Presentation) -> None:
    slide = deck.slide(shown.title, size=36, box=band(24, 70))
    write(slide, band(98, 22), [Text(shown.subtitle, 15, colour=QUIET)])
    mark(slide, Box(MARGIN, 140, 6, 84), palette.FENCE)
    sentence = [Text(shown.recommendation, 26, bold=True)]
    write(slide, Box(MARGIN + 22, 140, 858, 84), sentence, anchor=MSO_ANCHOR.MIDDLE)
    lesser = len(shown.figures) - len(HEADLINES)
    boxes = [*band(246, 122).columns(len(HEADLINES), 12), *band(380, 72).columns(lesser, 12)]
    for figure, box in zip(shown.figures, boxes, strict=True):
        large = figure.key in HEADLINES
        lines = [
            Text(figure.label, 15, colour=QUIET),
            Text(figure.value, 38 if large else 24, True),
        ]
        if large and shown.against:
            other = f"{shown.against.short_name}: {figure.other}"
            lines.append(
                Text(other, min(15, (box.width - 44) // width_in_ems(other)), colour=QUIET)
            )
        write(slide, box, lines, fill=PAPER, padding=14, anchor=MSO_ANCHOR.MIDDLE)
    warnings = [Text(line, 15, True, palette.ALERT) for line in shown.warnings]
    notes = Text(" ".join(shown.against.notes) if shown.against else "", 12, colour=QUIET)
    write(slide, band(460, 50), [*warnings, notes])


def _map(deck: Deck, shown: Presentation) -> None:
    if not shown.located:
        return
    slide, figures = deck.slide("Where the fences go"), shown.plan.figures
    box = Box(MARGIN, 74, 660, 432)
    picture = draw_map(shown, box.width, box.height)
    _picture(slide, box, picture)
    spaces = f"with room for {formats.count(figures.bikes, 'bike')}"
    headline = [Text(formats.count(figures.fences, "fence"), 28, True), Text(spaces)]
    write(slide, Box(720, 74, 200, 80), headline)
    legend(slide, picture.legend, [Box(720, 170 + 24 * row, 200, 20) for row in range(9)])
    numbers = "" if picture.numbered else "There are too many fences to number at this size."
    notes = [Text(line, 12, colour=QUIET) for line in (numbers, shown.plan.size_rule)]
    write(slide, Box(720, 396, 200, 110), notes, anchor=MSO_ANCHOR.BOTTOM)


def _picture(slide: Any, box: Box, picture: MapPicture) -> None:
    """Grouped with its names, so that they move together."""
    group = slide.shapes.add_group_shape()
    group.name = "Map"
    image = group.shapes.add_picture(io.BytesIO(picture.png), *box.lengths)
    image.element.nvPicPr.cNvPr.set("descr", "Map of the fences")
    for label in picture.labels:
        place = Box(box.left + label.left, box.top + label.top, label.width, label.height)
        name = [Text(label.text, LABEL_SIZE, align=PP_ALIGN.CENTER)]
        write(group, place, name, fill=WHITE, anchor=MSO_ANCHOR.MIDDLE).text_frame.word_wrap = False


def _comparison(deck: Deck, shown: Presentation) -> None:
    if shown.against is None:
        return
    slide = _opened(deck, f"Against {shortened(shown.against.phrase, 28)}", shown.comparison)
    bars = chart_data.comparison_bars(shown)
    for figure, box in zip(bars, band(116, 226).columns(len(bars), 20), strict=True):
        bar_chart(slide, box, figure, shown.currency)
    compared = [figure for figure in shown.figures if figure.other]
    rows = [
        ["", *(figure.label for figure in compared)],
        [chart_data.PLAN_NAME, *(figure.value for figure in compared)],
        [shown.against.short_name, *(figure.other for figure in compared)],
        ["Difference", *(figure.change or "none" for figure in compared)],
    ]
    ems, box = _column_ems(rows), band(352, 104)
    table(slide, box, _listed(rows, min(14, box.width // sum(ems)), words=0), ems)
    write(slide, band(464, 46), [Text(" ".join(shown.against.notes), 12, colour=QUIET)])


def _trade_off(deck: Deck, shown: Presentation) -> None:
    if shown.curve:
        slide = _opened(deck, "What more or less money buys", shown.trade_off)
        trade_off_chart(slide, band(116, 390), chart_data.trade_off_data(shown), shown.currency)


def _week(deck: Deck, shown: Presentation) -> None:
    for block in chart_data.week_blocks(shown):
        slide = _opened(deck, "Service through the week", shown.week_summary)
        height = min(48 * (len(block.days) + 1), 340)
        plain = Text("", 13 if len(block.days) < 14 else 8, align=PP_ALIGN.CENTER)
        rows = [[replace(plain, words=period) for period in ("", *block.periods)]]
        for day, cells in block.days.items():
            levels = [replace(plain, words=c.text, colour=c.ink, fill=c.fill) for c in cells]
            rows.append([replace(plain, words=shortened(day, 10), bold=True), *levels])
        table(slide, band(122, height), rows, [1.3, *[1] * len(block.periods)], gaps=True)
        keys = chart_data.week_legend(shown)
        legend(slide, keys, Box(MARGIN + 90, 140 + height, 790, 20).columns(4, 10))


def _assumptions(deck: Deck, shown: Presentation) -> None:
    slide = deck.slide("How sure we are, and what this rests on")
    proof = [Text(shown.proof, 20, True), Text(sentences.BEST_MEANS, 13, colour=QUIET)]
    write(slide, band(78, 70), proof, fill=PAPER, padding=14, anchor=MSO_ANCHOR.MIDDLE)
    flags = [Text(" ".join(shown.caveats), 16, True)]
    flagged = write(slide, band(156, 38), flags, fill=_FLAG, padding=14, anchor=MSO_ANCHOR.MIDDLE)
    top = 208 if flagged else 166
    write(slide, band(top, 466 - top), [Text(line, 19, bullet=True) for line in shown.assumptions])
    write(slide, band(474, 34), [Text(sentences.GLOSSARY, 12, colour=QUIET)])
    settings = [f"{label}: {value}" for label, value in shown.settings.items()]
    slide.notes_slide.notes_text_frame.text = printable("\n".join([shown.how_to_repeat, *settings]))


def _fences(deck: Deck, shown: Presentation) -> None:
    """Two columns a slide. A list too long for a meeting keeps its largest fences."""
    listed, per_slide = fence_list(shown.plan, shown.currency), 2 * _FENCES_PER_COLUMN
    kept = shown.plan.fences["bikes"].nlargest(per_slide * _MOST_FENCE_SLIDES).index.sort_values()
    title = "The fences"
    if len(kept) < len(listed):
        title = f"The {len(kept)} largest of {len(listed):,} fences (the workbook lists all)"
    if "Note" in listed:
        noted = listed["Note"] != ""
        listed.loc[noted, "Serves"] = "(" + listed["Note"] + ") " + listed["Serves"]
    across = 1 if len(kept) <= _FENCES_PER_COLUMN else 2
    details = ["Ground (m²)", "Riders", "Fixed cost"] if across == 1 else []
    heads = ["Fence", "Size (bikes)", *details, "Serves"]
    rows = listed.loc[kept, heads].to_numpy().tolist()
    pages = math.ceil(len(rows) / per_slide)
    depth = math.ceil(len(rows) / max(pages * across, 1))
    size = 12 if across == 2 else 16 if depth < 13 else 14
    widths = [size * ems for ems in _column_ems([heads, *rows])[:-1]]
    for page in range(pages):
        slide = deck.slide(title if pages == 1 else f"{title}, {page + 1} of {pages}")
        for column, box in enumerate(band(78, 0).columns(across, 20), start=page * across):
            rest = box.width - sum(widths)
            part = [
                [*numbers, shortened(serves, (rest - 21) / size)]
                for *numbers, serves in rows[column * depth : (column + 1) * depth]
            ]
            sized = replace(box, height=min(36, 424 / (depth + 1)) * (len(part) + 1))
            table(slide, sized, _listed([heads, *part], size, words=len(widths)), [*widths, rest])


def _column_ems(rows: list[list[str]]) -> list[float]:
    return [max(map(width_in_ems, column)) + 1.2 for column in zip(*rows, strict=True)]


def _opened(deck: Deck, title: str, sentence: str) -> Any:
    slide = deck.slide(title)
    write(slide, band(70, 44), [Text(sentence, 18)])
    return slide


def _listed(rows: list[list[str]], size: float, *, words: int) -> list[list[Text]]:
    """A dark heading over banded rows. Column `words` is set left, and the numbers right."""
    styles = [Text("", size), Text("", size, fill=PAPER)]
    head = Text("", size, True, WHITE, fill=palette.INK)
    return [
        [
            replace(
                styles[(number + 1) % 2] if number else head,
                words=cell,
                align=PP_ALIGN.LEFT if column == words else PP_ALIGN.RIGHT,
            )
            for column, cell in enumerate(row)
        ]
        for number, row in enumerate(rows)
    ]
