"""From rooms to places, and from places to the map's buildings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from fence_core.campus.building_names import BuildingNames, stem
from fence_core.campus.layers import locations
from fence_core.files.text import folded
from fence_core.text.language import tr
from fence_core.timetable.model import Timetable
from fence_core.timetable.notes import Note

# The place of a class whose row names none. `describe_place` words it.
NO_ROOM = "(no room)"
CAMPUS_MARK = " · "

_SAME_BUILDING_DEGREES = 0.0015
_HAN = "\u4e00-\u9fff"
_FLOOR = r"[\d一二三四五六七八九十]+[楼层]"
# Tried in order; the first group is the building.
_ROOM_FORMS = tuple(
    re.compile(form, re.IGNORECASE)
    for form in (
        r"(?:(?:room|rm)\.? ?\S+?,?|[a-z]{0,2}\d{2,4}[a-z]?,?) (?:in )?([a-z]{3}\D*)$",
        r"(.+?),? (?:room|rm)\b",
        r"(.*?\d+号[楼馆]?)",
        r"([^\d ]*\d{1,2})[-#][a-z]?\d{2}",
        rf"(.*?(?:[a-z]|[楼馆])) ?{_FLOOR}",
        rf"(.*?[{_HAN}])[ -]?[a-z]{{0,2}}-?\d{{2}}",
        r"(.+?)[ ,_-]+[a-z]{0,3}-?\d[\w.-]*(?: .*)?$",
        r"([^\W\d]+)\.?\d{2}",
    )
)
_NOT_BUILDINGS = frozenset(
    {"tba", "tbd", "online", "web", "remote", "zoom", "off", "campus", "room", "lab", "main"}
    | {"field", "arr", "none", "center", "centre", "north", "south", "east", "west"}
)


def room_prefix(room: str) -> str:
    """The building's part of a room's name: "A" of "A306", "TECH" of "TECH L211"."""
    text = " ".join(re.sub("[！-～]", lambda wide: chr(ord(wide[0]) - 0xFEE0), room).split())
    prefix = next((match[1] for form in _ROOM_FORMS if (match := form.match(text))), text)
    return prefix.upper() if len(prefix) <= 4 and prefix.isascii() else prefix


def places_in(cell: str, names: BuildingNames) -> list[str]:
    """The place of each room that a cell lists."""
    if not cell or names.exactly(cell):
        return [cell or NO_ROOM]
    if re.match(r"(?i)(room|rm)\b[^;,]*,[^;,]*$|[^\d;,]+, *(room|rm)\b[^;,]*$", cell):
        return [_place_of(cell, names)]
    if re.fullmatch(r"\[.*\]", cell):  # a program's list
        cell = re.sub(r"[\[\]'\"]", "", cell)
    places: list[str] = []
    for room in filter(None, map(str.strip, re.split(r"[,;，；、\n或|]|(?<=\d) ?[/&]", cell))):
        if names.exactly(room):
            places.append(room)
        elif places and re.fullmatch(r"(?i)\d+[a-z]?|(room|rm|floor|level)\b.*", room):
            places.append(places[-1])
        else:
            places.append(_place_of(room, names))
    # "Harris Hall, 107" is one room, and so is "Lecture Theatre 2, Harris Hall".
    known = {place for place in places if names.find(place)}
    if len(known) == 1 and known <= set(map(str.strip, re.split("[,，|]", cell))):
        return list(known)
    return places[:1] if len(set(places)) == 1 else places or [NO_ROOM]


def building_in(cell: str, names: BuildingNames) -> list[str]:
    """The places in a cell of the buildings' column, which may go on to name the room."""
    if names.find(cell):
        return [cell]
    return [names.within(part) or part for part in re.split(r"\s*[;；\n|]+\s*", cell) if part] or [
        NO_ROOM
    ]


def describe_place(place: str) -> str:
    return place.replace(NO_ROOM, tr("(no room)"))


def _place_of(room: str, names: BuildingNames) -> str:
    prefix = room_prefix(room)
    return prefix if names.find(prefix) else names.within(room) or prefix


def qualified(campus: str, place: str) -> str:
    return f"{campus}{CAMPUS_MARK}{place}" if campus else place


