"""Every command that a question offers reads the table, with no second question."""

import os
import shlex

import numpy as np
import pandas as pd
import pytest

from wearout import InputError
from wearout.app.cli import main
from wearout.tables import read_failures, read_lifetimes

OPENS = pd.Timestamp("2020-01-01")


def muddled(seed):
    """Dated lives with two to four of the things that must each be asked about."""
    rng = np.random.default_rng(seed)
    coded, unordered, open_ended, two_sites = rng.permutation([1, 1, *rng.integers(0, 2, 2)])
    north = np.arange(80) % 2 * two_sites
    failed = (np.arange(80) % 5 > 0) | (north > 0)
    months = rng.integers(0, 12, 80), np.ceil(30 * rng.weibull(3, 80) / (1 + 2 * north))
    start, end = (
        [OPENS + pd.DateOffset(months=int(x)) for x in m] for m in np.cumsum(months, 0)
    )
    form = "%d/%m/%Y" if unordered else "%Y-%m-%d"
    table = pd.DataFrame({"Installed": pd.Series(start).dt.strftime(form)})
    table["Removed"] = pd.Series(end).dt.strftime(form).where(failed | (not open_ended), "")
    table["Status"] = np.where(failed, *(("A", "B") if coded else ("F", "S")))
    table["Bereich"] = np.where(north, "N", "S")
    # Of two sites, the first is proposed.
    return table, failed[north == 0].sum(), coded + unordered + open_ended + two_sites


@pytest.mark.parametrize("seed", range(12))
def test_no_answer_draws_a_second_question(asked, seed):
    table, failures, doubts = muddled(seed)
    question, found = asked(table), set()
    assert len(question.doubts) >= doubts and question.is_whole
    for answer in question.answers:
        try:
            reading = [x.replace("DATE", "2026-01-01") for x in answer]
            found.add(read_failures(table, reading).failures)
        except InputError as error:  # a wrong choice, of which the question has warned
            assert str(error).partition(": ")[2] in str(question)
    assert failures in found


def histories():
    rng = np.random.default_rng(0)
    rows = [(f"M-{i}", age) for i in range(6) for age in rng.integers(1, 4000, 4 + i)]
    return pd.DataFrame(rows, columns=["Machine", "Hours"])


def test_a_doubt_that_one_choice_raises_names_that_choice(asked):
    question = asked(histories())
    kind, closing = question.doubts
    assert not kind.when and {*closing.when} == {("kind=histories",), ("layout=replacements",)}
    assert "Only with layout=replacements, or kind=histories: " in str(question)
    assert ["kind=lifetimes"] in question.answers and ["kind=histories"] not in question.answers


def test_a_doubt_that_every_choice_raises_is_put_once(asked):
    table = muddled(0)[0].iloc[:, :2].assign(Status=["A", "B"] * 40)
    table["Installed"], table["Removed"] = (
        "01/02/2020",
        [f"0{i % 9 + 1}/03/2021" for i in range(80)],
    )
    question = asked(table)
    assert [(x.code, x.when) for x in question.doubts] == [("status", ()), ("dates", ())]
    assert len(question.answers) == 2 * len(question.doubts[0].choices)


def test_too_many_ways_leave_the_later_choices_to_the_user(asked):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.uniform(1, 900, (30, 4)).round(1), columns=[*"abcd"])
    question = asked(table.join(pd.DataFrame(rng.integers(0, 2, (30, 3)), columns=[*"xyz"])))
    assert not question.is_whole and len(question.answers) <= 12
    assert "add your choices for the later doubts" in str(question)
    assert "event=x" in str(question)


def test_sheets_and_what_their_rows_raise_are_one_question(workbook, capsys):
    rows = [[100 + 37 * i % 400, "Guasto" if i % 3 else "In servizio"] for i in range(30)]
    path = workbook(A=[["Hours", "Status"], *rows[:18]], B=[["Hours", "Status"], *rows[18:]])
    assert main(["fit", str(path), "--family", "weibull"]) == 2
    lines = capsys.readouterr().err.splitlines()
    commands = [shlex.split(x) for x in lines if x.startswith("wearout fit")]
    (joined,) = (x for x in commands if {"sheet=all", "failed=Guasto"} <= {*x})
    assert main(joined[1:]) == 0 and "20 failures" in capsys.readouterr().out


def test_one_number_or_two_columns_is_a_question(file, asked):
    path = file("hours\n12,1\n13,0\n17,1")
    readings = (
        read_lifetimes(path, answer).time.tolist() for answer in asked(path).answers[-1:]
    )
    assert [*readings] == [[12.1, 13, 17.1]]


def test_a_file_of_options_is_read_once(file, capsys):
    """It may be a pipe, which would be empty the second time."""
    path, (source, sink) = file("Hours,Kod\n5,A\n9,B\n12,A\n20,A\n31,A"), os.pipe()
    os.write(sink, b"event=Kod\nfailed=A\nrunning=B\n")
    os.close(sink)
    status = main(["fit", str(path), "--family", "weibull", "-r", f"options=/dev/fd/{source}"])
    os.close(source)
    assert status == 0 and "4 failures" in capsys.readouterr().out
