"""Reading format 1 as format 2. All here describes what format 1 stored, so it never changes."""

import hashlib
from dataclasses import replace
from typing import Any

import pandas as pd
import shapely

from fence_core.campus.candidates import with_candidates
from fence_core.campus.layers import Campus, hash_table, make_layer
from fence_core.errors import InputError
from fence_core.plan.scenario import Scenario
from fence_core.plan.study import data_fingerprint
from fence_core.project.model import Project
from fence_core.timetable.format_1 import from_format_1
from fence_core.timetable.model import Timetable

_CURRENT_PLAN, _WHOLE_WEEK = "Current plan", "Whole week"
_SIZE_BASES = {
    "up to its space limit": "capped_peak",
    "most bikes standing": "peak",
    "its busiest slot": "busiest_riders",
    "in the slot": "riders",
}
_LAYERS = {
    "buildings": "id name kind people estimated demand",
    "candidates": "id name fixed_cost max_bikes rule generated",
    "paths": "id name closed joins_crossings parkable",
    "entrances": "building",
    "land": "kind",
    "parking": "id name capacity",
    "boundary": "name",
}
_TIMETABLE = {
    "attendance": {"slot": "str", "place": "str", "people": "float", "continuing": "float"},
    "places": {"place": "str", "building": "str", "enrolment": "float", "examples": "str"},
    "untimed": {"row": "int", "text": "str", "enrolment": "float", "reason": "str"},
}
_DISTANCES = {"building": "str", "site": "str", "distance": "float"}
_PLANS = {
    "plan_fences": {"plan": "str", "number": "int", "id": "str"}
    | {"lon": "float", "lat": "float", "bikes": "int"},
    "plan_buildings": {"plan": "str", "id": "str", "name": "str"}
    | {"demand": "float", "served": "float", "distance": "float"},
}


def manifest_from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    tables = {name: dict.fromkeys(columns.split(), "") for name, columns in _LAYERS.items()}
    tables |= _PLANS | {f"timetable_{name}": columns for name, columns in _TIMETABLE.items()}
    if stored["has_distance_table"]:
        tables["distances"] = _DISTANCES
    week = {"slots": stored["slots"], "notes": stored["timetable_notes"]}
    return {
        **{key: stored[key] for key in ("name", "title", "currency", "compare_with", "settings")},
        "campus": {key: stored[key] for key in ("repair_distances", "from_osm", "invented")},
        "timetable": week if stored["slots"] else None,
        "scenarios": [_scenario(saved) for saved in stored["scenarios"]],
        "tables": tables,
        "earlier_figures": bool(stored["scenarios"]),
    }


def plan_rows_from_format_1(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(plan=rows["plan"].replace(_CURRENT_PLAN, ""))


def upgraded(project: Project) -> Project:
    """With keys for the timetable's English. Plans that were made on the data stay current."""
    campus, timetable, plan = project.campus, project.timetable, project.plan
    week = _timetable_fingerprint(timetable) if timetable else ""
    old, same_sites = _campus_fingerprint(campus) + week, not campus.candidates.empty
    if plan and not same_sites:
        # The app did not store the sites that it generated, and they are generated differently now.
        # So the fences become sites, and the plan is checked by its buildings and timetable.
        buildings = campus.buildings["id"].tolist()
        if plan.fingerprint[16:] == week and plan.buildings["id"].tolist() == buildings:
            old = plan.fingerprint
            campus = _with_fences_as_sites(campus, [plan, *project.scenarios])
    timetable = timetable and from_format_1(timetable)
    new = data_fingerprint(campus, timetable)

    def stamped(saved: Scenario) -> Scenario:
        if saved.fingerprint != old:
            return saved
        # What was proved among the old sites need not hold among the new.
        return replace(saved, fingerprint=new, search=saved.search if same_sites else None)

    scenarios = tuple(map(stamped, project.scenarios))
    return replace(
        project,
        campus=campus,
        timetable=timetable,
        plan=plan and stamped(plan),
        scenarios=scenarios,
    )


def _with_fences_as_sites(campus: Campus, plans: list[Scenario]) -> Campus:
    try:
        sites = with_candidates(campus).candidates
    except InputError:  # the buildings were replaced by ones with no locations
        return campus
    fences = pd.concat([plan.fences for plan in plans]).dropna().drop_duplicates("id")
    gone = fences[~fences["id"].isin(sites["id"])]
    points = shapely.points(gone["lon"], gone["lat"])
    added = make_layer("candidates", points, id=gone["id"], generated=True)
    return replace(campus, candidates=pd.concat([sites, added], ignore_index=True))


def _scenario(saved: dict[str, Any]) -> dict[str, Any]:
    whole_week = saved["slot"] == _WHOLE_WEEK and saved["settings"]["all_slots"]
    bases = [basis for words, basis in _SIZE_BASES.items() if words in saved["size_rule"]]
    return saved | {
        "name": "" if saved["name"] == _CURRENT_PLAN else saved["name"],
        "slot": None if whole_week else saved["slot"],
        "size_basis": bases[0] if bases else "riders",
    }


def _campus_fingerprint(campus: Campus) -> str:
    digest = hashlib.sha256(bytes([campus.repair_distances]))
    for name, columns in _LAYERS.items():
        layer = campus.layers[name]
        digest.update(name.encode() + hash_table(layer[columns.split()]))
        digest.update(shapely.get_coordinates(layer.geometry.to_numpy()).tobytes())
    if campus.distance_table is not None:
        digest.update(hash_table(campus.distance_table))
    return digest.hexdigest()[:16]


def _timetable_fingerprint(timetable: Timetable) -> str:
    digest = hashlib.sha256()
    for slot in timetable.slots:
        digest.update(f"{slot.name}|{slot.day}|{slot.period}|{slot.weight:g}|".encode())
    for name, columns in _TIMETABLE.items():
        digest.update(hash_table(getattr(timetable, name)[list(columns)].astype(columns)))
    return digest.hexdigest()[:16]
