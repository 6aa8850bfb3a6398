"""Four buildings 300 m apart in Hangzhou, whose figures can be worked out by hand.

They have 400, 300, 200 and 100 riders. Each has a site 20 m away, a walk of 26 m with the detour
factor. Fences at the first three serve 900 riders. Today's one rack serves the first only.
"""

from dataclasses import replace

import numpy as np
import shapely
from pyproj import Proj

from fence_core.campus.layers import Campus, make_layer
from fence_core.comparison.baseline import parking_study, todays_plan
from fence_core.export.presentation import Presentation
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.plan.prices import Prices
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study
from fence_core.project.model import Project

PROJECTION = Proj(proj="tmerc", lon_0=120.1, lat_0=30.2005, ellps="WGS84")
NAMES = ["=2+3", "第一教学楼", "<i>Lab</i> & {{ 6*7 }} </script>", '@Gym "West", 50%']
FIGURES = {
    "Service level": "90.0%",
    "Fences": "3",
    "Bike spaces": "900",
    "Fence at both ends": "81.0%",
    "Fleet": "1,000 bikes",
    "Riders served": "900 per slot",
    "Typical walk": "26 m",
}
# Set-up is 3 x 1,000 + 900 x 10. A year's fares are 900 x 2 x 40 x 0.05 = 3,600, less 300 of
# upkeep and 2,400 written off. The payback time is 12,000 / 3,300.
PRICES = Prices(1000, 10, upkeep=100, years=5, fare=0.05, weeks=40, busy_times=2)
MONEY = {"Set-up cost": "¥12,000", "Yearly result": "¥900", "Payback time": "3.6 years"}
SIZES = [400, 300, 200]
CREDIT = "© OpenStreetMap contributors"
SEARCH = Search("hgaa", generations=7, start=("s3",), bound=600.0, optimal=True)


def places(north, number=4, apart=300):
    return [shapely.Point(PROJECTION(apart * n, north, inverse=True)) for n in range(number)]


def street(**changes):
    buildings = make_layer(
        "buildings", places(0), id=list("abcd"), name=NAMES, demand=[400, 300, 200, 100]
    )
    campus = Campus(
        buildings=buildings,
        candidates=make_layer("candidates", places(20), id=["s0", "s1", "s2", "s3"]),
        parking=make_layer("parking", places(-10, 1), id=["rack"]),
        from_osm=True,
        parking_complete=True,
    )
    return replace(campus, **changes)


def planned(campus=None, *, layout=(1, 1, 1, 0), search=SEARCH, **settings):
    study = Study.of(campus or street())
    return Plan(study, Settings(**settings), np.array(layout, dtype=bool), search)


def presented(plan=None, *, curve=False, **fields):
    plan = plan or planned()
    parking, sites = parking_study(plan.study), np.arange(len(plan.layout))
    steps = [Plan(plan.study, plan.settings, sites <= last) for last in sites] if curve else []
    return Presentation.of(
        Project("Street", plan.study.campus, **fields),
        plan,
        today=parking and todays_plan(parking, plan.settings),
        curve=steps,
    )
