"""A street small enough to work out by hand.

building   riders   metres to  west  mid  east
Hall        100                  10   60   200
Lab          50                  90   20    80
Gym          30                 200   70    30
"""

import numpy as np
import pandas as pd
import shapely

from fence_core.campus.layers import Campus, make_layer
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.timetable.model import Slot, Timetable

METRES = {"Hall": (10, 60, 200), "Lab": (90, 20, 80), "Gym": (200, 70, 30)}
SITES = ("west", "mid", "east")
CLIFF = Settings(d0=50, k=np.inf, t0=0, fixed_cost=40)


def street(demand=(100, 50, 30), **site_columns):
    rows = [(b, s, d) for b, row in METRES.items() for s, d in zip(SITES, row, strict=True)]
    return Campus(
        buildings=make_layer(
            "buildings",
            shapely.points([10.0, 10.001, 10.002], [50.0003] * 3),
            id=list(METRES),
            name=list(METRES),
            demand=demand,
        ),
        candidates=make_layer(
            "candidates",
            shapely.points([10.0, 10.001, 10.002], [50.0] * 3),
            id=SITES,
            **site_columns,
        ),
        distance_table=pd.DataFrame(rows, columns=["building", "site", "distance"]).astype(
            {"distance": float}
        ),
        repair_distances=False,
    )


def plan_of(*sites, settings=CLIFF, study=None):
    study = study or Study.of(street())
    return Plan(study, settings, study.layout(sites))


def timetable_of(days):
    """From {day: [{building: people} per period]}."""
    slots, rows = [], []
    for day, periods in days.items():
        for period, counts in enumerate(periods, 1):
            slots.append(Slot(f"{day} {period}", day, str(period)))
            rows += [(slots[-1].name, place, float(n), 0.0) for place, n in counts.items()]
    attendance = pd.DataFrame(rows, columns=["slot", "place", "people", "continuing"])
    totals = attendance.groupby("place")["people"].sum()
    places = pd.DataFrame(
        {
            "place": totals.index,
            "building": totals.index,
            "enrolment": totals.values,
            "examples": "",
        }
    )
    return Timetable(tuple(slots), attendance, places)
