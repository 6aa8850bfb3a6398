import numpy as np
import pandas as pd
import pytest

from fence_core.campus.layers import Campus, make_layer
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.demo import demo_campus, demo_timetable
from tests.export.street import PRICES, planned, presented


@pytest.fixture(scope="session")
def shown():
    return presented(curve=True)


@pytest.fixture(scope="session")
def priced():
    return presented(planned(prices=PRICES), curve=True)


@pytest.fixture(scope="session")
def unlocated():
    """A distance table only: no map, no timetable and no parking."""
    campus = Campus(
        buildings=make_layer("buildings", [None], id=["a"], demand=[250]),
        candidates=make_layer("candidates", [None], id=["s"]),
        distance_table=pd.DataFrame({"building": ["a"], "site": ["s"], "distance": [30.0]}),
    )
    return presented(planned(campus, layout=[1]))


@pytest.fixture(scope="session")
def demo_week():
    """A hundred fences on the demo campus, too many to number on one map."""
    study = Study.of(demo_campus(), demo_timetable())
    layout = np.zeros(len(study.site_ids), dtype=bool)
    layout[np.linspace(0, len(layout) - 1, 100).astype(int)] = True
    return presented(Plan(study, Settings(all_slots=True, t0=0.2), layout))
