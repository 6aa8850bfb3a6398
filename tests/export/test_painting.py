import re
from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from fence_core.campus.layers import make_layer
from fence_core.campus.parking import with_parking_kept
from fence_core.export.painting import painters_sheet
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from tests.campus.in_metres import PROJECTION, degrees, drawn


def street(bikes, name="Hall"):
    campus = drawn([box(-90, -40, 90, -3)], [(0, 0)], [[(-200, 0), (200, 0)]])
    return replace(
        campus,
        buildings=campus.buildings.assign(name=name, demand=float(bikes)),
        paths=campus.paths.assign(width=4.0),
    )


def sheet(campus):
    return painters_sheet(Plan(Study.of(campus), Settings(), np.ones(len(campus.candidates), bool)))


def test_a_card_gives_sizes_corners_and_the_nearest_building():
    html = sheet(street(20))
    assert "15 m long, 2 m wide" in html and "5 m from Hall" in html and "Do not paint" not in html
    corners = np.array(re.findall(r"<td>([\d.]+)</td><td>([\d.]+)</td>", html), dtype=float)
    expected = [[-7.5, 2.3], [7.5, 2.3], [7.5, 4.3], [-7.5, 4.3]]
    assert np.column_stack(PROJECTION(*corners.T)) == pytest.approx(np.array(expected), abs=0.08)


def test_a_fence_that_does_not_fit_is_not_to_be_painted():
    assert "Do not paint" in sheet(street(2000))


def test_names_stay_text():
    html = sheet(street(20, "<img>{{7*7}}"))
    assert "<img" not in html and "&lt;img&gt;{{7*7}}" in html


def test_kept_parking_gets_no_card():
    racks = make_layer("parking", degrees([box(60, 3, 70, 7)]), id="r")
    html = sheet(with_parking_kept(replace(street(20), parking=racks), "always"))
    assert html.count("<article") == 1 and "needs no paint" in html
