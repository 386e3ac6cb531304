"""Records that lack something or say it twice: holes, placeholders, repeats, other sheets."""

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout.tables import read_failures, read_orders

OPENS = pd.Timestamp("2021-01-01")
WINDOW = ["opened=2021-01-01", "until=2026-12-31"]
LOG = ["layout=replacements", *WINDOW]
DAYS, HOLE = 2190, (800, 1200)


def day(number):
    return OPENS + pd.to_timedelta(number, "D")


def log(seed, shape=3.0, machines=30, start=-3000, hole=(0, 0), limit=np.inf):
    rng, rows = np.random.default_rng(seed), []
    for i in range(machines):
        lives = 300 * rng.weibull(shape, 80)
        ends = np.ceil(start + np.cumsum(lives.clip(max=limit)))
        rows += [
            (day(end), f"P-{i:02}", "Corrective" if life < limit else "Preventive")
            for end, life in zip(ends, lives, strict=True)
            if 0 < end < DAYS and not hole[0] <= end < hole[1]
        ]
    return pd.DataFrame(sorted(rows), columns=["Date", "Asset", "Status"])


def lives(seed=0):
    rng = np.random.default_rng(seed)
    life, watched = 3000 * rng.weibull(2.5, 60), rng.uniform(500, 6000, 60)
    table = {"Serial": [f"S{i:03}" for i in range(60)], "Hours": np.minimum(life, watched)}
    return pd.DataFrame(
        table | {"Status": np.where(life < watched, "Failed", "Running")}
    ).round()


def assert_same(found, table):
    assert sorted(zip(found.time, found.event, strict=True)) == sorted(
        zip(table["Hours"], table["Status"] == "Failed", strict=True)
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_hole_in_a_log_is_no_long_life(asked, seed):
    table = log(seed, hole=HOLE)
    question = asked(table, LOG)
    assert [doubt.code for doubt in question.doubts] == ["hole"]
    found = read_failures(table, LOG + question.proposed)
    fitted = wo.fit("weibull", found).model
    assert (fitted.shape, fitted.scale) == pytest.approx((3, 300), rel=0.15)
    assert found.time.max() < 650 < read_failures(table, [*LOG, "unwatched=none"]).time.max()


def test_a_hole_takes_its_days_from_every_history():
    table = log(0, shape=1, hole=HOLE)
    found = read_failures(table, [*WINDOW, "unwatched=2023-03-12..2024-04-14"])
    spans = pd.DataFrame({"unit": found.unit, "end": found.time, "entry": found.entry})
    spans = spans.groupby("unit").max()
    assert (spans["end"] - spans["entry"]).sum() == 30 * (DAYS - 400)
    assert sorted(found.time[found.event]) == sorted((table["Date"] - OPENS).dt.days)


def test_a_fleet_has_no_scrapped_machine_and_none_twice():
    def fleet(table, reading):
        found, costs = read_failures(table, reading), {"planned_cost": 9, "repair_cost": 1}
        return sorted(wo.repairs.decide(found, model="power-law", **costs).fleet.names)

    reading = [*WINDOW, "unwatched=2023-03-12..2024-04-14", "scrapped=P-02"]
    assert fleet(log(0, shape=1, machines=4, hole=HOLE), reading) == ["P-00", "P-01", "P-03"]
    status = ["Start", "Failed", "Failed", "End"] * 3
    windows = {"Unit": list("AAAAAAAABBBB"), "Hours": np.arange(1, 13) ** 2, "Status": status}
    assert fleet(pd.DataFrame(windows), ["running=Start"]) == ["A (2)", "B"]


def test_a_hole_is_no_uptime():
    table = log(0, shape=1, machines=5, hole=HOLE).rename(columns={"Date": "Start"})
    table = table.drop_duplicates().assign(End=table["Start"] + pd.Timedelta(hours=12))
    reading = ["layout=downtime", *WINDOW, "unwatched=2023-03-12..2024-04-14"]
    down = len(table) / 2 / (5 * (DAYS - 400))
    assert read_failures(table, reading).availability == pytest.approx(1 - down)


def test_a_plant_has_each_part_in_place_once_after_a_hole():
    table = log(0, hole=HOLE).assign(Component="Seal")
    orders = read_orders(table, reading=[*WINDOW, "unwatched=2023-03-12..2024-04-14"])
    assert len(orders.machines) == len(orders.components["Seal"].in_place.machine) == 30
    assert orders.components["Seal"].jobs.missing == 400


@pytest.mark.parametrize(
    ("span", "fault"),
    [
        ("2021-03-01..2022-01-01", "covers a row"),
        ("2023-03-12..x", "takes a"),
        ("2023-03-32", "takes a"),
    ],
)
def test_a_wrong_hole_is_refused(span, fault):
    with pytest.raises(wo.InputError, match=fault):
        read_failures(log(0), [*LOG, f"unwatched={span}"])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("shape", "limit"), [(1, np.inf), (8, np.inf), (4, 180), (8, 200)])
