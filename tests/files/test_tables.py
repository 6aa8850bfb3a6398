import csv
import datetime as dt
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fence_core.errors import InputError
from fence_core.files import limits
from fence_core.files.columns import Field, choose_columns, guess_columns
from tests.files.tables import said, table, table_at, workbook, zipped

PLAIN = "id,name,people\n007,NA,12\n8,Hall,30\n"
CELLS = [["007", "NA", "12"], ["8", "Hall", "30"]]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("utf-16-le"),
        PLAIN.replace(",", ";").replace("\n", "\r"),
        PLAIN.replace(",", "，"),
        PLAIN.replace(",", " , ").replace("\n", ",\r\n"),
        PLAIN.replace("007", '"=""007"""').replace("Hall", "Hall\0"),
        "sep=|\n" + PLAIN.replace(",", "|"),
        "Buildings, by size\n\n" + PLAIN + ",,\nTotal,,42\n\nSource: housing office\n",
        "Exported:,today\n" + PLAIN,
        "Details,More,Values\n" + PLAIN,
        PLAIN.replace("8,", "小计,,12\nid,name,people\n8,"),
        PLAIN.replace("people\n", "people\n,,-\n"),
        f"```csv\n{PLAIN}```\n",
        zipped({"a/list.csv": PLAIN, "__MACOSX/a/._list.csv": "x", "readme.txt": "hello"}),
        workbook(Notes=[["Read me"], ["first"]], Data=[["id", "name", "people"], *CELLS]),
    ],
    ids=lambda content: str(len(content)),
)
def test_the_same_table_however_it_was_saved(content):
    read = table(content)
    assert read.columns == ["id", "name", "people"]
    assert read.cells.to_numpy().tolist() == CELLS


def test_rows_keep_the_files_numbers_and_what_is_left_out_is_told():
    read = table("Title\n\nname,people\nA,1\n\nB,2\n合计,3\n")
    assert read.preview().index.tolist() == [4, 6]
    assert "row 7 ('合计')" in said(read)


def test_a_complete_row_named_total_is_data():
    assert len(table("name,people,lon,lat\nTotal,5,1,2\nHall,6,1,2\n")) == 2


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("教二楼", "gbk"),
        ("南苑", "gbk"),
        ("圖書館", "cp950"),
        ("学生寮", "cp932"),
        ("중앙도서관", "cp949"),
        ("Hörsaalgebäude Süd", "cp1252"),
        ("Résidence Crémieux", "cp1252"),
        ("Главный корпус", "cp1251"),
    ],
)
def test_code_pages_are_recognised_and_the_guess_is_told(name, codec):
    read = table(f"name,people\n{name},5\n".encode(codec))
    assert read.cells["name"].tolist() == [name]
    assert "does not state its encoding" in said(read)


def test_a_chosen_encoding_overrides_the_guess():
    assert table("name,n\nŁódź,1\n".encode("cp1250"), encoding="cp1250").cells.iat[0, 0] == "Łódź"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("name,people\n", "no rows of data"),
        ('name,people\nA,1\n"B,2\nC,3\n', "row 3: A quotation mark"),
        ('name,people\n"A,1\nB,2\n"C",3\n', "row 2: A quotation mark"),
        ("name,people\nA,1\nB,1,350\nC,2\n", "row 3: '350' stands in a column with no header"),
        ("name,n\n教学楼,1\n宿舍".encode() + b"\xe9,2\n", "line 3"),
        (b"%PDF-1.7", "not a table"),
        ("<html><table></table></html>", "web page"),
        (workbook(A=[["a"], [1]])[:300], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (zipped({"photo.jpg": "x"}), "holds no table"),
    ],
    ids=range(11),
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        table(content)


@given(st.binary(max_size=60) | st.text('a1,;"\n\t {[<.', max_size=40))
def test_any_content_gives_a_table_or_advice(content):
    try:
        assert len(table(content)) > 0
    except InputError as error:
        assert "file.csv" in str(error)


