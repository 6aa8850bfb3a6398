from dataclasses import replace

import pytest

from fence_core import SearchOptions, find_plan
from fence_core.plan.planning import repeated, search
from tests.rehearsal.test_campus import CRAMPED

pytestmark = pytest.mark.slow


def test_another_seed_keeps_the_fences_that_the_mending_placed_and_repeats(mended):
    study, settings = mended.study, replace(CRAMPED, search=SearchOptions(seed=5, generations=1))
    plan = find_plan(study, settings, near=mended)
    assert (plan.layout == mended.layout).all()
    record = plan.search
    assert record.start == record.on_paper == mended.search.on_paper
    start = study.layout(record.start)
    again, _ = search(study, repeated(settings, record), warm_start=start, near=record.near)
    assert (again.layout == plan.layout).all()


def test_an_earlier_mend_yields_to_a_limit(mended):
    limited = replace(CRAMPED, max_fences=len(mended.search.on_paper))
    assert find_plan(mended.study, limited, near=mended).figures.feasible


def test_stand_ins_for_banned_fences_stay_when_the_ban_is_lifted(mended):
    study = mended.study
    placed = tuple(set(study.ids(mended.layout)) - set(mended.search.on_paper))
    other = find_plan(study, replace(CRAMPED, banned=placed), near=mended)
    assert other.figures.feasible and other.search.mended
    lifted = find_plan(study, CRAMPED, near=other)
    assert not (other.layout & ~lifted.layout).any()


def test_a_plan_that_meets_a_higher_target_yields_only_to_a_cheaper_one(mended):
    t0 = mended.figures.service_level - 0.0005
    plan = find_plan(mended.study, replace(CRAMPED, t0=t0), near=mended)
    assert (plan.layout == mended.layout).all() or plan.figures.cost < mended.figures.cost
