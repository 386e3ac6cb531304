"""What the columns of failure records mean."""

import datetime
import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import wearout as wo
from wearout import InputError
from wearout.tables import (
    HistoryTable,
    Lifetimes,
    read_failures,
    read_histories,
    read_lifetimes,
)


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("event", "1", "0"),
        ("censored", "0", "1"),
        ("Is censored?", "No", "Yes"),
        ("Still running", "FALSE", "TRUE"),
        ("Status", "F", "S"),
        ("Censoring", "F", "S"),
        ("censored", "Failed", "censored"),
        ("censored", "F", "T"),
        ("failed", "T", "F"),
        ("failed", "x", ""),
        ("suspended", "", "x"),
        ("State (F or S)", "f", "s"),
        ("Status (1 = censored; 0 = failed)", "0", "1"),
        ("Censored (0=still running)", "1", "0"),
        ("Censored (1=yes)", "0", "1"),
        ("Status [failed=2 alive=1]", "2", "1"),
        ("Anything", "failure", "suspension"),
        ("Result", "Fracture", "Run-out"),
        ("Status", "burnt out", "intact"),
    ],
)
def test_status_words(file, header, failed, running):
    data = read_lifetimes(file(f"time,{header}\n5,{failed}\n6,{running}\n7,{failed}"))
    assert data.event.tolist() == [True, False, True]
    assert f'"{failed}" as failed, and "{running}" as still running' in " ".join(data.notes)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("time,flag\n5,1\n6,0", ["event=flag"]),
        ("time,flag\n5,0\n6,1", ["censored=flag"]),
        ("time,cens\n5,1\n6,0", ["event=cens"]),
        ("time,Censor\n5,0\n6,1", ["censored=Censor"]),
        ("time,event,interval censored\n5,1,1\n6,0,0", ["ignore=interval censored"]),
        ("time,cens_code\n5,7\n6,9", ["event=cens_code"]),
        ("time,status\n5,2\n6,1", ["failed=2"]),
        ("time,status\n5,F\n6,removed", ["running=removed"]),
        ("time,status\n5,F\n6,", ["running=empty"]),
        ("time,status\n5,S\n6,N", ["failed=S"]),
        ("time,mode\n5,seal\n6,censored", ["event=mode"]),
        (
            "time,failure date\n5,2020-01-01\n6,",
            ["event=failure date", "running=empty", "failed=other"],
        ),
        ("time,status,censored\n5,1,1\n6,0,0", ["censored=none"]),
        ("hours,cycles,event\n5,50,1\n6,60,0", ["time=hours"]),
        ("a,b,event\n5,50,1\n6,60,0", ["time=a"]),
        ("time,event,weight\n5,1,20\n6,0,30", ["count=none"]),
        ("start,time,event\n1,5,1\n2,6,0", ["entry=start"]),
        ("start,stop,event\n1,5,1\n2,6,0", ["entry=start", "time=stop"]),
        ("start,stop,event\n1,6,1\n2,8,0", ["start=start", "end=stop"]),
    ],
)
def test_an_unsafe_guess_is_refused_and_the_option_named_works(file, text, reading):
    with pytest.raises(InputError) as error:
        read_lifetimes(file(text))
    assert all(option in str(error.value) for option in reading)
    further = {"event=cens_code": ["failed=7", "running=9"], "event=mode": ["failed=other"]}
    data = read_lifetimes(file(text), reading + further.get(reading[0], []))
    assert (data.time.tolist(), data.event.tolist()) == ([5, 6], [True, False])


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time (h)", "hours"),
        ("age_years", "years"),
        ("Operating Hours", "hours"),
        ("life [1000 km]", "1000 km"),
        ("Million cycles", "million cycles"),
        ("TimeToFailure", ""),
    ],
)
def test_units_in_headers(file, header, unit):
    assert read_lifetimes(file(f"id,{header},cost\n1,5,9\n2,6,9")).time_unit == unit