def place_table(rows: Iterable[tuple[str, float, str]]) -> pd.DataFrame:
    """The unmatched `places` of a timetable, largest first, from (place, enrolment, room) rows."""
    frame = pd.DataFrame(rows, columns=["place", "enrolment", "examples"])
    places = frame.groupby("place", sort=False, as_index=False).agg(
        {"enrolment": "sum", "examples": lambda rooms: ", ".join(rooms.unique()[:3])}
    )
    places.insert(1, "building", "")
    return places.sort_values("enrolment", ascending=False, kind="stable", ignore_index=True)


def match_places(
    timetable: Timetable, buildings: gpd.GeoDataFrame, *, afresh: bool = False
) -> Timetable:
    """Match by name the places whose building is not among `buildings`.

    A place left blank stays blank, as the planner may have chosen that, unless no place has a
    building any more. `afresh` forgets every earlier match, for a new layer that reuses old ids.
    """
    places = timetable.places
    kept = places["building"].isin(buildings["id"]) & (not afresh)
    open_to_match = ~kept & ((places["building"] != "") | (not kept.any()))
    if not open_to_match.any():
        return timetable
    finder = Finder(buildings)
    parts = places["place"].str.split(CAMPUS_MARK, n=1)
    is_qualified = (parts.str.len() > 1) & ~places["place"].isin(buildings["name"])
    campus = parts.str[0].where(is_qualified, "")
    found = places["place"].where(~is_qualified, parts.str[-1]).map(finder.building)
    notes = timetable.notes
    if kept.any():
        here = set(campus[kept])
    else:
        here = _likeliest_campus(campus, found, places["enrolment"])
        notes = tuple(
            note for note in notes if not (isinstance(note, Note) and note.key == "campus")
        )
        elsewhere = sorted(set(campus) - here - {""})
        if here and elsewhere:
            notes += (Note("campus", (*here, *elsewhere)),)
    matched = found.where(open_to_match & campus.isin({"", *here}), "")
    building = places["building"].where(kept, matched).astype(str)
    return replace(timetable, places=places.assign(building=building), notes=notes)


def _likeliest_campus(campus: pd.Series, found: pd.Series, enrolment: pd.Series) -> set[str]:
    frame = pd.DataFrame({"campus": campus, "found": found, "enrolment": enrolment})
    scores = frame[(campus != "") & (found != "")].groupby("campus")
    ranked = scores.agg({"found": "nunique", "enrolment": "sum"})
    return set(ranked.sort_values(["found", "enrolment"]).index[-1:])


class Finder:
    """The one building that a place can mean. Where it could mean several, none."""

    def __init__(self, buildings: gpd.GeoDataFrame) -> None:
        self.names = BuildingNames(buildings)
        self.people = buildings["people"].to_numpy()
        self.centres = locations(buildings)
        unlikely = buildings["kind"].isin(("dormitory", "canteen", "gate")).to_numpy()
        self.teachable = {
            position: folded(name)
            for position, name in enumerate(self.names.names)
            if name and not unlikely[position]
        }

    def building(self, place: str) -> str:
        if place == NO_ROOM:
            return ""
        found = self.names.find(place) or self._abbreviated(place)
        if not found or not self._are_one_building(found):
            return ""
        return self.names.ids[max(found, key=self.people.__getitem__)]

    def _abbreviated(self, place: str) -> list[int]:
        text = folded(place)
        if re.fullmatch(f"[{_HAN}]院", text):  # 美院 for 美术学院
            pattern = f"{text[0]}.学院楼?$"
        elif re.fullmatch(f"[{_HAN}]+", text) and not re.search(r"\d", stem(text)) and stem(text):
            pattern = f"^{stem(text)}" + "|.(大学|学院)" + re.escape(text) + "$"
        elif re.fullmatch(r"[a-z][a-z .'-]{2,}", text) and text not in _NOT_BUILDINGS:
            words = re.findall("[a-z]+", text)
            if len(words[0]) < 3:
                return []
            # From the first word of the name, or the first after that of the university.
            pattern = r"(^|^the |university )" + r".*\b".join(words)
        else:
            return []
        return [at for at, name in self.teachable.items() if re.search(pattern, name)]

    def _are_one_building(self, found: Sequence[int]) -> bool:
        """Maps often draw one building as several outlines with one name."""
        if len(found) == 1:
            return True
        spread = np.ptp(self.centres[list(found)], axis=0).max()
        same_name = len({self.names.names[position] for position in found}) == 1
        return same_name and bool(spread < _SAME_BUILDING_DEGREES)
