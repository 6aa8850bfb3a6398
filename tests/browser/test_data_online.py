import re

from playwright.sync_api import expect

from tests.browser.data_driver import choose_kind, panel, pick, saved, use
from tests.online.mocks import KEY, Mock, amap_by_blocks, offline, search_result, town


def test_a_map_from_openstreetmap_and_walks_from_amap(own_server, visit):
    with (
        Mock(lambda _: (429, b"")) as search,
        Mock(lambda _: town()) as download,
        Mock(amap_by_blocks) as amap,
    ):
        addresses = {
            "FENCE_NOMINATIM_URL": search.url,
            "FENCE_OVERPASS_URL": download.url,
            "FENCE_AMAP_URL": amap.url,
        }
        server = own_server(env=offline() | addresses)
        planner = visit(server, "data")
        page = planner.page
        pick(planner, "Or find your campus online")
        page.get_by_label("Campus name").fill("reed marsh")
        planner.button("Search").click()
        expect(panel(planner)).to_contain_text("too many requests")
        search.answer = lambda _: [search_result()]
        planner.button("Search").click()
        planner.button("Download the map").click()
        use(planner)
        assert len(saved(planner).campus.buildings) == 4

        choose_kind(planner, "Distances")
        pick(planner, "Or get walks from Amap (高德)")
        page.get_by_label("Requests a second", exact=True).fill("100")
        page.keyboard.press("Enter")
        planner.idle()
        promised = int(re.search(r"takes (\d+) requests", panel(planner).inner_text())[1])
        assert amap.requests == []
        for key, outcome in (("wrong", "does not know this key"), (KEY, "repair shortened")):
            page.get_by_label("Your Amap key").fill(key)
            planner.button("Get the walks").click()
            expect(panel(planner)).to_contain_text(outcome)

    assert len(amap.requests) == 1 + promised
    assert len(saved(planner).campus.distance_table) == promised
    kept = [path.read_bytes() for path in server.folder.rglob("*") if path.is_file()]
    assert KEY.encode() not in b"".join(kept)
    planner.assert_healthy()
