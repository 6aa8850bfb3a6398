"""The xlsx workbook and the CSV of fences."""

import io
from collections.abc import Sequence

import pandas as pd
from xlsxwriter import Workbook

from fence_core.export.presentation import Presentation
from fence_core.export.tables import building_table, fence_table, printable, slot_table
from fence_core.maps import palette
from fence_core.text.width import width_in_ems
from fence_core.wording.sentences import GLOSSARY

_FORMULA_START = r"^(?=\s*[=+\-@＝＋－＠]|[\t\r])"
_NUMBER_FORMATS = {
    "Longitude": "0.000000",
    "Latitude": "0.000000",
    "Service level": "0.0%",
    "Fixed cost": "#,##0.00",
    "Ground": "#,##0.0",
    "Fence": "0",
}
_HEAD = {"bold": True, "bg_color": palette.INK, "font_color": "#ffffff", "valign": "top"}
_LONGEST_CELL = 32_000
_TALLEST_ROW = 400
_A4 = 9


def fences_csv(shown: Presentation, crs: str = "wgs84") -> bytes:
    """UTF-8 with the byte-order mark by which Excel recognises it."""
    table = fence_table(shown.plan, shown.currency, crs).round({"Riders": 2, "Ground (m²)": 2})
    table["Size rule"] = shown.plan.size_rule
    if remarks := " ".join(filter(None, [*shown.warnings, shown.small_print])):
        table["About the data"] = remarks
    for name in table.select_dtypes(exclude="number"):
        # A CSV cell has no type, so only a leading apostrophe stops Excel running it.
        table[name] = table[name].astype(str).str.replace(_FORMULA_START, "'", regex=True)
    return table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def workbook(shown: Presentation, crs: str = "wgs84") -> bytes:
    plan, output = shown.plan, io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": printable(shown.title), "comments": shown.small_print})
        _summary(book, shown)
        _table(book, "Fences", fence_table(plan, shown.currency, crs))
        _table(book, "Buildings", building_table(plan, crs))
        _table(book, "Slots", slot_table(plan))
        _settings(book, shown)
        for sheet in book.worksheets():
            sheet.set_paper(_A4)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.set_footer(f"&L&8{shown.small_print}&R&8&A, page &P")
    return output.getvalue()


def _summary(book: Workbook, shown: Presentation) -> None:
    sheet, other = book.add_worksheet("Summary"), shown.against
    sheet.hide_gridlines(2)
    sheet.set_column(0, 3, 27)
    row = 0

    def paragraphs(lines: Sequence[str], size: int = 11, **style: object) -> None:
        nonlocal row
        look = book.add_format({"text_wrap": True, "valign": "top", "font_size": size, **style})
        for line in filter(None, lines):
            sheet.merge_range(row, 0, row, 3, "", look)
            sheet.write_string(row, 0, line, look)
            sheet.set_row(row, 1.4 * size * (1 + width_in_ems(line) * size // 560))
            row += 1

    paragraphs([shown.title], 16, bold=True)
    paragraphs([shown.subtitle])
    paragraphs([shown.recommendation], 12, bold=True)
    paragraphs(shown.warnings, bold=True, font_color=palette.ALERT)
    heads = ["Figure", "This plan", *([other.name, "Difference"] if other else [])]
    body = [[each.label, each.value, each.other, each.change] for each in shown.figures]
    for number, cells in enumerate([heads, *body]):
        for column, text in enumerate(cells[: len(heads)]):
            style = {"align": "right" if column else "left", **({} if number else _HEAD)}
            sheet.write_string(row + 1 + number, column, text, book.add_format(style))
    sheet.ignore_errors({"number_stored_as_text": "A1:D99"})
    row += len(body) + 3
    paragraphs([*(other.notes if other else ()), shown.proof, shown.week_summary])
    row += 1
    paragraphs(["What this rests on"], bold=True)
    paragraphs([shown.small_print, *shown.assumptions, GLOSSARY])


def _table(book: Workbook, name: str, table: pd.DataFrame) -> None:
    sheet, indented = book.add_worksheet(name), book.add_format({"indent": 1})
    for column, (label, values) in enumerate(table.items()):
        numeric, lines = pd.api.types.is_numeric_dtype(values), label.split(", ")
        side = {"align": "right"} if numeric else {"align": "left", "indent": 1}
        sheet.write_string(0, column, label, book.add_format(_HEAD | side | {"text_wrap": True}))
        widest = max(map(width_in_ems, lines)) + 1
        if numeric:
            written = next((f for k, f in _NUMBER_FORMATS.items() if label.startswith(k)), "#,##0")
            look = book.add_format({"num_format": written})
            for row, value in values.dropna().items():
                sheet.write_number(row + 1, column, value, look)
        else:
            for row, text in values[values != ""].items():
                sheet.write_string(row + 1, column, text, indented)
                widest = max(widest, width_in_ems(text))
        sheet.set_column(column, column, min(60, 2 * widest + 2))
    # The filter buttons sit below the headings, not over them.
    sheet.set_row(0, 46)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _settings(book: Workbook, shown: Presentation) -> None:
    sheet = book.add_worksheet("Settings")
    look, head = book.add_format({"text_wrap": True, "valign": "top"}), book.add_format(_HEAD)
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 100)
    sheet.write_row(0, 0, ["Setting", "Value"], head)
    closing = {"Size rule": shown.plan.size_rule, "To repeat": shown.how_to_repeat}
    # A city's list of sites is more than one cell holds.
    rows = [
        (label, value[at : at + _LONGEST_CELL])
        for label, value in (shown.settings | closing).items()
        for at in range(0, len(value), _LONGEST_CELL)
    ]
    for row, cells in enumerate(rows, start=1):
        sheet.set_row(row, min(_TALLEST_ROW, 15 * (1 + width_in_ems(cells[1]) // 48)))
        for column, text in enumerate(cells):
            sheet.write_string(row, column, text, look)
    sheet.ignore_errors({"number_stored_as_text": f"B1:B{len(rows) + 1}"})
