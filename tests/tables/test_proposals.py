"""A choice is proposed only if the file speaks for it: a pasted guess is a wrong answer."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wearout import InputError
from wearout.app.cli import main
from wearout.tables import read_failures, read_lifetimes
from wearout.tables.question import for_run

OPENS = pd.Timestamp("2021-01-01")
LOG = ["layout=replacements", "opened=2021-01-01", "until=2025-12-31"]


def lives(seed, failed, running):
    """Parts fitted at any time, so that survivors are neither the oldest nor the youngest."""
    rng = np.random.default_rng(seed)
    life, watched = 900 * rng.weibull(2, 40), rng.uniform(50, 1800, 40)
    hours = np.ceil(np.minimum(life, watched))
    return pd.DataFrame({"Hours": hours, "Kod": np.where(life < watched, failed, running)})


def log(seed, starts=(-3000,) * 20, scale=300):
    rng = np.random.default_rng(seed)
    rows = [
        (OPENS + pd.Timedelta(days=int(day)), f"P-{i:02}", OPENS + pd.Timedelta(days=start))
        for i, start in enumerate(starts)
        for day in start + np.cumsum(scale * rng.weibull(3, 60))
        if 0 < day < 1825
    ]
    return pd.DataFrame(sorted(rows), columns=["Date", "Asset", "Uruchomienie"])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("words", [("A", "B"), ("B", "A"), ("Bozuk", "Sağlam"), ("7", "3")])
def test_unknown_codes_get_a_command_each_and_no_proposal(file, capsys, asked, seed, words):
    table = lives(seed, *words)
    path = str(file(table.to_csv(index=False)))
    assert asked(path).proposed == []
    assert main(["fit", path, "--json", "--family", "weibull"]) == 2
    lines = capsys.readouterr().err.splitlines()
    commands = [shlex.split(line) for line in lines if line.startswith("wearout fit")]
    (right,) = (x for x in commands if f"failed={words[0]}" in x)
    assert len(commands) == 3 and main(right[1:]) == 0
    assert json.loads(capsys.readouterr().out)["failures"] == sum(table["Kod"] == words[0])


def test_a_chapter_gives_a_command_for_each_choice_too(asked):
    table = lives(0, "A", "B")
    message = for_run(str(asked(table, read=read_lifetimes)), ["run", "your-data"])
    readings = [shlex.split(line)[-1].split(",") for line in message.splitlines()[-3:]]
    failures = sum(table["Kod"] == "A")
    found = {read_lifetimes(table, reading).failures for reading in readings}
    assert found == {failures, 40 - failures, 40}


@pytest.mark.parametrize("seed", range(4))
def test_remarks_in_a_log_are_not_proposed_as_its_status(asked, seed):
    table = log(seed).drop(columns="Uruchomienie")
    remarks = ["", "", "", "zdjęcie", "patrz raport"]
    table["Uwagi"] = np.random.default_rng(seed).choice(remarks, len(table))
    assert asked(table, LOG).proposed == ["event=none"]


@pytest.mark.parametrize("scale", [300, 4000])
def test_tags_are_proposed_as_the_machines_before_shifts_and_fitters(asked, scale):
    table, rng = log(0, scale=scale).drop(columns="Uruchomienie"), np.random.default_rng(0)
    table["Zmiana"] = rng.choice(["I", "II", "III"], len(table))
    table["Monter"] = rng.choice(["Kaya", "Meyer", "Costa"], len(table))
    question = asked(table.rename(columns={"Asset": "Urządzenie"}), LOG)
    assert question.doubts[0].proposal.options == ["unit=Urządzenie"]


def test_machines_that_were_installed_during_the_log_have_known_ages(asked):
    table = log(1, starts=range(0, 1000, 50))
    proposed = asked(table.iloc[:, ::-1].rename(columns={"Date": "Zlecenie"}), LOG).proposed
    assert proposed == ["end=Zlecenie", "start=Uruchomienie"]
    data = read_failures(table, [*LOG, "start=Uruchomienie"])
    assert data.spells is None
    assert data.time.sum() == sum(1825 - start for start in range(0, 1000, 50))


@pytest.mark.parametrize("word", ["Cancelled", "storniert", "Annullato", "لغو شد"])
def test_one_order_that_says_it_was_cancelled_is_enough(asked, word):
    table = log(2).drop(columns="Uruchomienie").assign(Work="Corrective", Tila="valmis")
    table.loc[50, "Tila"] = word
    assert asked(table, LOG).proposed == [f"where=Tila!={word}"]


def test_twin_parts_whose_places_are_numbers_are_asked_about(asked):
    table = pd.concat([log(3).assign(Lado=1), log(4).assign(Lado=2)]).assign(Work="Corrective")
    assert "part=Lado" in asked(table.drop(columns="Uruchomienie"), LOG).proposed


def test_the_word_that_each_machine_has_once_closes_its_history(asked):
    rng, rows = np.random.default_rng(5), []
    for machine in range(8):
        ages = np.sort(rng.integers(1, 4000, 5)).tolist()
        rows += [(f"M-{machine}", age, "Awaria") for age in ages]
        rows.append((f"M-{machine}", 4000, "Koniec"))
    table = pd.DataFrame(rows, columns=["Maszyna", "Hours", "Stan"])
    data = read_failures(table, asked(table).proposed)
    assert (data.failures, data.time[~data.event].tolist()) == (40, [4000] * 8)


@pytest.mark.parametrize(
    ("rows", "option"),
    [
        (
            "Hours,State,Stück|500,F,1|1000,F,2|2000,S,4|2000,F,6|2500,S,4|3000,F,3",
            "count=Stück",
        ),
        ("Horas totais,Nº de falhas|620000,3", "layout=totals"),
        ("Hours,State,Od|2099,S,1706|4140,F,0|3257,S,0|2596,F,1866|4184,S,1553", "entry=Od"),
    ],
)
def test_numbers_under_an_unknown_header_are_not_dropped(file, asked, rows, option):
    assert asked(file(rows.replace("|", "\n"))).proposed[0] == option


def test_the_smaller_number_is_proposed_as_the_failures(file, asked):
    path, reading = file("Gesamtstunden,Ausfälle\n520000,5"), ["layout=totals"]
    data = read_failures(path, reading + asked(path, reading).proposed)
    assert (data.exposure, data.failures) == (520000, 5)


def test_one_slip_does_not_hide_the_ages_at_entry(asked):
    rng = np.random.default_rng(6)
    entry = rng.integers(100, 6000, 60)
    table = pd.DataFrame({"Hours": entry + rng.integers(1, 3000, 60), "Od": entry})
    table.loc[9, "Od"] *= 100
    assert '"Od"' in asked(table.assign(State=["F", "S"] * 30)).doubts[0].text


def test_a_word_for_failures_that_no_row_has_is_refused():
    with pytest.raises(InputError, match='no row has "Guasto"'):
        read_failures(lives(0, "A", "B"), ["event=Kod", "failed=Guasto", "running=other"])


def test_times_of_day_go_with_their_dates_in_any_order_of_columns(file):
    rows = "PU1,21.01.2020,20.01.2020,02:30,16:30\nPU1,12.02.2020,11.02.2020,00:15,16:15"
    path = file(f"Asset,Fine,Inizio,Ora (F),Ora (I)\n{rows}")
    data = read_failures(path, ["layout=downtime", "opened=2020-01-01"])
    assert 24 * data.mean_repair_time == pytest.approx((10 + 8) / 2)


def test_two_lengths_of_time_are_no_times_of_day(file):
    rows = "A,2020-01-20,2020-01-22,0:30,6:00\nA,2020-02-11,2020-02-13,1:15,9:15"
    path = file(f"Asset,Start,End,Waiting time,Repair time\n{rows}")
    data = read_failures(path, ["layout=downtime", "opened=2020-01-01", "event=none"])
    assert data.mean_repair_time == 2


def test_a_chart_under_two_rows_of_unknown_headers(file, asked):
    head = "Mês,Vendidos,Devoluções,,\n,,02/2023,03/2023,04/2023"
    path = file(f"{head}\n01/2023,721,3,2,1\n02/2023,477,,4,1\n03/2023,463,,,2")
    data = read_failures(path, asked(path).proposed)
    assert (data.failures, data.censored) == (13, 721 + 477 + 463 - 13)


def test_a_column_of_dates_with_gaps_may_mark_failures_or_planned_removals(asked, told):
    table = lives(0, "A", "B")
    days = (OPENS + pd.to_timedelta(np.arange(40) * 9, "D")).strftime("%Y-%m-%d")
    dated = table["Kod"] == "A"
    table["Kod"] = np.where(dated, days, "")
    assert not any(choice.blanks for choice in asked(table).doubts[0].choices)
    assert told(table, ["running=empty"]).failures == sum(dated)
    assert told(table, ["failed=empty"]).failures == 40 - sum(dated)


def test_a_remedy_in_the_file_is_listed_after_the_options(asked):
    table = lives(0, "F", "F").drop(columns="Kod").assign(truncation_bound=1800)
    lines = str(asked(table)).split("\n\n")[0].splitlines()
    assert "right truncation" in lines[-1] and "after=Hours" in lines[1]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("rate", "spread"), [(2e-5, 0.8), (2e-4, 0.05)])
def test_counts_under_an_unknown_header_may_be_those_of_totals(asked, seed, rate, spread):
    rng = np.random.default_rng(seed)
    hours = rng.integers(80_000 * (1 - spread), 80_000 * (1 + spread), 15)
    table = pd.DataFrame({"Hours": hours, "Fallas": rng.poisson(rate * hours)})
    question = asked(table)
    (answer,) = (x for x in question.answers if "layout=totals" in x)
    data = read_failures(table, answer)
    assert (data.exposure, data.failures) == tuple(table.sum())
    assert question.proposed in ([], answer)


def test_counts_of_failures_are_settled_before_the_sizes_beside_them(asked):
    rng = np.random.default_rng(1)
    pumps = rng.integers(5, 40, 18)
    table = pd.DataFrame(
        {"Pumps installed": pumps, "Hours": pumps * rng.integers(3000, 6000, 18)}
    )
    table["Number of failures"] = rng.poisson(table["Hours"] / 9000)
    assert read_failures(table, asked(table).proposed).failures == table.iloc[:, 2].sum()


def test_the_sound_units_of_a_group_are_not_proposed_as_its_size(file, asked):
    path = file("hours,failed,passed\n4,0,40\n9,3,42\n14,8,30")
    question = asked(path)
    assert question.proposed == []
    answers = [x for x in question.answers if "layout=inspected" in x]
    assert {read_failures(path, x).censored for x in answers} == {112, 112 - 11}


def test_numbers_of_orders_are_not_proposed_as_the_machines(asked):
    days = log(0, starts=[-3000], scale=100)["Date"]
    table = pd.DataFrame(
        {"Zlecenie": [f"WO-{7000 + 3 * i}" for i in range(len(days))], "Date": days}
    )
    assert asked(table, LOG).proposed == ["unit=none"]


@pytest.mark.parametrize("limit", [500, np.arange(500, 540)])
def test_the_greater_of_two_times_is_not_proposed_as_the_age(asked, limit):
    hours = np.ceil(500 * np.random.default_rng(0).random(40) ** 0.6)
    question = asked(pd.DataFrame({"Hours to failure": hours, "Max observable hours": limit}))
    assert question.proposed == [] and "right truncation" in str(question)


def test_failures_that_crowd_are_not_proposed_as_renewals(asked):
    rng = np.random.default_rng(0)
    days = OPENS + pd.to_timedelta(np.sort(np.ceil(1800 * rng.random(90) ** 0.5)), "D")
    question = asked(pd.DataFrame({"Date": days, "Asset": rng.choice([*"ABCDEF"], 90)}))
    assert question.proposed == []
    assert {x[0] for x in question.answers} >= {"layout=replacements", "kind=histories"}


def test_hours_of_labour_are_not_proposed_as_stops(asked):
    table = log(0).drop(columns="Uruchomienie")
    table["Labour hours"] = np.random.default_rng(0).uniform(1, 8, len(table)).round(1)
    question = asked(table)
    assert question.proposed == [] and ["layout=replacements"] in question.answers


@pytest.mark.parametrize("close", [900, 6000, 120_000])
def test_records_are_proposed_to_close_at_a_round_age(asked, close):
    found = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        table = pd.DataFrame(
            {"Unit": rng.integers(0, 8, 45), "Hours": rng.integers(1, close, 45)}
        )
        doubt = asked(table.sort_values(["Unit", "Hours"]), ["kind=histories"]).doubts[0]
        found += [x for choice in doubt.choices for x in choice.options]
    assert found.count(f"until={close}") >= 8


def test_a_chart_whose_months_are_true_dates_under_unknown_headers(workbook, asked):
    months = list(pd.date_range("2023-01-01", periods=4, freq="MS").to_pydatetime())
    rows = [
        [months[0], 721, 3, 2, 1],
        [months[1], 477, None, 4, 1],
        [months[2], 463, None, None, 2],
    ]
    path = workbook(Blatt=[["Liefermonat", "Stückzahl", *months[1:]], *rows])
    assert read_failures(path, asked(path).proposed).failures == 13


def test_a_stress_under_an_unknown_header_may_be_a_temperature_or_a_load(asked):
    table = lives(0, "F", "S").assign(Komora=[60, 120] * 20)
    table["Hours"] *= np.tile([6, 1], 20)
    message = str(asked(table))
    assert "reading temperature=3" in message and "reading load=3" in message


def test_tables_side_by_side_are_not_read_by_half(file):
    path = file("Hours,Status,,Hours,Status\n5,F,,20,F\n9,S,,24,F\n12,F,,31,S")
    with pytest.raises(InputError, match="side by side"):
        read_failures(path)
    assert read_failures(path, ["time=4", "event=5", "ignore=1", "ignore=2"]).failures == 2


@pytest.mark.parametrize("option", ["unwatched=2021-01-01..2021-06-01", "reversals=Qty"])
def test_an_option_for_logs_is_not_ignored_beside_lifetimes(option):
    with pytest.raises(InputError, match=f"option {option[:9]} is for"):
        read_failures(lives(0, "F", "S").assign(Qty=1), [option])


def test_rising_numbers_of_specimens_are_no_counts():
    table = lives(0, "F", "F").drop(columns="Kod").assign(Probe=np.arange(40) * 2 + 3)
    assert read_failures(table).failures == 40


@pytest.mark.parametrize(
    ("cell", "side"), [("failed at start", "failed"), ("no leak", "running")]
)
def test_a_status_with_a_remark_is_proposed_by_its_words(asked, cell, side):
    table = lives(0, "failed", "running").rename(columns={"Kod": "Status"})
    table.loc[3, "Status"] = cell
    assert asked(table).proposed == [f"{side}={cell}"]


def test_causes_of_failure_are_not_proposed_as_a_status(asked):
    table = log(0).drop(columns="Uruchomienie")
    table["Problem"] = np.random.default_rng(0).choice(["leak", "belt", "sensor"], len(table))
    assert ["event=none"] in asked(table, LOG).answers


def test_totals_with_no_second_failure_are_not_taken_for_lives(asked):
    table = pd.DataFrame(
        {"Hours": [34584, 39302, 44523, 12000, 28000], "Failures": [1, 0, 1, 0, 0]}
    )
    assert asked(table).answers == [["layout=totals"], ["layout=plain"]]
    table["Hours"] = [300, 1000, 800, 1000, 1000]  # a test that was stopped
    assert read_failures(table).failures == 2


def test_hours_of_labour_are_no_ages_beside_dates(asked):
    rng = np.random.default_rng(0)
    start, days = OPENS + pd.to_timedelta(np.arange(30), "D"), rng.integers(200, 900, 30)
    table = pd.DataFrame({"Installed": start, "Removed": start + pd.to_timedelta(days, "D")})
    table["Status"] = ["F", "S"] * 15
    labour, meter = rng.uniform(1, 8, 30), days * rng.uniform(12, 20, 30)
    for booked in (table.assign(Hours=labour), table.assign(**{"Hours booked": labour})):
        assert read_failures(booked, asked(booked).proposed).time.tolist() == [*days]
    assert read_failures(table.assign(**{"Hours booked": meter})).time == pytest.approx(meter)


@pytest.mark.parametrize("seed", range(6))
def test_a_silence_that_a_steep_law_explains_is_still_asked_about(asked, seed):
    ages = np.sort(np.random.default_rng(seed).uniform(4400**2, 6400**2, 12) ** 0.5).round()
    new = OPENS - pd.Timedelta(days=4400)
    table = pd.DataFrame(
        {"Asset": "Mill", "Installed": new, "Date": new + pd.to_timedelta(ages, "D")}
    )
    assert read_failures(table, asked(table).proposed).entry.min() > 4000


def test_rows_with_no_dates_are_left_out_by_their_kind(asked):
    path = Path(__file__).parent / "records" / "blank-other-rows.csv"
    data = read_failures(path, asked(path).proposed)
    assert (data.failures, data.mean_repair_time) == (18, pytest.approx(0.232292, rel=1e-5))


@pytest.mark.parametrize(
    "text",
    [
        "Month,Sold,Dec-23,Jan-24,Feb-24|Nov-23,700,3,2,1|Dec-23,400,,4,1|Jan-24,500,,,2",
        "Lot,Sold,Month 9,Month 10,Month 11|a,700,3,2,1|b,400,4,1,|c,500,2,,",
    ],
)
def test_months_as_spreadsheets_and_people_write_them(file, text):
    data = read_failures(file(text.replace("|", "\n")), ["layout=warranty"])
    assert data.time_unit in ("months", "periods")
    assert np.bincount(data.time.astype(int), data.count * data.event).tolist() == [0, 9, 3, 1]


@pytest.mark.parametrize("header", ["Part hours", "Running hours"])
def test_the_smaller_of_two_ages_may_be_the_age_itself(asked, header):
    rng = np.random.default_rng(0)
    own = rng.integers(100, 3000, 40)
    table = pd.DataFrame({"Hours": own + rng.integers(1, 900, 40), header: own})
    choices = asked(table.assign(Status=["F", "S"] * 20)).doubts[0].choices
    assert [f"time={header}"] in [choice.options for choice in choices]


def test_numbers_like_serials_are_not_taken_for_counts_unasked(file, asked):
    path = file("Hours,Status,No. of cases\n50,F,1041\n90,S,2217\n70,F,1730\n30,F,5102")
    assert "count=No. of cases" in str(asked(path))


def test_a_chart_whose_first_batch_has_few_returns(file):
    head = "Batch,Size,2023-02,2023-03,2023-04"
    path = file(f"{head}\n2023-01,700,,,1\n2023-02,400,,4,1\n2023-03,500,,,2")
    assert read_failures(path, ["layout=warranty"]).failures == 8


def test_periods_in_two_units_are_refused_wherever_those_stand(file):
    path = file("Lot,Sold,P1,P2,P3\n,,(weeks),(months),(months)\na,700,3,2,1\nb,400,4,1,")
    with pytest.raises(InputError, match="in one unit"):
        read_failures(path, ["layout=warranty"])
