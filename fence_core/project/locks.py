"""One reader or writer at a time for each project file."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import platformdirs
from filelock import FileLock

from fence_core.project.library import data_folder


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Locks live in the data folder, to leave nothing beside a project kept elsewhere.

    Where that folder is read-only they go to the user's cache, so that projects still open and
    save. With no place for a lock at all, saves rest on their revision check and atomic swap.
    """
    name = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:2]
    cache = platformdirs.user_cache_path("fence-planner", appauthor=False)
    with ExitStack() as held:
        for folder in (data_folder() / "locks", cache / "locks"):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(folder / name))
                break
        yield
