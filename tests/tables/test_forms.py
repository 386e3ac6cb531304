"""One table, saved in every way that people save it."""

import datetime
import subprocess
import sys
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wearout import InputError
from wearout.tables import Column, read_failures, read_groups, read_lifetimes, read_table
from wearout.tables._files import LIMITS

PLAIN = "time,event\n1200.5,1\n35.25,0\n14000,1\n"
TIMES, EVENTS = [1200.5, 35.25, 14000], [True, False, True]
reusing_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

FORMS = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-le"),
    "utf-16 big-endian": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "windows lines": PLAIN.replace("\n", "\r\n") + "\x1a",
    "old mac lines": PLAIN.replace("\n", "\r"),
    "bars": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(",", "    "),
    "spaces and quotes": '"id" time event\n"a b" 1200.5 1\n"c, d e" 35.25 0\n"f,g" 14000 1',
    "utf-16 padded": PLAIN.encode("utf-16-le") + bytes(512),
    "padded": PLAIN.encode() + bytes(512),
    "rival marks": "Export, May\nBy: Kim, J.\n\ntime;event\n1200,5;1\n35,25;0\n14000;1\n",
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "quoted": '"time" , "event"\n"1200.5" , "1"\n"35.25","0"\n"14000","1" \n',
    "capitals": "TIME ,Event\n1.2005E+03,1.0\n35.25,0.0\n1.4e4,1.0",
    "german": "Laufzeit (Std);Zustand\n1.200,5;defekt\n35,25;läuft\n14.000;defekt".encode(
        "cp1252"
    ),
    "french": "Durée;État\n1\u202f200,5;panne\n35,25;en service\n14\xa0000;panne",
    "swiss": "time;event\n1'200.5;1\n35.25;0\n14’000;1",
    "thousands commas": 'time,event\n"1,200.5",1\n35.25,0\n"14,000",1',
    "quoted decimal commas": 'time,event\n"1200,5",1\n"35,25",0\n14000,1',
    "comma in a header": "Time, h;event\n1200,5;1\n35,25;0\n14000;1",
    "persian": "زمان,وضعیت\n۱٬۲۰۰٫۵,خراب\n۳۵٫۲۵,سالم\n۱۴۰۰۰,خراب",
    "arabic digits": "time,event\n\u200f١٢٠٠٫٥,١\n٣٥٫٢٥,٠\n١٤٠٠٠,١",
    "persian code page": "زمان,وضعيت\n1200.5,خراب\n35.25,سالم\n14000,خراب".encode("cp1256"),
    "russian code page": "Время;Статус\n1200,5;отказ\n35,25;работает\n14000;отказ".encode(
        "cp1251"
    ),
    "title": "Pump lives, site 2\n\n" + PLAIN,
    "export details": "Date,2024-05-01\nTime,12:30\nRows,3\n\n" + PLAIN,
    "title that is a column's name": "Lifetimes\n" + PLAIN,
    "comments": "# time in hours, event 1 = failed\n" + PLAIN + "# the end\n",
    "code fence": f"```csv\n{PLAIN}```\n",
    "row of units": PLAIN.replace("event\n", "event\n[h],[-]\n"),
    "units in cells": "time,event\n1200.5 h,1\n35.25h,0\n14000 hours,1",
    "empty cells": ",,,\n,time,event,\n,1200.5,1,\n\n,35.25,0,\n  \n,14000,1,\n,,,\n",
    "total": PLAIN + "Total,2\n",
    "note below": PLAIN + "\nSource: the workshop log\n",
    "two files joined": "time,event\n1200.5,1\ntime,event\n35.25,0\n14000,1\n",
    "no header": PLAIN.partition("\n")[2],
    "no header, words": "F\t1200.5\nS\t35.25\nF\t14000",
    "index column": ",time,event\n0,1200.5,1\n1,35.25,0\n2,14000,1",
    "plus signs": "1200.5\n35.25+\n14000",
    "numbers kept as text": 'time,event\n\'1200.5,1\n="35.25",0\n14000,1',
    "line break in a cell": 'time,event,remark\n1200.5,1,"a\nb"\n35.25,0,5" pipe\n14000,1',
    "longer names": "Pump,Hours to failure,Failed?\na,1200.5,yes\nb,35.25,no\nc,14000,yes",
    "unknown names": "Vida util,Situacion\n1200.5,F\n35.25,S\n14000,F",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_data(file, form):
    data = read_lifetimes(file(FORMS[form]))
    assert (data.time.tolist(), data.event.tolist(), data.count) == (TIMES, EVENTS, None)


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n7\n1300.25",
        "12,5\n7\n1300,25",
        '"12,5"\n7,0\n1.300,25',
        "hours\n12,5\n7,0\n1300,25",
        "Time, h\n12,5\n7\n1300,25",
        "Bearing A\n12.5\n7\n1,300.25",
        "Test of May 2024\n\nhours\n12.5\n7\n1 300.25",
    ],
)
def test_a_bare_column(file, text):
    data = read_lifetimes(file(text))
    assert data.time.tolist() == [12.5, 7, 1300.25]
    assert "every row counts as a failure" in " ".join(data.notes)


