"""The invented demo campus and its week, as written by data/demo_maker."""

import json
from typing import Any

import geopandas as gpd
import pandas as pd
from shapely.geometry import shape

from fence_core.campus.candidates import with_candidates
from fence_core.campus.layers import Campus, make_layer
from fence_core.resources import DATA_FOLDER
from fence_core.text.language import tr, translatable
from fence_core.timetable.model import Slot, Timetable
from fence_core.timetable.notes import Note

DEMO_FOLDER = DATA_FOLDER / "demo"


def demo_campus() -> Campus:
    """An invented campus, with buildings, paths, candidate sites and today's parking.

    Its names are in the current language.
    """
    campus = Campus(
        buildings=_layer("buildings"),
        paths=_layer("paths", joins_crossings=False),
        entrances=_layer("entrances"),
        land=_layer("land"),
        parking=_layer("parking"),
        obstacles=_layer("obstacles"),
        parking_complete=True,
        invented=True,
    )
    return with_candidates(campus)


def demo_timetable() -> Timetable:
    """An invented week of classes for `demo_campus`."""
    rows = pd.read_csv(DEMO_FOLDER / "timetable.csv", dtype={"people": float})
    names = _layer("buildings").set_index("id")["name"]
    rows["place"] = rows["building"].map(names)
    places = rows.groupby(["place", "building"], as_index=False).agg(enrolment=("people", "sum"))
    return Timetable(
        slots=tuple(Slot(name, *name.split()) for name in rows["slot"].unique()),
        attendance=rows[["slot", "place", "people"]].assign(continuing=0.0),
        places=places.assign(examples=places["place"]),
        notes=(Note(translatable("This timetable is invented.")),),
    )


def _layer(name: str, **constants: Any) -> gpd.GeoDataFrame:
    features = json.loads((DEMO_FOLDER / f"{name}.geojson").read_bytes())["features"]
    table = pd.DataFrame(feature["properties"] for feature in features)
    if "name" in table:
        table["name"] = table["name"].map(tr, na_action="ignore")
    columns = table.to_dict("list")
    shapes = [shape(feature["geometry"]) for feature in features]
    return make_layer(name, shapes, **columns, **constants)
