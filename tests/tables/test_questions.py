"""Reading stops with one question where it would otherwise guess, and only there."""

import csv
import io
import json
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wearout as wo
from benchmarks import question_study as study
from wearout import InputError
from wearout.app.cli import main
from wearout.tables import Question, read_failures, read_groups, read_lifetimes
from wearout.tables._alike import _compare, _Lives
from wearout.tables.question import for_run

RECORDS = Path(__file__).parent / "records"


def codes(question):
    return [doubt.code for doubt in question.doubts]


def offered(question):
    return [list(choice.options) for doubt in question.doubts for choice in doubt.choices]


# The shapes and scales are from an independent likelihood.
@pytest.mark.parametrize(
    ("name", "given", "column", "expected"),
    [
        ("empty-failure-date", [], "data_falha", (9, 2.037238, 5518.663)),
        ("mode-flags", [], "failure_board", (27, 1.156898, 390.2792)),
        ("mode-flags", ["event=2"], "failure_motor", (27, 1.156898, 390.2792)),
        ("status-code", ["kind=histories"], "Type", (8, 2.59548, 10207)),
        ("bounds-lu", [], "T", (9, 4.69877, 60.8122)),
    ],
)
def test_the_proposal_gives_the_right_fit(asked, name, given, column, expected):
    question = asked(path := RECORDS / f"{name}.csv", given)
    assert f'"{column}"' in question.doubts[0].text
    data = read_failures(path, given + question.proposed)
    fit = (
        wo.fit_repairs(data, model="power-law")
        if given == ["kind=histories"]
        else wo.fit(wo.Weibull, data)
    )
    assert (data.failures, *fit.parameters.values()) == pytest.approx(expected, rel=2e-5)


def test_ages_that_only_rise_may_be_one_machines(asked):
    question = asked(path := RECORDS / "rising-times.csv")
    data = read_failures(path, question.answers[-1])
    rate = wo.fit_repairs(data, model="homogeneous").parameters["rate"]
    assert rate == pytest.approx(0.0226142, rel=1e-5)
    assert "imperfect-repair" in str(asked(path, read=read_lifetimes))


def test_right_truncation_is_named_and_nothing_is_proposed(asked):
    question = asked(RECORDS / "right-truncated.csv")
    assert "right truncation" in str(question) and not question.proposed


def test_kinds_of_work_in_another_language(asked):
    question = asked(path := RECORDS / "work-type.csv")
    data = read_failures(path, question.proposed)
    assert (data.failures, data.mean_repair_time) == pytest.approx((16, 0.428180), rel=1e-5)


def test_numbers_of_machines_are_no_ages(asked):
    question = asked(RECORDS / "id-as-age.csv")
    assert {c.header: c.role for c in question.columns}["ID_Maquina"] != "time"


def test_totals_are_proposed_before_inspections(asked):
    assert asked(RECORDS / "exposure-totals.csv").proposed == ["layout=totals"]
    assert asked(RECORDS / "n-of-m.csv").proposed == ["layout=inspected"]


def test_a_stress_is_not_pooled(asked):
    question = asked(path := RECORDS / "stress-in-fit.csv")
    assert codes(question) == ["units-differ"] and "life-tests" in str(question)
    assert f"-p data {path} -p reading temperature=3" in question.for_fit(["fit", str(path)])
    pooled = read_failures(path, ["ignore=temperature"])
    assert wo.fit(wo.Weibull, pooled).parameters["shape"] == pytest.approx(0.91, abs=0.005)
    assert list(read_groups(path, "temperature")) == ["70", "95", "120"]


def test_two_sites_are_not_pooled(asked):
    reading = ["layout=replacements", "since=2021-01-01", "until=2026-11-30"]
    assert ["ignore=Plant section"] in offered(asked(RECORDS / "two-sites.csv", reading))


def two_sites(header="Site", values=("North", "South"), parts=("seal",), n=40):
    """Parts that last a third as long at the first site, and longer for each further part."""
    rng = np.random.default_rng(1)
    site, part = np.arange(n * len(parts)) % 2, np.repeat(range(len(parts)), n)
    hours = 300 * 3.0 ** (site + part) * rng.weibull(3, len(site))
    table = {"hours": hours.round(1), "status": "failed", "Part": np.take(parts, part)}
    return pd.DataFrame(table | {header: np.take(values, site)})


def test_groups_draw_one_question_for_the_file():
    frame = two_sites(parts=("seal", "belt", "fan"), n=10)
    with pytest.raises(Question) as error:
        read_groups(frame, "Part")
    assert error.value.proposed == ["by=Site"]
    assert len(read_groups(frame, ["Part", "Site"])) == 6
    assert list(read_groups(frame, "Part", ["by=Site"]))[:2] == ["seal / North", "seal / South"]


