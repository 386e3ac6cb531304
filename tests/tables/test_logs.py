"""Logs of work: when machines were watched, and which rows are jobs on which part."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout import InputError
from wearout.app.cli import main
from wearout.tables import Question, read_failures, read_groups
from wearout.tables.failures import read_priced

RECORDS = Path(__file__).parent / "records"
OPENING, DAYS = pd.Timestamp("2021-01-01"), 2159
UNTIL = "until=2026-11-30"
LOG = ["layout=replacements", UNTIL]
YEAR = ["since=2021-01-01", "until=2022-01-01"]
SEAL = wo.Weibull(2.5, 500)


def table(text):
    return pd.read_csv(io.StringIO(text.replace("|", "\n")), dtype=str, keep_default_na=False)


def lives(data):
    return sorted(zip(data.time.tolist(), data.event.tolist(), strict=True))


def asked(source, reading, by=()):
    with pytest.raises(Question) as found:
        read_groups(source, by, reading) if by else read_failures(source, reading)
    return found.value


def answered(source, reading, *codes):
    """The records after one question, whose doubts must have these codes."""
    question = asked(source, reading)
    assert [doubt.code for doubt in question.doubts] == list(codes)
    return read_failures(source, [*reading, *question.proposed])


def orders(makes=(SEAL,), *, ages=(1000, 4000), interval=np.inf, machines=40, seed=1):
    """The orders for one part on machines of these `ages` at the opening of the log."""
    rng, rows = np.random.default_rng(seed), []
    for machine, age in enumerate(rng.integers(*ages, machines, endpoint=True)):
        day, make = -float(age), rng.integers(len(makes))
        while day < DAYS:
            life = makes[make].scale * rng.weibull(makes[make].shape)
            due = interval * rng.uniform(1, 1.07)
            day, make = day + min(life, due), rng.integers(len(makes))
            work = "Corrective" if life < due else "Preventive"
            if 0 <= day < DAYS:
                rows.append((int(day), f"P-{101 + machine}", work, -age, "AB"[make]))
    return pd.DataFrame(rows, columns=["Day", "Asset", "Work", "Built", "Kind"])


def at_random(rows, seed=2, **cells):
    """Orders on any machine and any day."""
    rng = np.random.default_rng(seed)
    assets = [f"P-{number}" for number in rng.integers(101, 141, rows)]
    return pd.DataFrame({"Day": rng.integers(0, DAYS, rows), "Asset": assets, **cells})


def export(*parts, keep=()):
    frame = pd.concat(parts).sort_values("Day", kind="stable")
    for days, dates in (("Day", "Date"), ("Built", "Commissioned")):
        frame[dates] = OPENING + pd.to_timedelta(frame[days], unit="D")
    return frame[["Date", "Asset", "Work", *keep]].reset_index(drop=True)


def assert_near(data, life, rel=0.15):
    found = wo.fit(wo.Weibull, data).model
    assert (found.shape, found.scale) == pytest.approx((life.shape, life.scale), rel=rel)


# When was each machine watched?


def test_a_list_of_failures_is_not_closed_at_each_last_failure():
    path = RECORDS / "no-closing-rows.csv"
    assert asked(path, []).proposed == ["until=4000"]
    data = read_failures(path, ["until=4000"])
    assert set(data.time[~data.event]) == {4000}
    low, high = wo.fit_repairs(data, model="power-law").interval("shape")
    assert low < 1 < high
    assert read_failures(path, ["until=last"]).event.all()


def test_units_that_each_ran_to_a_set_failure_are_proposed_as_such():
    text = "unit,hours|A,10|A,25|A,31|B,40|B,90|B,170|C,5|C,12|C,60"
    assert asked(table(text), ["kind=histories"]).proposed == ["until=last"]


def test_dated_records_close_together_also_in_groups():
    text = "asset,date|A,2021-01-11|B,2021-01-21|A,2021-01-31|B,2021-03-02"
    data = read_failures(table(text), ["since=2021-01-01"])
    assert (data.time.tolist(), data.failures) == ([10, 30, 60, 20, 60], 4)
    groups = read_groups(table(text), "asset", ["since=2021-01-01", "layout=replacements"])
    assert lives(groups["A"]) == [(10, True), (20, True), (30, False)]


def test_years_before_the_log_are_no_long_life():
    data = answered(RECORDS / "older-than-the-log.csv", LOG, "opening")
    assert (data.failures, len(data.spells.time)) == (214, 36)  # four pumps are younger
    policy = wo.replacement.age_replacement(
        wo.fit(wo.Weibull, data).model, planned_cost=1800, failure_cost=9000
    )
    assert policy.age == pytest.approx(210, rel=0.1)


def test_an_old_machine_enters_its_history_late():
    data = answered(RECORDS / "one-old-machine.csv", ["since=2012-12-13", UNTIL], "opening")
    assert set(data.entry) == {(OPENING - pd.Timestamp("2012-12-13")).days}
    assert (data.failures, data.time[-1]) == (31, data.entry[0] + DAYS)


@pytest.mark.parametrize("seed", range(5))
def test_a_quiet_start_is_asked_about_only_where_wear_does_not_explain_it(seed):
    life = wo.Weibull(4, 900)
    new = export(orders([life], ages=(0, 0), seed=seed))
    assert read_failures(new, [*LOG, "since=2021-01-01"]).spells is None
    old = export(orders([life], seed=seed), keep=["Commissioned"])
    assert_near(answered(old, LOG, "opening"), life, 0.25)


def test_machines_with_no_row_are_asked_for():
    path = RECORDS / "first-rows-only.csv"
    assert asked(path, LOG).answers[0] == ["opened=DATE", "machines=N"]
    data = read_failures(path, [*LOG, "opened=2021-01-01", "machines=40"])
    assert (data.failures, data.event.sum(), len(data.spells.time)) == (11, 0, 40)
    assert wo.fit(wo.Exponential, data).model.mean() == pytest.approx(40 * DAYS / 11)
    assert asked(path, [*LOG, "opened=2021-01-01"]).answers == [["machines=N"], ["machines=11"]]
    with pytest.raises(InputError, match="at least the 11"):
        read_failures(path, [*LOG, "machines=5"])


def test_a_machine_that_comes_late_or_goes_early_is_watched_only_while_there():
    rows = orders([wo.Weibull(3, 60)], machines=6)
    absent = (rows.Asset == "P-101") & (rows.Day < 1200)
    absent |= (rows.Asset == "P-102") & (rows.Day > 900)
    data = answered(export(rows[~absent]), ["layout=replacements"], "scrapped")
    assert max(data.time.max(), data.spells.time.max()) < 150


def test_units_that_are_watched_in_windows():
    data = read_failures(RECORDS / "start-rows.csv", ["running=Start"])
    fit = wo.fit_repairs(data, model="power-law").parameters
    assert data.failures == 60
    assert fit == pytest.approx({"shape": 1.638721, "scale": 534.8589}, rel=1e-6)
    text = "unit,km,event|A,5,on|A,9,F|A,12,off|A,20,on|A,25,F|A,30,off"
    data = read_failures(table(text), ["running=on", "running=off"])
    assert (data.time.tolist(), data.entry.tolist()) == ([9, 12, 25, 30], [5, 5, 20, 20])


def test_lives_that_began_before_the_records_enter_late():
    text = "installed,failed on|2020-12-22,2021-01-31|2021-01-11,2021-02-10"
    data = read_failures(table(text), ["opened=2021-01-01"])
    assert (data.time.tolist(), data.entry.tolist()) == ([40, 30], [10, 0])


def test_the_first_and_the_last_day_belong_to_the_records():
    text = "date,asset|2021-01-01 00:00,A|2021-01-31 12:00,A"
    data = read_failures(table(text), [LOG[0], "opened=2021-01-01", "until=2021-01-31"])
    assert (data.failures, lives(data)) == (2, [(0, False), (30.5, True)])


# What is a row?


def test_a_make_is_that_of_the_part_fitted():
    groups = read_groups(RECORDS / "two-makes.csv", "Vendor", LOG)
    means = {name: wo.fit(wo.Weibull, data).model.mean() for name, data in groups.items()}
    assert means == pytest.approx({"A": 461, "B": 319}, rel=0.08)


def test_a_make_under_any_header_is_told_from_a_part():
    poor = wo.Weibull(2.5, 250)
    makes = export(orders([SEAL, poor]), keep=["Kind"])
    assert asked(makes, LOG, "Kind").proposed == ["fitted=Kind"]
    parts = export(
        orders().assign(Kind="A"), orders([poor], seed=3).assign(Kind="B"), keep=["Kind"]
    )
    for source, reading in ((makes, ["fitted=Kind"]), (parts, [])):
        groups = read_groups(source, "Kind", LOG + reading)
        assert_near(groups["A"], SEAL)
        assert_near(groups["B"], poor)
    assert "part=Kind" in asked(parts, LOG).proposed


def test_like_parts_in_several_places_have_a_sequence_each():
    text = "date,asset,place|2021-01-11,A,DE|2021-01-21,A,NDE|2021-02-10,A,DE|2021-01-06,B,DE"
    data = read_failures(table(text), [LOG[0], *YEAR, "part=place"])
    assert sorted(data.time[data.event]) == [5, 10, 20, 30]
    assert data.names[data.in_service].tolist() == ["A DE", "A NDE", "B DE", "B NDE"]


def test_follow_up_orders_belong_to_their_failure():
    data = answered(RECORDS / "follow-up-orders.csv", [*LOG, "event=Work type"], "follow-ups")
    assert data.failures == 145 and data.time[data.event].min() > 100


def test_a_follow_up_adds_to_the_cost_of_its_job():
    text = "date,asset,work,cost|2021-02-01,A,CM,900|2021-02-03,A,CM,100|2021-06-01,A,PM,50"
    ((_, data, costs),) = (
        x[:3] for x in read_priced(table(text), [LOG[0], *YEAR, "merge=2"], "", ["cost"] * 2)
    )
    assert (costs, lives(data)) == ((50, 1000), [(31, True), (120, False), (214, False)])


def test_a_part_that_was_never_changed_by_plan_keeps_its_lives(file, capsys):
    text = "date,asset,part,work,cost|2021-02-01,A,seal,CM,900|2021-06-01,A,seal,CM,700"
    ((_, data, costs, _),) = read_priced(table(text), [LOG[0], *YEAR], "part", ["cost"] * 2)
    assert (data.failures, costs) == (2, (None, 800))
    command = ["fit", str(file(text.replace("|", "\n"))), "-r", LOG[0], "-r", YEAR[0]]
    for by in ([], ["--by", "part"]):
        assert main([*command, "--planned-cost", "cost", "--failure-cost", "cost", *by]) == 2
        assert '"cost" gives no cost of a planned replacement' in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(3))
def test_cancelled_orders_are_asked_about_in_any_language(seed):
    done = orders(seed=seed).assign(Tila="valmis")
    log = export(done, at_random(10, seed, Work="Corrective", Tila="peruttu"), keep=["Tila"])
    assert asked(log, LOG).proposed == ["where=Tila!=peruttu"]
    assert read_failures(log, [*LOG, "where=Tila!=peruttu"]).failures == len(done)


@pytest.mark.parametrize("said", [["running=other"], ["running=Z2", "running=Z3"]])
def test_greasing_does_not_become_a_renewal(said):
    done = orders(interval=400).replace({"Corrective": "Z1", "Preventive": "Z2"})
    rounds = [(day, asset, "Z3") for asset in set(done.Asset) for day in range(7, DAYS, 120)]
    log = export(done, pd.DataFrame(rounds, columns=["Day", "Asset", "Work"]))
    reading = [*LOG, "event=Work", "failed=Z1", *said]
    assert asked(log, reading).proposed == [
        "where=Work!=Z3",
        *["planned=Z2"] * (len(said) == 1),
    ]
    data = read_failures(log, [*reading, "where=Work!=Z3", "planned=Z2"])
    assert data.present_interval == pytest.approx(414, abs=5)
    assert_near(data, SEAL, 0.2)


def test_cancelled_orders_that_are_said_to_be_no_failures_renew_nothing():
    log = export(orders().assign(Work="Z1"), at_random(9, Work="Z9"))
    reading = [*LOG, "event=Work", "failed=Z1", "running=Z9"]
    assert asked(log, reading).proposed == ["where=Work!=Z9"]


def test_harmless_columns_draw_no_question():
    for seed in range(8):
        rows, rng = orders(interval=500, seed=seed), np.random.default_rng(seed)
        rows["Who"], rows["Turn"] = (
            rng.choice([*"KLMNO"], len(rows)),
            rng.choice([*"DN"], len(rows)),
        )
        assert read_failures(export(rows, keep=["Who", "Turn"]), LOG).warnings == ()


def test_a_rare_remark_is_no_cancelled_order():
    for seed in range(8):
        rows = orders(seed=seed, machines=5 + 5 * seed)
        rows["Note"] = np.random.default_rng(seed).choice(
            ["ok", "late"], len(rows), p=[0.9, 0.1]
        )
        assert read_failures(export(rows, keep=["Note"]), LOG).failures == len(rows)


def test_meters_of_used_machines_close_apart_and_began_before_the_log():
    rows = orders()
    meters = pd.DataFrame({"Asset": rows.Asset, "Hours": rows.Day - rows.Built})
    assert_near(answered(meters, LOG[:1], "closing"), SEAL, 0.2)
    assert asked(meters, [LOG[0], "since=0", "until=last"]).doubts[0].code == "opening"


def test_planned_changes_at_any_age_show_no_interval():
    rows = orders()
    rows.loc[::2, "Work"] = "Preventive"
    data = read_failures(export(rows), LOG)
    assert data.planned.sum() > 50 and data.present_interval is None


def test_planned_work_between_repairs_closes_no_history():
    text = "date,asset,work|2021-01-11,A,CM|2021-01-21,A,PM|2021-01-31,A,CM|2021-02-10,A,PM"
    data = read_failures(table(text), [*YEAR, "kind=histories"])
    assert (data.time.tolist(), data.failures) == ([10, 30, 365], 2)


@pytest.mark.parametrize(
    ("name", "reading", "failures", "repair"),
    [
        ("overlapping-stops", [], 11, 1.329861),
        ("split-date-time", [], 24, 0.333333),
        ("blank-other-rows", ["where=Notification type=M2", "event=none"], 18, 0.232292),
        ("work-type", ["unit=maquina", "start=inicio", "end=fim"], 16, 0.428180),
    ],
)
def test_stops(name, reading, failures, repair):
    path, reading = RECORDS / f"{name}.csv", ["layout=downtime", *reading]
    data = (
        answered(path, reading, "status")
        if name == "work-type"
        else read_failures(path, reading)
    )
    assert (data.failures, data.mean_repair_time) == pytest.approx((failures, repair), abs=1e-6)
    assert name != "overlapping-stops" or data.availability == pytest.approx(0.886274, abs=1e-6)


# Names


def test_case_spacing_and_punctuation_make_no_second_name():
    text = "hours,part|1,Mech. seal|2,Mech seal|3,MECH-SEAL|4,Mech seal|5,P 1-11|6,P 11-1"
    groups = read_groups(table(text), "part")
    assert {x: groups[x].failures for x in groups} == {"Mech seal": 4, "P 1-11": 1, "P 11-1": 1}
    data = read_failures(table("date,asset|2021-01-11,P-1|2021-01-31,p1"), [LOG[0], *YEAR])
    assert lives(data) == [(10, True), (20, True), (335, False)]


@pytest.mark.parametrize(
    ("usual", "other", "close"),
    [
        ("Impeller", "Impellor", True),
        ("Bearing", "Baering", True),
        ("Seal", "Seals", True),
        ("Mechanical seal", "Mech seal", True),
        ("P-101", "P-102", False),
        ("Bearing DE", "Bearing NDE", False),
        ("Motor", "Rotor", False),
        ("Inlet valve", "Outlet valve", False),
        ("Gear", "Gearbox", False),
    ],
)
def test_close_names_draw_a_question(usual, other, close):
    source = table(f"hours,part|1,{usual}|2,{other}|3,{usual}")
    if close:
        assert asked(source, [], "part").proposed == [f"same={other}={usual}"]
        assert list(read_groups(source, "part", [f"same={other}={usual}"])) == [usual]
    assert len(read_groups(source, "part", ["same=none"] * close)) == 2


@pytest.mark.slow
def test_a_plants_export_takes_one_question():
    path = Path("data/examples/plant/orders-november.csv")
    proposed = asked(path, ["ignore=Plant section"], "Object part").proposed
    assert "merge=3" in proposed
    groups = read_groups(path, "Object part", ["ignore=Plant section", *proposed])
    found = {name: (x.failures, x.present_interval) for name, x in groups.items()}
    assert found == {
        name: (failures, interval and pytest.approx(1.035 * interval, rel=0.03))
        for name, failures, interval in [
            ("Liner", 96, 900),
            ("Impeller", 145, None),
            ("Mech seal", 214, None),
            ("Bearing", 70, 365),  # here and below, one came within 3 days of another
            ("Transmitter", 73, 730),
            ("Coupling", 5, 365),
            ("Motor", 11, None),
            ("V-belt", 16, 180),
        ]
    }
    for name, life in (
        ("Liner", (4, 800)),
        ("Bearing", (1, 1500)),
        ("Transmitter", (0.8, 1400)),
    ):
        assert_near(groups[name], wo.Weibull(*life), 0.24)  # two standard errors of 70 failures


@pytest.mark.parametrize("seed", range(3))
def test_the_code_that_comes_at_no_set_time_is_proposed_as_the_failure(seed):
    log = export(orders(interval=250, seed=seed)).rename(columns={"Work": "Class"})
    log = log.replace({"Corrective": "ZB", "Preventive": "ZA"})
    assert asked(log, LOG).proposed[:2] == ["event=Class", "failed=ZB"]


def rounds(done, work="Preventive", every=90):
    days = [
        (day, asset, work) for asset in sorted(set(done.Asset)) for day in range(7, DAYS, every)
    ]
    return pd.DataFrame(days, columns=["Day", "Asset", "Work"])


def test_greasing_is_asked_about_under_a_known_word():
    done = orders()
    assert_near(answered(export(done, rounds(done)), LOG, "work"), SEAL)


def test_changes_by_the_calendar_need_no_question_if_failures_come_late_between_them():
    rng, rows = np.random.default_rng(0), []
    for machine in range(30):
        for start in range(-100, DAYS - 300, 300):
            rows.append((start + 300, f"P-{machine}", "Preventive"))
            days = start + 1 + np.cumsum(SEAL.scale * rng.weibull(SEAL.shape, 4)).astype(int)
            rows += [
                (day, f"P-{machine}", "Corrective") for day in days if 0 < day < start + 300
            ]
    log = export(pd.DataFrame(rows, columns=["Day", "Asset", "Work"]).assign(Built=0))
    assert_near(read_failures(log, LOG[:1]), SEAL, 0.2)


def test_a_commissioning_date_does_not_hide_that_rows_renew_parts():
    assert_near(answered(export(orders(), keep=["Commissioned"]), [], "opening"), SEAL)


def test_cancelled_orders_are_not_proposed_as_a_make():
    done = orders().assign(State="Closed")
    log = export(done, at_random(20, Work="Corrective", State="Cancelled"), keep=["State"])
    log = log.rename(columns={"State": "WO status"})
    assert asked(log, LOG).proposed == ["where=WO status!=Cancelled"]


@pytest.mark.parametrize("status", ["Work", "Status"])
def test_the_hours_of_jobs_are_no_lives(status):
    log = export(orders(interval=400)).rename(columns={"Work": status})
    hours = np.random.default_rng(0).uniform(2, 9, len(log)).round(1)
    assert asked(log.assign(Hours=hours), []).proposed[0] == "layout=replacements"
    jobs = log.drop(columns="Asset").assign(Duration=hours)
    assert asked(jobs, []).doubts[0].code == "layout"


def test_a_meter_that_rises_through_planned_work_is_proposed_as_a_log():
    rows = orders(interval=400).sort_values("Day")
    log = pd.DataFrame(
        {"Asset": rows.Asset, "Hour meter": rows.Day - rows.Built, "Work": rows.Work}
    )
    assert asked(log, []).proposed[0] == "layout=replacements"


def test_a_log_of_planned_changes_alone_needs_no_question():
    data = read_failures(export(orders([wo.Weibull(9, 2000)], interval=120)), LOG)
    assert data.failures == 0 and data.present_interval == pytest.approx(124, abs=3)