@pytest.mark.parametrize(
    ("text", "settled"),
    [
        ('time,event\n"1,234",1\n"2,500",0', {"decimal=point": 1234, "decimal=comma": 1.234}),
        ("time;event\n1.234;1\n2.500;0", {"decimal=point": 1.234, "decimal=comma": 1234}),
        ("time\tevent\n1.234\t1\n870\t0", {"decimal=point": 1.234, "decimal=comma": 1234}),
        ("hours\n1,234\n870", {"decimal=point": 1234, "decimal=comma": 1.234}),
        ("12,5\n13,7", {"decimal=comma": 12.5}),
        ("hours\n12,1\n13,0", {"decimal=comma": 12.1}),
    ],
)
def test_a_doubtful_number_names_the_option_that_settles_it(file, text, settled):
    with pytest.raises(InputError, match="could be") as error:
        read_lifetimes(file(text))
    for option, first in settled.items():
        assert option in str(error.value)
        assert read_lifetimes(file(text), [option]).time[0] == first


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("time;event\n1,234;1\n0,125;0", 1.234),
        ("time;event\n1,234;1\n1,250,000;0", 1234),
        ("time;event\n1,234;1\n1,25,000;0", 1234),
        ("time;event;cost\n1.234;1;12,50\n870;0;3", 1234),
        ("time,event\n1.234,1\n870,0", 1.234),
        ("1.234\n2.500", 1.234),
        ("time,event\n1250:30,1\n3:15:00,0", 1250.5),
    ],
)
def test_the_rest_of_the_file_settles_a_number(file, text, first):
    assert read_lifetimes(file(text)).time[0] == first


@pytest.mark.slow
@reusing_files
@given(
    st.lists(st.floats(0.01, 1e9), min_size=1, max_size=12),
    st.sampled_from([",.", ".,", " ,", "'.", " ."]),
    st.sampled_from(";\t|"),
    st.sampled_from(["utf-8", "utf-16", "utf-8-sig"]),
)
def test_numbers_survive_any_locale(file, values, marks, separator, encoding):
    local = str.maketrans(",.", marks)
    rows = [f"{value:,.2f}".translate(local) + f"{separator}F" for value in values]
    text = "\n".join([f"age{separator}status", *rows])
    assert read_lifetimes(file(text.encode(encoding))).time.tolist() == [
        round(value, 2) for value in values
    ]


PIECES = [
    *[
        "0",
        "1",
        "12",
        "3.5",
        "1,234",
        "-1",
        "1e999",
        "F",
        "S",
        "x",
        '"',
        "#",
        "+",
        "%",
        "\x1b",
        "\x00",
        "é",
        "۱",
    ],
    *",,;\t\n\n\n\r ",
]
PIECES += [
    "time",
    "event",
    "unit",
    "count",
    "after",
    "to",
    "start",
    "date",
    "1/2/2020",
    "Total",
]


