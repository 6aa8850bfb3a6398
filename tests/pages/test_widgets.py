from dataclasses import replace

import pytest

from fence_core.campus.layers import Campus
from fence_core.errors import InputError
from fence_core.plan.study import Study
from fence_core.project.model import Project
from pages.state.workspace import Workspace
from pages.widgets.first_steps import steps_done
from pages.widgets.numbers import typed_number
from tests.plan.street import plan_of, street


def done(workspace):
    return [step for step, is_done in steps_done(workspace).items() if is_done]


def test_the_first_steps_follow_the_planners_own_data():
    assert done(Workspace(Project("Empty", Campus()))) == []
    assert done(Workspace(Project("Demo", replace(street(), invented=True)))) == []
    guessed = street().buildings.assign(demand=float("nan"), people=100.0, estimated=True)
    workspace = Workspace(Project("Bare map", replace(street(), buildings=guessed)))
    assert done(workspace) == ["map"]
    workspace.set(fleet=500)
    assert done(workspace) == ["map", "fleet"]
    workspace.update(campus=street())
    assert done(workspace) == ["map", "riders", "fleet"]
    workspace.measured, workspace.study = workspace.project.campus, Study.of(street())
    workspace.plan = plan_of("mid", study=workspace.study)
    assert done(workspace) == ["map", "riders", "fleet", "plan"]


@pytest.mark.parametrize(
    ("text", "number"), [(" ", None), ("3,000", 3000), ("３，０００．５", 3000.5)]
)
def test_numbers_are_read_as_planners_type_them(text, number):
    assert typed_number(text, "Budget", float) == number


@pytest.mark.parametrize(("text", "kind"), [("1,5", float), ("0,500", float), ("2.5", int)])
def test_a_number_that_could_be_misread_is_refused(text, kind):
    with pytest.raises(InputError, match="Budget: enter"):
        typed_number(text, "Budget", kind)
