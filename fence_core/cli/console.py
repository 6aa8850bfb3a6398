"""Progress, warnings and Ctrl+C. All of it goes to standard error."""

import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rich import progress as bars
from rich.console import Console

from fence_core.errors import FenceWarning
from fence_core.files.source import Reading
from fence_core.progress import Progress
from fence_core.text.language import tr

T = TypeVar("T")


def say(text: str) -> None:
    print(text, file=sys.stderr)


def warn(text: object) -> None:
    say(tr("Warning: {text}", text=text))


def told(reading: Reading[T]) -> T:
    for note in reading.notes:
        say(note)
    for warning in reading.warnings:
        warn(warning)
    return reading.value


@contextmanager
def shown_warnings() -> Iterator[None]:
    """The library's warnings as plain lines, once the step is over."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FenceWarning)
        yield
    for warning in caught:
        warn(warning.message)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """A bar on a terminal; in a log, one line per step."""
    console = Console(stderr=True)
    if not console.is_terminal:
        seen: set[str] = set()

        def log(step: str, done: float) -> None:
            if step not in seen:
                seen.add(step)
                say(f"{step}...")

        yield log
        return
    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn()
    with bars.Progress(*columns, bars.TimeElapsedColumn(), console=console, transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda step, done: bar.update(task, description=step, completed=done)


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C ends a search with its best plan so far; the second ends the command."""
    pressed = threading.Event()

    def note(number: int, frame: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    previous = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