def test_waves_of_parts_that_were_new_together_are_no_holes(seed, shape, limit):
    table = log(seed, shape, start=0, limit=limit)
    found = read_failures(table, ["layout=replacements", "since=2021-01-01"])
    assert found.failures == pytest.approx(sum(table["Status"] == "Corrective"), abs=2)


@pytest.mark.parametrize("rows", [[7], [3, 20, 41, 42]])
def test_nines_are_no_ages(asked, rows):
    table = lives()
    table.loc[rows, ["Hours", "Status"]] = 99999, "Failed"
    for reading in asked(table).proposed, ["where=Hours!=99999"]:
        assert_same(read_failures(table, reading), table.drop(rows))
    assert_same(read_failures(table, ["missing=none"]), table)


def test_nines_may_be_all_that_marks_a_survivor(asked):
    table = lives()
    table.loc[table.pop("Status") == "Running", "Hours"] = 99999
    assert asked(table).doubts[-1].is_open


def test_an_age_that_happens_to_be_nines_is_an_age():
    table = lives()
    table.loc[0, "Hours"] = 9999
    table.loc[1, "Hours"] = 7000
    assert_same(read_failures(table), table)


@pytest.mark.parametrize("never", ["31.12.9999", "9999-12-31", "2999-12-31", "1900-01-01"])
def test_the_dates_that_stand_for_none_are_empty_cells(asked, never):
    table = pd.DataFrame({"Installed": "2020-01-01", "Removed": ["2020-03-01", never, never]})
    assert asked(table).doubts[0].code == "closing"
    found = read_failures(table, ["until=2021-01-01"])
    assert (list(found.time), list(found.event)) == ([60, 366, 366], [True, False, False])
    with pytest.raises(wo.InputError, match="gives no start"):
        read_failures(
            table.assign(Installed=["2020-01-01", never, never], Removed="2021-01-01")
        )


@pytest.mark.parametrize("seed", range(3))
def test_a_row_for_each_material_is_one_failure(asked, seed):
    table = lives(seed)
    lines = 1 + (table["Status"] == "Failed") * np.random.default_rng(seed).integers(3, size=60)
    export = table.loc[table.index.repeat(lines)]
    assert_same(read_failures(export, asked(export).proposed), table)
    assert_same(read_failures(export, ["merge=none", "kind=lifetimes"]), export)


@pytest.mark.parametrize("size", [12, 40, 200])
@pytest.mark.parametrize("most", [5, 40])
def test_rounded_ages_are_no_repeats(size, most):
    rng = np.random.default_rng(0)
    table = {"Pump": rng.choice(list("ABCD"), size), "Months": rng.integers(1, most, size)}
    assert read_failures(pd.DataFrame(table), ["kind=lifetimes"]).failures == size


