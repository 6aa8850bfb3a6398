import pytest

from fence_core.campus.layers import Campus
from fence_core.campus.readers.head_counts import join_head_counts
from fence_core.campus.readers.layers import (
    read_buildings,
    read_candidates,
    read_parking,
    read_paths,
)
from fence_core.demand.survey import read_survey
from fence_core.distances.table.reading import read_distance_table
from fence_core.files.source import Source
from fence_core.files.templates import TEMPLATES, template
from fence_core.rides.readers.reading import read_rides
from fence_core.text.language import languages, using_language
from fence_core.timetable.readers.layouts import read_timetable
from tests.files.tables import table


@pytest.mark.parametrize("language", languages())
def test_every_template_reads_back_and_they_fit_together(language):
    with using_language(language):
        unread = {name: table(template(name)) for name in TEMPLATES}

    def read(name, reader, *others, **options):
        reading = reader(unread.pop(name), *others, **options)
        assert name == "survey" or not reading.warnings
        return reading.value

    buildings, sites = read("buildings", read_buildings), read("candidates", read_candidates)
    assert buildings["people"].tolist() == [800, 600, 400]
    assert buildings["kind"].tolist() == ["dormitory", "teaching", "canteen"]
    assert sites["fixed_cost"].tolist() == [100, 120, 100]
    assert sites["max_bikes"].dropna().tolist() == [80, 60]
    assert sites["rule"].tolist() == ["must", "may", "may"]
    assert len(read("paths", read_paths)) == 2
    assert read("parking", read_parking)["capacity"].tolist() == [40, 25]
    assert len(read("distances", read_distance_table, buildings["id"], sites["id"])) == 6
    assert read("head_counts", join_head_counts, buildings).matched == 2
    assert read("timetable_slots", read_timetable, buildings).placed_share(buildings["id"]) == 1
    week = read("timetable_sections", read_timetable, buildings, periods=unread.pop("periods"))
    assert week.placed_share(buildings["id"]) == 1
    assert [slot.name for slot in week.slots][:4] == ["Mon 1", "Mon 2", "Mon 3", "Tue 4"]
    assert read("survey", read_survey).suggested_d0 == 80
    assert list(unread) == ["hand_count"]
    with using_language(language):
        counts = Source("count.csv", template("hand_count"))
    assert not read_rides([counts], Campus(buildings=buildings)).value.cells.empty
