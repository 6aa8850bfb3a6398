import logging
import traceback
from dataclasses import replace

import numpy as np
import pytest
import shapely

from fence_core.campus.layers import Campus, make_layer
from fence_core.distances.walks import measure_walks
from fence_core.errors import Cancelled, InputError, ServiceError
from fence_core.files.coordinates import to_wgs84
from fence_core.online import near_pairs
from fence_core.online.amap import fetch_walks, order_walks
from fence_core.project.library import data_folder
from fence_core.project.model import Project
from fence_core.project.storage import project_bytes
from tests.online.mocks import KEY, Mock, amap_by_blocks, amap_refusal, amap_route, at


def points(layer, places, **columns):
    shapes = [shapely.Point(at(*place)) for place in places.values()]
    return make_layer(layer, shapes, id=list(places), **columns)


@pytest.fixture
def campus():
    """A and B are 96 m apart, with sites between them. C is 1 km off, and 222 m from its site."""
    return Campus(
        buildings=points("buildings", {"A": (0, 0), "B": (1, 0), "C": (0, 9)}, people=100),
        candidates=points("candidates", {"s": (0.2, 0), "t": (0.9, 0), "u": (0, 7)}),
    )


def fetched(campus, service, key=KEY, **options):
    return fetch_walks(order_walks(campus), key, per_second=1000, url=service.url, **options)


def walks_in(campus):
    return {(row.building, row.site): row.distance for row in campus.distance_table.itertuples()}


def test_only_near_pairs_the_nearest_site_and_neighbours_are_asked(campus):
    pairs = order_walks(campus, radius=80).pairs
    asked = set(pairs["building"] + pairs["site"])
    assert asked == {"As", "Bs", "Bt", "Cu", "AB", "AC", "BC"}


def test_neighbours_are_not_asked_when_riders_are_given(campus):
    given = replace(campus, buildings=campus.buildings.assign(demand=5.0))
    assert set(order_walks(given).pairs["site"]) == {"s", "t", "u"}


def test_the_count_shown_first_is_the_count_sent_in_gcj02(campus):
    with Mock(amap_by_blocks) as service:
        assert order_walks(campus).requests_left(url=service.url) == 8
        assert service.requests == []
        read = fetched(campus, service)
        assert len(service.requests) == 8
        assert order_walks(campus).requests_left(url=service.url) == 0
    sent = tuple(map(float, service.requests[0].fields["origin"].split(",")))
    assert abs(sent[0] - at(0, 0)[0]) > 0.003
    assert to_wgs84(*sent, "gcj02") == pytest.approx(at(0, 0), abs=1e-6)
    assert walks_in(read.value)["C", "u"] == pytest.approx(222, abs=2)
    assert read.warnings == ()


def test_trips_between_scattered_buildings_come_from_amap():
    places = dict(enumerate(np.random.default_rng(1).uniform(0, 12, (25, 2))))
    campus = Campus(
        buildings=points("buildings", {f"b{n}": place for n, place in places.items()}),
        candidates=points("candidates", {f"s{n}": place + 0.1 for n, place in places.items()}),
    )
    with Mock(lambda _: amap_route(5000)) as service:
        trips = measure_walks(fetched(campus, service).value).trips.metres
    assert len(service.requests) < 25 * 6
    # On the ground no two are more than 2.5 km apart.
    between = trips[~np.eye(25, dtype=bool)]
    assert np.isfinite(between).all() and between.min() >= 5000


def test_an_id_shared_by_a_building_and_a_site_is_not_mistaken(campus):
    shared = replace(campus, candidates=campus.candidates.assign(id=["s", "t", "C"]))
    pairs = order_walks(shared).pairs
    assert list(pairs["building"][pairs["site"] == "C"]) == ["C"]


def test_the_table_is_repaired_and_never_beats_the_straight_line(campus):
    # In the order asked: A-s, A-t, B-s, B-t, C-u, A-B, A-C, B-C.
    lengths = iter([1, 900, 80, 10, 230, 100, 1000, 1010])
    with Mock(lambda _: amap_route(next(lengths))) as service:
        read = fetched(campus, service)
    assert walks_in(read.value)["A", "s"] == pytest.approx(19.3, abs=0.1)
    assert "raised to it: 1." in read.notes[-1]
    walks = measure_walks(read.value)
    assert walks.shortened == 1
    assert walks.pairs.metres[1] == pytest.approx(19.3 + 80 + 10, abs=0.1)


def test_it_resumes_after_a_spent_quota_and_after_a_cancel(campus):
    spent = amap_refusal("10003", "DAILY_QUERY_OVER_LIMIT")
    with Mock(lambda f: spent if len(service.requests) == 4 else amap_by_blocks(f)) as service:
        with pytest.raises(ServiceError, match="quota is used up"):
            fetched(campus, service)
        assert order_walks(campus).requests_left(url=service.url) == 5

        def cancel_at_the_third(step, done):
            if "3 of 5" in step:
                raise Cancelled

        with pytest.raises(Cancelled):
            fetched(campus, service, progress=cancel_at_the_third)
        assert len(walks_in(fetched(campus, service).value)) == 8
    assert len(service.requests) == 8 + 1