@given(st.lists(st.text("ab教,;\"' ", min_size=1).map(lambda text: f"x{text}x"), min_size=1))
def test_quoted_names_survive(names):
    saved = io.StringIO()
    csv.writer(saved).writerows([["name", "people"], *([name, 1] for name in names)])
    assert table(saved.getvalue()).cells["name"].tolist() == names


def test_workbook_values_become_exact_text():
    read = table(workbook(A=[["a", "b", "c"], [1350.0, 116.123456789, dt.time(9, 5)]]))
    assert read.cells.to_numpy().tolist() == [["1350", "116.123456789", "09:05:00"]]


def test_an_excel_97_workbook():
    read = table_at(Path(__file__).with_name("excel-97.xls"))
    assert (read.sheet, list(read.cells)) == ("楼宇", ["编号", "名称", "人数", "经度"])
    assert read.cells.to_numpy().tolist() == [
        ["007", "图书馆", "1350", "116.123456"],
        ["8", "Hall", "30", "116.5"],
    ]


def test_sheets_are_listed_and_chosen():
    book = workbook(Buildings=[["a", "b"], [1, 2]], Sites=[["a", "b"], [3, 4]])
    assert table(book).sheets == ("Buildings", "Sites")
    assert "'Buildings' was read" in said(table(book))
    assert table(book, sheet="sites").sheet == table(book, purpose="candidates").sheet == "Sites"
    with pytest.raises(InputError, match="It has 'Buildings' and 'Sites'"):
        table(book, sheet="Paths")


def test_merged_headers_and_labels():
    rows = [
        ["name", "kind", "Location", None],
        [None, None, "lon", "lat"],
        ["A", "dormitory", 1, 2],
        ["B", None, 3, 4],
    ]
    read = table(workbook(merged=["A1:A2", "B1:B2", "C1:D1", "B3:B4"], A=rows))
    assert read.columns == ["name", "kind", "lon", "lat"]
    assert read.cells["kind"].tolist() == ["dormitory", "dormitory"]


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_a_failed_formula_is_told(cell):
    assert "formula in B2" in said(table(workbook(A=[["a", "b"], ["x", cell], ["y", 2]])))


def test_a_stray_cell_at_the_far_corner_of_a_sheet_is_refused():
    book = workbook(A=[["a"], *([[]] * 9000), {"XFD": 1}])
    with pytest.raises(InputError, match="cells; the limit is"):
        table(book)


@pytest.mark.parametrize(
    ("limit", "content"),
    [("MAX_FILE_BYTES", PLAIN), ("MAX_ROWS", PLAIN), ("MAX_UNZIPPED_BYTES", zipped({"a": PLAIN}))],
    ids=range(3),
)
def test_limits(monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="the limit is"):
        table(content)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        limits.load_source(tmp_path)
    with pytest.raises(InputError, match="no file"):
        limits.load_source(tmp_path / "absent.csv")


FIELDS = (
    Field("name", "Name", True, ("名称",)),
    Field("people", "People", False, ("人数",), "pop"),
)


@pytest.mark.parametrize(
    "headers", [(" NAME ", "People (2024)"), ("名称 Name", "人数/人"), ("名 称", "day_population")]
)
def test_headers_are_guessed(headers):
    guess = guess_columns(table(",".join(headers) + "\nA,1\n"), FIELDS)
    assert guess == {"name": headers[0].strip(), "people": headers[1]}


def test_the_planners_choice_overrides_the_guess():
    read = table("name,people,x\nA,1,2\n")
    assert choose_columns(read, FIELDS, {"people": "x"}) == {"name": "name", "people": "x"}
    assert choose_columns(read, FIELDS, {"people": None})["people"] is None
    with pytest.raises(InputError, match="no column for 'Name'"):
        choose_columns(read, FIELDS, {"name": None})
