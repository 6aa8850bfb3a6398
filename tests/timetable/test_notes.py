import json
import pickle
from dataclasses import replace

from fence_core.campus.layers import make_layer
from fence_core.project.plain_fields import checked_fields, plain_fields
from fence_core.text.language import using_language
from fence_core.timetable.format_1 import from_format_1
from fence_core.timetable.notes import Note, describe_reason
from fence_core.timetable.readers.layouts import read_timetable
from tests.files.tables import table

MAP = make_layer("buildings", [None], id=["a"], name=["A楼"])
CONTENT = "campus,time,room,enrolled\nEast,一1,A101,5\nSt John's,一1,Z101,9\nEast,TBA,A101,4"


def test_notes_and_reasons_are_keys():
    timetable = read_timetable(table(CONTENT), MAP).value
    assert timetable.notes == (Note("weeks"), Note("campus", ("East", "St John's")))
    assert timetable.untimed["reason"].tolist() == ["unread_time"]


def test_the_sentences_of_format_1_become_the_same_keys_and_read_as_before():
    timetable = read_timetable(table(CONTENT), MAP).value
    sentences = (
        "The map is taken to be campus 'East', whose rooms match its buildings best. Rooms on "
        '"St John\'s" are left unplaced; edit the mapping to place them.',
        "Each time at which a class starts is a slot, to the nearest 30 minutes. "
        "A section counts in every slot from its start until its end.",
        "Written by a program of the planner's own.",
    )
    untimed = timetable.untimed.assign(reason="No day and time could be read")
    migrated = from_format_1(replace(timetable, notes=sentences, untimed=untimed))
    assert migrated.notes == (timetable.notes[1], Note("rounded_starts", number=30), sentences[2])
    assert tuple(map(str, migrated.notes)) == sentences
    assert migrated.fingerprint == timetable.fingerprint
    assert describe_reason(migrated.untimed["reason"][0]) == untimed["reason"][0]


def test_notes_are_still_sentences_to_a_program():
    with using_language("zh"):
        timetable = read_timetable(table(CONTENT), MAP).value
        assert "校区" in str(timetable.notes[1])
    stored = json.loads(json.dumps(plain_fields(timetable)))
    assert stored["notes"][0]["key"] == "weeks"
    loaded = checked_fields(type(timetable), stored)["notes"]
    for notes in (timetable.notes, loaded, pickle.loads(pickle.dumps(loaded))):
        assert notes[0].startswith("Sections that meet") and "'East'" in " ".join(notes)
        assert json.loads(json.dumps(notes)) == list(map(str, notes))
        assert notes[1].names == ("East", "St John's")
