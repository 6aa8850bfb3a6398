"""What `fence solve` does with observed rides, besides planning on them."""

from dataclasses import replace

from fence_core.cli.console import say, shown_progress, warn
from fence_core.comparison.correcting import fit_correction
from fence_core.comparison.held_out import RideScore, judge_plan
from fence_core.errors import FenceError
from fence_core.plan.plan import Plan
from fence_core.progress import Progress
from fence_core.project.model import Project
from fence_core.rides.model import Rides
from fence_core.text.language import tr


def with_correction(project: Project, rides: Rides, progress: Progress) -> Project:
    settings = project.settings
    fit = fit_correction(project.campus, project.timetable, rides, settings, progress)
    for sentence in fit.sentences():
        say(sentence)
    demand = replace(settings.demand, source="estimate", correction=fit.kept)
    return replace(project, settings=replace(settings, demand=demand))


def tested(plan: Plan, rides: Rides) -> RideScore | None:
    """The plan stands even if its test fails or is stopped."""
    try:
        with shown_progress() as progress:
            return judge_plan(plan, rides, progress=progress)
    except FenceError as error:
        warn(tr("The plan could not be tested on the rides. {reason}", reason=error))
    except KeyboardInterrupt:
        warn(tr("The test on the rides was stopped."))
    return None