def test_a_column_of_units_of_time(file):
    assert read_failures(file("time,unit\n5,h\n6,hours\n7,h")).time_unit == "hours"
    with pytest.raises(InputError, match="mixes days and hours"):
        read_failures(file("time,unit\n5,h\n6,days"))


def test_counts_and_entries(file):
    data = read_lifetimes(file("Age,Status,Qty,Entry age\n5,F,2,\n6,S,100,3\n0,S,1,0"))
    assert (data.count.tolist(), data.entry.tolist()) == ([2, 100, 1], [0, 3, 0])
    assert (data.failures, data.censored) == (2, 101)
    assert read_lifetimes(file("n,time\n1,9\n2,5\n3,7\n4,8")).count is None
    for text, message in [
        ("time,count\n5,1.5", 'row 2, column "count".*whole number'),
        ("time,entry\n5,1\n5,6", 'row 3, column "entry": "6" is later'),
        ("time (h),entry (days)\n5,1", "in one unit"),
    ]:
        with pytest.raises(InputError, match=message):
            read_lifetimes(file(text))


def test_a_life_table_gives_the_known_fit(file):
    text = "time,failures,suspensions\n1,1,0\n2,1,\n3,1,0\n4,1,0\n5,1,0\n6,0,100"
    data = read_lifetimes(file(text))
    fit = wo.fit(wo.Weibull, data.time, data.event, data.count)
    assert fit.loglik == pytest.approx(-28.970338, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "Failures,Suspensions\n10,60\n30,",
        "id,Age at failure (h),Age at removal\n1,10,\n2,,60\n3,30,",
        "Failures\n10\n30\n60+",
        "10 F\n30 F\n60 S",
        "Failure time,censored\n10,0\n30,0\n60,1",
    ],
)
def test_other_layouts(file, text):
    data = read_lifetimes(file(text))
    assert (data.time.tolist(), data.event.tolist()) == ([10, 30, 60], [True, True, False])


def test_inspections(file):
    data = read_lifetimes(file("lower,upper\n,6\n6,12\n9,9\n12,\n15,Inf"))
    assert data.time.tolist() == [6, 12, 9, 12, 15]
    assert data.after.tolist() == [0, 6, 9, 12, 15]
    assert data.event.tolist() == [True, True, True, False, False]
    data = read_lifetimes(file("Last inspected,State,State end time\n3,F,6\n,F,7\n,S,8"))
    assert_array_equal(data.after, [3, np.nan, np.nan])
    with pytest.raises(InputError, match='row 2, column "from": "7" is later'):
        read_lifetimes(file("from,to\n7,6"))


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2020-03-04", "2021-03-25"),
        ("04/03/2020", "25/03/2021"),
        ("3/4/20", "3/25/21"),
        ("4.3.2020 06:00", "25.3.2021 6:00 AM"),
        ("4-Mar-20", '"March 25th, 2021"'),
        ("4. März 2020", "25 mars 2021"),
        ("2020-03-04T02:00:00+02:00", "2021-03-25T00:00Z"),
        ("20200304", "20210325"),
        ("43894", "44280"),
        ("43894", "2021/03/25"),
        ("۱۳۹۸/۱۲/۱۴", "1400/01/05"),  # across the leap day of the Solar Hijri year 1399
    ],
)
def test_dates(file, start, end):
    data = read_lifetimes(file(f"Installed,Failed\n{start},{end}"))
    days = (datetime.date(2021, 3, 25) - datetime.date(2020, 3, 4)).days
    assert (data.time.tolist(), data.time_unit) == ([days], "days")


def test_years_in_place_of_dates(file):
    text = "Year installed,Year failed\n1971,2003\n1980,"
    data = read_lifetimes(file(text), ["until=2020"])
    assert (data.time.tolist(), data.censored, data.time_unit) == ([32, 40], 1, "years")


