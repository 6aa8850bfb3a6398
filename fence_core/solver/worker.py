"""The process that runs HiGHS for the exact check, so that it can be killed at any moment.

It reads one pickled task from standard input, and writes pickled outcomes to standard output.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from fence_core.arrays import Bools
from fence_core.problem.program import Program
from fence_core.solver.exact import Outcome, branch_and_bound


def start_module(name: str, *arguments: str, stdin: int, stdout: int) -> subprocess.Popen[bytes]:
    """Run one of this package's modules in a new, silent process."""
    paths = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH", "")]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", name, *arguments],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class Worker:
    """Starts at once, so that its imports overlap with presolve. `outcomes` ends with None."""

    def __init__(self) -> None:
        self.outcomes: queue.SimpleQueue[Outcome | None] = queue.SimpleQueue()
        self._process = start_module(__name__, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._talk: threading.Thread | None = None

    def submit(self, program: Program, site_count: int, start: Bools | None) -> None:
        task = (program, site_count, start)
        self._talk = threading.Thread(target=self._exchange, args=(task,), daemon=True)
        self._talk.start()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        if self._talk is not None:
            self._talk.join()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, task: tuple[Program, int, Bools | None]) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
            while True:
                self.outcomes.put(pickle.load(self._process.stdout))
        self.outcomes.put(None)


def _exit_with_parent() -> None:
    """The pipe closes when the parent ends, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    # HiGHS can print stray lines, so outcomes get the pipe to themselves.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Imported before the watcher starts: on Windows a pending read can block loading a library.
    import highspy  # noqa: F401

    program, site_count, start = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    def report(outcome: Outcome) -> None:
        pickle.dump(outcome, channel)
        channel.flush()

    branch_and_bound(program, site_count, start, report, lambda: False)
    os._exit(0)


if __name__ == "__main__":
    main()
