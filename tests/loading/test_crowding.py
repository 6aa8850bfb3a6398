import warnings

import pandas as pd

from fence_core import read_project

HALLS = pd.DataFrame({"name": ["Oak", "Elm", "Ash"], "people": 300, "lon": 8.5, "lat": 47.3})


def warned(*people):
    classes = pd.DataFrame({"time": "Mon 09:00", "building": HALLS["name"], "enrolled": people})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read_project(buildings=HALLS, timetable=classes)
    return " ".join(str(each.message) for each in caught)


def test_a_busy_slot_is_believed():
    assert warned(600, 600, 500) == ""


def test_far_more_people_than_the_campus_holds():
    assert "09:00 has 2,100 people in class, far more than the 900" in warned(700, 700, 700)


def test_far_more_people_than_a_building_holds():
    assert "Elm (1,300 at Mon 09:00, for a head count of 300)" in warned(10, 1300, 10)