def test_no_fault_found_is_no_failure(asked):
    table = lives()
    findings = np.random.default_rng(1).choice(["seized", "leaking", "No fault found"], 60)
    export = table.assign(Finding=np.where(table["Status"] == "Failed", findings, ""))
    table.loc[findings == "No fault found", "Status"] = "Removed"
    assert_same(read_failures(export, asked(export).proposed), table)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "words",
    [
        ("Corretiva", "Preventiva", "Encerrada", "Cancelada"),
        ("Storing", "Preventief", "Gereed", "Geannuleerd"),
    ],
)
def test_cancelled_orders_are_never_proposed_as_the_failures(asked, seed, words):
    table = log(seed, limit=330)
    kinds = np.where(table.pop("Status") == "Corrective", *words[:2])
    extra = log(seed + 10, shape=1).sample(15, random_state=0).drop(columns="Status")
    export = pd.concat(
        [table.assign(Tipo=kinds, Fase=words[2]), extra.assign(Tipo=words[0], Fase=words[3])]
    ).sort_values("Date")
    found = read_failures(export, LOG + asked(export, LOG).proposed)
    assert found.failures == sum(kinds == words[0])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("machines", [1, 3])
def test_running_totals_are_not_summed(asked, machines, way):
    rng = np.random.default_rng(2)
    table = pd.DataFrame({"Machine": np.tile(list("ABC")[:machines], 12)})
    table["Hours"] = rng.integers(500, 700, len(table))
    table["Failures"] = rng.poisson(table["Hours"] / 200)
    export = table.assign(**table.groupby("Machine").cumsum())[::way]
    found = read_failures(export, ["layout=totals", *asked(export, ["layout=totals"]).proposed])
    assert (found.exposure, found.failures) == (table["Hours"].sum(), table["Failures"].sum())
    assert read_failures(table, ["layout=totals"]).exposure == found.exposure
    with pytest.raises(wo.InputError, match="falls"):
        read_failures(table, ["layout=totals", "returns=cumulative"])
    metered = asked(export.assign(Failures=table["Failures"]), ["layout=totals"])
    assert metered.doubts[0].code == "running-totals" and metered.proposed == []


def test_sheets_with_one_header_are_read_together_or_chosen(workbook):
    table, header = lives(), ["Serial", "Hours"]
    failed, running = (
        table[table["Status"] == x][header].values for x in ("Failed", "Running")
    )
    path = workbook(
        Failed=[["Pumps that failed"], header, *map(list, failed)],
        Running=[header, *map(list, running)],
        Notes=[["Kept by the workshop"], ["Ask there"]],
    )
    with pytest.raises(wo.InputError, match='"Failed" and "Running" have like headers'):
        read_failures(path)
    assert_same(read_failures(path, ["sheet=all"]), table)
    assert read_failures(path, ["sheet=Failed"]).censored == 0


def test_sheets_are_joined_by_their_headers(workbook):
    path = workbook(
        Old=[["Hours", "Status"], [5, "F"], [6, "S"]],
        New=[["Status", "Hours", "Fitter"], ["F", 7, "Al"], ["S", 9, "Al"]],
    )
    found = read_failures(path, ["sheet=all"])
    assert (list(found.time), list(found.event)) == ([5, 6, 7, 9], [True, False, True, False])


def test_a_row_of_data_is_no_header_of_a_sheet(workbook):
    """The status "Failed" is a known header, and these headers are not."""
    table, header = lives().sort_values("Status", ascending=False), ["Nr", "Godziny", "Stan"]
    path = workbook(**{x: [header, *map(list, table.values[i::2])] for i, x in enumerate("AB")})
    with pytest.raises(wo.InputError, match="like headers"):
        read_failures(path)
    assert_same(read_failures(path, ["sheet=all"]), table)


def test_a_summary_is_not_the_records(workbook):
    table = lives()
    summary = [["Status", "Count", "Hours"], ["Failed", 33, 3100], ["Running", 27, 2500]]
    path = workbook(
        Summary=summary,
        Years=[["MTBF", *range(6)]],
        Data=[list(table), *map(list, table.values)],
    )
    assert_same(read_failures(path), table)


