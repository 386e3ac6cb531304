"""Each kind of record under other headers, and tables that only resemble a layout."""

import datetime
import re

import numpy as np
import pytest

import wearout as wo
from wearout import InputError
from wearout.tables import Question, read_failures
from wearout.tables._totals import _one_rate

YEAR = "since=2021-01-01;until=2022-01-01"
LOG, STOPS = f"layout=replacements;{YEAR}", f"layout=downtime;{YEAR}"
WORK = "Date,Pump,Type|2021-02-01,A,PM02|2021-06-01,A,PM01|2021-09-01,A,PM02"
WARRANTY, INSPECTED = "layout=warranty", "layout=inspected"


@pytest.fixture
def read(file):
    """Read rows that bars separate, with options that semicolons separate."""
    return lambda rows, options="": read_failures(
        file(rows.replace("|", "\n")), list(filter(None, options.split(";")))
    )


def lives(data):
    """Such as "0-3Fx2 9S": two failures between 0 and 3, and a unit running at 9."""
    return " ".join(
        (f"{data.after[i]:g}-" if data.after is not None and data.after[i] < time else "")
        + f"{time:g}{'F' if data.event[i] else 'S'}"
        + ("" if data.count is None else f"x{data.count[i]:g}")
        for i, time in enumerate(data.time)
    )


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("Censoring type,Cycles|Right,5|Left,9", "", "5S 0-9F"),
        ("Hours,Censoring|5,R|9,L", "", "5S 0-9F"),
        ("Date,Running hours|2021-03-01,50|2021-02-01,90", "", "50F 90F"),
        (WORK, f"{LOG};event=Type;failed=PM02;running=PM01", "31F 120S 92F 122S"),
        (
            "Pump,Installed,Out,Why|A,2021-01-01,2021-02-01,failed|B,2021-12-01,,in service",
            "layout=replacements;until=2022-01-01",
            "31F 334S 31S",
        ),
        (
            "Date,Minutes lost|2021-01-11,1440|2021-02-01,2880",
            f"{STOPS};kind=lifetimes",
            "10F 20F 332S",
        ),
        ("Start,End|2021-01-11,2021-01-12|2021-12-30,", f"{STOPS};kind=lifetimes", "10F 352F"),
        ("hours,failed,good|4,,40|9,3,42", f"{INSPECTED};censored=good", "0-9Fx3 4Sx40 9Sx42"),
        ("hours,tested,failed|9,4 500,1 300", INSPECTED, "0-9Fx1300 9Sx3200"),
        ("hours,cracked|4,0|9,1", f"{INSPECTED};count=none", "0-9Fx1 4Sx1"),
        ("Seen,Built,Units,Failed|2021-03-01,2021-01-01,40,2", INSPECTED, "0-59Fx2 59Sx38"),
        (
            "Lot,Sold,Price,3 months,6 months,12 months|a,40,20,2,5,9|b,50,21,,6,",
            WARRANTY,
            "0-3Fx2 3-6Fx5 6-12Fx9 3-6Fx6 12Sx24 6Sx44",
        ),
        (
            "Made,2023-04,2023-07,Returned,Sold|01/01/23,2,5,7,40|01/04/23,,3,3,50",
            WARRANTY,
            "0-3Fx2 3-6Fx5 0-3Fx3 6Sx33 3Sx47",
        ),
        (
            "Model,Lot,Sold,Months,Claims|X,1,40,1,2|X,1,,2,5|X,2,40,1,3",
            WARRANTY,
            "0-1Fx2 1-2Fx5 0-1Fx3 2Sx33 1Sx37",
        ),
        (
            "Lot,Sold,M1,M2,M3,M4|a,40,1,2,0,3|b,50,1,1,,",
            WARRANTY,
            "0-1Fx1 1-2Fx2 3-4Fx3 0-1Fx1 1-2Fx1 4Sx34 2Sx48",
        ),
        (
            "Lot,Sold,Age,Cumulative returns,Returns|a,40,1,2,2|a,40,2,5,3",
            WARRANTY,
            "0-1Fx2 1-2Fx3 2Sx35",
        ),
        (
            "Back,Made,Sold,Returns|2023-02,2023-01,40,2|2023-03,2023-02,50,3",
            WARRANTY,
            "0-1Fx2 0-1Fx3 2Sx38 1Sx47",
        ),
        (
            "Part,Hours,Status|seal,1,F|belt,2,F|-,3,S|none,4,S",
            "where=Part=seal",
            "1F 2S 3S 4S",
        ),
        ("Hours,Status|1,leak|2,crack", "failed=leak;running=other", "1F 2S"),
        (
            "Date,Cause,Type|2021-02-01,leak,CM|2021-06-01,crack,PM",
            f"{LOG};unit=none",
            "31F 120S 214S",
        ),
        ("Hours,Volts|1,5.0|2,5|3,10", "where=Volts=5", "1F 2F"),
    ],
)
def test_the_right_lives_with_no_warning(read, rows, options, expected):
    data = read(rows, options)
    assert (lives(data), data.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("rows", "options", "advice"),
    [
        ("Hours,Fate|10,Scrapped|25,Reused|30,Scrapped|41,Reused", "", "failed=Scrapped"),
        ("Hours,Flag|10,*|25,|30,*|41,", "", "event=Flag"),
        ("Hours,obs|5,Left|6,Left|9,Right", "", "event=obs"),
        ("Hours,State,Pop|12,S,60.0|19,F,11.0|26,F,13.0", "", "count=Pop"),
        ("Hours,State,Pop|1,F,1|1,F,1|2,F,1|2,F,1|3,S,45", "", "count=Pop"),
        ("Years,Poles,Rotten|10,40,1|20,45,3|30,38,7", "", INSPECTED),
        ("hours,tested,failed|400,40,0|900,45,1|1500,38,1", "", INSPECTED),
        ("Name,Hours|A,21|A,45|A,80|B,30|B,70|B,95", "", "kind=histories"),
        ("Press,Hours|A,21|A,45|A,80|B,30|B,70|B,95", "event=none", "unit=Press"),
        ("Date,Hours|2021-01-04,21|2021-02-01,45|2021-04-01,64", "", "kind=histories"),
        ("When,Code|2021-01-04,21|2021-02-01,17|2021-04-01,64", "", "end=When"),
        (
            "Date,Minutes lost|2021-01-11,30|2021-02-20,240|2021-04-01,45|2021-06-01,90",
            "",
            "layout=downtime",
        ),
        ("Hours,Status|10,F|20,F|30,S", "where=Status=F", "without the units still running"),
        ("Made,Sold,2023-02,2023-O3,2023-04|2023-01,40,2,5,1|2023-02,50,,3,1", "", '"2023-O3"'),
        (WORK, LOG, "failed=PM02"),
        (
            "Date,Pump,Type|2021-02-01,A,CM|2021-06-01,A,PM",
            f"{LOG};where=Type=CM",
            "planned changes",
        ),
        (
            "Date,Pump,Meter|2021-02-01,A,1000|2021-06-01,A,2500|2021-09-01,A,300",
            "layout=replacements;time=Meter;since=0",
            "if a meter was changed",
        ),
        (
            "Date,Pump,Position,Part|2021-02-01,A,DE,seal|2021-03-01,A,NDE,seal|"
            "2021-09-01,A,DE,seal|2021-10-01,A,NDE,seal",
            f"{LOG};where=Part=seal",
            "Position",
        ),
        ("Lot,Sold,M1,M2,M3|a,40,2,2,9|b,52,3,6,|c,48,2,,", WARRANTY, "running totals"),
        ("Lot,Sold,Age,Claims|a,40,4,9|a,40,1,1|a,40,3,4|a,40,2,4", WARRANTY, "running totals"),
        ("Lot,Sold,M1,M2,M3|a,40,2,5,9|b,52,3,6,0|c,48,2,0,0", WARRANTY, "empty their cells"),
        (
            "Model,Made,Sold,Back,Returns|X,2023-01,40,2023-02,2|Y,2023-01,40,2023-02,3",
            WARRANTY,
            "unit=Model",
        ),
    ],
)
def test_a_reading_that_may_be_wrong_names_its_remedy(read, rows, options, advice):
    try:
        said = " ".join(read(rows, options).warnings)
    except Question as question:
        said = str(question)
    assert advice in said


