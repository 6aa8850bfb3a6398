"""Compiling the search kernels once, and knowing whether that wait is still to come."""

from __future__ import annotations

import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import numpy as np

from fence_core.distances.pairs import Pairs
from fence_core.errors import Cancelled
from fence_core.problem.model import Problem
from fence_core.solver.incumbent import Incumbent
from fence_core.solver.kernels import jit
from fence_core.solver.options import SearchOptions
from fence_core.solver.search import Search
from fence_core.solver.thread_pool import POLL_SECONDS, ThreadPool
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
        stamp, current = _stamp_file(), _stamp_matches()
        if stamp is not None and not current:
            # numba notices a change only in a kernel's own file, not in the helpers it calls.
            for index in stamp.parent.glob("*.nbi"):
                with suppress(OSError):
                    index.unlink()
        _warm_up()
        if stamp is not None and not current:
            with suppress(OSError):
                stamp.write_text(_fingerprint())
        _LOADED.set()


def await_kernels(should_stop: Callable[[], bool] | None) -> None:
    """Like `compile_kernels`, but a stop ends the wait and leaves the compiling to carry on."""
    if should_stop is not None and not _LOADED.is_set():
        compiling = threading.Thread(target=compile_kernels, daemon=True)
        compiling.start()
        while compiling.is_alive():
            if should_stop():
                raise Cancelled(tr("Stopped before the search began."))
            compiling.join(POLL_SECONDS)
    compile_kernels()


def _warm_up() -> None:
    """One generation on a toy problem calls every kernel with the types that any problem has."""
    import highspy  # noqa: F401  Loaded now, so that its import is not timed as search.

    pairs = Pairs.from_matrix(np.array([[0.0, 60.0], [60.0, 0.0]]))
    pool = ThreadPool(lambda: None)
    try:
        Search(
            Incumbent(Problem(pairs, np.ones(2), np.ones(2))), pool, SearchOptions(), None
        ).advance()
    finally:
        pool.dismiss()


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
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(Path(jit.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    return digest.hexdigest()
