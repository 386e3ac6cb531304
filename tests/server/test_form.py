"""The form, without a server."""

import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearout._parameters import as_list
from wearout.app.cli import _parser
from wearout.app.parameters import resolve
from wearout.app.runner import chapters
from wearout.app.server._answers import chosen, with_roles
from wearout.app.server._form import Form, about, as_text, cases
from wearout.tables.question import Choice, Doubt, Glimpse, Preview


@pytest.mark.parametrize("name", chapters.names())
def test_each_case_passes_unchanged_through_its_form_and_its_command(name, tmp_path):
    chapter = chapters.load(name)
    assert all(map(about, cases(chapter).values()))
    for number, case in enumerate([None, *cases(chapter).values()]):
        form = Form.filled(chapter, case).sent({}, {}, tmp_path / str(number))
        form.check()
        assert form.values == resolve(chapter.parameters, case, {})
        options = _parser().parse_args(shlex.split(form.command())[1:])
        assert resolve(chapter.parameters, None, dict(options.parameter)) == form.values


@given(st.lists(st.text("ab -,[]{}:#'\"\\=&*!|>%@`é", max_size=6), max_size=3))
def test_a_list_is_typed_so_that_it_reads_back(items):
    assert as_list(as_text(items)) == items
    assert not as_text(items).startswith("-")


@pytest.mark.parametrize(
    "name",
    [
        "../../a.csv",
        "/a.csv",
        "C:\\data\\a.csv",
        "C:a",
        "..",
        "~",
        "-p",
        "NUL.csv",
        "a\0",
        "é" * 300,
    ],
)
def test_an_upload_stays_in_its_folder_whatever_its_name(name, tmp_path):
    form = Form.filled(chapters.load("your-data"))
    form = form.sent({}, {"data": [(name, b"1")]}, tmp_path / "in")
    (path,) = (tmp_path / "in").iterdir()
    assert form.files["data"] == [path]
    assert path.name[0].isalnum() and not {*":\\"} & {*path.name} and path.stem != "NUL"


def test_what_was_said_of_one_file_is_not_carried_to_another(tmp_path):
    form = Form.filled(chapters.load("your-data"))
    form = form.sent({"reading": "event=none"}, {"data": [("a.csv", b"1")]}, tmp_path / "0")

    def reading(folder, fields, name=None):
        uploads = {"data": [(name, b"2")]} if name else {}
        return form.sent(fields, uploads, tmp_path / folder).texts["reading"]

    assert reading("same", {}) == reading("corrected", {}, "a.csv") == "event=none"
    assert reading("other", {}, "b.csv") == reading("none", {"remove-data": "on"}) == ""
    assert reading("typed", {"reading": "time=2"}, "b.csv") == "time=2"


@pytest.mark.parametrize(
    ("fields", "options"),
    [
        ({}, []),
        ({"choice-1": "0"}, []),
        ({"choice-0": "1", "choice-2": "0"}, ["a=2", "c=1"]),
        ({"choice-0": "0", "choice-1": "0"}, ["a=1", "b=1"]),
        ({"choice-0": "1", "choice-1": "0"}, ["a=2"]),
        (
            {"choice-0": "0", "choice-1": "1", "blank-1-1-0": "2024-01-31"},
            ["a=1", "until=2024-01-31"],
        ),
    ],
)
def test_a_choice_counts_unless_only_another_choice_raises_its_doubt(fields, options):
    doubts = [
        Doubt("a", "", [Choice("", ["a=1"]), Choice("", ["a=2"])]),
        Doubt("b", "", [Choice("", ["b=1"]), Choice("", blanks=["until=DATE"])], [("a=1",)]),
        Doubt("c", "", [Choice("", ["c=1"])]),
    ]
    assert chosen(doubts, fields) == options


def test_changed_roles_replace_what_was_said_of_them():
    roles = {"A": "time", "B, C": "ignored", "D": "ignored"}
    columns = [Preview(n, header, [], roles[header]) for n, header in enumerate(roles, 1)]
    table = Glimpse("a.csv", columns, ["A", "2", "D"], [], ["time", "event"])
    reading = ["time=A", "ignore=B, C", "ignore=D", "decimal=comma"]
    assert with_roles(reading, table, {"role-1": "time"}) == reading
    swapped = with_roles(reading, table, {"role-1": "ignored", "role-2": "time"})
    assert swapped == ["ignore=D", "decimal=comma", "ignore=A", "time=2"]
