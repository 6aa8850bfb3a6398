"""`fence solve`: plan, print and save."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fence_core.cli.console import say, shown_progress, stop_on_interrupt, told
from fence_core.cli.printing import print_json, print_summary
from fence_core.errors import InputError
from fence_core.loading.gathering import Files, gather
from fence_core.plan.planning import repeated, search
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.problem.model import SizeCost
from fence_core.project.model import Project
from fence_core.solver.compilation import is_compiled
from fence_core.solver.result import Generation
from fence_core.text.formats import count


@dataclass(frozen=True)
class Changes:
    """Settings from the command line. None leaves the project's or the default value."""

    slot: str | None
    all_slots: bool
    model: dict[str, Any]
    demand: dict[str, Any]
    search: dict[str, Any]

    def applied_to(self, settings: Settings) -> Settings:
        if self.slot is not None and self.all_slots:
            raise InputError("Use either --slot or --all-slots, not both.")
        if self.slot is not None or self.all_slots:
            settings = replace(settings, slot=self.slot, all_slots=self.all_slots)
        return replace(
            settings,
            **_given(self.model),
            demand=replace(settings.demand, **_given(self.demand)),
            search=replace(settings.search, **_given(self.search)),
        )


def parse_size_cost(text: str) -> SizeCost:
    try:
        corners = [tuple(map(float, corner.split(":"))) for corner in text.split(",")]
        bikes, costs = zip(*corners, strict=True)
    except ValueError:
        raise InputError(f"--size-cost is {text!r}. Write it like 50:20,150:90.") from None
    return SizeCost(bikes, costs)


def solve_and_print(
    files: Files, changes: Changes, *, solver: str, repeat: bool, save: Path | None, as_json: bool
) -> None:
    changes.applied_to(Settings())  # Refuse a bad setting before any slow step.
    kept, revision = _already_at(save) if save else (None, None)
    with shown_progress() as progress:
        project = gather(files, progress, told)
        study = Study.of(project.campus, project.timetable, progress=progress)
        settings, start = changes.applied_to(study.fitted(project.settings)), None
        running = settings
        if repeat:
            saved = project.plan
            if not saved or not saved.search or not saved.search.repeatable:
                raise InputError("--repeat needs a project whose plan came from a search.")
            if saved.is_outdated(study):
                raise InputError("The data has changed since that search. Leave out --repeat.")
            settings, solver = saved.settings, saved.search.solver
            running = repeated(settings, saved.search)
            start = None if saved.search.start is None else study.layout(saved.search.start)
        if settings.all_slots and study.timetable is None:
            say("Warning: there is no timetable, so --all-slots has only one slot to plan for.")
        if not is_compiled():
            say("Preparing the search for this computer. This happens once, in under a minute.")
        step = f"Searching {count(len(study.site_ids), 'candidate site')} (Ctrl+C keeps the best)"
        progress(step, 0)

        def on_generation(generation: Generation) -> None:
            limit = running.search.time_limit
            progress(step, generation.seconds / (limit or generation.seconds + 5))

        with stop_on_interrupt() as interrupted:
            plan, result = search(
                study,
                running,
                solver=solver,
                warm_start=start,
                on_generation=on_generation,
                should_stop=interrupted,
            )
    plan = replace(plan, settings=settings)
    if save:
        from fence_core.project.storage import save_project

        project = project.with_plan(plan)
        if kept and not project.scenarios:
            project = replace(project, scenarios=kept.scenarios)
        save_project(project, save, revision=revision)
        say(f"Saved {save}")
    if as_json:
        print_json(plan, result)
    else:
        print_summary(plan, project.currency)


def _already_at(path: Path) -> tuple[Project | None, str | None]:
    """A project that --save will replace keeps its scenarios. Any other file is refused."""
    from fence_core.project.storage import open_project

    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to save in. Create it first.")
    if not path.exists():
        return None, None
    try:
        return open_project(path)
    except InputError as cause:
        raise InputError(
            f"--save will not overwrite {path}; choose another name. {cause}"
        ) from None


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