def test_a_doubtful_date_names_the_option(file):
    path = file("start,end\n03/04/2020,03/05/2020")
    with pytest.raises(InputError, match='(?s)"03/04/2020" could.*dates=dmy.*dates=mdy'):
        read_lifetimes(path)
    assert [read_lifetimes(path, [f"dates={o}"]).time[0] for o in ("dmy", "mdy")] == [30, 1]


def test_units_with_no_end_date(file):
    path = file("installed,failure date\n2020-01-01,2020-01-11\n2020-01-05,")
    with pytest.raises(InputError, match="(?s)row 3.*until=DATE"):
        read_lifetimes(path)
    data = read_lifetimes(path, ["until=2020-02-01"])
    assert (data.time.tolist(), data.event.tolist()) == ([10, 27], [True, False])
    text = "installed,failed,last seen\n2020-01-01,2020-01-11,\n2020-01-05,,2020-02-01"
    assert read_lifetimes(file(text)).time.tolist() == [10, 27]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2020-01-01,2021-01-01\n2020-01-01,2021-02-30", 'row 3, column "end".*not a date'),
        ("13/01/2020,14/01/2020\n01/01/2020,01/15/2020", "row 3.*with the day first"),
        ("2020-01-02,2020-01-01", "row 2.*earlier than"),
        ("2020-01-01,2021-01-01\n,2021-01-01", "row 3.*gives no start"),
    ],
)
def test_bad_dates(file, rows, message):
    with pytest.raises(InputError, match=message):
        read_lifetimes(file(f"start,end\n{rows}"))


HISTORIES = {
    "by unit": "unit,time,event\nA,10,1\nA,30,1\nA,40,0\nB,5,1\nB,50,0",
    "by name": "Name,time,event\nA,10,1\nA,30,1\nA,40,0\nB,5,1\nB,50,0",
    "name and id": "Name,id,time,event\nx,A,10,1\ny,A,30,1\nx,A,40,0\ny,B,5,1\nx,B,50,0",
    "shuffled": "machine,hours,status\nA,40,end\nB,5,F\nA,10,F\nB,50,end\nA,30,F",
    "numbered rows": "id,truck,km,event\n1,A,10,1\n2,A,30,1\n3,A,40,0\n4,B,5,1\n5,B,50,0",
    "merged cells": "unit,time,event\nA,10,1\n,30,1\n,40,0\nB,5,1\n,50,0",
    "closing first": "unit,time,event\nA,40,0\nA,10,1\nA,30,1\nB,50,0\nB,5,1",
    "gaps": "unit,time between failures,event\nA,10,1\nB,5,1\nA,20,1\nA,10,0\nB,45,0",
    "dates": "unit,installed,date,time,event\nA,2020-01-01,2020-01-11,00:00,F\n"
    "A,2020-01-01,2020-01-31,00:00,F\nA,2020-01-01,2020-02-10,00:00,end\n"
    "B,2021-01-01,2021-01-06,00:00,F\nB,2021-01-01,2021-02-20,00:00,end",
}


@pytest.mark.parametrize("read", [read_failures, read_histories])
@pytest.mark.parametrize("form", HISTORIES)
def test_histories(file, read, form):
    data = read(file(HISTORIES[form]))
    assert (data.time.tolist(), data.unit.tolist()) == ([10, 30, 40, 5, 50], [*"AAABB"])
    assert (data.event.tolist(), data.failures) == ([True, True, False, True, False], 3)


def test_one_machines_closing_row_may_come_first(file):
    data = read_failures(file("unit,time,event\nA,90,end\nA,10,F\nA,30,F\nA,70,F"))
    assert isinstance(data, HistoryTable)


def test_a_column_of_names_labels_the_units_unless_another_comes_first(file):
    data = read_lifetimes(file("Asset name,hours,status\nFan,5,F\nMill,7,S"))
    assert data.names.tolist() == ["Fan", "Mill"]
    with pytest.raises(InputError, match="(?s)unit=Loco if.*unit=Name if"):
        read_histories(file("Loco,Name,hours\nA,Kim,5\nA,Lee,7\nB,Kim,9"))