def test_a_busy_service_is_asked_again_but_not_for_ever(campus):
    busy = [amap_refusal("10021", "CUQPS_HAS_EXCEEDED_THE_LIMIT"), (503, b"")]
    with Mock(lambda f: busy.pop() if busy else amap_by_blocks(f)) as service:
        assert len(walks_in(fetched(campus, service).value)) == 8
    with Mock(lambda _: amap_refusal("10004", "ACCESS_TOO_FREQUENT")) as service:
        with pytest.raises(ServiceError, match="fewer requests a second"):
            fetched(campus, service)
        assert len(service.requests) == 3


@pytest.mark.parametrize(
    ("reply", "asked_again"),
    [
        (amap_refusal("20801", "NO_ROADS_NEARBY"), 0),
        ({"status": "1", "count": "0", "route": {"paths": []}}, 0),
        ({"status": "1", "route": []}, 0),
        ({"status": "1", "route": {"paths": [{"distance": []}]}}, 0),
        (amap_refusal("30001", "ENGINE_RESPONSE_DATA_ERROR"), 1),
    ],
)
def test_a_pair_with_no_route_is_left_out_and_reported(campus, reply, asked_again):
    with Mock(lambda f: reply if len(service.requests) == 2 else amap_by_blocks(f)) as service:
        read = fetched(campus, service)
    assert ("A", "t") not in walks_in(read.value)
    assert "no route for 1 pair" in read.warnings[0]
    assert order_walks(campus).requests_left(url=service.url) == asked_again


@pytest.fixture
def crowded():
    """A and B have 25 sites each, and no walk between them is needed."""
    sites = {
        f"{name}{n}": (x + 0.02 * n, 0.1) for name, x in (("a", 0), ("b", 5)) for n in range(25)
    }
    buildings = points("buildings", {"A": (0, 0), "B": (5, 0)}, demand=10.0)
    return Campus(buildings=buildings, candidates=points("candidates", sites))


def test_a_door_whose_pairs_always_fail_does_not_block_the_rest(crowded):
    bad_door = order_walks(crowded).pairs["route"][0].split(";")[0]

    def answer(fields):
        fails = fields["origin"] == bad_door
        return amap_refusal("30001", "ENGINE") if fails else amap_by_blocks(fields)

    with Mock(answer) as service:
        for _ in range(2):
            read = fetched(crowded, service)
            assert set(walks_in(read.value)) == {("B", f"b{n}") for n in range(25)}
            assert "no route for 25 pairs" in read.warnings[0]


def test_an_outage_stops_the_run_and_its_pairs_are_asked_last(crowded):
    with Mock(lambda _: amap_refusal("30001", "ENGINE")) as service:
        with pytest.raises(ServiceError, match="keeps failing"):
            fetched(crowded, service)
        failed = [request.fields for request in service.requests]
        service.answer = amap_by_blocks
        assert len(walks_in(fetched(crowded, service).value)) == 50
    assert [request.fields for request in service.requests[-11:]] == failed


def test_no_route_at_all_is_an_error(campus):
    with (
        Mock(lambda _: amap_refusal("20802", "ROUTE_FAIL")) as service,
        pytest.raises(ServiceError, match="no walk to any site"),
    ):
        fetched(campus, service)


@pytest.mark.parametrize(
    ("reply", "advice"),
    [
        (amap_refusal("10001", "INVALID_USER_KEY"), "does not know this key"),
        (amap_refusal("10009", "USERKEY_PLAT_NOMATCH"), "Web Service"),
        (amap_refusal("20003", f"UNKNOWN {KEY}"), "code 20003"),
        (amap_refusal(KEY, KEY), "code [?]"),
        ((200, f"<html>Log in first: {KEY}</html>".encode()), "log-in"),
        ((302, b""), "status 302"),
        (None, "cannot be reached"),
    ],
)
def test_errors_give_advice_and_never_the_key(campus, caplog, reply, advice):
    caplog.set_level(logging.DEBUG)
    with Mock(lambda _: reply) as service, pytest.raises(ServiceError, match=advice) as raised:
        fetch_walks(order_walks(campus), KEY, per_second=1000, url=reply and service.url)
    assert len(service.requests) == bool(reply)
    assert raised.value.__cause__ is None and raised.value.__context__ is None
    assert KEY not in "".join(traceback.format_exception(raised.value)) + caplog.text


def test_the_key_is_in_no_log_cache_or_project(campus, caplog):
    caplog.set_level(logging.DEBUG)
    with Mock(amap_by_blocks) as service:
        read = fetched(campus, service, f" {KEY}\n")
    assert "key=hidden&origin" in caplog.text and KEY not in caplog.text
    kept = [path.read_bytes() for path in data_folder().rglob("*") if path.is_file()]
    assert kept
    assert KEY.encode() not in b"".join([*kept, project_bytes(Project("p", read.value))])


def test_what_is_refused_before_any_request(campus, monkeypatch):
    abroad = {
        name: campus.layers[name].set_geometry(campus.layers[name].geometry.affine_transform(west))
        for name, west in dict.fromkeys(("buildings", "candidates"), (1, 0, 0, 1, -200, 0)).items()
    }
    with pytest.raises(InputError, match="mainland China"):
        order_walks(Campus(**abroad))
    with pytest.raises(InputError, match="Enter your Amap key"):
        fetch_walks(order_walks(campus), " ")
    monkeypatch.setattr(near_pairs, "MOST_PAIRS", 3)
    with pytest.raises(InputError, match="shorter distance"):
        order_walks(campus)
