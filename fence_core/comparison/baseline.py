"""Today's bike parking, scored like a plan."""

from dataclasses import replace

import numpy as np

from fence_core.comparison.parking_sites import with_parking_as_sites
from fence_core.distances.walks import measure_walks
from fence_core.plan.plan import Plan
from fence_core.plan.settings import Settings
from fence_core.plan.study import Study


def parking_study(study: Study) -> Study | None:
    """The same riders, with today's parking as the sites. None where there is none to measure."""
    if study.campus.parking.empty or np.isnan(study.building_places).any():
        return None
    campus = with_parking_as_sites(study.campus)
    return Study(campus, study.timetable, measure_walks(campus), demand_from=study)


def todays_plan(parking: Study, settings: Settings) -> Plan:
    """Every existing place open, each charged the fixed cost of a fence."""
    unruled = replace(settings, pinned=(), banned=(), max_fences=None, budget=None)
    return Plan(parking, unruled, np.ones(len(parking.site_ids), dtype=bool))
