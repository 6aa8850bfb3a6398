"""Today's parking on a map: the places where a shared bike may be left."""

import geopandas as gpd
import numpy as np
import shapely

from fence_core.campus.layers import make_layer
from fence_core.campus.osm.buildings import name_of
from fence_core.campus.osm.elements import Element, Tags
from fence_core.campus.osm.shapes import shape_or_line

# A dock takes only its own scheme's bikes, and a shop none.
NOT_BAYS = {"docking_station", "shop", "key_dispensing_machine", "shed"}
LOCKED_AWAY = {"lockers", "locker", "streetpod"}


def read_parking(elements: list[Element], area: shapely.Geometry) -> gpd.GeoDataFrame:
    shaped = (
        (element, shape_or_line(element)) for element in elements if is_bike_parking(element.tags)
    )
    places = [(element, shape) for element, shape in shaped if area.intersects(shape)]
    spaces = [element.tags.get("capacity", "").strip() for element, _ in places]
    return make_layer(
        "parking",
        [shape for _, shape in places],
        id=[element.id for element, _ in places],
        name=[name_of(element.tags) for element, _ in places],
        capacity=[float(text) if text.isdecimal() else np.nan for text in spaces],
    )


def is_bike_parking(tags: Tags) -> bool:
    if tags.get("access") in ("private", "no"):
        return False
    if tags.get("amenity") == "bicycle_rental":
        return tags.get("bicycle_rental") not in NOT_BAYS and "shop" not in tags
    return (
        tags.get("amenity") == "bicycle_parking" and tags.get("bicycle_parking") not in LOCKED_AWAY
    )
