import numpy as np
import pandas as pd
import pytest

from wearout.tables import Question, read_life_test

HEAT = np.repeat([85.0, 105, 125], 20)
LIVES = np.random.default_rng(3).weibull(2, 60) * np.exp(8000 / (HEAT + 273.15) - 14)
TEST = pd.DataFrame({"Hours": LIVES, "Outcome": "failed", "Temp": HEAT})


def question(table, reading=()):
    with pytest.raises(Question) as caught:
        read_life_test(table, reading)
    return caught.value


@pytest.mark.parametrize("header", ["kN", "Axial (kN)", "kV", "MPa", "mPa", "PeakLoad"])
def test_a_load_is_known_by_its_unit(header):
    table = {"time": [50, 70, 90], "event": 1, "temp": 85, header: [30, 20, 10]}
    assert read_life_test(pd.DataFrame(table)).stresses["load"].tolist() == [30, 20, 10]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("T (K)", HEAT + 273.15),
        ("temp_F", HEAT * 1.8 + 32),
        ("Chamber [°F]", HEAT * 1.8 + 32),
        ("Oven temperature", [f"{x:.0f} °C" for x in HEAT]),
        ("Oven temperature", [f"{x + 273.15} K" for x in HEAT]),
        ("TempC", HEAT),
    ],
)
def test_temperatures_come_out_in_celsius(header, cells):
    test = read_life_test(pd.DataFrame({"time": LIVES, "event": 1, header: cells, "kV": 3}))
    assert test.stresses["temperature"] == pytest.approx(HEAT)
    assert list(test.stresses) == ["temperature", "load"] and not test.doubts


@pytest.mark.parametrize("cells", [HEAT + 273.15, HEAT * 1.8 + 32])
def test_a_scale_in_doubt_is_asked_and_the_proposal_is_right(cells):
    table = TEST.assign(Temp=cells)
    answer = read_life_test(table, question(table).proposed)
    assert answer.stresses["temperature"] == pytest.approx(HEAT)
    assert read_life_test(table, ["degrees=celsius"]).stresses["temperature"] == pytest.approx(
        cells
    )


def test_tallies_and_chosen_rows_keep_their_stresses():
    columns = {"Load cycles": [5, 7, 9], "failures": [2, 3, 1], "suspended": [4, 0, 2]}
    table = pd.DataFrame(columns | {"Level": [30, 20, 10], "lot": list("aba")})
    test = read_life_test(table, ["load=Level", "where=lot=a"])
    assert test.lifetimes.count.tolist() == [2, 1, 4, 2]
    assert test.stresses["load"].tolist() == [30, 10, 30, 10]
    assert "load=COLUMN" in str(question(table))


@pytest.mark.parametrize(
    "header", ["RH", "%RH", "Humidity (%)", "Rel. humidity", "Luftfeuchte"]
)
@pytest.mark.parametrize("cells", [[60, 85], [0.6, 0.85], ["60%", "85 %"]])
def test_a_humidity_comes_out_in_per_cent(header, cells):
    test = read_life_test(TEST.assign(**{header: cells * 30}))
    assert test.stresses["humidity"].tolist() == [60, 85] * 30


@pytest.mark.parametrize("cells", [[0.6, 85], [0, 85], [60, 185]])
def test_an_impossible_humidity_names_its_row(cells):
    with pytest.raises(ValueError, match='row .*"RH".* must be above 1%'):
        read_life_test(TEST.assign(RH=cells * 30))


def test_a_known_factor_is_taken_however_its_names_are_typed():
    table = TEST.assign(Supplier=["Acme", "Bolt", "acme ", "BOLT"] * 15)
    assert read_life_test(table).stresses["factor"].tolist() == ["Acme", "Bolt"] * 30
    for option in ("ignore=Supplier", "where=Supplier=Acme"):
        assert list(read_life_test(table, [option]).stresses) == ["temperature"]


@pytest.mark.parametrize("cells", [["east", "west"], [1200, 1500]])
def test_another_column_is_asked_about_only_if_it_predicts_the_residuals(cells):
    table = TEST.assign(Rig=cells * 30, Chamber=np.repeat(list("xyz"), 20))
    assert list(read_life_test(table).stresses) == ["temperature"]
    table["Hours"] *= np.tile([1, 2.5], 30)
    doubt = question(table).doubts[0]
    assert ["factor=Rig"] in [choice.options for choice in doubt.choices]
    assert doubt.is_open == (cells[0] != "east")  # numbers may be a stress as well
    assert read_life_test(table, ["factor=Rig"]).stresses["factor"][1] in ("west", "Rig 1500")
    assert list(read_life_test(table, ["ignore=Rig"]).stresses) == ["temperature"]


def test_an_unknown_column_of_per_cents_is_proposed_as_the_humidity():
    table = TEST.assign(**{"Hours": LIVES * np.tile([2.5, 1], 30), "r.H. [%]": [60, 85] * 30})
    assert "humidity" in read_life_test(table, question(table).proposed).stresses
