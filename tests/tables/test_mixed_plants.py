"""Plants whose machines differ in their parts or their time in service, against the truth."""

import numpy as np
import pandas as pd
import pytest

from wearout import InputError
from wearout.app.parameters import resolve
from wearout.app.reports import plant_review
from wearout.app.runner import chapters
from wearout.tables import Question, read_groups, read_orders, read_parts

OPENS, DAYS = pd.Timestamp("2022-01-01"), 1825
WINDOW = ["opened=2022-01-01", "until=2026-12-31"]
LOG = ["layout=replacements", *WINDOW]
# The Weibull shape and scale, and the age limit.
SEAL, LINER, FILTER = (2.5, 500, np.inf), (4, 700, 800), (6, 600, 180)
MOTOR, BEARING = (1.5, 6000, np.inf), (3, 900, np.inf)
NAMES = [f"P-{i:02}" for i in range(30)]


def plant(parts, seed=0, *, only=None, starts=None, ends=None):
    rng, rows = np.random.default_rng(seed), []
    for name in NAMES:
        for part, (shape, scale, limit) in parts.items():
            day = (starts or {}).get(name, -rng.uniform(700, 9000))
            while name in (only or {}).get(part, NAMES):
                life = scale * rng.weibull(shape)
                if (day := day + min(life, limit)) > (ends or {}).get(name, DAYS):
                    break
                work = "Corrective" if life < limit else "Preventive"
                rows += [(OPENS + pd.Timedelta(days=int(day)), name, part, work)] * (day > 0)
    return pd.DataFrame(sorted(rows), columns=["Date", "Asset", "Component", "Work type"])


def ask(read, *arguments, **named):
    with pytest.raises(Question) as error:
        read(*arguments, **named)
    return error.value


def holders(orders, part):
    return sorted(orders.components[part].in_place.machine)


def in_service(lives):
    spells = lives.spells
    return lives.in_service.sum() + (~spells.event & ~spells.planned).sum()


@pytest.mark.parametrize("have", [10, 24])
def test_a_part_that_some_machines_lack_is_asked_about(have):
    log = plant({"Seal": SEAL, "Liner": LINER, "Motor": MOTOR}, only={"Liner": NAMES[:have]})
    assert ask(read_orders, log, WINDOW).proposed == ["has=Liner=logged"]
    assert ask(read_groups, log, "Component", LOG).proposed == ["has=Liner=logged"]
    orders = read_orders(log, [*WINDOW, "has=Liner=logged"])
    assert (holders(orders, "Liner"), holders(orders, "Motor")) == (NAMES[:have], NAMES)
    liner = read_groups(log, "Component", [*LOG, "has=Liner=logged"])["Liner"]
    assert liner.time.sum() + liner.spells.time.sum() == pytest.approx(have * DAYS, abs=2)
    assert holders(read_orders(log, [*WINDOW, "has=Liner=all"]), "Liner") == NAMES


@pytest.mark.parametrize("motor", [MOTOR, (0.7, 3000, np.inf), (4, 2500, np.inf)])
def test_the_survivors_of_a_long_lived_part_stay(motor):
    for seed in range(5):
        orders = read_orders(plant({"Seal": SEAL, "Motor": motor}, seed), WINDOW)
        assert holders(orders, "Motor") == NAMES


def test_the_holders_of_a_part_may_be_named_or_be_of_one_kind():
    log = plant({"Seal": SEAL, "Motor": MOTOR}, only={"Motor": NAMES[:20]})
    register = pd.DataFrame({"Asset": NAMES, "Drive": ["Electric"] * 20 + ["Steam"] * 10})
    reading = [*WINDOW, "has=Motor=electric"]
    assert holders(read_orders(log, reading, register=register), "Motor") == NAMES[:20]
    orders = read_orders(log.merge(register), [*reading, "has=Motor=P-25"])
    assert holders(orders, "Motor") == [*NAMES[:20], "P-25"]
    for wrong in ("has=Motr=all", "has=Motor=P-99", "has=Motor", "scrapped=P-99"):
        with pytest.raises(InputError, match=f'got "{wrong.partition("=")[2]}"'):
            read_orders(log, [*WINDOW, wrong])


def scrapping(gone):
    return plant({"Seal": SEAL, "Filter": FILTER}, ends=dict.fromkeys(NAMES[-gone:], 900))


