from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

from fence_core.project.demo import demo_campus
from fence_core.text import catalogues, formats
from fence_core.text.language import best_language, tr, trn, using_language
from fence_core.wording import slot_label


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        (["zh-CN"], "zh"),
        (["zh-TW"], "zh"),
        (["ZH-Hans-SG"], "zh"),
        (["en-GB", "zh-CN"], "en"),
        (["ja", " zh", "en"], "zh"),
        (["", "*", "zha"], "en"),
    ],
)
def test_the_browsers_first_language_that_we_have(tags, expected):
    assert best_language(tags) == expected


def test_chinese_lists_dates_slots_and_sentences():
    with using_language("zh"):
        assert formats.listed("甲乙丙") == "甲、乙和丙"
        assert formats.clauses("甲乙") == "甲；乙"
        assert formats.long_date(date(2026, 3, 2)) == "2026年3月2日"
        assert slot_label("Mon 3") == "周一第3节"
    assert formats.paragraph("一。", "", "二。", "Three.", None, "Four.") == "一。二。Three. Four."


def test_another_thread_keeps_its_own_language():
    with using_language("zh"), ThreadPoolExecutor() as pool:
        assert (tr("Fence"), pool.submit(tr, "Fence").result()) == ("围栏", "Fence")


def test_a_third_language_is_one_file(own_catalogues):
    german = catalogues.read_catalogue("de")
    german.add(("{n:,} fence", "{n:,} fences"), ("{n:,} Zone", "{n:,} Zonen"))
    german.add("Main Library", "Hauptbibliothek")
    catalogues.write_catalogue(german)
    assert [path.name for path in own_catalogues.iterdir()] == ["de.po"]
    with using_language(best_language(["de-AT"])):
        counts = [trn("{n:,} fence", "{n:,} fences", n) for n in (1, 1200)]
        assert counts == ["1 Zone", "1.200 Zonen"]
        assert "Hauptbibliothek" in demo_campus().buildings["name"].tolist()
