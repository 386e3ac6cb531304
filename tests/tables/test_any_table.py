"""Whatever it holds, a table is read, asked about or refused with a reason."""

import numpy as np
import pandas as pd
import pytest

from wearout import InputError, tables

HEADERS = """Hours Age Status Failures Failed Date Installed Asset Qty n Cost a b x1 x2 x3
    Start End Duration(h) Part Site Month_1 Month_10 Sold cens Vendor Temp inspected from to"""
READERS = [
    *(
        (tables.read_failures, [f"layout={x}"])
        for x in ("replacements", "downtime", "warranty")
    ),
    *[(tables.read_failures, [])] * 4,
    (tables.read_histories, []),
    (tables.read_life_test, []),
    (tables.read_orders, []),
    (tables.read_wear, []),
]


def column(rng, n):
    kinds = [
        rng.integers(0, 2, n),
        rng.poisson(2, n),
        rng.integers(-2, 3, n),
        np.ceil(900 * rng.weibull(2, n)),
        np.sort(rng.integers(1, 5000, n)),
        np.full(n, 500),
        np.datetime64("2020-01-01") + rng.integers(0, 1500, n),
        rng.choice(["A", "B"], n),
        rng.choice(["F", "S", "PM"], n),
        np.char.add("P-", rng.integers(0, 1 + n // rng.integers(1, 6), n).astype(str)),
    ]
    gaps = rng.random(n) < rng.choice([0, 0, 0, 0.3, 0.9])
    return np.where(gaps, "", kinds[rng.integers(len(kinds))].astype(str))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(6))
def test_a_random_table_gives_records_or_a_message_that_names_it(seed):
    rng, read = np.random.default_rng(seed), 0
    for _ in range(100):
        n, names = rng.choice([1, 3, 12, 40]), rng.permutation(HEADERS.split())
        table = pd.DataFrame({name: column(rng, n) for name in names[: rng.integers(1, 6)]})
        reader, reading = READERS[rng.integers(len(READERS))]
        try:
            read += bool(reader(table, reading))
        except InputError as error:
            assert str(error).startswith("the DataFrame: ")
    assert read