@pytest.mark.parametrize(
    ("header", "stays", "gone"),
    [
        ("Decommissioned", "", "2024-06-19"),
        ("End date", "2030-01-01", "2024-06-19"),
        ("Status", "Operating", "Scrapped"),
        ("Remark", "Spare", "sold"),
        ("Active", "yes", "no"),
    ],
)
def test_the_register_ends_a_machine(header, stays, gone):
    register = pd.DataFrame({"Asset": [*NAMES, "Old"], header: [stays] * 22 + [gone] * 9})
    register.loc[30, header] = gone.replace("2024", "2019")
    orders = read_orders(scrapping(8), WINDOW, register=register)
    assert holders(orders, "Filter") == holders(orders, "Seal") == NAMES[:22]
    lives = orders.components["Filter"].lifetimes()
    assert max(lives.time.max(), lives.spells.time.max()) <= 181
    if gone[0] == "2":
        watched = lives.time.sum() + lives.spells.time.sum()
        assert watched == pytest.approx(22 * DAYS + 8 * 900, abs=2)


def test_what_the_register_leaves_unclear_is_named():
    log, register = plant({"Seal": SEAL}), pd.DataFrame({"Asset": NAMES})
    for cells, said in (({"Gone by": "2024-01-31"}, "Gone by"), ({"Status": "Z9"}, "Z9")):
        (warning,) = read_orders(log, WINDOW, register=register.assign(**cells)).warnings
        assert warning.code == "register-unused" and said in warning
    with pytest.raises(InputError, match="after the day on which it left"):
        read_orders(log, WINDOW, register=register.assign(Scrapped="2023-01-31"))
    with pytest.raises(InputError, match="Write the dates as"):
        read_orders(log, WINDOW, register=register.assign(Commissioned="03/04/2010"))


@pytest.mark.parametrize("gone", [1, 8])
def test_machines_whose_rows_stop_are_asked_about(gone):
    log, said = scrapping(gone), [f"scrapped={name}" for name in NAMES[-gone:]]
    register = pd.DataFrame({"Asset": NAMES})
    assert ask(read_orders, log, WINDOW, register=register).proposed == said
    assert ask(read_groups, log, "Component", LOG).proposed == said
    assert holders(read_orders(log, [*WINDOW, *said]), "Seal") == NAMES[:-gone]
    groups = read_groups(log, "Component", [*LOG, *said])
    assert {in_service(lives) for lives in groups.values()} == {30 - gone}
    assert holders(read_orders(log, [*WINDOW, "scrapped=none"]), "Seal") == NAMES


def test_machines_with_one_long_lived_part_are_not_proposed_as_scrapped():
    parts, only = {"Filter": FILTER, "Motor": (2, 1500, np.inf)}, {"Filter": NAMES[:22]}
    for seed in range(8):
        log = plant(parts, seed, only=only)
        reading = [*WINDOW, "machines=30"]
        orders = read_orders(log, [*reading, *ask(read_orders, log, reading).proposed])
        assert (holders(orders, "Filter"), len(holders(orders, "Motor"))) == (NAMES[:22], 30)


def test_new_machines_do_not_seem_to_lack_a_part():
    log = plant({"Seal": SEAL, "Filter": FILTER}, starts=dict.fromkeys(NAMES[:4], DAYS - 250))
    orders = read_orders(log, WINDOW)
    assert holders(orders, "Seal") == NAMES
    # Their starts are guessed to within a gap between rows, and are not the log's.
    assert orders.components["Filter"].lifetimes().spells.time.max() <= 2 * 180


def test_machines_with_no_order_are_asked_for():
    log = plant({"Motor": MOTOR, "Gear": (3, 7000, np.inf)}, 1)
    assert log.Asset.nunique() < 20
    assert ask(read_orders, log, WINDOW).answers[0] == ["machines=N"]
    assert ask(read_groups, log, "Component", LOG).answers[0] == ["machines=N"]
    assert len(holders(read_orders(log, [*WINDOW, "machines=30"]), "Gear")) == 30


TWO = plant({"Seal": SEAL, "Bearing DE": BEARING, "Bearing NDE": BEARING})
PLACED = TWO.assign(
    Component=TWO.Component.str.split().str[0], Position=TWO.Component.str.split().str[1]
)