@pytest.mark.parametrize(
    ("rows", "options", "question"),
    [
        ("hours,failed,passed|4,0,40|9,3,42", "", INSPECTED),
        ("Lot,Sold,Age,Cum. claims|a,40,1,5|a,40,2,2", WARRANTY, "total of returns falls"),
        ("Lot,Sold,M1,M2,M3,M4|a,20,2,5,9,14", WARRANTY, "may be running totals"),
        ("Monat,Stück,2023-02,2023-03|2023-01,40,2,1|2023-02,50,,3", "", WARRANTY),
        ("hours,tested,cracked|4,40.0,0.0|9,45.0,3.0", "", INSPECTED),
        ("hours,tested,% failed|4,50,6", INSPECTED, "not a percentage"),
        ("Lot,Sold,M1,M2|a,40,1,2|b,,0,", WARRANTY, "the empty cell is not a number"),
        ("Lot,tested,failed,weeks|a,40,2,4|b,45,3,9", "", INSPECTED),
        ("Date,Loco|2021-02-01,11|2021-06-01,12|2021-09-01,11|2021-08-01,12", LOG, "unit=Loco"),
        ("Start date,End date|2021-02-01,2021-02-03|2021-06-01,2021-06-02", LOG, "start=none"),
        ("Start,End|06:00,08:00|10:00,15:30", "layout=downtime;start=1;end=2", "stop's date"),
        ("Start,End|2021-02-01,2021-02-03", "layout=downtime", "no running time"),
    ],
)
def test_a_table_that_would_be_misread_gets_a_question(read, rows, options, question):
    with pytest.raises(InputError, match=re.escape(question)):
        read(rows, options)


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("hours,status|5,failed|6,left", "running=left", "5F 6S"),
        ("hours,why|5,failed|6,interval", "event=why;running=interval", "5F 6S"),
        (
            "hours,side|5,left|6,right|9,none",
            "event=side;failed=other;running=none",
            "5F 6F 9S",
        ),
        ("hours,connector|5,LC|6,IC", "", "5F 6F"),
        ("hours,status,part count|5,F,3|6,S,2|9,F,2", "", "5F 6S 9F"),
        ("hours,kilocycles|5,30|6,20", "", "5F 6F"),
        ("start date,end date,datetime|2021-01-01,2021-01-09,2022-01-01", "", "8F"),
        (
            "date,downtime (h),hours|2021-01-01,2,900|2021-02-01,3,500|2021-03-01,1,700|"
            "2021-04-01,2,600",
            "",
            "900F 500F 700F 600F",
        ),
        (
            "start date,end date|2011-01-01,2011-02-01|2012-01-01,2012-02-11|"
            "2013-01-01,2013-02-21|2014-01-01,2014-01-21",
            "layout=plain",
            "31F 41F 51F 20F",
        ),
    ],
)
def test_plain_lifetimes_that_resemble_something_else(read, rows, options, expected):
    assert lives(read(rows, options)) == expected


