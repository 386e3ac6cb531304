"""Tables of readings, and the columns that their wear may follow."""

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout.tables import Question, read_wear


def readings(units=12, effect=4.0, **columns):
    """Each third of the units wears `effect` times as fast as the one before."""
    unit, tick = np.indices((units, 6)).reshape(2, -1)
    group = unit % 3
    rate = effect**group * np.random.default_rng(0).lognormal(0, 0.15, units)[unit]
    table = pd.DataFrame({"unit": unit, "hours": 100 * tick, "wear": rate * tick})
    return table.assign(**{name: np.array(values)[group] for name, values in columns.items()})


def test_natural_headers(tmp_path):
    file = tmp_path / "walls.csv"
    file.write_text(
        "CML;Date;Thickness (mm);By\nA;01/02/2020;9,5;J\nA;01/03/2020;;J\nA;01/04/2020;9,1;J\n"
    )
    table = read_wear(file, ["dates=dmy"])
    assert list(table["level"]) == [9.5, 9.1] and np.diff(table["time"]) == 60
    assert table.units["time"] == "days" and "no level" in " ".join(table.notes)
    file.write_text("serial,date,hours,wear\n7,2020-01-01,0,0\n7,2020-02-01,90,1\n")
    table = read_wear(file)
    assert list(table["time"]) == [0, 90] and 'not used: "date"' in table.notes[1]
    file.write_text("unit,time,level\n7,0,0\n7,-5,1\n")
    with pytest.raises(wo.InputError, match="row 3"):
        read_wear(file)


@pytest.mark.parametrize(
    ("header", "others"),
    [
        ("Overall velocity (mm/s RMS)", {}),
        ("Measured thickness (mm)", {"Nominal thickness (mm)": [12, 12, 12]}),
        ("Liner wear", {"Wear limit": [9, 9, 9], "Work order": [7, 8, 9]}),
    ],
)
def test_the_level_is_the_only_number_left_or_the_one_that_names_wear(header, others):
    table = readings(effect=1, **others).rename(columns={"wear": header})
    assert read_wear(table)["level"] == pytest.approx(table[header].to_numpy())
    with pytest.raises(Question, match="level="):
        read_wear(table.rename(columns={header: "x"}).assign(y=table.index))


def test_units_may_stand_in_the_cells():
    plain = readings(effect=1).round(2)
    typed = plain.astype(str).add(["", " h", " mm"]).rename(columns={"hours": "age"})
    table = read_wear(typed)
    assert list(table["level"]) == list(plain["wear"])
    assert (table.units["time"], table.units["level"]) == ("hours", "mm")


@pytest.mark.parametrize("units", [3, 6, 12])
def test_a_stress_that_the_wear_follows_is_read(units):
    table = read_wear(readings(units, **{"Oven (°F)": [140, 194, 248]}))
    assert set(table["temperature"]) == {60, 90, 120}
    table = read_wear(readings(units, pressure=["2 bar", "4 bar", "8 bar"]))
    assert set(table["load"]) == {2, 4, 8} and table.units["load"] == "bar"


def test_the_weather_is_no_stress_of_three_units():
    weather = np.random.default_rng(0).uniform(8, 30, 18)
    assert "temperature" not in read_wear(readings(3, effect=1).assign(temperature=weather))


def test_a_stress_without_effect_is_read_only_if_it_is_wanted():
    table = readings(effect=1, temperature=[20, 40, 60])
    assert "temperature" not in read_wear(table)
    assert "temperature" in read_wear(table, stresses=["temperature"])
    with pytest.raises(Question, match="load="):
        read_wear(table, stresses=["load"])


@pytest.mark.parametrize(
    ("column", "proposal"),
    [({"site": ["dry", "damp", "wet"]}, "where=site=dry"), ({"rpm": [5, 10, 20]}, "load=rpm")],
)
def test_any_other_column_that_predicts_the_rate_stops_the_reading(column, proposal):
    with pytest.raises(Question) as asked:
        read_wear(readings(**column))
    assert list(asked.value.doubts[0].choices[0].options) == [proposal]
    assert len(read_wear(readings(**column), [proposal])) == (72 if "rpm" in column else 24)
    assert len(read_wear(readings(**column), [f"ignore={next(iter(column))}"])) == 72
    assert len(read_wear(readings(effect=1, **column))) == 72


def test_a_column_that_only_repeats_the_stress_draws_no_question():
    table = readings(temperature=[60, 90, 120], oven=["A", "B", "C"])
    assert "temperature" in read_wear(table)
