import csv
import io

import openpyxl
import pytest

from fence_core.export.formats import export
from tests.export.street import CREDIT, FIGURES, NAMES, PROJECTION, SIZES


def opened(shown, **options):
    return openpyxl.load_workbook(io.BytesIO(export(shown, "xlsx", **options)))


def records(sheet):
    heads, *rows = sheet.values
    return [dict(zip(heads, row, strict=True)) for row in rows]


def test_the_workbook_holds_the_plan(shown):
    book = opened(shown)
    assert book.sheetnames == ["Summary", "Fences", "Buildings", "Slots", "Settings"]
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert FIGURES.items() <= summary.items()
    assert any(CREDIT in (line or "") for line in summary)
    fences, buildings = records(book["Fences"]), records(book["Buildings"])
    assert [(row["Fence"], row["Size (bikes)"]) for row in fences] == list(enumerate(SIZES, 1))
    assert [row["Ground (m²)"] for row in fences] == [600, 450, 300]
    assert [row["Riders served"] for row in buildings] == pytest.approx([*SIZES, 0])
    assert records(book["Slots"])[0]["Service level"] == pytest.approx(0.9)
    settings = dict(book["Settings"].values)
    assert (settings["Search seed"], settings["Easy walk (d0)"]) == ("1", "50 m")


def test_names_are_text_in_the_workbook(shown):
    book = opened(shown)
    assert [row["Building"] for row in records(book["Buildings"])] == NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_workbook_lists_every_slot_with_its_level_rounded_down(demo_week):
    slots = records(opened(demo_week)["Slots"])
    assert [row["Slot"] for row in slots] == demo_week.plan.demand.names
    for row in slots:
        exact = row["Riders served"] / row["Would-be riders"]
        assert exact - 0.001 < row["Service level"] <= exact + 1e-9


def test_the_csv_opens_in_excel_and_runs_nothing(shown):
    content = export(shown, "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert [row["Serves"] for row in rows] == ["'=2+3", *NAMES[1:3]]
    assert [int(row["Size (bikes)"]) for row in rows] == SIZES
    assert all(CREDIT in row["About the data"] for row in rows)
    place = rows[1]["Longitude, WGS 84 (GPS)"], rows[1]["Latitude, WGS 84 (GPS)"]
    assert PROJECTION(*map(float, place)) == pytest.approx((300, 20), abs=0.02)


def test_shifted_columns_are_labelled(shown):
    plain, shifted = (records(opened(shown, crs=crs)["Fences"])[0] for crs in ("wgs84", "gcj02"))
    assert 0.004 < shifted["Longitude, GCJ-02 (Amap)"] - plain["Longitude, WGS 84 (GPS)"] < 0.005


def test_tables_need_no_locations(unlocated):
    (fence,) = records(opened(unlocated)["Fences"])
    assert fence["Size (bikes)"] == 250
    assert b"Longitude" not in export(unlocated, "csv")


def test_released_columns_keep_their_headings_and_their_order(priced):
    place = ["Longitude, WGS 84 (GPS)", "Latitude, WGS 84 (GPS)"]
    served = ["Would-be riders", "Riders served", "Service level"]
    fences = ["Fence", "Site", *place, "Size (bikes)", "Ground (m²)", "Riders", "Fixed cost (¥)"]
    fences += ["Serves", "Note"]
    released = {
        "Fences": fences,
        "Buildings": ["Building", "Id", "Kind", *place, "People", "Head count", *served, "Fence"],
        "Slots": ["Slot", "Day", "Period", "Planned for", *served, "Meets the target"],
    }
    book = opened(priced)
    for name, headings in released.items():
        assert list(next(book[name].values))[: len(headings)] == headings
    first = next(csv.reader(io.StringIO(export(priced, "csv").decode("utf-8-sig"))))
    assert first[:12] == [*fences, "Size rule", "About the data"]
    assert [row["Set-up cost (¥)"] for row in records(book["Fences"])] == [5000, 4000, 3000]


def test_placeholder_costs_and_bare_riders_are_explained(shown):
    remarks = {cell.value: cell.comment.text for cell in opened(shown)["Fences"][1] if cell.comment}
    assert "placeholder" in remarks["Fixed cost (¥)"]
    assert "one slot" in remarks["Riders"]
    assert all(remark in export(shown, "csv").decode() for remark in remarks.values())
