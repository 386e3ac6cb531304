"""Records as a workshop keeps them, in which the plainest reading would be wrong."""

import pytest

import wearout as wo
from wearout.tables import read_failures

AGES, FAILED = [410, 950, 620, 1300, 780], [True, False, True, False, True]


def table(header, failed, running=None):
    """A row for each of AGES, from one of two patterns."""
    rows = (
        (failed if event else running or failed).format(t=t, i=i, old=300 * i, new=300 * i + t)
        for i, (t, event) in enumerate(zip(AGES, FAILED, strict=True), 1)
    )
    return "\n".join([header, *rows])


def assert_read(data):
    assert (data.time.tolist(), data.event.tolist()) == (AGES, FAILED)


@pytest.mark.parametrize(
    "words", ["Failure Preventive", "Unplanned Planned", "CM PM", "Worn-out Serviceable"]
)
def test_a_planned_removal_is_no_failure(file, words):
    assert_read(read_failures(file(table("Hours,Type", *("{t}," + w for w in words.split())))))


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (
            table("Hours,Reason", "{t},Seized", "{t},Scheduled change"),
            ["event=Reason", "running=Scheduled change", "failed=Seized"],
        ),
        (
            table("Hours,Mode", "{t},Crack", "{t},None"),
            ["event=Mode", "running=None", "failed=Crack"],
        ),
        (
            table("Hours,Cause", "{t},Crack", "{t},-"),
            ["event=Cause", "running=-", "failed=Crack"],
        ),
        (table("Run hours,Duration,Status", "{t},{i},F", "{t},{i},S"), ["time=Run hours"]),
        (
            table("Hours at install,Hours at removal,Status", "{old},{new},F", "{old},{new},S"),
            ["start=Hours at install", "end=Hours at removal"],
        ),
        (table("Stress,N,Status", "30{i},{t},F", "30{i},{t},S"), ["time=N"]),
        (table("Hours,Status,No. of pumps", "{t},F,{i}0", "{t},S,1"), ["count=No. of pumps"]),
    ],
)
def test_the_options_that_are_offered_settle_it(file, text, reading):
    with pytest.raises(wo.InputError) as error:
        read_failures(file(text))
    assert all(option in str(error.value) for option in reading)
    assert_read(read_failures(file(text), reading))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("Hours,Notes", "{t},", "{t},still in use"), '"running=still in use"'),
        (table("Hours,Status", "{t},F", "{t},$(ls)"), "'running=$(ls)'"),
        (table("Date,Duration (h)", "2020-01-1{i},{i}"), "length of a repair"),
        (table("Failure No.,Hour meter", "{i},{old}"), "kind=histories"),
        (
            "Unit,Hours,Type\nA,5,PM\nA,7,CM\nA,10,PM\nB,5,PM\nB,6,CM\nB,10,PM",
            "planned services",
        ),
        ("Hours,41,95,62,130,78\nStatus,F,S,F,S,F", "along a row"),
        ("Installed,Scrapped\n2020-01-01,2021-02-02", "end=Scrapped"),
    ],
)
def test_doubt_is_named(file, text, message):
    with pytest.raises(wo.InputError) as error:
        read_failures(file(text))
    assert message in str(error.value)


def test_a_year_of_installation_is_no_meter_reading(file):
    text = table("Install year,Age (years),Status", "201{i},{t},F", "201{i},{t},S")
    assert_read(read_failures(file(text)))


@pytest.mark.parametrize("header", ["Einbaudatum,Ausbaudatum", "install_date,last_seen_date"])
def test_a_header_may_end_in_date(file, header):
    data = read_failures(file(f"{header},status\n2020-01-01,2020-01-31,F"))
    assert data.time.tolist() == [30]


def test_numbers_failed_between_inspections(file):
    data = read_failures(file("From,To,Number failed\n0,6,2\n6,12,9\n12,,20"))
    assert (data.failures, data.censored, data.after[1]) == (11, 20, 6)


def test_a_name_is_the_same_in_any_digits(file):
    assert len(set(read_failures(file("unit,time\n۱۲,5\n12,8\n12,9")).unit)) == 1


def test_totals_under_the_table(file):
    data = read_failures(file(table("Tag,Hours", "T{i},{t}") + "\nTotal hours,4060\nMTBF,812"))
    assert data.time.tolist() == AGES
    with pytest.raises(wo.InputError, match="mean of the others"):
        read_failures(file(table("Hours", "{t}") + "\n812"))


def test_a_note_beside_the_header(workbook):
    rows = [[t, "SF"[event]] for t, event in zip(AGES, FAILED, strict=True)]
    assert_read(read_failures(workbook(Data=[["Hours", "Status", None, "Cost", 400], *rows])))


def test_suspensions_on_another_sheet_are_not_lost(workbook):
    path = workbook(Failures=[["Hours"], [5], [7]], Suspensions=[["Age"], [9]])
    with pytest.raises(wo.InputError, match="may hold units still running"):
        read_failures(path)
    assert read_failures(path, ["sheet=Failures"]).failures == 2


def test_the_notes_tell_planned_removals_from_units_still_running(file):
    data = read_failures(file("Hours,Status,Qty\n5,F,1\n7,PM,2\n9,running,4"))
    assert data.censored == 6
    assert data.notes[-1].startswith(
        "That gives 1 failure, 2 units taken out of service and 4 units still running"
    )
    assert '"PM" and "running" as not failed' in " ".join(data.notes)
