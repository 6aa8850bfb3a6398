import os
import re
import shutil
from contextlib import suppress

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import ROOT, Server, Visitor, find_chromium, launch

FAILURES = ROOT / "build" / "failures"
# Pictures of every step slow each test down, so a trace has them only on request.
_FULL_TRACE = os.environ.get("FENCE_TEST_TRACE") == "full"
_VISITORS, _FAILED = pytest.StashKey[list](), pytest.StashKey[bool]()


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        advice = (
            "needs Chromium or Chrome: install one (on Debian, `apt-get install chromium`), "
            "or set FENCE_CHROMIUM to its path"
        )
        (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """Shared by the tests that do not mind each other's projects."""
    running = Server(tmp_path_factory.mktemp("server"))
    yield running
    running.stop()


@pytest.fixture
def own_server(browser, tmp_path):
    """Starts servers that nobody has visited. Each takes seconds, so prefer `server.store`."""
    started = []

    def start(*arguments, **options):
        started.append(Server(tmp_path / "server", *arguments, **options))
        return started[-1]

    yield start
    for running in started:
        running.stop()


@pytest.fixture(scope="session")
def used_tabs():
    """Tabs that have been to the shared server. A new one takes twice as long to open the app."""
    return []


@pytest.fixture
def visit(browser, used_tabs, request):
    visitors, reusable = request.node.stash.setdefault(_VISITORS, []), []
    shared = request.getfixturevalue("server") if "server" in request.fixturenames else None

    def new_visitor(server, path="", **options):
        plain = server is shared and not options
        visitor = used_tabs.pop() if plain and used_tabs else Visitor(browser, server, **options)
        visitor.begin_records()
        visitors.append(visitor)
        if plain:
            reusable.append(visitor)
        visitor.context.tracing.start(snapshots=_FULL_TRACE, screenshots=_FULL_TRACE)
        return visitor.open(path)

    yield new_visitor
    for visitor in visitors:
        passed = visitor in reusable and not request.node.stash.get(_FAILED, False)
        if passed and not visitor.page.is_closed() and visitor.page.url.startswith(shared.url):
            visitor.context.tracing.stop()
            visitor.leave()
            used_tabs.append(visitor)
        else:
            visitor.context.close()


@pytest.fixture
def planner(visit, server):
    """A new visitor, looking at the demo's plan. The test fails if it ends unhealthy."""
    visitor = visit(server)
    visitor.wait_for_plan()
    return visitor


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    if "planner" in item.fixturenames:
        item.funcargs["planner"].assert_healthy()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed and report.when != "teardown" and item.stash.get(_VISITORS, None):
        item.stash[_FAILED] = True
        folder = FAILURES / re.sub(r"\W+", "-", item.name)[:100]
        shutil.rmtree(folder, ignore_errors=True)
        for number, visitor in enumerate(item.stash[_VISITORS], start=1):
            _keep_evidence(visitor, folder / f"browser-{number}")
            report.sections.append((f"browser {number}", "\n".join([*visitor.errors, visitor.log])))
        report.sections.append(("trace, screenshot and logs", str(folder)))
    return report


def _keep_evidence(visitor, folder):
    folder.mkdir(parents=True)
    (folder / "server.log").write_text(visitor.server.log, "utf-8")
    lines = [*visitor.settling.conversation, *visitor.errors]
    (folder / "browser.log").write_text("\n".join(lines), "utf-8")
    with suppress(Error):  # The test may have closed this browser.
        visitor.context.tracing.stop(path=folder / "trace.zip")
        visitor.page.screenshot(path=folder / "screen.png", timeout=10_000)
