"""The app in Chromium: `python -m benchmarks.app MAP.osm TIMETABLE`.

It plans the whole week to fit the ground, and needs the dev and benchmarks extras.
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import psutil
import typer
from playwright.sync_api import Browser, sync_playwright

from fence_core.loading.notebook import read_project
from fence_core.plan.settings import Settings
from fence_core.project.storage import save_project
from fence_core.solver.compilation import compile_kernels
from fence_core.solver.options import SearchOptions
from tests.browser.driver import Server, Visitor, launch

# Times from letting go of the mouse to the first painted frame with other fences.
WATCH = """() => {
    const show = fenceMap.show.bind(fenceMap);
    const fences = (overlay) => overlay.dots.map((dot) => dot.site).sort().join();
    const restart = () => Object.assign(window, {since: Date.now(), took: 0});
    parent.addEventListener('pointerup', restart, true);
    fenceMap.show = (base, overlay) => {
        const moved = overlay.dots.length && fences(overlay) !== fences(fenceMap.overlay);
        show(base, overlay);
        if (moved) requestAnimationFrame(() => (window.took ||= Date.now() - window.since));
    };
}"""
# A running search moves fences by itself, so there the page must show the new setting's plan.
GIVE_UP = "document.body.innerText.match(/give up at .*/)[0]"
ANSWERED = f"old => {GIVE_UP} !== old && /Generation \\d/.test(document.body.innerText)"
# Far apart, since neighbouring values can have the same fences.
SHARES = (0.3, 0.17, 0.4, 0.2, 0.35, 0.16)


def slide(visitor: Visitor, number: int) -> None:
    visitor.slide("Easy walk", SHARES[number % len(SHARES)])


def redrawn(visitor: Visitor) -> float:
    return visitor.map().wait_for_function("window.took", polling=20).json_value() / 1000


def change(visitor: Visitor, number: int) -> float:
    slide(visitor, number)
    return redrawn(visitor)


def answer(visitor: Visitor, number: int) -> float:
    old = visitor.page.evaluate(GIVE_UP)
    slide(visitor, number)
    visitor.page.wait_for_function(ANSWERED, arg=old, polling=50)
    return visitor.map().evaluate("Date.now() - window.since") / 1000


def watching(browser: Browser, server: Server, project: str) -> Visitor:
    visitor = Visitor(browser, server).open(f"?project={project}")
    visitor.map().wait_for_function("fenceMap.overlay.dots.length")
    visitor.map().evaluate(WATCH)
    return visitor


def heap_megabytes(visitor: Visitor) -> float:
    tools = visitor.context.new_cdp_session(visitor.page)
    for _ in range(3):
        tools.send("HeapProfiler.collectGarbage")
    return tools.send("Runtime.getHeapUsage")["usedSize"] / 2**20


def one_browser(browser: Browser, server: Server, changes: int) -> None:
    visitor = watching(browser, server, "alone")
    settled = []
    for number in range(12):
        visitor.wait_for_plan()
        settled.append(change(visitor, number))
    print(f"Slider to new fences: median {median(settled):.2f} s, worst {max(settled):.2f} s")
    heaps, hurried = [], []
    for number in range(changes + 1):
        if number % (changes // 4) == 0:
            visitor.wait_for_plan()
            heaps.append(heap_megabytes(visitor))
        hurried.append(change(visitor, 12 + number))
    print(f"The same, cutting the last search short: median {median(hurried):.2f} s")
    print(f"Browser heap over {changes} changes: {', '.join(f'{heap:.1f}' for heap in heaps)} MB")
    visitor.context.close()


def five_at_once(browser: Browser, server: Server) -> None:
    visitors = [watching(browser, server, f"usual{number}") for number in range(5)]
    waits: list[float] = []
    for turn in range(4):
        for visitor in visitors:
            visitor.wait_for_plan()
        for number, visitor in enumerate(visitors):
            slide(visitor, turn + number)
        waits += map(redrawn, visitors)
    print(f"5 sliders moved together: median {median(waits):.2f} s, worst {max(waits):.2f} s")
    for visitor in visitors:
        visitor.context.close()


def five_endless(browser: Browser, server: Server) -> None:
    process = psutil.Process(server.process.pid)
    visitors = [watching(browser, server, "busy0")]
    alone = [answer(visitors[0], turn) for turn in range(6)]
    print(f"1 browser searching: median {median(alone):.2f} s, worst {max(alone):.2f} s")
    visitors += [watching(browser, server, f"busy{number}") for number in range(1, 5)]
    waits = [answer(visitor, turn) for turn in range(3) for visitor in visitors]
    searching = sum(visitor.button("Stop").is_enabled() for visitor in visitors)
    print(f"{searching} browsers searching: median {median(waits):.2f} s, worst {max(waits):.2f} s")
    before = process.cpu_percent(1)
    for visitor in visitors:
        visitor.context.close()
    time.sleep(1)
    print(
        f"Server CPU: {before:.0f}%, and {process.cpu_percent(1):.0f}% a second after closing them"
    )


def main(osm: Path, timetable: Path, changes: int = 40, crowd: bool = True) -> None:
    compile_kernels()
    settings = Settings.for_new_project()
    project = replace(read_project(osm=osm, timetable=timetable), settings=settings)
    # At this drop-off the plan is never proven, so these searches run until they are stopped.
    endless = replace(settings, k=0.02, search=SearchOptions(generations=10**6))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        library = Path(folder) / "projects"
        library.mkdir()
        save_project(project, library / "alone.gpkg")
        for number in range(5):
            save_project(project, library / f"usual{number}.gpkg")
            save_project(replace(project, settings=endless), library / f"busy{number}.gpkg")
        server, browser = Server(folder), launch(playwright)
        try:
            one_browser(browser, server, changes)
            if crowd:
                five_at_once(browser, server)
                five_endless(browser, server)
        finally:
            server.stop()


if __name__ == "__main__":
    typer.run(main)
