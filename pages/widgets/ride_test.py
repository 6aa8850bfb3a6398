"""The plan's score on the project's rides, worked out once for every page that shows it."""

from fence_core.comparison.held_out import RideScore, judge_plan
from fence_core.plan.plan import Plan
from pages.state.workspace import Workspace
from pages.widgets.waiting import computed


def ride_score(workspace: Workspace, plan: Plan) -> RideScore | None:
    """None without rides, and while it is being worked out."""
    rides = workspace.project.rides
    if rides is None:
        return None
    inputs = plan.study, plan.settings, plan.layout.tobytes(), rides
    return computed(
        workspace, "ride_score", inputs, lambda step: judge_plan(plan, rides, progress=step)
    )
