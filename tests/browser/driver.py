"""A real server and a real browser that can reach nothing but that server."""

import os
import re
import shutil
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.server import PATIENCE_MS
from tests.browser.server import ROOT as ROOT
from tests.browser.server import Server as Server
from tests.browser.settling import Settling

PHONE = (390, 844)
_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
_INSTALLED = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Google\Chrome\Application\chrome.exe",
)
_IN_VIEW = """async box => {
    box.scrollIntoView({block: 'nearest', behavior: 'instant'});
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
}"""

expect.set_options(timeout=PATIENCE_MS)


def find_chromium():
    choices = (os.environ.get("FENCE_CHROMIUM", ""), *_NAMES, *_INSTALLED)
    return next(filter(None, map(shutil.which, choices)), None)


def launch(playwright):
    """To this browser, no name or address exists but localhost."""
    offline = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost", "--no-proxy-server"]
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    # Without a graphics card, imitating one takes more processor time than the page does.
    plain = ["--disable-gpu", "--disable-software-rasterizer"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=offline + quiet + plain)


class Visitor:
    """One browser, with its own cookies. `blocked` lists what it tried to fetch from outside."""

    def __init__(self, browser, server, *, size=(1366, 768), scheme="light", **options):
        self.server = server
        self._viewport = viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=viewport, color_scheme=scheme, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("requestfailed", self._failed)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))
        self.settling = Settling(self.page)
        self.begin_records()

    def leave(self):
        """End the session, and forget all but the scripts, which take seconds to compile."""
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
        # A page of another site, or a blank one, would get a new process.
        self.page.goto(f"{self.server.url}/_stcore/health")
        self.page.unroute_all()
        self.page.set_viewport_size(self._viewport)
        self.page.emulate_media(media="null")
        self.page.mouse.move(0, 0)
        self.context.clear_cookies()

    def begin_records(self):
        self.blocked, self.errors, self.settling.conversation = [], [], []
        self._log_before = len(self.server.log)

    def _failed(self, request):
        outside = urlsplit(request.url).hostname not in ("localhost", None)
        if outside and "NAME_NOT_RESOLVED" in request.failure:
            self.blocked.append(request.url)

    def open(self, path=""):
        self.page.goto(f"{self.server.url}/{path}")
        expect(self.page).to_have_title(re.compile(" · "))
        return self

    def go(self, title):
        """Through the menu, whether the page is in the bar, under More or in a phone's drawer."""
        link = self.page.locator("[data-testid^=stTopNav][href], [data-testid=stSidebarNavLink]")
        link = link.filter(has_text=title).locator("visible=true")
        folds = "[data-testid=stTopNavSection], [data-testid=stExpandSidebarButton]"
        folds = self.page.locator(folds).locator("visible=true")
        expect(folds.first).to_be_visible()
        if self.page.viewport_size["width"] < 768 or not link.count():
            folds.first.click()
        link.first.click()
        expect(self.page).to_have_title(f"{title} · Fence Planner")
        self.idle()
        expect(self.page.locator("[data-testid=stSidebar][data-collapsed=false]")).to_have_count(0)

    def idle(self):
        """Wait until the page has settled: searches and other background work included."""
        self.settling.wait()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).locator("visible=true")

    def press(self, name):
        self.button(name).click()
        self.idle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.idle()

    def unfold(self, label):
        self.page.locator("summary").filter(has_text=label).click()
        self.idle()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label).locator("visible=true").first
        box.fill(text)
        box.press("Enter")
        self.idle()

    def choose(self, label, option):
        box = self.page.get_by_test_id("stSelectbox").filter(has_text=label).first
        # A list closes when the page scrolls, and a scroll is announced a frame after it happens.
        box.evaluate(_IN_VIEW)
        box.get_by_role("combobox").click()
        box.get_by_role("combobox").fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.idle()

    def slide(self, label, share):
        self.drag(label, share)
        self.page.mouse.up()

    def drag(self, label, share):
        """Take a slider to a share of its length, and hold it there."""
        slider = self.page.get_by_test_id("stSlider").filter(has_text=label)
        track = slider.bounding_box()
        thumb = slider.get_by_test_id("stSliderThumbValue").locator("..").bounding_box()
        mouse, y = self.page.mouse, thumb["y"] + thumb["height"] / 2
        mouse.move(thumb["x"] + thumb["width"] / 2, y)
        mouse.down()
        mouse.move(track["x"] + 5 + share * (track["width"] - 10), y)

    def wait_for_plan(self):
        self.idle()
        expect(self.button("Run again")).to_be_enabled()
        self.idle()

    def figures(self):
        cells = self.page.locator("[data-figure]")
        return dict(
            cells.evaluate_all(
                "all => all.map(c => [c.dataset.figure, c.querySelector('.value').textContent])"
            )
        )

    def map(self, number=0):
        """The frame of a map, once it has drawn a campus."""
        frames = "iframe[title='streamlit_folium.st_folium']"
        # Asked from outside, because a wait begun in a frame that is still blank never ends.
        self.page.wait_for_function(
            "([all, n]) => !!document.querySelectorAll(all)[n]?.contentWindow?.fenceMap?.base",
            arg=[frames, number],
        )
        return self.page.locator(frames).nth(number).element_handle().content_frame()

    def dots(self):
        return self.map().evaluate("fenceMap.overlay.dots")

    def point_on_map(self, lon, lat):
        frame = self.map()
        frame.frame_element().scroll_into_view_if_needed()
        point = frame.evaluate("place => map.latLngToContainerPoint(place)", [lat, lon])
        box = frame.frame_element().bounding_box()
        return box["x"] + point["x"], box["y"] + point["y"]

    def click_map(self, lon, lat):
        self.page.mouse.click(*self.point_on_map(lon, lat))
        self.idle()

    @property
    def log(self):
        """What the server has written since this browser came."""
        return self.server.log[self._log_before :]

    def assert_healthy(self):
        assert self.page.get_by_test_id("stException").count() == 0, self.log
        assert "Traceback" not in self.log, self.log
        assert self.errors == [], self.errors
        assert self.blocked == [], self.blocked
