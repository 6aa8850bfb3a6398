"""Working the Data page as a planner does."""

from playwright.sync_api import expect

from fence_core.project.storage import load_project

_GRID_ROW_PIXELS = 33


def file(name, text):
    data = text.encode() if isinstance(text, str) else text
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def panel(planner):
    return planner.page.get_by_role("tabpanel").locator("visible=true")


def pick(planner, text):
    """Click a pill, a radio button, a tick box or the title of a folded section."""
    panel(planner).get_by_text(text, exact=True).first.click()
    planner.idle()


def choose_kind(planner, kind):
    planner.idle()
    pill = planner.page.get_by_role("radio", name=kind, exact=True)
    if not pill.count():
        planner.page.get_by_role("radio", name="More…").click()
    pill.click()
    planner.idle()


def upload(planner, kind, *files):
    choose_kind(planner, kind)
    box = planner.page.get_by_test_id("stFileUploader").get_by_label(kind, exact=True)
    box.locator("input[type=file]").set_input_files(list(files))
    expect(planner.button("Discard")).to_be_visible()
    planner.idle()


def use(planner):
    planner.button("Use this file").click()
    expect(planner.button("Discard")).to_have_count(0)
    planner.idle()


def load(planner, kind, *files):
    upload(planner, kind, *files)
    use(planner)


def type_in_grid(planner, row, column, text):
    """The grid is a canvas, so its cells are reached with the keyboard."""
    page = planner.page
    grid = panel(planner).get_by_test_id("stDataFrame").first.bounding_box()
    page.mouse.click(grid["x"] + 30, grid["y"] + 35 + _GRID_ROW_PIXELS * (row + 0.5))
    for key in ["ArrowRight"] * column + ["Enter"]:
        planner.idle()
        page.keyboard.press(key)
    page.locator("#portal").locator("input, textarea").fill(text)
    planner.idle()
    page.keyboard.press("Enter")
    planner.idle()


def tooltip(planner, lon, lat):
    x, y = planner.point_on_map(lon, lat)
    for nudge in (1, 0):  # Leaflet passes over a move that follows another too soon
        planner.idle()
        planner.page.mouse.move(x + nudge, y)
    return planner.map().locator(".fence-tip").last


def saved_file(planner):
    project_id = planner.page.url.partition("project=")[2]
    return planner.server.folder / "projects" / f"{project_id}.gpkg"


def saved(planner):
    return load_project(saved_file(planner))
