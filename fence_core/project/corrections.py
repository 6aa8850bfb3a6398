"""Plans that an earlier version scored keep their fences, and get today's figures."""

from dataclasses import replace

from fence_core import wording
from fence_core.plan.scenario import Scenario
from fence_core.plan.study import Study
from fence_core.project.model import Project
from fence_core.text.formats import listed
from fence_core.text.language import tr, trn


def corrected(project: Project, study: Study) -> tuple[Project, list[str]]:
    """The project scored afresh, and what to say if any figure changed.

    Plans made on other data than the study's stay as they are.
    """
    if not project.earlier_figures:
        return project, []
    plan, notice = _scored_again(project.plan, study) if project.plan else (None, "")
    scored = [_scored_again(saved, study) for saved in project.scenarios]
    scenarios = tuple(scenario for scenario, _ in scored)
    notices = [notice] if notice else []
    if names := [tr('"{name}"', name=scenario.name) for scenario, changed in scored if changed]:
        notices.append(
            trn(
                "The scenario {names} keeps its fences, with figures corrected by this version.",
                "The scenarios {names} keep their fences, with figures corrected by this version.",
                len(names),
                names=listed(names),
            )
        )
    left = any(each.is_outdated(study) for each in (plan, *scenarios) if each)
    return replace(project, plan=plan, scenarios=scenarios, earlier_figures=left), notices


def _scored_again(saved: Scenario, study: Study) -> tuple[Scenario, str]:
    if saved.is_outdated(study):
        return saved, ""
    plan = saved.restore(study)
    return Scenario.of(plan, saved.name), wording.correction_sentence(saved, plan)
