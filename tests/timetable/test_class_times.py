import pytest

from fence_core.timetable.class_times import clock_text, parse_class_times, split_slot_name
from fence_core.timetable.days import DAYS


def spelled(meeting):
    write = clock_text if meeting.by_clock else str
    return f"{DAYS[meeting.day]} {write(meeting.start)}-{write(meeting.end)}"


@pytest.mark.parametrize(
    ("text", "days", "span"),
    [
        ("MWF 9:00-9:50am", "Mon Wed Fri", "09:00-09:50"),
        ("TTh 11-12:15pm", "Tue Thu", "11:00-12:15"),
        ("TuTh 2-3:15pm", "Tue Thu", "14:00-15:15"),
        ("TR 1400-1515", "Tue Thu", "14:00-15:15"),
        ("MoWe 10:00AM – 10:50AM", "Mon Wed", "10:00-10:50"),
        ("M-W-F 11:30 a.m.-1:00 p.m.", "Mon Wed Fri", "11:30-13:00"),
        ("Monday and Friday 9am to 10am", "Mon Fri", "09:00-10:00"),
        ("Tues/Thurs 1:00-2:20", "Tue Thu", "13:00-14:20"),
        ("Mon-Wed 8.00-16.30", "Mon Tue Wed", "08:00-16:30"),
        ("Th 7-9:50pm", "Thu", "19:00-21:50"),
        ("Sa 9-5pm", "Sat", "09:00-17:00"),
        ("9:00-9:50 MW", "Mon Wed", "09:00-09:50"),
        ("W 9:00-9:50 Room 101 01/08/2024-04/20/2024", "Wed", "09:00-09:50"),
        ("周一、三 下午2:00-3:30", "Mon Wed", "14:00-15:30"),
        ("一3-4 三3-4单 上机", "Mon Wed", "3-4"),
        ("(二1-4(9-10周) (四1-4(9周", "Tue Thu", "1-4"),
        ("五7-8 (1周,6周) 男生篮球(1)", "Fri", "7-8"),
        ("星期日第3-4节{1-16周(单)}", "Sun", "3-4"),
        ("1-16周 周二 0304节", "Tue", "3-4"),
        ("周一第三节", "Mon", "3-3"),
        ("Mon periods 3-4", "Mon", "3-4"),
    ],
)
def test_spellings(text, days, span):
    times = parse_class_times(text)
    assert list(map(spelled, times.meetings)) == [f"{day} {span}" for day in days.split()]
    assert times.complete


@pytest.mark.parametrize("text", ["", "TBA", "另行通知", "Mon 4-3", "Mon 25:00-26:00", "9:00-9:50"])
def test_texts_that_give_no_meeting(text):
    assert parse_class_times(text).meetings == ()


def test_each_day_keeps_its_own_time():
    times = parse_class_times("M 9-10:15am; F 1-2pm; Sat TBA")
    assert list(map(spelled, times.meetings)) == ["Mon 09:00-10:15", "Fri 13:00-14:00"]
    assert not times.complete


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Tuesday morning", (1, "morning")),
        ("周三第2节", (2, "第2节")),
        ("mon_1", (0, "1")),
        ("08:00 Fri", (4, "08:00")),
        ("Morning", (None, "Morning")),
        ("S1", (None, "S1")),
    ],
)
def test_slot_names(name, parts):
    assert split_slot_name(name) == parts
