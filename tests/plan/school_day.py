"""The street with people who follow a timetable, and who ride however short the walk."""

from dataclasses import replace

import numpy as np

from fence_core.demand.settings import DemandSettings
from fence_core.demand.willingness import Willingness
from fence_core.plan.study import Study
from tests.plan.street import CLIFF, street, timetable_of

ALWAYS = Willingness((0,), (1,))
FLOWS = replace(CLIFF, demand=DemandSettings(willingness=ALWAYS))
SPLIT = replace(CLIFF, demand=DemandSettings("split", willingness=ALWAYS))


def peopled_street(**columns):
    campus = street(demand=np.nan)
    return replace(campus, buildings=campus.buildings.assign(**columns))


def commute():
    """Of the 100 who live in Hall, 40 ride to Lab for one class, and home again."""
    campus = peopled_street(kind=["dormitory", "teaching", "teaching"], people=[100.0, 0, 0])
    return Study.of(campus, timetable_of({"Mon": [{"Lab": 40}]}))


def uneven_week():
    """Under SPLIT: Hall 80 and Gym 20 on three Mondays, for each Tuesday of Hall 40 and Gym 40."""
    week = timetable_of({"Mon": [{"Hall": 80, "Gym": 20}], "Tue": [{"Hall": 40, "Gym": 40}]})
    monday, tuesday = week.slots
    return Study.of(peopled_street(), replace(week, slots=(replace(monday, weight=3), tuesday)))
