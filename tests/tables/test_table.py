"""Tables whose columns the caller describes."""

import numpy as np
import pytest

from wearout import InputError
from wearout.tables import Column, read_table, read_wear

COLUMNS = [
    Column("subsystem", ["name"], kind="text"),
    Column("pm_time", ["t_a"]),
    Column("repair_time", required=False, blanks=True),
    Column("reliability", ["r"], kind="share", required=False),
]


def test_names_match_loosely_and_units_are_kept(file):
    text = "Cost;Repair time [min];NAME;PM-Time (h)\n1;;Kühler;2,5\n2;30;=1+1;4"
    table = read_table(file(text), COLUMNS)
    assert table["subsystem"].tolist() == ["Kühler", "=1+1"]
    assert table["pm_time"].tolist() == [2.5, 4]
    np.testing.assert_array_equal(table["repair_time"], [np.nan, 30])
    assert (len(table), "reliability" in table) == (2, False)
    assert 'Columns not used: "Cost".' in table.notes
    assert [(w.code, w in table.notes) for w in table.warnings] == [("unused-columns", True)]
    assert table.same_unit("pm_time", "reliability") == "hours"
    with pytest.raises(InputError, match="is in hours and .* is in minutes"):
        table.same_unit("pm_time", "repair_time")
    with pytest.raises(InputError, match=r'data.csv: row 3, .*\(h\)": "4" must be below 3'):
        table.require("pm_time", table["pm_time"] < 3, "below 3")


@pytest.mark.parametrize(
    ("header", "cells"),
    [("R", ("0.95", "0.8")), ("R", ("95 %", "0.8")), ("Reliability (%)", ("95", "80"))],
)
def test_shares(file, header, cells):
    text = "name,t_a,{}\na,1,{}\nb,1,{}".format(header, *cells)
    assert read_table(file(text), COLUMNS)["reliability"].tolist() == [0.95, 0.8]


def test_a_share_is_not_divided_twice(file, workbook):
    path = workbook({"C2": "0%"}, Parts=[["name", "t_a", "R (%)"], [1.5, 1, 0.95]])
    table = read_table(path, COLUMNS)
    assert (table["reliability"].tolist(), table["subsystem"].tolist()) == ([0.95], ["1.5"])
    with pytest.raises(InputError, match="row 2.*write % in the cell"):
        read_table(file("name,t_a,R\na,1,95"), COLUMNS)
    with pytest.raises(InputError, match="no value is above 1"):
        read_table(file("name,t_a,R (%)\na,1,0.95"), COLUMNS)


def test_missing_and_doubled_columns(file):
    path = file("Baugruppe,Dauer\nfan,2")
    with pytest.raises(InputError, match="pm_time=Dauer if"):
        read_table(path, COLUMNS)
    assert read_table(path, COLUMNS, ["pm_time=dauer"])["subsystem"].tolist() == ["fan"]
    with pytest.raises(InputError, match="(?s)pm_time=2 if.*pm_time=3 if"):
        read_table(file("name,pm time,pm time\nfan,2,3"), COLUMNS)


def test_a_whole_name_is_not_taken_for_another_with_a_unit(file):
    table = read_table(
        file("repair hours,repair\n1,2"), [Column("repair"), Column("repair_hours")]
    )
    assert (table["repair"][0], table["repair_hours"][0]) == (2, 1)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Насос", "windows-1251"),
        ("کوره", "windows-1256"),
        ("风机", "gb18030"),
        ("ポンプ", "cp932"),
        ("Dişli kutusu bakımı", "windows-1254"),
        ("Łożysko", "windows-1250"),
        ("Unità", "windows-1252"),
        ("Fan at 80 °C", "windows-1252"),
    ],
)
def test_names_in_an_undeclared_code_page_are_not_garbled(file, name, page):
    table = read_table(file(f"name,t_a\n{name},2".encode(page)), COLUMNS)
    assert table["subsystem"][0] == name and f"read as {page}" in " ".join(table.notes)


def test_one_stray_byte_does_not_garble_the_rest(file):
    path = file("name,t_a\nKühler Größe,2\n".encode() + b"a\xe9,3")
    assert read_table(path, COLUMNS)["subsystem"][0] == "Kühler Größe"


def test_control_characters_are_removed(file):
    table = read_table(file('name,t_a,\x1b[2J\n"a\x07\nb\u202e",2,x'), COLUMNS)
    assert (table["subsystem"][0] + "".join(table.notes)).isprintable()


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Failure cost USD", "USD"),
        ("cost per failure EUR", "EUR"),
        ("failure_cost_keur", "thousand EUR"),
        ("Failure cost in euros", "euros"),
        ("Failure cost GBP millions", "million GBP"),
        ("Failure cost USD per year", "USD/years"),
    ],
)
def test_a_currency_may_end_a_header(file, header, unit):
    wanted = [COLUMNS[0], Column("failure_cost", ["cost per failure"])]
    table = read_table(file(f"name,{header},Total failure cost USD\nA,5,50\nB,7,70"), wanted)
    assert (table["failure_cost"].tolist(), table.units["failure_cost"]) == ([5, 7], unit)


def test_a_note_quotes_a_name_that_is_a_preposition(file):
    table = read_table(file("from,to,rate\n1,2,3"), [*map(Column, ["from", "to", "rate"])])
    assert '"from" in column "from", "to" in column "to" and rate from' in table.notes[0]


@pytest.mark.parametrize(("ages", "unit"), [(("5", "36"), "hours"), (("", ""), "days")])
def test_wear_goes_by_age_or_else_by_date(file, ages, unit):
    text = "id,date,hours,wear\na,2020-01-01,{},1\na,,,\na,2020-02-01,{},2".format(*ages)
    table = read_wear(file(text))
    assert (np.diff(table["time"]).tolist(), table.units["time"]) == ([31], unit)


def test_an_optional_column_that_is_blank_is_not_called_unused(file):
    table = read_table(file("x,y\n1,\n2,"), [Column("x"), Column("y", required=False)])
    assert "y" not in table and not table.warnings
