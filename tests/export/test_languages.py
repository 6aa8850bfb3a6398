"""Exports in a stand-in for Chinese, in which every English letter of a message is a character."""

import io
import re
import zipfile

import lxml.etree
import lxml.html
import openpyxl
import pytest

from fence_core.export.formats import export
from fence_core.export.picture.canvas import Canvas
from fence_core.export.picture.drawing import draw_map
from fence_core.text import language
from fence_core.text.width import width_in_ems
from tests.export.street import PRICES, planned, presented, street

# Names that no language changes, and the street's own ids.
UNTRANSLATED = re.compile(r"\b([a-d]|s\d|[0-9a-f]{16,}|fence solve PROJECT --repeat|Street)\b")


class StandIn:
    def gettext(self, message):
        def character(found):
            return found[0] if found[0][0] == "{" else chr(0x4E00 + ord(found[0]))

        return re.sub(r"\{.*?\}|[A-Za-z]", character, message)

    def ngettext(self, singular, plural, n):
        return self.gettext(plural)


@pytest.fixture
def shown(monkeypatch):
    monkeypatch.setattr(language, "languages", lambda: ["en", "zh"])
    monkeypatch.setattr(language, "_catalogue", lambda _: StandIn())
    buildings = street().buildings.assign(name=["图书馆", "一教", "食堂", "体育馆"])
    with language.using_language("zh"):
        yield presented(planned(street(buildings=buildings), prices=PRICES), curve=True)


def english(texts):
    return [text for text in texts if re.search("[A-Za-z]{3}", UNTRANSLATED.sub("", text))]


def test_the_report(shown):
    page = lxml.html.fromstring(export(shown, "html").decode())
    assert page.get("lang") == "zh"
    seen = page.xpath("//body//text()[not(parent::script or parent::style)] | //@aria-label")
    assert english(seen) == []
    assert re.search(r"\d+年\d+月\d+日", shown.subtitle)


def test_the_deck(shown):
    with zipfile.ZipFile(io.BytesIO(export(shown, "pptx"))) as deck:
        names = filter(re.compile(r"ppt/(slides|charts)/\w+\.xml").match, deck.namelist())
        parts = [lxml.etree.fromstring(deck.read(name)) for name in names]
    runs = [run for part in parts for run in part.iter("{*}r")]
    assert {run.find("{*}rPr").get("lang") for run in runs} == {"zh-CN"}
    assert {run.find("{*}rPr/{*}ea").get("typeface") for run in runs} == {"Microsoft YaHei"}
    assert english(each.text or "" for part in parts for each in part.iter("{*}t", "{*}v")) == []


def test_the_workbook_keeps_its_number_formats(shown):
    book = openpyxl.load_workbook(io.BytesIO(export(shown, "xlsx")))
    _, fences, _, slots, _ = book
    assert [cell.number_format for cell in fences[2][2:6:3]] == ["0.000000", "#,##0.0"]
    assert slots["G2"].number_format == "0.0%"
    cells = [cell for sheet in book for row in sheet.values for cell in row if type(cell) is str]
    assert english([*book.sheetnames, *cells]) == []


def test_the_csv(shown):
    assert english(export(shown, "csv").decode("utf-8-sig").split(",")) == []


def test_no_word_is_drawn_into_the_picture(shown, monkeypatch):
    drawn = []
    monkeypatch.setattr(Canvas, "write", lambda self, centre, mark, *_: drawn.append(mark))
    picture = draw_map(shown, 400, 200)
    assert sorted(drawn) == [1, 2, 3]
    assert picture.labels[-1].text == StandIn().gettext("200 m")


def test_quotation_marks_are_wide_only_among_chinese_characters():
    assert width_in_ems("“方案”") == 4
    assert width_in_ems("“”") < 1.5
