import pytest

from fence_core.campus.layers import make_layer
from fence_core.campus.readers.head_counts import Suggestion, join_head_counts
from fence_core.errors import InputError
from tests.files.tables import said, table

MAP = make_layer(
    "buildings",
    [None] * 6,
    id=list("123456"),
    name=["Oak Hall", "学生5号公寓", "学生6号公寓", "M楼", "M楼", "教三楼"],
    people=[10, 10, 10, 100, 300, 10],
    estimated=True,
)


def join(content, **options):
    return join_head_counts(table(content), MAP, **options)


def test_names_match_whatever_their_spelling():
    joined = join("name,people\noak  HALL,120\n学生五号公寓,400\n教3,50").value
    assert joined.buildings["people"].tolist() == [120, 400, 10, 100, 300, 50]
    assert joined.buildings["estimated"].tolist() == [False, False, True, True, True, False]
    assert (joined.matched, joined.unmatched) == (3, ())


def test_a_shared_name_divides_its_count_and_repeated_rows_add_up():
    read = join("楼栋,人数\nM楼,500\nM楼,300")
    assert read.value.buildings["people"].tolist()[3:5] == [200, 600]
    assert "added up" in said(read)


def test_unmatched_names_get_suggestions_that_can_be_accepted():
    content = "name,people\n学6楼,70\nObservatory,5"
    first, second = join(content).value.unmatched
    assert (first.people, first.suggestions[0]) == (70, Suggestion("3", "学生6号公寓"))
    assert second.suggestions == ()
    assert join(content, matches={"学6楼": "3"}).value.buildings["people"][2] == 70


def test_an_id_counts_only_where_the_name_agrees():
    people = join("id,name,people\n1,教三楼,7\n5,M楼,8\n2,Annex,9").value.buildings["people"]
    assert people.tolist() == [10, 10, 10, 100, 8, 7]


def test_a_table_with_no_counts_is_refused():
    with pytest.raises(InputError, match="no column for 'People'"):
        join("name,floors\nOak Hall,3")