@pytest.mark.slow
@settings(reusing_files, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join) | st.binary(max_size=60))
def test_any_file_is_read_or_refused_in_printable_words(file, content):
    try:
        data = read_failures(file(content))
    except InputError as error:
        assert str(error).replace("\n", "").isprintable()
    else:
        assert np.isfinite(data.time).all() and "".join(data.notes).isprintable()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("time,event\n", "no rows of data"),
        ("Title\n\ntime,event\n5,1\n\n1O,1\n", r'row 6, column "time": "1O" is not a number'),
        ("time,event\n5,1\n,1\nn/a,1", r'row 3, column "time": the empty cell .*1 more'),
        ("time,event\n5,1\n1e999,1", "row 3.*is not a number"),
        ("time,event\n5,1\n1_000,1", "row 3.*is not a number"),
        ("time,event\n5,1\n-2,0", "row 3.*negative age"),
        ("time,event\n5,1\n0,1", "row 3.*failure at age 0.*dead on arrival"),
        ("time;event\n5,5;1\n7,5;1\n6.5;1", "row 4.*decimal comma"),
        ("time,event\n5 h,1\n6 days,1", "mixes days and hours"),
        ("time,event\n12,5,1\n7,0", "row 2 has more cells than the header"),
        ('time,event,remark\n5,1,"open\n6,1,\n7,1,', "row 2 has a quotation mark"),
        ("#DIV/0!\n5\n6", "row 1, column 1"),
        ("about 12\n5\n6", "row 1, column 1"),
        (b"\xd0\xcf\x11\xe0 and so on", "old xls workbook"),
        (b"PK\x03\x04 and so on", "damaged"),
        (bytes(range(256)), "neither text nor"),
        ("<html><table>", "not a table of plain text"),
    ],
)
def test_a_fault_is_named(file, content, message):
    with pytest.raises(InputError, match=f"^data.csv: .*{message}"):
        read_lifetimes(file(content))


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path, None):
        with pytest.raises(InputError, match="cannot read|path must be"):
            read_lifetimes(path)


def test_every_skipped_row_is_announced(file, tmp_path):
    text = "Site 2\ntime,event\nh,\n5,1\n\n6,0\nbad,1\n7,1\nTotal,2\n"
    data = read_lifetimes(file(text), ["skip=7"])
    notes = " ".join(data.notes)
    assert (data.time.tolist(), data.time_unit) == ([5, 6, 7], "hours")
    for words in ("row 1, above", "Row 3 holds", "row 5: empty", "row 7: as", "row 9: a total"):
        assert words in notes
    assert str(tmp_path) not in notes


def test_an_unlabelled_total_is_asked_about(file, asked):
    path = file("5\n6\n7\n9\n27")
    assert [read_lifetimes(path, x).time.max() for x in asked(path).answers] == [9, 27]


@pytest.mark.parametrize(
    ("reading", "message"),
    [
        (["decimal"], "form name=value"),
        (["decimals=comma"], "Did you mean 'decimal'"),
        (["decimal=dot"], "point, comma"),
        (["time=1", "time=2"], "twice"),
        (["time=age"], 'names no column. The header has "time" and "event"'),
        (["time=1", "event=1"], "another option has taken"),
        (["skip=last"], "a row's number"),
        (["header=9"], "not empty"),
        (["encoding=klingon"], "unknown"),
        (["encoding=rot13"], "unknown"),
        (["sheet=2"], "for workbooks"),
        (["until=2024-01-01"], "for dates"),
        ({"decimal": "comma"}, "must be a list"),
    ],
)
def test_a_bad_option(file, reading, message):
    with pytest.raises(InputError, match=message):
        read_lifetimes(file(PLAIN), reading)


def test_options_overrule_the_search(file):
    path = file("a;b\nx;y\n5;0\n6;1".encode("utf-16-be"))
    reading = ["encoding=utf-16-be", "separator=;", "header=2", "time=x", "censored=2"]
    assert read_lifetimes(path, reading).event.tolist() == [True, False]


