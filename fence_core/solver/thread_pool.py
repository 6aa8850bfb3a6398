"""The threads of one run. The caller's thread only waits, so it can always stop in time."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, TypeVar

from fence_core.solver.kernels.tables import flags

T = TypeVar("T")
POLL_SECONDS = 0.02


class Interrupted(Exception):
    """The run must end now; the argument says why."""


class ThreadPool:
    """`reason_to_stop` is asked while waiting. Kernels watch `halt`, which `dismiss` sets."""

    def __init__(self, reason_to_stop: Callable[[], str | None]) -> None:
        self.halt = flags(1)
        self._reason_to_stop = reason_to_stop
        self._pool = ThreadPoolExecutor(4, thread_name_prefix="fence-search")

    def start(self, job: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._pool.submit(copy_context().run, job, *arguments)  # With the caller's language.

    def dismissed(self) -> bool:
        return bool(self.halt[0])

    def check(self) -> None:
        if reason := self._reason_to_stop():
            raise Interrupted(reason)

    def finish(self, future: Future[T]) -> T:
        while True:
            self.check()
            if wait([future], POLL_SECONDS).done:
                return future.result()

    def run(self, job: Callable[..., T], *arguments: Any) -> T:
        return self.finish(self.start(job, *arguments))

    def dismiss(self) -> None:
        self.halt[0] = True
        self._pool.shutdown(wait=False, cancel_futures=True)
