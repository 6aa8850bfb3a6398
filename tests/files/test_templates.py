from fence_core.campus.readers.head_counts import join_head_counts
from fence_core.campus.readers.layers import (
    read_buildings,
    read_candidates,
    read_parking,
    read_paths,
)
from fence_core.demand.survey import read_survey
from fence_core.distances.table_reading import read_distance_table
from fence_core.files.templates import TEMPLATES
from fence_core.timetable.readers.layouts import read_timetable
from tests.files.tables import table


def test_every_template_reads_back_and_they_fit_together():
    unread = {name: table(data) for name, data in TEMPLATES.items()}

    def read(name, reader, *others, **options):
        reading = reader(unread.pop(name), *others, **options)
        assert name == "survey" or not reading.warnings
        return reading.value

    buildings, sites = read("buildings", read_buildings), read("candidates", read_candidates)
    assert buildings["people"].tolist() == [800, 600, 400]
    assert sites["rule"].tolist() == ["must", "may", "may"]
    assert len(read("paths", read_paths)) == 2
    assert read("parking", read_parking)["capacity"].tolist() == [40, 25]
    assert len(read("distances", read_distance_table, buildings["id"], sites["id"])) == 6
    assert read("head_counts", join_head_counts, buildings).matched == 2
    assert read("timetable_slots", read_timetable, buildings).placed_share(buildings["id"]) == 1
    week = read("timetable_sections", read_timetable, buildings, periods=unread.pop("periods"))
    assert [slot.name for slot in week.slots][:4] == ["Mon 1", "Mon 2", "Mon 3", "Tue 4"]
    assert read("survey", read_survey).suggested_d0 == 80
    assert list(unread) == ["hand_count"]  # read with the logs of rides