def test_a_workbook_mixes_true_numbers_with_typed_ones(workbook):
    rows = [["Pump lives"], [], [None, "Hours", "Failed"], [None, 1.234, True]]
    rows += [[None, "35,25", False, None, "a remark"], [None, 1e-7, 1]]
    data = read_lifetimes(workbook(About=[["Read me"], ["first"]], Lives=rows))
    assert (data.time.tolist(), data.event.tolist()) == ([1.234, 35.25, 1e-7], EVENTS)
    assert 'The sheet is "Lives". To read "About"' in " ".join(data.notes)


def test_a_workbook_with_dates_and_durations(workbook):
    day = datetime.datetime
    path = workbook(
        Dates=[["installed", "failed"], [day(2020, 3, 4), day(2020, 4, 3, 12)]],
        Clock=[["life"], [datetime.timedelta(hours=100.5)], [datetime.time(2, 15)]],
    )
    assert read_lifetimes(path).time.tolist() == [30.5]
    assert read_lifetimes(path, ["sheet=clock"]).time.tolist() == [100.5, 2.25]
    with pytest.raises(InputError, match='the sheets are "Dates" and "Clock"'):
        read_lifetimes(path, ["sheet=3"])


def test_a_formula_without_a_saved_value(workbook):
    before = list(warnings.filters)
    with pytest.raises(InputError, match="row 3.*formula"):
        read_lifetimes(workbook(Lives=[["time", "event"], [5, 1], ["=2*3", 1]]))
    assert warnings.filters == before


@pytest.mark.parametrize(
    ("what", "value"), [("rows", 2), ("columns", 1), ("cells", 5), ("bytes", 9)]
)
def test_limits(file, monkeypatch, what, value):
    monkeypatch.setitem(LIMITS, what, value)
    with pytest.raises(InputError, match=f"at most {value} {what}"):
        read_lifetimes(file(PLAIN))


def test_too_many_lines_are_refused_before_they_are_parsed(file):
    with pytest.raises(InputError, match="at most 5,000,000 rows"):
        read_lifetimes(file('"' + "1\n" * 5_001_000))


