import re
import threading

import pytest

from fence_core.campus.osm.reading import read_osm
from fence_core.errors import Cancelled, InputError, ServiceError
from fence_core.online import cache, transport
from fence_core.online.openstreetmap import Place, download_campus, find_campus
from tests.online.mocks import Mock, search_result, town

COLLEGE = Place("Reed Marsh College", "", "university", (120.09, 30.19, 120.11, 30.21))


def test_search_names_the_app_and_puts_campuses_first(monkeypatch):
    monkeypatch.setenv("FENCE_CONTACT", "planner@example.org")
    with Mock(lambda _: [search_result("Stop", "bus_stop"), search_result()]) as service:
        places = find_campus("  芦苇  College ", url=service.url)
    assert [(place.name, place.kind) for place in places] == [
        ("Reed Marsh College", "university"),
        ("Stop", "bus stop"),
    ]
    # The outline, and 200 m all round.
    assert places[0].bounds == pytest.approx((120.09742, 30.1977, 120.10658, 30.2053), abs=1e-5)
    (request,) = service.requests
    assert request.fields["q"] == "芦苇 College"
    assert re.fullmatch(r"FencePlanner/.* planner@example.org", request.agent)


def test_a_campus_mapped_as_a_point_gets_an_area():
    point = search_result(osm_type="node", boundingbox=["30.2", "30.2", "120.1", "120.1"])
    with Mock(lambda _: [point]) as service:
        assert find_campus("x", url=service.url)[0].square_km == pytest.approx(1.6**2, rel=1e-3)


def test_a_search_is_not_repeated_until_its_answer_is_old(monkeypatch):
    with Mock(lambda _: [search_result()]) as service:
        assert find_campus("Reed", url=service.url) == find_campus("reed ", url=service.url)
        assert len(service.requests) == 1
        monkeypatch.setattr(cache, "KEPT_DAYS", -1)
        find_campus("Reed", url=service.url)
        assert len(service.requests) == 2


def test_requests_take_turns(monkeypatch):
    waits = []
    monkeypatch.setattr(transport.time, "monotonic", lambda: 100.0)
    monkeypatch.setattr(transport, "pause", lambda seconds, _: waits.append(seconds))
    service = transport.Service("Test", "", "", "")
    with Mock(lambda _: []) as mock:
        for _ in range(3):
            service.ask(mock.url, {}, tick=lambda: None, gap_seconds=1, patience_seconds=5)
    assert waits == [0, 1, 2]


def test_blank_and_unknown_names():
    with Mock(lambda _: []) as service:
        with pytest.raises(InputError, match="Type the campus's name"):
            find_campus(" ", url=service.url)
        assert service.requests == []
        with pytest.raises(InputError, match=r"no place called 'Nowhere'.*local language"):
            find_campus("Nowhere", url=service.url)


def test_a_download_reads_as_a_map():
    with Mock(lambda _: town()) as service:
        source = download_campus(COLLEGE, url=service.url)
    (request,) = service.requests
    assert request.method == "POST"
    assert "[bbox:30.190000,120.090000,30.210000,120.110000]" in request.fields["data"]
    campus = read_osm(source, boundary=COLLEGE.name).value
    assert set(campus.buildings["name"]) == {
        "Heron House",
        "Teal House",
        "A Building",
        "Main Canteen",
    }


@pytest.mark.parametrize(
    ("reply", "advice"),
    [
        ((429, b"slow down"), "too many requests"),
        ((403, b"blocked"), "refuses requests"),
        ((504, b"busy"), "too busy"),
        ((400, b"bad"), "status 400"),
        ((200, b"<html>Log in to the campus network</html>"), "log-in"),
    ],
)
def test_refusals_come_with_advice(reply, advice):
    with Mock(lambda _: reply) as service:
        for ask, question in ((find_campus, "Reed"), (download_campus, COLLEGE)):
            with pytest.raises(ServiceError, match=f"{advice}.*export the area"):
                ask(question, url=service.url)


def test_partial_empty_and_unreadable_answers_are_refused():
    with Mock(lambda _: {**town(), "remark": "runtime error: Query timed out"}) as service:
        with pytest.raises(ServiceError, match="before the map was complete"):
            download_campus(COLLEGE, url=service.url)
        service.answer = lambda _: {"elements": []}
        with pytest.raises(InputError, match="no buildings or paths"):
            download_campus(COLLEGE, url=service.url)
        service.answer = lambda _: [{"name": "No box"}]
        with pytest.raises(ServiceError, match="cannot be read"):
            find_campus("Reed", url=service.url)


def test_too_large_an_area_or_answer_is_refused(monkeypatch):
    with Mock(lambda _: town()) as service:
        with pytest.raises(InputError, match="limit for a download is 50 km²"):
            download_campus(Place("A province", "", "", (120, 30, 121, 31)), url=service.url)
        assert service.requests == []
        monkeypatch.setattr(transport, "MAX_FILE_BYTES", 100)
        with pytest.raises(ServiceError, match="more than the limit"):
            download_campus(COLLEGE, url=service.url)


def test_offline():
    for ask, question in ((find_campus, "Reed"), (download_campus, COLLEGE)):
        with pytest.raises(ServiceError, match=r"cannot be reached.*export the area"):
            ask(question)


def test_a_download_can_be_cancelled_while_the_server_is_silent():
    released = threading.Event()
    with Mock(lambda _: released.wait(30) and town()) as service:

        def cancel_once_asked(step, done):
            if service.requests:
                raise Cancelled

        with pytest.raises(Cancelled):
            download_campus(COLLEGE, url=service.url, progress=cancel_once_asked)
        released.set()
