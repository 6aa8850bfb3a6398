"""A log with no map. Each of four days, 30 rides end at one spot and 10 at another, 400 m east."""

import io
import re
from dataclasses import replace

import lxml.html
import openpyxl
import pandas as pd
import pptx
import pytest

from fence_core import Settings, find_plan, read_project
from fence_core.comparison.held_out import judge_plan
from fence_core.export.formats import export
from fence_core.export.presentation import Presentation
from tests.export.street import PROJECTION

pytestmark = pytest.mark.filterwarnings("ignore::fence_core.errors.FenceWarning")


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    rows = [
        (
            f"2026-03-0{day} 08:{n:02}:00",
            *PROJECTION(400 * (n >= 30) + n / 9, day / 7, inverse=True),
        )
        for day in range(2, 6)
        for n in range(40)
    ]
    log = tmp_path_factory.mktemp("rides") / "ends.csv"
    pd.DataFrame(rows, columns=["end_time", "end_lon", "end_lat"]).to_csv(log, index=False)
    project = read_project(rides=log)
    plan = find_plan(project.study(), Settings(t0=0.7, alpha=0))
    return Presentation.of(project, plan, held_out=judge_plan(plan, project.rides))


def test_the_held_out_score_is_on_the_first_page_of_the_report_and_the_deck(shown):
    assert re.match(r"Tested on held-out days: .* 1 fence had 75.0% of", shown.finding)
    cover = lxml.html.fromstring(export(shown, "html").decode()).find_class("cover")[0]
    first, *others = pptx.Presentation(io.BytesIO(export(shown, "pptx"))).slides
    on_slide = " ".join(shape.text for shape in first.shapes if shape.has_text_frame)
    for words in (cover.text_content(), on_slide):
        assert shown.finding in words
        assert "rest on observed rides" in words
    (test,) = (slide for slide in others if slide.shapes.title.text == "Tested on observed rides")
    (chart,) = (shape.chart for shape in test.shapes if shape.has_chart)
    assert chart.series[0].values[0] == pytest.approx(0.75)


def test_a_score_on_rides_that_the_plan_has_seen_does_not_lead(shown):
    seen = tuple(each for each in shown.held_out.shares if each.layout != "earlier")
    flattered = replace(shown, held_out=replace(shown.held_out, shares=seen))
    assert flattered.ride_test and not flattered.finding


def test_the_workbook_lists_no_cell(shown):
    book = openpyxl.load_workbook(io.BytesIO(export(shown, "xlsx")))
    _, *places = book["Buildings"].values
    assert places == [("Near no named place", *map(pytest.approx, (40, 30, 0.75)))]
    heads, fence = book["Fences"].values
    assert not dict(zip(heads, fence, strict=True))["Serves"]


def test_with_no_map_nothing_is_claimed_of_the_ground(shown):
    assert "With no map, it is not known whether these fences fit." in shown.caveats
