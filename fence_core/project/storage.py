"""Opening and saving a project file, so that a crash or a second writer loses nothing."""

import hashlib
import os
import shutil
import tempfile
from pathlib import Path

from filelock import FileLock
from pyogrio.errors import DataLayerError, DataSourceError

from fence_core.errors import FenceError, InputError
from fence_core.plan.study import data_fingerprint
from fence_core.project.geopackage import (
    FORMAT_VERSION,
    read_manifest,
    read_stored,
    write_data,
    write_plans,
)
from fence_core.project.library import data_folder
from fence_core.project.model import Project
from fence_core.text.language import tr


class ChangedElsewhere(FenceError):
    """Someone else saved or removed the file since it was opened."""


def open_project(path: Path) -> tuple[Project, str]:
    """The project, and the revision to pass when saving it again."""
    if not path.is_file():
        raise InputError(f"There is no project file at {path}. Check the name and the folder.")
    try:
        with _lock(path):
            return read_stored(path), _revision(path)
    except OSError as cause:
        raise InputError(f"{path.name} cannot be read: {cause.strerror}.") from cause


def load_project(path: str | Path) -> Project:
    """Open a project that the app, `fence solve --save` or `save_project` saved.

    Args:
        path: The project's file (.gpkg).

    Raises:
        InputError: The file is missing, damaged, not a project, or from a newer version.
    """
    return open_project(Path(path))[0]


def is_project(path: Path) -> bool:
    try:
        read_manifest(path)
    except InputError:
        return False
    return True


def save_project(project: Project, path: str | Path, *, revision: str | None = None) -> str:
    """Save data, settings and plans as one GeoPackage. Returns the file's new revision.

    An earlier project at this path is replaced, and survives a save that fails.

    Args:
        project: What to save. `Project.with_plan` puts a plan in it.
        path: The file to write (.gpkg), in a folder that exists.
        revision: What an earlier save returned. The file must then be unchanged since.

    Raises:
        InputError: The file cannot be written, or holds something other than a project.
        FenceError: The file is no longer at `revision` (`ChangedElsewhere`).
    """
    path = Path(path)
    try:
        with _lock(path):
            if revision is not None and not (path.is_file() and _revision(path) == revision):
                raise ChangedElsewhere(f"{path.name} was changed elsewhere since it was opened.")
            if revision is None and path.is_file() and path.stat().st_size and not is_project(path):
                raise InputError(
                    tr(
                        "{path} is not a project that this version can open, and would be lost. "
                        "Choose another name.",
                        path=path,
                    )
                )
            _replace(project, path, reuse_data=revision is not None)
            return _revision(path)
    except (OSError, DataSourceError, DataLayerError) as cause:
        raise InputError(
            f"{path} could not be saved ({getattr(cause, 'strerror', None) or cause}). Check that "
            "the folder exists and has space, and that no other program has the file open."
        ) from cause


def _replace(project: Project, path: Path, *, reuse_data: bool) -> None:
    # The lock is held, so a draft found here is what a killed save left behind.
    drafts = path.with_name(f".{path.name}.saving")
    shutil.rmtree(drafts, ignore_errors=True)
    drafts.mkdir()
    try:
        draft = drafts / "project.gpkg"
        current = data_fingerprint(project.campus, project.timetable)
        stored = read_manifest(path) if reuse_data else {}
        if (stored.get("format_version"), stored.get("data_fingerprint")) == (
            FORMAT_VERSION,
            current,
        ):
            shutil.copyfile(path, draft)
        else:
            write_data(project, draft)
        write_plans(project, draft)
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def project_bytes(project: Project) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.gpkg"
        write_data(project, path)
        write_plans(project, path)
        return path.read_bytes()


def project_from_bytes(name: str, data: bytes) -> Project:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.gpkg"
        path.write_bytes(data)
        return read_stored(path, name)


def _revision(path: Path) -> str:
    with path.open("rb") as stored:
        return hashlib.file_digest(stored, "sha256").hexdigest()


def _lock(path: Path) -> FileLock:
    # Locks live in the data folder, to leave nothing beside a project kept elsewhere.
    folder = data_folder() / "locks"
    folder.mkdir(parents=True, exist_ok=True)
    return FileLock(folder / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:2])
