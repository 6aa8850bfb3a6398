import io
import re
import zipfile
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from PIL import Image, ImageColor

from fence_core.export.chart_data import Axis, week_blocks
from fence_core.export.formats import export
from fence_core.export.map_labels import place_labels, spread
from fence_core.export.map_picture import draw_map
from fence_core.maps import palette
from fence_core.plan.plan import Plan
from fence_core.plan.scenario import Scenario
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.timetable.model import Slot, Timetable
from tests.export.street import CREDIT, FIGURES, NAMES, planned, presented, street


def parts(shown, pattern):
    with zipfile.ZipFile(io.BytesIO(export(shown, "pptx"))) as deck:
        return [deck.read(name) for name in sorted(deck.namelist()) if re.match(pattern, name)]


def slide_texts(shown):
    slides = map(ElementTree.fromstring, parts(shown, r"ppt/slides/slide\d+\.xml"))
    return [[run.text for run in slide.iterfind(".//{*}t")] for slide in slides]


def chart_sheets(shown):
    books = parts(shown, r"ppt/embeddings/.*\.xlsx")
    return [openpyxl.load_workbook(io.BytesIO(book)).active for book in books]


def test_the_deck_holds_the_plan(shown):
    slides = slide_texts(shown)
    first, map_slide, *_, fences = slides
    assert len(slides) == 6
    assert {label: first[first.index(label) + 1] for label in FIGURES} == FIGURES
    assert shown.recommendation in first
    assert NAMES[1] in map_slide
    assert set(NAMES[:3]) <= set(fences)
    assert all(CREDIT in " ".join(slide) for slide in slides)


def test_the_notes_master_is_listed_where_the_schema_puts_it(shown):
    listing, links = (
        ElementTree.fromstring(parts(shown, name)[0])
        for name in ("ppt/presentation.xml", "ppt/_rels/presentation.xml.rels")
    )
    order = [child.tag.split("}")[1] for child in listing]
    assert order[:3] == ["sldMasterIdLst", "notesMasterIdLst", "sldIdLst"]
    (link,) = (each.get("Id") for each in links if each.get("Type").endswith("/notesMaster"))
    assert [list(master.attrib.values()) for master in listing[1]] == [[link]]


def test_charts_carry_their_numbers(shown):
    level, cost, _, curve = (list(sheet.values) for sheet in chart_sheets(shown))
    assert level[1:] == [("This plan", 0.9), ("Today's parking", 0.4)]
    assert cost[1:] == [("This plan", 300), ("Today's parking", 100)]
    assert np.array(curve[1:5]) == pytest.approx(
        np.array([(100, 0.4), (200, 0.7), (300, 0.9), (400, 1)])
    )
    assert curve[-1] == pytest.approx((300, 0.9))


def test_a_scenarios_name_is_no_formula_in_a_charts_sheet():
    shown = presented(scenarios=(Scenario.of(planned(), "=2+3"),), compare_with="=2+3")
    assert {sheet["A3"].data_type for sheet in chart_sheets(shown)} == {"s"}


def test_a_long_list_keeps_its_largest_fences_and_says_so(demo_week):
    slides = slide_texts(demo_week)
    listing = [slide for slide in slides if "largest of" in slide[0]]
    assert len(listing) == 3
    assert f"108 largest of {len(demo_week.plan.sites)} fences" in listing[0][0]
    assert any(f"{demo_week.plan.fences['bikes'].max():,}" in slide for slide in listing)
    assert "Service through the week" in [slide[0] for slide in slides]


def test_a_day_of_many_periods_is_split_into_even_blocks():
    slots = tuple(Slot(f"Mon {n}", "Mon", str(n)) for n in range(1, 33))
    attendance = {"slot": [slot.name for slot in slots], "place": "a", "people": 50.0}
    places = {"place": ["a"], "building": "a", "enrolment": 1600.0, "examples": ""}
    timetable = Timetable(
        slots, pd.DataFrame(attendance).assign(continuing=0.0), pd.DataFrame(places)
    )
    buildings = street().buildings.assign(
        demand=np.nan, people=100.0, kind=["teaching", *["dormitory"] * 3]
    )
    plan = Plan(
        Study.of(street(buildings=buildings), timetable), Settings(), np.ones(4, dtype=bool)
    )
    blocks = week_blocks(presented(plan))
    periods = [period for block in blocks for period in block.periods]
    assert periods[:32] == [slot.period for slot in slots]
    assert [len(block.days["Mon"]) for block in blocks[:2]] == [11, 11]


def test_parts_that_do_not_apply_have_no_slide(unlocated):
    titles = [slide[0] for slide in slide_texts(unlocated)]
    assert titles[1:] == ["How sure we are, and what this rests on", "The fences"]


def test_the_picture_shows_each_fence_and_the_unserved_building(shown):
    pixels = np.array(Image.open(io.BytesIO(draw_map(shown, 644, 300).png)))

    def middles(colour):
        columns = np.flatnonzero((pixels == ImageColor.getrgb(colour)).all(axis=2).any(axis=0))
        runs = np.split(columns, np.flatnonzero(np.diff(columns) > 30) + 1)
        return [(run[0] + run[-1]) / 2 / 3 for run in runs]

    # 900 m of street across 600 points, inside a margin of 22.
    assert middles(palette.FENCE) == pytest.approx([22, 222, 422], abs=1.5)
    assert middles(palette.ALERT) == pytest.approx([622], abs=1.5)


def test_fences_on_one_spot_step_apart():
    moved = spread(np.full((5, 2), 50.0), np.full(5, 8.0))
    assert min(np.linalg.norm(a - b) for a, b in combinations(moved, 2)) > 15.8
    assert np.abs(moved - 50).max() < 32


def test_names_never_overlap_or_leave_the_picture():
    corners = np.random.default_rng(1).uniform(0, 290, (60, 2))
    wanted = [(f"Building {n}", np.r_[corner, corner + 10]) for n, corner in enumerate(corners)]
    taken = np.array([100, 100, 200, 200])
    labels = place_labels(wanted, [taken], 300, 300)
    boxes = [shapely.box(x.left, x.top, x.left + x.width, x.top + x.height) for x in labels]
    assert len(labels) > 5
    assert all(shapely.box(0, 0, 300, 300).covers(box) for box in boxes)
    assert not any(
        a.intersection(b).area for a, b in combinations([*boxes, shapely.box(*taken)], 2)
    )


@pytest.mark.parametrize("values", [[0, 0], [1, 1], [0.43, 0.99], [300, 3900], [100, 100.5]])
def test_an_axis_covers_its_values(values):
    axis = Axis.around(values)
    assert all(-1e-9 <= axis.share(value) <= 1 + 1e-9 for value in values)
    assert 2 <= len(axis.ticks) <= 9
    assert axis.low >= 0
