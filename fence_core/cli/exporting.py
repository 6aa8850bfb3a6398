"""`fence export`: write a project's saved plan, or one of its scenarios."""

from contextlib import suppress
from pathlib import Path

from fence_core.cli.console import say, shown_progress
from fence_core.comparison.baseline import parking_study, todays_plan
from fence_core.comparison.series import trade_off
from fence_core.errors import InputError
from fence_core.export.formats import checked_format, export
from fence_core.export.gbfs import gbfs_files
from fence_core.export.presentation import Presentation
from fence_core.files.text import squeezed
from fence_core.plan.scenario import Scenario
from fence_core.plan.study import Study
from fence_core.project.geopackage import read_manifest
from fence_core.project.model import Project
from fence_core.project.storage import load_project


def export_project(
    project: Path, kind: str, out: Path, *, crs: str = "wgs84", scenario: str | None = None
) -> None:
    opened = load_project(project)
    crs = squeezed(crs).replace("epsg4326", "wgs84")
    chosen = checked_format(kind, crs, opened.campus)
    saved = _saved_plan(opened, project, scenario)
    _check_destination(out, project, folder=kind == "gbfs")
    with shown_progress() as progress:
        study = Study.of(opened.campus, opened.timetable, progress=progress)
        if saved.is_outdated(study):
            raise _outdated(saved, project)
        plan = saved.restore(study)
        parking = parking_study(study) if chosen.shows_comparison else None
        shown = Presentation.of(
            opened,
            plan,
            today=todays_plan(parking, plan.settings) if parking else None,
            curve=trade_off(study, plan.settings, progress) if chosen.shows_curve else (),
            scenario="" if saved is opened.plan else saved.name,
        )
        if kind == "gbfs":
            files = {out / name: content for name, content in gbfs_files(shown).items()}
        else:
            files = {out: export(shown, kind, crs=crs)}
    for warning in shown.warnings:
        say(f"Warning: {warning}")
    for path, content in files.items():
        _write(path, content)
        say(f"Wrote {path}")


def _saved_plan(project: Project, path: Path, name: str | None) -> Scenario:
    scenarios = {scenario.name: scenario for scenario in project.scenarios}
    if name is None or (name == "Current plan" and name not in scenarios):
        if project.plan is None:
            raise InputError(f"{path.name} has no plan yet. Make one with: {_solving(path)}")
        return project.plan
    if name not in scenarios:
        names = ", ".join(f'"{each}"' for each in scenarios)
        choice = f"Choose from {names}." if names else "Save one in the app, or omit --scenario."
        raise InputError(f'{path.name} has no scenario "{name}". {choice}')
    return scenarios[name]


def _outdated(saved: Scenario, path: Path) -> InputError:
    if not saved.name:
        return InputError(
            f"The data in {path.name} has changed since its plan was made. "
            f"Plan again with: {_solving(path)}"
        )
    return InputError(
        f'The data in {path.name} has changed since "{saved.name}" was saved. To export its '
        "fences scored on today's data, make it the current plan on the app's Compare page."
    )


def _solving(path: Path) -> str:
    return f'fence solve "{path}" --save "{path}"'


def _check_destination(out: Path, project: Path, *, folder: bool) -> None:
    if folder and out.is_file():
        raise InputError(f"{out} is a file, and GBFS is written into a folder. Name a folder.")
    if not folder and out.is_dir():
        raise InputError(f"{out} is a folder. Give --out the name of a file in it.")
    if out.is_file() and (out.samefile(project) or _is_project(out)):
        raise InputError(f"{out} is a project, and would be lost. Give --out another name.")


def _is_project(path: Path) -> bool:
    try:
        read_manifest(path)
    except InputError:
        return False
    return True


def _write(path: Path, content: bytes) -> None:
    """An earlier file of this name survives a write that fails."""
    draft = path.with_name(f".{path.name}.writing")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as cause:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            f"{path} could not be written ({cause.strerror}). Check that you may write there, "
            "and that no other program has the file open."
        ) from cause