def test_a_workbook_whose_months_of_return_are_dates(workbook):
    jan, feb, mar = (datetime.date(2023, month, 1) for month in (1, 2, 3))
    path = workbook(Data=[["Made", "Shipped", feb, mar], [jan, 40, 2, 5], [feb, 50, None, 3]])
    assert lives(read_failures(path, [WARRANTY])) == "0-1Fx2 1-2Fx5 0-1Fx3 2Sx33 1Sx47"


def chart(returns, size=500):
    """A Nevada chart from a square of returns, by batch and by months since shipment."""
    months = [f"{2020 + i // 12}-{i % 12 + 1:02}" for i in range(len(returns) + 1)]
    rows = [
        [months[i], size, *[""] * i, *row[: len(returns) - i]] for i, row in enumerate(returns)
    ]
    return "|".join(",".join(map(str, x)) for x in [["Month", "Shipped", *months[1:]], *rows])


@pytest.mark.parametrize(
    ("months", "mean", "shape"),
    [(12, 2.5, 1), (8, 30, 1.3), (18, 0.3, 2), (5, 4, 3), (4, 3, 1)],
)
def test_running_totals_are_read_rightly_or_asked_about(read, months, mean, shape):
    rng = np.random.default_rng(0)
    for _ in range(6):
        own = rng.poisson(mean * np.diff(np.arange(months + 1) ** shape), (months, months))
        right = lives(read(chart(own, 5000), "returns=period"))
        totals = chart(own.cumsum(axis=1), 5000)
        assert lives(read(totals, "returns=cumulative")) == right
        for text in (totals, chart(own, 5000)):
            try:
                assert lives(read(text)) == right
            except Question as question:
                assert question.doubts[0].code == "running-totals"


def test_running_totals_are_proposed_where_chance_cannot_explain_them(root, asked):
    path = root / "tests/tables/records/warranty-totals.csv"
    data = read_failures(path, asked(path).proposed)
    assert data.failures == 25 + 29 + 33 + 24 + 20 + 13 + 11 + 11 + 6 + 7 + 8 + 2


def test_smooth_returns_and_totals_with_a_slip_are_asked_about(read):
    smooth = np.tile(np.arange(3, 15), (12, 1))
    slip = np.random.default_rng(1).poisson(3, (12, 12)).cumsum(axis=1)
    slip[2, 6] = 1
    for returns in (smooth, slip):
        with pytest.raises(Question, match="may be running totals"):
            read(chart(returns))


def test_a_column_that_is_headed_as_cumulative_is_taken_at_its_word(read):
    data = read("Lot,Sold,Age,Cum. claims|a,40,1,2|a,40,2,5", WARRANTY)
    assert lives(data) == "0-1Fx2 1-2Fx3 2Sx35"


