import pickle
from dataclasses import replace

import numpy as np
import pytest

from fence_core.errors import NoPlanError
from fence_core.solver.feasibility import UnreachableError, no_plan
from fence_core.solver.hgaa import solve
from fence_core.solver.milp import solve_exact
from tests.problem.builders import from_matrix

FAR = np.inf
both_solvers = pytest.mark.parametrize("solver", [solve, solve_exact])


def three_apart(**settings):
    return from_matrix([[0, FAR, FAR], [FAR, 0, FAR], [FAR, FAR, 0]], [40, 30, 30], **settings)


@both_solvers
def test_an_unreachable_target_gives_the_best_level_and_who_loses(solver):
    problem = from_matrix([[0], [150]], [[90, 10], [50, 50]], k=np.log(2) / 100)
    with pytest.raises(UnreachableError, match="only 75% in the worst slot") as refusal:
        solver(problem)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert (error.slot, error.best_level) == (1, pytest.approx(0.75))
    assert error.lost == pytest.approx([0, 25])


@both_solvers
def test_space_limits_lower_the_best_level(solver):
    with pytest.raises(UnreachableError, match="space limits are the cause") as refusal:
        solver(three_apart(max_bikes=[10, 30, 50]))
    assert refusal.value.best_level == pytest.approx(0.7)
    assert refusal.value.lost == pytest.approx([30, 0, 0], abs=1e-9)


@pytest.mark.parametrize("t0", [0.7, 0.9])
def test_riders_lost_to_space_are_told_from_those_lost_to_distance(t0):
    walks = [[0, FAR], [FAR, 150]]
    problem = from_matrix(walks, [60, 40], k=np.log(2) / 100, t0=t0, max_bikes=[45, 99])
    with pytest.raises(UnreachableError) as refusal:
        solve(problem)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert error.best_level == pytest.approx(0.65)
    assert error.lost_to_space == pytest.approx([15, 0])
    assert error.lost_to_distance == pytest.approx([0, 20])


@both_solvers
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"must": [True, True, False], "max_fences": 1}, "2 fences pinned, but may have at most 1"),
        ({"must": [True, True, False], "budget": 15}, "cost 20, more than the budget of 15"),
        ({"never": [True, False, False]}, "only 60%. The banned sites are the cause"),
        ({"max_fences": 2}, "90% with at most 2 fences: this is proven impossible"),
        ({"budget": 29}, "with a budget of 29: this is proven impossible.*raise the budget"),
    ],
)
def test_conflicts_are_named(solver, settings, words):
    with pytest.raises(NoPlanError, match=words):
        solver(three_apart(**settings))


def test_unmeasured_walks_leave_the_question_open():
    problem = from_matrix([[0], [FAR]], [50, 50], k=0.001)
    problem = replace(problem, pairs=replace(problem.pairs, beyond=np.array([100.0, 100.0])))
    with pytest.raises(NoPlanError, match="longer walks might reach it"):
        solve(problem)


def test_running_out_of_time_is_not_called_impossible():
    message = str(no_plan(three_apart(max_fences=2), proven=False))
    assert "one may exist. Search for longer, lower the target or allow more fences." in message