def test_a_column_that_only_tells_groups_apart_is_harmless():
    frame = two_sites(parts=("seal", "belt")).drop(columns="Site")
    frame["Stores"] = np.where(frame["Part"] == "seal", "A1", "B7")
    assert list(read_groups(frame, "Part")) == ["seal", "belt"]


def test_all_doubts_come_in_one_question_with_every_column(file, asked):
    frame = two_sites("Werk").rename(columns={"status": "Befund"})
    frame.loc[::5, "Befund"] = "i.O."
    frame["Befund"] = frame["Befund"].replace("failed", "Defekte")
    question = asked(path := file(frame.to_csv(index=False)))
    assert codes(question) == ["status", "units-differ"]
    assert [(c.number, c.header) for c in question.columns] == [*enumerate(frame, 1)]
    assert question.columns[1].role == "event" and question.columns[3].cells == [
        "North",
        "South",
    ]
    assert read_failures(path, question.proposed).censored == 4
    assert str(pickle.loads(pickle.dumps(question))) == str(question)


def words_of(line):
    """A line as a real shell splits it."""
    script = f'wearout() {{ printf "%s\\0" "$@"; }}; {line}'
    return subprocess.run(
        ["sh", "-c", script], capture_output=True, text=True, check=True
    ).stdout.split("\0")[:-1]


@pytest.mark.parametrize(
    "name",
    [
        "Plant area",
        "it's",
        'a "b"',
        "$(echo x)",
        "`x`; y",
        "a=b, c",
        "-r",
        "2",
        "none",
        "کد",
        "a\nb",
        "x!\\",
    ],
)
def test_the_command_can_be_pasted_whatever_the_file_holds(file, capsys, name):
    frame = two_sites(name, (f"{name} 1", f"{name} 2"))
    frame.loc[::5, "status"] = f"{name}?z"
    path = str(file(frame.to_csv(index=False), "my $data.csv"))
    assert main(["fit", path, "--json"]) == 2
    assert main(words_of(capsys.readouterr().err.splitlines()[-1])) == 0
    groups = json.loads(capsys.readouterr().out)["groups"].values()
    assert [(group["failures"], group["censored"]) for group in groups] == [(16, 4)] * 2

    with pytest.raises(Question) as error:
        read_lifetimes(path, ["decimal=point"])
    *_, reading = words_of(for_run(str(error.value), ["run", "your-data"]).splitlines()[-1])
    assert read_lifetimes(path, wo._parameters.as_list(reading)).failures == 16


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_options_are_kept_in_a_file(file, encoding):
    lines = "# next month too\r\n\r\n  where=Größe=North\r\nignore=Part\r\n"
    options = file(lines.encode(encoding), "options.txt")
    assert read_failures(two_sites("Größe"), [f"options={options}"]).failures == 20


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"options=a", "names another"),
        (b"\xe9", "UTF-8"),
        (b"colour=red", "unknown reading"),
        (None, "No such"),
    ],
)
def test_a_bad_file_of_options_is_named(file, content, message):
    path = file(content, "options.txt") if content else "absent.txt"
    with pytest.raises(InputError, match=message):
        read_failures(two_sites(), [f"options={path}"])


def test_an_ignored_column_gets_no_role():
    frame = pd.DataFrame({"hours": [5, 9, 7], "quantity": [2, 3, 1]})
    assert [read_failures(frame, r).failures for r in ([], ["ignore=quantity"])] == [6, 3]
    with pytest.raises(InputError, match="ignore=size names no column"):
        read_failures(frame, ["ignore=size"])