def test_a_test_that_stopped_at_999_hours_keeps_its_survivors():
    table = lives().assign(Hours=lambda x: x["Hours"] // 3)
    table.loc[(table["Hours"] > 999) | (table["Status"] == "Running"), ["Hours", "Status"]] = (
        999,
        "Running",
    )
    assert_same(read_failures(table), table)


def test_a_slip_of_two_digits_is_asked_about(asked, told):
    table = lives()
    row = table.index[table["Status"] == "Failed"][3]
    table.loc[row, "Hours"] = 240411
    assert f"row {row + 2}" in asked(table).doubts[0].text
    assert_same(told(table, ["missing=240411"]), table.drop(row))


@pytest.mark.parametrize("sigma", [0.3, 1, 2, 3])
def test_a_long_tail_is_no_slip(sigma):
    for ages in np.random.default_rng(0).lognormal(5, sigma, (50, 30)):
        assert read_failures(pd.DataFrame({"Hours": ages})).failures == 30


def test_a_databases_first_day_is_no_date_of_installation(asked):
    table = lives()
    days = (table.pop("Hours") // 5).astype(int)
    table["Installed"] = day(np.arange(60) * 9).strftime("%Y-%m-%d")
    table["Removed"] = day(np.arange(60) * 9 + days).dt.strftime("%Y-%m-%d")
    table.loc[:4, "Installed"] = "1970-01-01"
    assert ["missing=1970-01-01"] in [x.options for x in asked(table).doubts[0].choices]
    assert sorted(read_failures(table, ["missing=1970-01-01"]).time) == sorted(days[5:])


def test_dates_that_a_spreadsheet_swapped(workbook):
    table = log(0)
    rows = [
        [x.replace(day=x.month, month=x.day) if x.day < 13 else f"{x:%d/%m/%Y}", asset]
        for x, asset in zip(table["Date"], table["Asset"], strict=True)
    ]
    found = read_failures(workbook(Log=[["Date", "Asset"], *rows]), LOG)
    assert sorted(found.time) == sorted(read_failures(table, LOG).time)


def test_a_stop_that_is_split_at_midnight_is_one():
    starts = day(np.arange(10, 400, 30)) + pd.Timedelta(hours=20)
    midnight, minute = starts.ceil("D"), pd.Timedelta(minutes=1)
    ends = [*(midnight - minute), *(midnight + pd.Timedelta(hours=2))]
    table = pd.DataFrame({"Start": [*starts, *midnight], "End": ends})
    found = read_failures(table, ["layout=downtime", "opened=2021-01-01"])
    assert (found.failures, found.mean_repair_time) == (13, pytest.approx(0.25))


def test_the_idle_seasons_of_a_plant_are_no_running_time(asked):
    rng = np.random.default_rng(0)
    days = np.sort(rng.integers(5, size=200) * 365 + rng.integers(1, 120, 200))
    table = pd.DataFrame({"Date": day(days), "Asset": rng.choice(list("ABCD"), 200)})
    table, reading = table.drop_duplicates(), ["since=2021-01-01", "kind=histories"]
    found = read_failures(table, reading + asked(table, reading).proposed)
    spans = pd.DataFrame({"unit": found.unit, "end": found.time, "entry": found.entry})
    spans = spans.groupby("unit").max()
    assert (spans["end"] - spans["entry"]).sum() == pytest.approx(4 * 5 * 120, rel=0.07)


def test_one_site_may_lose_its_records_alone(asked):
    north = log(0).assign(Site="North", Asset=lambda x: "N" + x["Asset"])
    table = pd.concat([north, log(1, hole=HOLE).assign(Site="South")])

    def by_site(path, reading):
        return wo.tables.read_groups(path, "Site", reading)

    found = by_site(table, LOG + asked(table, LOG, by_site).proposed)
    assert found["South"].time.max() < 650
    assert sorted(found["North"].time) == sorted(read_failures(north, LOG).time)


def test_two_sites_may_lose_different_years(asked):
    north = log(0, hole=(1400, 1800)).assign(Site="North", Asset=lambda x: "N" + x["Asset"])
    table = pd.concat([north, log(1, hole=(400, 800)).assign(Site="South")])

    def by_site(path, reading):
        return wo.tables.read_groups(path, "Site", reading)

    found = by_site(table, LOG + asked(table, LOG, by_site).proposed)
    assert max(site.time.max() for site in found.values()) < 650


def test_a_catch_all_asset_is_no_machine(asked):
    table = log(0)
    export = pd.concat([table, log(1, machines=6).assign(Asset="General")])
    left_out, kept = (x.options for x in asked(export, LOG).doubts[0].choices)
    assert sorted(read_failures(export, LOG + left_out).time) == sorted(
        read_failures(table, LOG).time
    )
    assert read_failures(export, [*LOG, *kept, "merge=0"]).failures > len(table)


@pytest.mark.parametrize("late", [0, 2])
def test_an_issue_that_was_reversed_is_no_job(asked, late):
    table, wrong = log(0).assign(Qty=1), log(1).iloc[10:200:15].assign(Qty=1)
    back = wrong.assign(Qty=-1, Date=wrong["Date"] + pd.Timedelta(days=late))
    export = pd.concat([table, wrong, back]).sort_values("Date", kind="stable")
    # The option that is proposed serves next month too, whatever the order of the rows.
    for rows in (export, export.iloc[::-1]):
        found = read_failures(rows, LOG + asked(export, LOG).proposed)
        assert sorted(found.time) == sorted(read_failures(table, LOG).time)


def test_totals_for_the_year_to_date(asked):
    rng = np.random.default_rng(0)
    own = np.array([rng.integers(500, 700, (3, 12)), rng.poisson(3, (3, 12))])
    table = pd.DataFrame(own.cumsum(axis=2).reshape(2, -1).T, columns=["Hours", "Failures"])
    found = read_failures(table, ["layout=totals", *asked(table, ["layout=totals"]).proposed])
    assert (found.exposure, found.failures) == (own[0].sum(), own[1].sum())
    meter = pd.DataFrame({"Hours": 30000 + own[0].cumsum(), "Failures": own[1].ravel()})
    assert asked(meter, ["layout=totals"]).doubts[0].code == "running-totals"


def test_totals_in_no_order_seldom_draw_a_question():
    rng, asked = np.random.default_rng(0), 0
    for size in [3, 4, 5, 6, 8, 12] * 50:
        hours = rng.uniform(2000, 20000, size).round()
        table = {"Site": rng.choice(list("ABCD"), size), "Hours": hours}
        try:
            found = pd.DataFrame(table | {"Failures": rng.poisson(hours / 2000)})
            assert read_failures(found, ["layout=totals"]).exposure == hours.sum()
        except wo.tables.Question:
            asked += 1
    assert asked <= 3


def test_a_year_is_no_running_time():
    table = {
        "Year": [2020, 2021, 2022],
        "Hours in year": [900, 700, 800],
        "Failures": [1, 3, 2],
    }
    assert read_failures(pd.DataFrame(table), ["layout=totals"]).exposure == 2400


def test_material_lines_that_share_only_an_orders_number(asked):
    table = lives().drop(columns="Serial")
    failed = table["Status"] == "Failed"
    export = table.assign(Auftrag=np.where(failed, (4007000 + table.index).astype(str), ""))
    export = export.loc[table.index.repeat(1 + 2 * failed)]
    assert_same(read_failures(export, asked(export).proposed), table)


def test_a_warranty_chart_under_unknown_headers_is_offered(asked):
    returns = np.random.default_rng(0).poisson(6, (10, 10)).astype(float)
    returns[np.add.outer(range(10), range(10)) > 9] = np.nan
    table = pd.DataFrame(returns, columns=[f"MIS {i + 1}" for i in range(10)])
    table.insert(0, "Partia", np.arange(1000, 2000, 100))
    found = read_failures(table, asked(table).proposed)
    assert (found.failures, found.failures + found.censored) == (np.nansum(returns), 14500)
