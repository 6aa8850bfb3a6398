"""The local clock of a place, for logs whose times are in UTC."""

import re
import zoneinfo
from datetime import UTC, datetime
from functools import cache
from importlib import resources
from pathlib import Path

import numpy as np

from fence_core.arrays import Floats
from fence_core.files.coordinates import in_china

_CITY = re.compile(r"^\w\w\t([-+]\d\d)(\d\d)\d*([-+]\d{3})(\d\d)\d*\t(\S+)", re.MULTILINE)


def zone_near(lon: float, lat: float) -> str:
    """The zone of the nearest city in the time zone database, or "" where there is none."""
    cities = _cities()
    if not cities:
        return ""
    if in_china(lon, lat):
        return "Asia/Shanghai"
    east, north = (np.array(list(cities.values())) - [lon, lat]).T
    return list(cities)[int(np.hypot(east * np.cos(np.radians(lat)), north).argmin())]


def hours_ahead(zone: str, lon: float, lat: float, seconds: Floats) -> Floats:
    """Of UTC, at each of these Unix times, with summer time."""
    if not zone:
        return np.full(len(seconds), 8.0 if in_china(lon, lat) else round(lon / 15))
    local = zoneinfo.ZoneInfo(zone)
    offsets = (datetime.fromtimestamp(each, UTC).astimezone(local).utcoffset() for each in seconds)
    return np.array([offset.total_seconds() / 3600 if offset else 0.0 for offset in offsets])


@cache
def _cities() -> dict[str, tuple[float, float]]:
    def degrees(whole: str, minutes: str) -> float:
        return float(np.copysign(abs(int(whole)) + int(minutes) / 60, float(whole + ".1")))

    return {
        name: (degrees(lon, lon_minutes), degrees(lat, lat_minutes))
        for lat, lat_minutes, lon, lon_minutes, name in _CITY.findall(_zone_table())
    }


def _zone_table() -> str:
    for folder in zoneinfo.TZPATH:
        if (path := Path(folder, "zone.tab")).is_file():
            return path.read_text("utf-8")
    try:  # Windows has the database as a package
        return (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8")
    except (ImportError, OSError):
        return ""
