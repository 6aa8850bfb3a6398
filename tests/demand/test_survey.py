import math

import pytest

from fence_core.demand.survey import margin_of_error, parse_reply, read_survey
from fence_core.demand.willingness import Willingness
from fence_core.errors import InputError
from tests.files.tables import said, table


@pytest.mark.parametrize(
    ("reply", "minutes"),
    [
        ("7,5", 7.5),
        ("5-10分钟", 7.5),
        ("B. 5 to 10 minutes", 7.5),
        ("10分钟以上", 10),
        ("more than 10 min", 10),
        ("under 5 minutes", 2.5),
        ("半小时", 30),
        ("400 m", 5),
        ("Always", 0),
        ("Never", math.inf),
        ("从不骑车", math.inf),
    ],
)
def test_replies(reply, minutes):
    assert parse_reply(reply) == minutes


@pytest.mark.parametrize(
    "reply", ["depends", "#DIV/0!", "-5", "2024-05-10", "10-May", "5月10日", "45422"]
)
def test_what_is_not_a_reply(reply):
    with pytest.raises(ValueError):
        parse_reply(reply)


def test_shares_accumulate_and_those_who_never_ride_count():
    reading = read_survey(table("minutes\n5\n10\n5\nnever\ndepends"))
    assert reading.value.willingness == Willingness((0, 5, 10), (0, 0.5, 0.75), "survey", 4)
    assert reading.value.suggested_d0 is None
    assert "row 6: Left out" in said(reading)


def test_a_forms_own_questions_are_recognised():
    content = (
        "序号,1、步行多久以上您会选择骑车,2、可接受的取车步行距离（米）\n1,5,40\n2,8,100\n3,8,60"
    )
    survey = read_survey(table(content)).value
    assert (survey.willingness.minutes, survey.suggested_d0) == ((0, 5, 8), 60)


def test_tallied_replies():
    survey = read_survey(table("minutes,replies\n5,30\n10,10")).value
    assert survey.willingness == Willingness((0, 5, 10), (0, 0.75, 1), "survey", 40)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("minutes,tolerable walk\n5,100", "metres or minutes"),
        ("age,year\n20,2", "No walking-time column"),
        ("5\n10\n8", "starts with a reply"),
        ("minutes\nyes\nmaybe\n5", "row 2"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read_survey(table(content))


def test_the_textbook_sample_of_385_gives_five_points():
    assert margin_of_error(385) == pytest.approx(0.05, abs=1e-4)


def test_the_walking_time_is_the_question_whose_replies_are_times():
    content = (
        "Would you rather walk or ride a bike?,How many minutes is your usual bike ride?,"
        "From how long a walk would you take a bike?\nride,20,5 min\nwalk,30,never\nride,25,10 min"
    )
    assert read_survey(table(content)).value.willingness.minutes == (0, 5, 10)
    with pytest.raises(InputError, match="No walking-time column"):
        read_survey(table("minutes\nno\nno\nyes"))
