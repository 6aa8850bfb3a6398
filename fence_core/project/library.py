"""The projects in the user's data folder."""

import os
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import platformdirs

from fence_core.errors import InputError
from fence_core.project.geopackage import read_manifest
from fence_core.text.language import tr


@dataclass(frozen=True)
class Entry:
    """`problem` says why the project cannot be opened, and is empty when it can."""

    path: Path
    name: str
    saved: datetime
    problem: str = ""


def data_folder() -> Path:
    chosen = os.environ.get("FENCE_DATA_DIR")
    return Path(chosen) if chosen else platformdirs.user_data_path("fence-planner", appauthor=False)


def projects_folder() -> Path:
    """Made if it can be. If not, the first save says why."""
    folder = data_folder() / "projects"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def unusable_folder(folder: Path, cause: OSError) -> InputError:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as deeper:
        cause = deeper
    return InputError(
        tr(
            "Projects cannot be kept in {folder} ({reason}). Make room there, or set "
            "FENCE_DATA_DIR to a folder you can write to.",
            folder=folder,
            reason=cause.strerror,
        )
    )


def new_id() -> str:
    return secrets.token_hex(6)


def path_of(project_id: str) -> Path:
    """Ids come from links, so one can only ever name a file in the projects folder."""
    name = f"{project_id}.gpkg"
    if not project_id or "\0" in name or Path(name).name != name:
        raise InputError(tr("This link does not name a project. Pick one on the Projects page."))
    return projects_folder() / name


def list_projects() -> list[Entry]:
    """Newest first."""
    entries = []
    for path in projects_folder().glob("*.gpkg"):
        try:
            saved = datetime.fromtimestamp(path.stat().st_mtime)
        except OSError:  # deleted just now, or a link that leads nowhere
            continue
        try:
            entries.append(Entry(path, str(read_manifest(path).get("name")), saved))
        except InputError as error:
            entries.append(Entry(path, path.name, saved, str(error)))
    return sorted(entries, key=lambda entry: entry.saved, reverse=True)


def unused_name(wanted: str) -> str:
    taken = {entry.name for entry in list_projects()}
    choices = (wanted, *(f"{wanted} ({number})" for number in range(2, len(taken) + 2)))
    return next(name for name in choices if name not in taken)