@pytest.mark.parametrize(
    ("rows", "option"),
    [
        ("Hours,Fate|10,Scrapped|25,Reused|30,Scrapped|41,Reused", "failed=Scrapped"),
        ("Hours,Flag|10,*|25,|30,*|41,", "running=empty"),
        ("Hours,Order type|10,Z1|25,Z2|3,Z1|41,Z2", "failed=Z1"),
        ("Hours,State,Pop|12,S,60.0|19,F,11.0|26,F,13.0", "count=Pop"),
        ("Hours,State,Pop|1,F,1|1,F,1|2,F,1|2,F,1|3,S,45", "count=Pop"),
        ("Years,Poles,Rotten|10,40,1|20,45,3|30,38,7", "layout=inspected"),
        ("Name,Hours|A,21|A,45|A,80|B,30|B,70|B,95", "kind=histories"),
        ("Press,Hours,State|A,21,F|A,45,F|A,80,F|B,30,F|B,70,F|B,95,F", "unit=Press"),
        ("Date,Hours|2021-01-04,21|2021-02-01,45|2021-04-01,64", "kind=histories"),
        ("unit,Seen,age,event|A,9,14,F|A,9,22,F|A,9,30,end|B,5,8,F|B,5,25,end", "entry=Seen"),
        ("When,Code|2021-01-04,21|2021-02-01,17|2021-04-01,64", "end=When"),
        ("Vehicle age,Survival,Failed|4.1,1180,1|2.2,1420,0", "time=Survival"),
        ("age,futime,status|61,118,1|52,420,0", "time=futime"),
        ("time,event,seen|5,1,4.5|9,1,8.5|20,1,17|12,1,11", "after=seen"),
        ("time,event,by|5,1,6.5|9,1,9.5|20,1,24|12,1,15", "before=by"),
        ("time,grp|5,1|9,2|7,2|8,1", "event=grp"),
        ("time,event,w|5,1,3|9,1,1|9,0,40|12,0,3", "count=w"),
        ("Stunden,Ausfälle|12000,7|34000,22|8000,3|9500,0", "layout=totals"),
        ("from,to,event|2,9,1|3,8,0|1,7,1|4,12,0", "entry=from"),
        ("time,event,cens kind|5,1,0|9,1,1|7,0,0", "left_censored=cens kind"),
    ],
)
def test_a_column_that_could_change_the_reading_is_asked_about(file, asked, rows, option):
    question = asked(file(rows.replace("|", "\n")))
    assert any(option in options for options in offered(question))


@pytest.mark.parametrize("header", ["Position", "Plant section", "Shift", "Supplier"])
def test_a_place_is_not_offered_as_a_status(header):
    frame = pd.DataFrame({"hours": [50, 91, 23, 70, 66, 38], header: ["DE", "NDE"] * 3})
    assert read_failures(frame).failures == 6


def test_rising_ages_may_be_a_history_or_sorted_lives(asked):
    rng = np.random.default_rng(0)
    for ages in (rng.exponential(50, 80).cumsum(), np.sort(900 * rng.weibull(3, 80))):
        frame = pd.DataFrame({"hours": ages, "cost": rng.uniform(50, 900, 80)})
        assert asked(frame).answers == [["kind=lifetimes"], ["kind=histories"]]


@pytest.mark.parametrize("ratio", [1, 3])
@pytest.mark.parametrize("layout", ["inspected", "totals"])
def test_counted_groups_are_compared_too(asked, layout, ratio):
    years, coast = 1 + np.arange(12) // 2, np.arange(12) % 2
    failed = np.random.default_rng(5).binomial(200, 0.03 * years * ratio**coast)
    frame = pd.DataFrame({"years": years, "failed": failed, "Share": failed / 2})
    frame["Region"] = np.take(["inland", "coast"], coast)
    frame = frame.assign(tested=200) if layout == "inspected" else frame
    if ratio > 1:  # each region's failures then happen never to fall
        reading = [f"layout={layout}", "returns=period"]
        assert ["ignore=Region"] in offered(asked(frame, reading))
    else:
        assert read_failures(frame, [f"layout={layout}"]).failures == failed.sum()


def test_a_description_shows_which_code_is_the_failure(asked):
    rng = np.random.default_rng(2)
    work = rng.integers(0, 3, 60)
    frame = pd.DataFrame(
        {"hours": rng.integers(1, 900, 60), "Crew": rng.choice(["X", "Y"], 60)}
    )
    frame["Order type"] = np.take(["Z3", "Z1", "Z2"], work)
    frame["Text"] = np.take(["Grease", "Seal failed", "Per plan"], work)
    assert asked(frame).proposed[:2] == ["event=Order type", "failed=Z1"]


def test_the_statistic_is_that_of_coxs_model():
    """Against the partial likelihood written out, with counts and late entry."""
    rng, n = np.random.default_rng(3), 60
    group, entry, count = np.arange(n) % 2, rng.uniform(0, 0.3, n), rng.integers(1, 4, n)
    time, event = entry + rng.exponential(1 + group), rng.random(n) < 0.7
    at_risk = (entry < time[event, None]) & (time >= time[event, None])
    risks = count * np.exp(np.outer(slopes := np.linspace(-2, 2, 4001), group))
    loglik = (np.outer(slopes, group[event]) - np.log(risks @ at_risk.T)) @ count[event]
    statistic = 2 * (loglik.max() - loglik[2000]) / (1 + 3 / (4 * count[event].sum()))
    for trend in (False, True):
        p, _ = _compare(_Lives(time, event, entry, count, np.arange(n)), group, trend=trend)
        assert p == pytest.approx(stats.chi2.sf(statistic, 1), rel=1e-4)