def test_a_log_of_dates_needs_its_beginning(file):
    path = file("asset,date\nB,2020-01-06\nA,2020-01-11\nA,2020-01-21\nA,2020-01-31")
    with pytest.raises(InputError, match="since=DATE"):
        read_failures(path)
    data = read_failures(path, ["since=2020-01-01", "until=2020-02-10"])
    assert (data.time.tolist(), data.failures) == ([5, 40, 10, 20, 30, 40], 4)


@pytest.mark.parametrize(
    "text",
    [
        "serial,time,event\nA,10,1\nB,30,1\nC,40,0",
        "10\n20\n30\n45",
        "serial,time,event\nA,10,1\n,30,1\nB,9,1\nC,8,1\nD,7,0\n,40,0\nE,4,1",
        "name,time\nseal,30\nseal,10\nbelt,5\nbelt,50",
        "item,time\nbearing,30\nbearing,10\nbearing,20",
        "machine,time,event\nA,10,0\nA,30,1\nA,40,0\nB,5,0\nB,50,0",
        "pump,installed,failed\nA,2020-01-01,2020-02-01\nA,2020-02-01,2020-06-01",
    ],
)
def test_lifetimes_are_not_mistaken_for_histories(file, text):
    data = read_failures(file(text))
    assert isinstance(data, Lifetimes)
    assert "Taken as lifetimes" in " ".join(data.notes)


@pytest.mark.parametrize(
    "text",
    [
        "plane,time\nA,30\nA,10\nB,5\nB,50",  # gaps, or lives of parts
        "machine,time\nA,5\nB,10\nA,30\nB,50",  # in order only because all rows are
        "serial,time\n" + "".join(f"{i % 19},{7 * i % 23 + 1}\n" for i in range(20)),
        "press,time,event\nA,10,1\nA,40,0\nB,5,1\nB,50,0",
    ],
)
def test_where_it_could_be_either_the_user_must_say(file, text):
    with pytest.raises(InputError, match="kind=lifetimes if") as error:
        read_failures(file(text))
    assert "kind=histories" in str(error.value)
    assert isinstance(read_failures(file(text), ["kind=lifetimes"]), Lifetimes)
    reading = ["kind=histories", "unit=1", "until=last", *["machines=19"] * ("serial" in text)]
    assert isinstance(read_failures(file(text), reading), HistoryTable)


def test_the_wrong_reader_says_so(file):
    with pytest.raises(InputError, match="(?s)looks like histories.*kind=lifetimes"):
        read_lifetimes(file(HISTORIES["by unit"]))
    with pytest.raises(InputError, match="(?s)looks like lifetimes.*kind=histories"):
        read_histories(file("serial,time\nA,10\nB,30"))
    with pytest.raises(InputError, match="gap=time"):
        read_histories(file("time\n10\n30\n5"))
    assert read_histories(file("time\n10\n30\n5"), ["gap=time"]).time.tolist() == [10, 40, 45]
    with pytest.raises(InputError, match="row 2.*ends the observation"):
        read_histories(file("unit,time,event\nA,5,0\nA,9,1"), ["kind=histories"])


@pytest.mark.parametrize(
    "name",
    [
        "aircon_7914",
        "aircon_intervals",
        "coal_intervals",
        "generator_fans",
        "halfbeak",
        "mettas_zhao_six_systems",
        "power_transformer_simulated",
        "shock_absorbers",
        "valve_seats",
    ],
)
def test_field_data_read_as_numpy_reads_them(field_data, name):
    expected = field_data(name)
    data = read_failures(Path(os.environ["WEAROUT_FIELD_DATA"], f"{name}.csv"))
    assert isinstance(data, HistoryTable) == ("unit" in expected)
    for column, values in expected.items():
        assert_array_equal(getattr(data, column).astype(values.dtype), values)
