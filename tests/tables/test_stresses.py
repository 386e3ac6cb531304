import pandas as pd
import pytest

from wearout.tables import read_life_test


@pytest.mark.parametrize("header", ["kN", "Axial (kN)", "kV", "MPa", "mPa", "PeakLoad"])
def test_a_load_is_known_by_its_unit(header):
    table = {"time": [50, 70, 90], "event": 1, "temp": 85, header: [30, 20, 10]}
    assert read_life_test(pd.DataFrame(table)).stresses["load"].tolist() == [30, 20, 10]
