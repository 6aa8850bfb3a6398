"""A plan's tables, under the column names that every export shares."""

import re

import numpy as np
import pandas as pd

from fence_core.comparison.week import levels_by_slot
from fence_core.files.coordinates import SYSTEMS, from_wgs84
from fence_core.plan.plan import Plan
from fence_core.text import formats
from fence_core.wording.sentences import meets_target

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def fence_rows(plan: Plan, *, check_fit: bool = True) -> pd.DataFrame:
    """`plan.fences`, with each fence's `area`, whether it `fits`, and a `note`."""
    fences = plan.fences
    fits = [outline.fits for outline in (plan.outlines if check_fit else [])] or [True] * len(
        fences
    )
    flags = zip(plan.problem.pinned[plan.sites], fits, fences["overflow"], strict=True)
    return fences.assign(
        area=fences["bikes"].clip(lower=1) * plan.settings.area_per_bike,
        fits=np.array(fits, dtype=bool),
        note=pd.Series([_note(*each) for each in flags], dtype=str),
    )


def fence_list(plan: Plan, currency: str) -> pd.DataFrame:
    """The fences in words, for people to read."""
    rows, campus = fence_rows(plan), plan.study.campus
    # A map's own ids mean nothing to a reader; a planner's ids do.
    nameless = (campus.buildings["name"] == "").to_numpy() & campus.from_osm
    unnamed = set(plan.study.building_names[nameless])
    table = pd.DataFrame(
        {
            "Fence": rows["number"].map(str),
            "Size (bikes)": rows["bikes"].map("{:,}".format),
            "Ground (m²)": rows["area"].map("{:,.0f}".format),
            "Riders": rows["riders"].map("{:,.0f}".format),
            "Fixed cost": [formats.money(cost, currency) for cost in rows["fixed_cost"]],
            "Serves": [_served(names, unnamed) for names in rows["serves"]],
            "Note": rows["note"],
        }
    )
    return table if rows["note"].any() else table.drop(columns="Note")


def fence_table(plan: Plan, currency: str, crs: str) -> pd.DataFrame:
    rows = fence_rows(plan)
    return pd.DataFrame(
        {
            "Fence": rows["number"],
            "Site": rows["id"],
            **_places(rows, crs),
            "Size (bikes)": rows["bikes"],
            "Ground (m²)": rows["area"],
            "Riders": rows["riders"],
            f"Fixed cost ({currency})": rows["fixed_cost"],
            "Serves": rows["serves"],
            "Note": rows["note"],
        }
    )


def building_table(plan: Plan, crs: str) -> pd.DataFrame:
    rows = plan.buildings
    source = "Invented" if plan.study.campus.invented else "Given"
    return pd.DataFrame(
        {
            "Building": rows["name"],
            "Id": rows["id"],
            "Kind": rows["kind"],
            **_places(rows, crs),
            "People": rows["people"],
            "Head count": np.where(rows["estimated"], "Estimated", source),
            "Would-be riders": rows["demand"],
            "Riders served": rows["served"],
            "Service level": _as_shown(rows["level"].to_numpy()),
            "Fence": rows["fence"].where(rows["fence"] > 0),
            "Walk (m)": rows["distance"],
        }
    )


def slot_table(plan: Plan) -> pd.DataFrame:
    """These fences in every slot, also those that they were not planned for."""
    slots, levels = plan.demand.slots, levels_by_slot(plan)
    met = np.where(meets_target(levels, plan), "Yes", "No")
    return pd.DataFrame(
        {
            "Slot": [slot.name for slot in slots],
            "Day": [slot.day for slot in slots],
            "Period": [slot.period for slot in slots],
            "Planned for": ["Yes" if slot.name in plan.slot_names else "No" for slot in slots],
            "Would-be riders": plan.demand.riders.sum(axis=1),
            "Riders served": plan.week.served,
            "Service level": _as_shown(levels),
            "Meets the target": np.where(np.isnan(levels), "No riders", met),
        }
    )


def _as_shown(levels: np.ndarray) -> list[float]:
    """A spreadsheet would round 89.97% up to the target. Everywhere else it reads 89.9%."""
    return [level if np.isnan(level) else formats.points(level) / 100 for level in levels]


def _places(rows: pd.DataFrame, crs: str) -> dict[str, np.ndarray]:
    if rows["lon"].isna().all():
        return {}
    lon, lat = from_wgs84(rows["lon"], rows["lat"], crs)
    return {f"Longitude, {SYSTEMS[crs]}": lon.round(7), f"Latitude, {SYSTEMS[crs]}": lat.round(7)}


def _note(pinned: bool, fits: bool, overflow: int) -> str:
    notes = ["Pinned"] * bool(pinned) + ["Does not fit"] * (not fits)
    if overflow:
        notes.append(f"{formats.count(overflow, 'bike')} to move at the peak")
    return ", ".join(notes)


def _served(names: str, unnamed: set[str]) -> str:
    listed = names.split("; ") if names else []
    named = [name for name in listed if name not in unnamed]
    if len(named) < len(listed):
        named.append(formats.count(len(listed) - len(named), "unnamed building"))
    return "; ".join(named) or "Nobody"
