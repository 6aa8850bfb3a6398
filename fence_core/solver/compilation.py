"""Compiling the search kernels once, and knowing whether that wait is still to come.

`python -m fence_core.solver.compilation` does it ahead of time.
"""

from __future__ import annotations

import atexit
import gc
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from subprocess import DEVNULL

import numba
import numpy as np
from filelock import FileLock

from fence_core import compiled
from fence_core.distances.pairs import Pairs
from fence_core.errors import Cancelled
from fence_core.problem.model import Problem
from fence_core.problem.network import Network
from fence_core.solver.incumbent import Incumbent
from fence_core.solver.kernels import jit
from fence_core.solver.kernels.tables import flags
from fence_core.solver.options import SearchOptions
from fence_core.solver.search import SearchRun
from fence_core.solver.split.population import SplitPopulation
from fence_core.solver.split.relaxation import SplitRelaxation
from fence_core.solver.thread_pool import POLL_SECONDS, ThreadPool
from fence_core.solver.worker import start_module
from fence_core.text.language import tr

_LOCK = threading.Lock()
_LOADED = threading.Event()


def is_compiled() -> bool:
    """Whether the kernels are in memory or ready on disk, so that a search starts promptly."""
    return _LOADED.is_set() or _stamp_matches()


def compile_kernels() -> None:
    """Compile the kernels, or load them from the disk cache. Safe to call from any thread."""
    with _LOCK:
        if _LOADED.is_set():
            return
        stamp = _stamp_file()
        if stamp is not None and not _stamp_matches():
            with suppress(OSError), FileLock(stamp.with_suffix(".lock")):
                _fill_cache(stamp)
        import highspy  # noqa: F401  Loaded now, so that its import is not timed as search.

        for half in _HALVES:
            half()
        _LOADED.set()


def compile_in_background() -> threading.Thread:
    """Start `compile_kernels` and return at once. For a server that is starting."""
    compiling = threading.Thread(target=compile_kernels, name="fence-compile", daemon=True)
    compiling.start()
    return compiling


def await_kernels(should_stop: Callable[[], bool] | None) -> None:
    """Like `compile_kernels`, but a stop ends the wait and leaves the compiling to carry on."""
    if should_stop is not None and not _LOADED.is_set():
        compiling = compile_in_background()
        while compiling.is_alive():
            if should_stop():
                raise Cancelled(tr("Stopped before the search began."))
            compiling.join(POLL_SECONDS)
    compile_kernels()


def _fill_cache(stamp: Path) -> None:
    """Compile each half in a process of its own: twice as fast, and this one stays responsive."""
    if _stamp_matches():  # Another process did it meanwhile.
        return
    # numba notices a change only in a kernel's own file, not in the helpers it calls.
    for folder in {Path(kernel.stats.cache_path) for kernel in jit.KERNELS}:
        for index in folder.glob("*.nbi"):
            index.unlink(missing_ok=True)
    children = [
        start_module("fence_core.solver.compilation", str(half), stdin=DEVNULL, stdout=DEVNULL)
        for half in range(len(_HALVES))
    ]
    for child in children:
        atexit.register(child.kill)
    for child in children:
        child.wait()
    # Whatever a child failed to do is compiled, and cached, when it is first called.
    stamp.write_text(_fingerprint())


def _toy_problem() -> Problem:
    return Problem(Pairs.from_matrix(np.array([[0.0, 60.0], [60.0, 0.0]])), np.ones(2), np.ones(2))


def _toy_relaxation() -> SplitRelaxation:
    problem = replace(_toy_problem(), max_bikes=np.ones(2))
    return SplitRelaxation.start(Network.of(problem, ~problem.banned))


def _call_plain_search_and_bounds() -> None:
    """A toy problem calls the kernels with the types that any problem has."""
    pool = ThreadPool(lambda: None)
    try:
        search = SearchRun(Incumbent(_toy_problem()), pool, SearchOptions(), None)
        search.advance()
        _toy_relaxation().tighten(1, 0.1, 0.1, pool.halt).with_cuts(0)
    finally:
        pool.dismiss()


def _call_split_search() -> None:
    SplitPopulation(_toy_relaxation(), [], SearchOptions(), flags(1))


_HALVES = (_call_plain_search_and_bounds, _call_split_search)


def _stamp_file() -> Path | None:
    folder = jit.KERNELS[0].stats.cache_path
    return Path(folder) / f"kernels.{sys.implementation.cache_tag}.stamp" if folder else None


def _stamp_matches() -> bool:
    stamp = _stamp_file()
    try:
        return stamp is not None and stamp.read_text() == _fingerprint()
    except OSError:
        return False


@cache
def _fingerprint() -> str:
    # numba's own cache would hand out unchecked kernels under NUMBA_BOUNDSCHECK, and the reverse.
    digest = hashlib.sha256(f"{numba.__version__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for source in [Path(compiled.__file__), *sorted(Path(jit.__file__).parent.rglob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()


if __name__ == "__main__":
    gc.disable()  # The process is brief, and collecting would take a tenth of its time.
    (_HALVES[int(sys.argv[1])] if sys.argv[1:] else compile_kernels)()
