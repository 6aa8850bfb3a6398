"""Reading format 1 as format 2. The English here is what format 1 stored, so it never changes."""

from typing import Any

import pandas as pd

_CURRENT_PLAN, _WHOLE_WEEK = "Current plan", "Whole week"
_SIZE_BASES = {
    "up to its space limit": "capped_peak",
    "most bikes standing": "peak",
    "its busiest slot": "busiest_riders",
    "in the slot": "riders",
}


def manifest_from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    return stored | {"scenarios": [_scenario(saved) for saved in stored["scenarios"]]}


def plan_rows_from_format_1(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(plan=rows["plan"].replace(_CURRENT_PLAN, ""))


def _scenario(saved: dict[str, Any]) -> dict[str, Any]:
    whole_week = saved["slot"] == _WHOLE_WEEK and saved["settings"]["all_slots"]
    bases = [basis for words, basis in _SIZE_BASES.items() if words in saved["size_rule"]]
    return saved | {
        "name": "" if saved["name"] == _CURRENT_PLAN else saved["name"],
        "slot": None if whole_week else saved["slot"],
        "size_basis": bases[0] if bases else "riders",
    }
