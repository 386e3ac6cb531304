"""A choice is proposed only if the file speaks for it: a pasted guess is a wrong answer."""

import json
import shlex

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