def test_months_that_have_not_yet_come_are_no_time_in_use(read):
    data = read("Made,Sold,2023-02,2023-03,2023-04|2023-01,40,2,1,|2023-02,50,,3,")
    assert lives(data) == "0-1Fx2 1-2Fx1 0-1Fx3 2Sx37 1Sx47"


@pytest.mark.parametrize(
    "header",
    [
        "Month,Shipped,Returns,,,|,,Feb 2024,Mar 2024,Apr 2024,May 2024",
        "Month,Shipped,Returns,,,|Month,Shipped,2024-02,2024-03,2024-04,2024-05",
        "Month,Shipped,Claims,,,|,,01/02/2024,01/03/2024,01/04/2024,01/05/2024",
        "Month,Shipped,2024,,,|,,Feb,Mar,Apr,May",
        "Ship,Units,Month of return,,,|month,shipped,Feb 2024,Mar 2024,Apr 2024,May 2024",
        ",,Returns,,,|Month,Shipped,Feb 2024,Mar 2024,Apr 2024,May 2024",
        "Month,Shipped,Returns,,,|,,1,2,3,4",
    ],
)
def test_a_chart_under_a_header_of_two_rows(read, header):
    rows = (
        "Jan 2024,672,2,3,3,10|Feb 2024,612,-,4,11,6|Mar 2024,413,-,-,2,8|Apr 2024,627,-,-,-,7"
    )
    found = wo.fit("weibull", read(f"{header}|{rows}", f"{WARRANTY};returns=period"))
    assert list(found.parameters.values()) == pytest.approx([1.27842, 48.3766], rel=1e-5)


def test_totals_are_added_up_and_unlike_rows_are_named(root):
    data = read_failures(root / "tests/tables/records/exposure-totals.csv", ["layout=totals"])
    assert data.exposure / data.failures == pytest.approx(15449.65, abs=0.01)
    (warning,) = data.warnings
    assert (warning.code, data.time_unit) == ("rates-differ", "days")
    assert "row 2 stands out" in warning and "--by" in warning


@pytest.mark.parametrize("failures", [4, 40, 4000])
def test_rows_of_one_rate_seldom_seem_to_differ(failures):
    rng = np.random.default_rng(0)
    time = rng.lognormal(0, 1, 12)
    draws = rng.multinomial(failures, time / time.sum(), 2000)
    assert 0.025 < np.mean([_one_rate(time, row)[0] < 0.05 for row in draws]) < 0.07


def test_a_site_that_fails_more_often_is_found_among_many_small_rows(read):
    failed = np.random.default_rng(0).poisson(np.tile([0.1, 0.5], 100))
    rows = [f"{'NS'[i % 2]},1000,{n}" for i, n in enumerate(failed)]
    with pytest.raises(InputError, match="where=site=N"):
        read("|".join(["site,hours,failures", *rows]), "layout=totals")


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("hours,failures|180000,2", "", (180000, 2)),
        ("hours,failures|5000,0", "layout=totals", (5000, 0)),
        (
            "Year,Pumps,Operating hours,Downtime (h),Breakdowns|2021,4,9,1,1|2022,5,8,2,0",
            "layout=totals",
            (17, 1),
        ),
        (
            "Type,Exposure,Faults,MTBF|a,90,3,30|b,60,2,30|Total,150,5,30",
            "layout=totals",
            (150, 5),
        ),
        ("Type,km,Failures|a,90,3|b,60,2", "layout=totals;where=Type=b", (60, 2)),
        ("a,b|90,3|60,2", "layout=totals;event=b", (150, 5)),
    ],
)
def test_the_columns_of_totals(read, rows, options, expected):
    data = read(rows, options)
    assert (data.exposure, data.failures) == expected


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("hours,failures|5000,0", "", "layout=totals"),
        ("units,hours each,failures|20,1000,2", "layout=totals", "total running time"),
        ("hours,failures|0,2|9,1", "layout=totals", "no running time"),
        ("hours,failures|0,0", "layout=totals", "total running time"),
        ("hours,failures|5,|9,1", "layout=totals", "empty cell is not a number"),
        ("hours,failures|5,1.5|9,1", "layout=totals;event=2", "whole number"),
    ],
)
def test_totals_that_cannot_be_used(read, rows, options, message):
    with pytest.raises(InputError, match=message):
        read(rows, options)


def test_totals_are_no_lifetimes(file):
    with pytest.raises(InputError, match="hold no ages"):
        wo.tables.read_lifetimes(file("hours,failures\n180000,2"))