def test_a_workbook_that_unpacks_to_something_huge(workbook, monkeypatch):
    path = workbook(Lives=[["time"], [5]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2_000_000)
    monkeypatch.setitem(LIMITS, "bytes", 1_000_000)
    assert path.stat().st_size < 20_000
    with pytest.raises(InputError, match="bytes once unpacked"):
        read_lifetimes(path)


def test_rows_keep_their_numbers_far_down_a_ragged_file(file):
    rows = ["time,event,remark", *["5,1"] * 1500, "4,0,late", "x,1"]
    with pytest.raises(InputError, match="row 1503"):
        read_lifetimes(file("\n".join(rows)))
    data = read_lifetimes(file("\n".join(rows[:-1])))
    assert (data.failures, data.censored) == (1500, 1)


@pytest.mark.parametrize("wide", ["", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    ("header", "name", "page"),
    [
        ("name;time;event", "Caña", "cp1252"),
        ("name;time;event", "½inch", "cp1252"),
        ("Máquina;Durée;État", "Pièce", "cp1252"),
        ("id;ساعت;status", "مضخة", "cp1256"),
        ("دستگاه;عمر;وضعيت", "پمپ", "cp1256"),
        ("id;Время;Статус", "Печь", "cp1251"),
    ],
)
def test_a_short_file_keeps_its_names(file, header, name, page, wide):
    data = read_lifetimes(file(f"{header}\nA;12;1\n{name};13;0".encode(wide or page)))
    assert (data.time.tolist(), data.names.tolist()) == ([12, 13], ["A", name])


@pytest.mark.parametrize(
    "date", ["20-Mar-21", "20. März 2021", "20 de marzo de 2021", "20MAR2021", "1399/12/30"]
)
def test_a_date_in_another_language_or_calendar(file, date):
    assert read_lifetimes(file(f"installed;failed\n{date};2021-03-30")).time.tolist() == [10]


@pytest.mark.parametrize("convert", [pd.DataFrame.copy, pd.DataFrame.convert_dtypes])
def test_a_frame_is_read_as_its_file_is(file, convert):
    text = "serial,time,entry,event\n7,1200.5,,1\n8,35.25,3,0\n,,,\n9,14000,0,1\nTotal,9,,\n"
    frame = convert(pd.read_csv(file(text)))
    before, data, plain = frame.copy(), read_lifetimes(frame), read_lifetimes(file(text))
    assert (data.time.tolist(), data.entry.tolist()) == (TIMES, [0, 3, 0])
    assert (data.names.tolist(), data.notes[1:]) == (["7", "8", "9"], plain.notes[1:])
    pd.testing.assert_frame_equal(frame, before)
    with pytest.raises(InputError, match='row 2, column "entry": the empty cell'):
        read_lifetimes(frame, ["time=entry"])


def test_a_long_serial_number_in_a_frame_is_not_rounded():
    serials = pd.array([2**60 + 1, 2**60 + 2, 3, None])
    frame = pd.DataFrame({"id": serials, "time": [5, 9, 7, 2], "event": [0, 0, 1, 1]})
    data = read_lifetimes(frame)
    assert data.names[:2].tolist() == [str(2**60 + 1), str(2**60 + 2)]


@pytest.mark.parametrize("text", [PLAIN, "time;event\n1200,5;1\n35,25;0\n14000;1\n"])
def test_a_plain_file_loads_only_what_it_needs(file, text):
    code = (
        "import sys, wearout\nwearout.tables.read_lifetimes(sys.argv[1])\nprint(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, file(text)], text=True)
    slow = {"pandas", "openpyxl", "chardet", "clevercsv", "lxml", "oxidd"}
    assert slow.isdisjoint(loaded.split())


def merged(workbook, rows, *spans):
    path = workbook(Data=rows)
    book = openpyxl.load_workbook(path)
    for span in spans:
        book.active.merge_cells(span)
    book.save(path)
    return path


def test_a_cell_that_is_merged_downwards_counts_in_each_row(workbook):
    rows = [["Lives"], ["part", "hours", "status"], ["seal", 5, "F"], [None, 6], [], [None, 7]]
    rows += [["belt", 8, "S"], [None, 9], [None, 4, "F"]]
    path = merged(workbook, rows, "A1:C1", "A3:A6", "C3:C6", "A7:A8", "C7:C8")
    found = {name: x.time.tolist() for name, x in read_groups(path, "part").items()}
    assert found == {"seal": [5, 6, 7], "belt": [8, 9], "": [4]}
    assert read_lifetimes(path).event.tolist() == [True, True, True, False, False, True]


def test_a_record_that_takes_two_merged_rows_counts_once(workbook):
    rows = [["hours", "status"], [5, "F"], [], [6, "S"], []]
    path = merged(workbook, rows, "A2:A3", "B2:B3", "A4:A5", "B4:B5")
    assert read_lifetimes(path).time.tolist() == [5, 6]


TWO_ROWS = {
    "spanning": "Pump,Life,\n,Hours,Status",
    "repeated": "Pump,Life,Life\nPump,Hours,Status",
    "as pandas writes it": "Pump,Data,Data\n,time,event",
    "wrapped": "Pump,Operating,Status\nNo.,hours,F or S",
    "under a title": "Lives at site 2,,\nPump,Test data,\n,Age,Failed",
    "with a unit": "Pump,Age,\n,(h),Status",
    "a group over part of it": ",Results,\nPump,Hours,Status",
}


@pytest.mark.parametrize("form", TWO_ROWS)
def test_a_header_of_two_rows(file, workbook, form):
    text = f"{TWO_ROWS[form]}\nA,1200.5,F\nB,35.25,S\nC,14000,F"
    rows = [[cell or None for cell in line.split(",")] for line in text.splitlines()]
    for path in (file(text), workbook(Data=rows)):
        data = read_lifetimes(path)
        assert (data.time.tolist(), data.event.tolist()) == (TIMES, EVENTS)


@pytest.mark.parametrize("first", ["pump,n/a,failed", "pump,unknown,F", ",none,F"])
def test_a_spoilt_first_row_is_no_part_of_the_header(file, first):
    with pytest.raises(InputError, match="row 2"):
        read_lifetimes(file(f"unit,time,status\n{first}\nB,35,S\nC,14,F"))


STOPS = [
    ("2023-03-22", "12:00", "2023-03-22", "17:30"),
    ("2023-05-30", "21:00", "2023-05-31", "05:15"),
]
STOPS += [("2023-07-06", "00:00", "2023-07-06", "04:15")]


@pytest.mark.parametrize(
    ("header", "order", "options"),
    [
        ("Start date,Start time,End date,End time", "0123", []),
        ("Start date,End date,Start time,End time", "0213", []),
        ("Start time,Start date,End time,End date", "1032", []),
        ("Start,,End,\nDate,Time,Date,Time", "0123", []),
        ("Start date,Time,End date,Time", "0123", []),
        ("Beginn,Uhrzeit,Ende,Uhrzeit", "0123", ["start=Beginn", "end=Ende"]),
        ("Malf. start,MS (T),Malf. end,ME (T)", "0123", ["start=1", "end=3"]),
        ("Failure date,Failure time,Repair date,Repair time", "0123", ["start=1", "end=3"]),
        ("Start date,Start time,End date,End time", "0123", ["start=Start time", "end=4"]),
        ("Date,Start,End", "013", []),
        ("Date,From,To", "013", ["start=Date", "end=To"]),
    ],
)
def test_a_date_and_its_time_of_day_in_two_columns(file, header, order, options):
    rows = [",".join(stop[int(place)] for place in order) for stop in STOPS]
    reading = ["layout=downtime", "since=2023-01-01", "until=2023-12-31", *options]
    data = read_failures(file("\n".join([header, *rows])), reading)
    assert data.mean_repair_time == pytest.approx((5.5 + 8.25 + 4.25) / 3 / 24)
    assert data.time[0] == pytest.approx(80.5)


@pytest.mark.parametrize("header", ["Duration", "Downtime", "Repair time"])
def test_a_length_of_time_beside_a_date_is_no_time_of_day(file, header):
    text = f"Repair date,{header}\n2023-03-22,5:30\n2023-05-30,2:30"
    assert read_table(file(text), [Column(header)])[header].tolist() == [5.5, 2.5]


def test_the_times_of_day_in_a_workbook(workbook):
    day, clock = datetime.date, datetime.time
    rows = [["Installed", "Time", "Failed", "Time"]]
    rows += [[day(2020, 3, 4), clock(0), day(2020, 4, 3), clock(18)]]
    assert read_lifetimes(workbook(Data=rows)).time.tolist() == [30.75]


@pytest.mark.parametrize(
    ("header", "cells", "unit"),
    [
        ("x", "0.31 mm|0|1200 MM", "mm"),
        ("x (mm)", "0,31mm|0mm|1200", "mm"),
        ("x (deg C)", "0.31 °C|0°C|1200 ºC", "°C"),
        ("x", "3.1e-1 N/mm2|0 N/mm2|1.2e3 N/mm2", "N/mm2"),
        ("x", "0.31 µm|0 µm|1 200 µm", "μm"),
        ("x", "$0.31|$0|$1,200", "$"),
        ("x", "0,31 €|0|1.200 €", "€"),
        ("x", "0.31 landings|0 landings|1200 landings", "landings"),
        ("x (%)", "0.31%|0%|1200 %", "%"),
    ],
)
def test_a_unit_in_the_cells(file, header, cells, unit):
    text = "\n".join([f"name;{header}", *(f"a;{cell}" for cell in cells.split("|"))])
    table = read_table(file(text), [Column("x")])
    assert (table["x"].tolist(), table.units["x"]) == ([0.31, 0, 1200], unit)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("x", "3 mm|4 in", "mixes in and mm"),
        ("x (mm)", "3 µm|4 µm", "mixes mm and μm"),
        ("x", "$3|4 €", "mixes"),
        ("x", "150 S|200", '"150 S" is not a number'),
        ("x", "5k|7k", '"5k" is not a number'),
        ("x", "5 approx|7", "is not a number"),
        ("x", "5%|7%", "is not a number"),
    ],
)
def test_what_follows_a_number_may_be_no_unit(file, header, cells, message):
    text = "\n".join([f"name;{header}", *(f"a;{cell}" for cell in cells.split("|"))])
    with pytest.raises(InputError, match=message):
        read_table(file(text), [Column("x")])


@pytest.mark.parametrize(
    ("header", "stop"),
    [
        ("Start date,End date", "45007.5,45007.75"),
        ("Start date,Start time,End date,End time", "45007,12:00,45007,18:00"),
    ],
)
def test_dates_that_lost_their_format(file, header, stop):
    reading = ["layout=downtime", "since=2023-01-01", "until=2023-12-31"]
    data = read_failures(file(f"{header}\n{stop}\n{stop.replace('007', '107')}"), reading)
    assert (data.time[0], data.mean_repair_time) == pytest.approx((80.5, 0.25))


@pytest.mark.parametrize("header", ["Cost to date", "Date km"])
def test_numbers_of_the_size_of_dates_stay_numbers(file, header):
    table = read_table(file(f"{header}\n45007\n31000"), [Column("x", [header])])
    assert table["x"].tolist() == [45007, 31000]


@pytest.mark.parametrize("units", [",-,$", ",mm,", ",(mm),(EUR)"])
def test_a_row_of_units_that_are_no_times(file, units):
    wanted = [Column("name", kind="text"), Column("size"), Column("cost")]
    table = read_table(file(f"name,size,cost\n{units}\na,1,20\nb,2,30"), wanted)
    assert table["cost"].tolist() == [20, 30]


def test_typed_thousands_in_a_workbook_draw_a_question(workbook, asked):
    path = workbook(lives=[["time", "event"], ["7.151", 1], ["12.862", 0]])
    assert asked(path).doubts[0].code == "decimal"


@pytest.mark.parametrize("month", ["{}{:02}", "{}M{:02}", "{}_{:02}"])
def test_compact_months_in_a_warranty_chart(file, month):
    one, two, three = (month.format(*x) for x in [(2023, 11), (2023, 12), (2024, 1)])
    text = f"Ship month,Shipped,{two},{three}\n{one},100,3,1\n{two},90,,2"
    data = read_lifetimes(file(text), ["layout=warranty"])
    failed = {age: data.count[data.event & (data.time == age)].sum() for age in (1, 2)}
    assert (failed, data.time_unit) == ({1: 5, 2: 1}, "months")


def test_an_accent_is_the_same_however_it_is_stored(file):
    text = "site,time\nOrl\xe9ans,5\nOrle\u0301ans,7\nLyon,4\nLyon,9"
    assert list(read_groups(file(text), "site", ["kind=lifetimes"])) == ["Orl\xe9ans", "Lyon"]


@pytest.mark.parametrize("factor", [1, 3])
def test_a_chart_draws_a_question_only_if_its_plants_differ(file, asked, factor):
    rng, rows = np.random.default_rng(0), ["Lot,Plant,Sold,M1,M2,M3,M4,M5,M6"]
    for lot in range(12):
        returns = rng.poisson(8 * factor ** (lot % 2), 6 - lot // 2)
        rows.append(f"L{lot},{'NS'[lot % 2]},2000,{','.join(map(str, returns))}")
    path, reading = file("\n".join(rows)), ["layout=warranty"]
    if factor > 1:
        assert '"Plant" was not used' in str(asked(path, reading))
        reading.append("ignore=Plant")
    assert read_failures(path, reading).count.sum() == 24000
