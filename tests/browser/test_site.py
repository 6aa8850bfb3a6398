"""From the office's drawing to the contractor's."""

import re

import ezdxf
import numpy as np
import pyogrio
import shapely
from playwright.sync_api import expect

from fence_core.campus.layers import make_layer
from fence_core.plan.settings import Settings
from fence_core.project.model import Project
from fence_core.underlay.placing import working_placement
from fence_core.underlay.readers.files import read_underlay
from tests.browser.data_driver import file, panel, upload, use
from tests.browser.test_present import download
from tests.export.street import street
from tests.underlay.sheets import box, degrees, in_office_grid, saved

# In metres east and north: two halls, and a paved bay near the site at 0, 20.
HALLS = (-10, -10, 10, 10), (290, -10, 310, 10)
BAY = 3, 24, 18, 26
MATCHED = (-10, -10), (310, 10), (290, -10)


def campus_and_drawing():
    walls = [shapely.box(*hall) for hall in HALLS]
    walls = shapely.transform(walls, lambda xy: np.column_stack(degrees(*xy.T)))
    buildings = make_layer("buildings", walls, id=["a", "b"], demand=[20, 20])
    document = ezdxf.new(units=4)
    for area in (*HALLS, BAY):
        document.modelspace().add_lwpolyline(box(*area), close=True)
    return street(buildings=buildings, candidates=street().candidates[:2]), saved(document)


def look_at(planner, lon, lat):
    script = "place => { fenceMap.steered = true; map.setView(place, 20, {animate: false}); }"
    planner.map().evaluate(script, [lat, lon])


def click_close_up(planner, lon, lat):
    look_at(planner, lon, lat)
    planner.click_map(lon, lat)


def type_numbers(planner, numbers):
    for label, value in numbers.items():
        field = planner.page.get_by_role("spinbutton", name=label, exact=True)
        field.fill(str(value))
        field.press("Enter")
        planner.idle()


def drawing_shows(planner, wanted):
    planner.map().wait_for_function(
        """wanted => {
          const canvas = document.querySelector(".leaflet-underlay-pane canvas");
          const image = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          return Boolean(image?.data.some(Boolean)) === wanted;
        }""",
        arg=wanted,
    )


def test_a_fence_moved_onto_a_drawing_is_found_there_in_the_dxf(server, visit, tmp_path):
    campus, drawing = campus_and_drawing()
    _, query = server.store(Project("Street", campus, settings=Settings(t0=0.9)))
    planner = visit(server, f"data{query}")
    upload(planner, "Drawing or picture", file(drawing.name, drawing.data))
    unplaced = working_placement(read_underlay([drawing]).value, campus)
    for corner in MATCHED[:2]:
        click_close_up(planner, *unplaced.to_degrees(np.array([in_office_grid(*corner)]))[0])
        click_close_up(planner, *degrees(*corner))
    expect(panel(planner)).to_contain_text("Two points cannot show a misfit")
    planner.press("Add a point")
    for _ in range(2):
        click_close_up(planner, *degrees(*MATCHED[2]))
    expect(panel(planner)).to_contain_text("Misfit: 0.0 m")
    use(planner)

    planner.go("Plan")
    planner.wait_for_plan()
    drawing_shows(planner, True)
    planner.click_map(*degrees(0, 20))
    planner.press("Move or check it")
    type_numbers(planner, {"Rows": 1, "Length, m": 15, "Bearing, °": 90})
    middle = degrees(*np.reshape(BAY, (2, 2)).mean(axis=0))
    planner.map().evaluate("place => { map.setView(place, 21, {animate: false}); }", middle[::-1])
    planner.map().locator(".fence-grip-move").hover()
    planner.page.mouse.down()
    planner.page.mouse.move(*planner.point_on_map(*middle), steps=3)
    planner.page.mouse.up()
    expect(planner.page.get_by_role("spinbutton", name="North of its site, m")).to_have_value(
        re.compile(r"^(4\.9|5)")
    )
    planner.idle()
    # A pixel is 6 cm here, so the last centimetres are typed.
    type_numbers(planner, {"East of its site, m": 10.5, "North of its site, m": 5})
    planner.press("Optimise the rest")
    planner.wait_for_plan()
    planner.assert_healthy()

    later = visit(server, query)
    later.wait_for_plan()
    drawing_shows(later, True)
    later.map().locator("summary").click()
    later.map().get_by_label("Drawing or picture").uncheck()
    drawing_shows(later, False)
    later.go("Present")
    later.press("Download")
    handed_over = pyogrio.read_dataframe(download(later, "DXF", tmp_path))
    fences = handed_over[handed_over["Layer"] == "FENCES"].geometry
    painted = shapely.LinearRing(np.array(box(*BAY)) / 1000)
    assert len(fences) == 2 and fences.hausdorff_distance(painted).min() < 0.1
    later.assert_healthy()