def test_one_bad_machine_does_not_make_a_bad_site():
    def fleet(rates):
        rng, rows = np.random.default_rng(4), []
        for unit, rate in enumerate(rates):
            ages = np.sort(rng.uniform(1, 1000, rate)).tolist()
            rows += [(f"M{unit}", age, age < 1000, "AB"[unit % 2]) for age in [*ages, 1000]]
        return pd.DataFrame(rows, columns=["machine", "hours", "failed", "Werk"])

    assert read_failures(fleet([60, 5, 6, 4, 5, 6, 4, 5, 5, 5])).failures == 105
    with pytest.raises(Question, match='"Werk"'):
        read_failures(fleet([16, 5, 17, 4, 15, 6, 16, 5, 16, 5]))


@pytest.mark.slow
def test_the_stored_study_is_that_of_this_reader():
    rows = list(csv.DictReader(io.StringIO(study.TABLE.read_text())))
    for case, row in zip(study.CASES, rows, strict=True):
        assert sum(map(bool, study.asked(case, study.CHECKED))) == int(row["check"])
    harmless = [
        (int(row["asked"]), int(row["tables"])) for row in rows if row["cause"] == "none"
    ]
    false, tables = np.sum(harmless, axis=0)
    assert tables >= 1000 and false < tables / 100


def test_found_at_an_inspection_is_not_failed_at_that_age(asked):
    rng = np.random.default_rng(6)
    ages = rng.integers(2, 20, 400)
    found = np.where(12 * rng.weibull(2.5, 400) < ages, "yes", "no")
    frame = pd.DataFrame({"Age at inspection": ages, "Failed": found})
    for reading in asked(frame).proposed, ["layout=inspected", "count=none", "event=Failed"]:
        fit = wo.fit(wo.Weibull, read_failures(frame, reading))
        assert list(fit.parameters.values()) == pytest.approx([2.5, 12], rel=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_dated_returns_without_their_survivors_are_asked_about(asked, seed):
    rng = np.random.default_rng(seed)
    start, life = rng.integers(0, 700, 300), 1 + (900 * rng.weibull(1.3, 300)).astype(int)
    dates = np.datetime64("2020-01-01") + np.array([start, start + life])
    frame = pd.DataFrame(dates.T.astype(str), columns=["Installed", "Failure date"])
    assert read_failures(frame).failures == 300
    returns = frame[start + life < 730]
    assert "right truncation" in str(asked(returns)) and not asked(returns).proposed
    assert read_failures(returns, ["until=last"]).failures == len(returns)
    bounded = pd.DataFrame({"a": life, "b": 730 - start})[start + life < 730]
    assert "right truncation" in str(asked(bounded, ["time=a"]))


def test_the_set_points_of_a_stress_are_asked_about_however_little_they_show(asked):
    frame = pd.DataFrame({"hours": [50, 91, 23, 70, 66, 38], "Voltage": [200, 250] * 3})
    assert ["ignore=Voltage"] in offered(asked(frame))


def test_the_smaller_of_two_ages_may_be_that_at_entry_or_a_meters(asked):
    rng = np.random.default_rng(7)
    entry = rng.integers(3000, 6000, 60)
    frame = pd.DataFrame(
        {"Hours at go-live": entry, "Hours": entry + rng.integers(1, 3000, 60)}
    )
    question = asked(frame.assign(Status=["F", "S"] * 30))
    assert offered(question)[:2] == [
        ["entry=Hours at go-live"],
        ["start=Hours at go-live", "end=Hours"],
    ]
    assert not question.proposed


def test_words_that_nothing_settles_are_left_for_the_user_to_name(asked):
    causes = ["Worn", "Leak", "Upgrade", "Scheduled overhaul"] * 3
    frame = pd.DataFrame({"Hours": [5, 9, 3, 8, 2, 7, 6, 4, 9, 1, 8, 3], "Cause": causes})
    *said, blank = asked(frame).proposed
    with pytest.raises(InputError, match="a word of your file for WORD"):
        read_failures(frame, [*said, blank])
    assert read_failures(frame, [*said, "failed=Worn", "failed=Leak"]).failures == 6


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        ("Years,Traps tested,Found blowing|2,40,1|4,40,3|6,40,7", "layout=inspected"),
        ("Serial,Hours,Status,Number|a,5,F,2|b,9,S,4|c,7,F,4|d,3,F,8", "count=none"),
        ("Hours,No. of trips|87600,3|52000,0|140000,7|30000,1", "layout=totals"),
    ],
)
def test_what_a_column_of_whole_numbers_likeliest_counts(file, asked, rows, first):
    assert asked(file(rows.replace("|", "\n"))).proposed[0] == first


def test_engine_hours_name_no_engine(file):
    data = read_failures(file("Engine hours,Status\n50,F\n20,S\n70,F"))
    assert (data.time.tolist(), data.time_unit) == ([50, 20, 70], "hours")