@pytest.mark.parametrize(
    ("log", "given", "expected"),
    [
        (PLACED, [], []),
        (PLACED, ["part=Component"], []),
        (TWO, [], ["Seal", "Bearing"]),
        (TWO, ["same=Bearing DE=Bearing", "same=Bearing NDE=Bearing"], []),
    ],
)
def test_one_paste_keeps_both_bearings_and_the_seal(log, given, expected):
    question = ask(read_orders, log, [*WINDOW, *given], components=expected)
    assert "where=" not in str(question)
    orders = read_orders(log, [*WINDOW, *given, *question.proposed], components=expected)
    assert (holders(orders, "Seal"), holders(orders, "Bearing")) == (NAMES, sorted(2 * NAMES))


def test_a_part_that_was_renamed_or_abbreviated_stays_one():
    log = plant({"Seal": SEAL, "Bearing": BEARING})
    named = log.copy()
    named.loc[(log.Component == "Seal") & (log.Date > "2024-06"), "Component"] = "Shaft seal"
    named.loc[(log.Component == "Bearing") & (log.index % 5 > 0), "Component"] = "Brg"
    proposed = ask(read_orders, named, WINDOW, components=["Seal", "Bearing"]).proposed
    assert sorted(proposed) == ["same=Brg=Bearing", "same=Shaft seal=Seal"]
    orders = read_orders(named, [*WINDOW, *proposed])
    for name, true in read_orders(log, WINDOW).components.items():
        assert (
            orders.components[name].lifetimes().time.tolist() == true.lifetimes().time.tolist()
        )


@pytest.mark.parametrize("code", ["EM", "BD"])
def test_an_export_with_unknown_headers_and_a_second_code_of_failure(code):
    log = plant({"Seal": SEAL, "Filter": FILTER})
    failed = log["Work type"] == "Corrective"
    work = np.where(failed, np.where(log.index % 3, "CM", code), "PM")
    export = pd.DataFrame(
        {"WORKTYPE": work, "ACTSTART": log.Date, "TPLNR": log.Asset, "MATNR": log.Component}
    )
    expected = ["Seal", "Filter"]
    proposed = ask(read_orders, export, WINDOW, components=expected).proposed
    orders = read_orders(export, [*WINDOW, *proposed], components=expected)
    assert sorted(orders.components) == sorted(expected)
    assert sum(x.jobs.failed.sum() for x in orders.components.values()) == failed.sum()


def test_a_table_of_parts_as_people_type_it(file):
    head = "component,interval,planned_cost,price\n"
    rows = 'Seal,12 months,"€1,000",€400.50\nLiner,2 years,€800,€3\nBelt,never,€5,€1\n'
    parts, _ = read_parts(file(head + rows))
    assert [x.present_interval for x in parts.values()] == [365, 730, np.inf]
    assert (parts["Seal"].planned_cost, parts["Seal"].price) == (1000, 400.5)
    for old, new, remedy in (
        ("400.50", "400", "no mark between thousands"),
        ("2 years", "24", "needs a unit"),
        ("€800", "ask", "Correct it$"),
    ):
        with pytest.raises(InputError, match=remedy) as error:
            read_parts(file(head + rows.replace(old, new)))
        assert "option" not in str(error.value)


def review(**given):
    values = resolve(chapters.load("plant-review").parameters, None, given)
    return plant_review.study(plant_review.Case(**values)).advice


@pytest.mark.slow
def test_a_liner_on_ten_machines_is_changed_sooner(tmp_path):
    data, parts = str(tmp_path / "orders.csv"), str(tmp_path / "parts.csv")
    log = plant({"Seal": SEAL, "Liner": LINER}, only={"Liner": NAMES[:10]})
    log.to_csv(data, index=False)
    row = {"component": "Liner", "interval": 800, "planned_cost": 2500, "failure_cost": 12000}
    pd.DataFrame([row]).to_csv(parts, index=False)
    with pytest.raises(Question) as asked:
        review(data=data, parts=parts, reading=WINDOW)
    advice = review(data=data, parts=parts, reading=[*WINDOW, *asked.value.proposed])
    # By the renewal-reward theorem, the best age is 382 days.
    assert 300 < advice.results["components"]["Liner"]["interval"] < 480
    (warning,) = (x for x in advice.warnings if x.code == "not-in-parts")
    assert "Seal" in warning
