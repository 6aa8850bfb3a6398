import pytest

from fence_core import Study, demo_campus, demo_timetable, find_plan
from tests.rehearsal.test_campus import CRAMPED


@pytest.fixture(scope="session")
def demo():
    return Study.of(demo_campus(), demo_timetable())


@pytest.fixture(scope="session")
def mended(demo):
    plan = find_plan(demo, CRAMPED)
    assert plan.search.mended
    return plan
