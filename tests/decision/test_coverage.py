"""The stored coverage table still describes the code, and says what the book says of it."""

import csv
import runpy

import numpy as np
import pytest

import wearout as wo


@pytest.fixture(scope="module")
def study(root):
    return runpy.run_path(str(root / "benchmarks" / "coverage_study.py"))


@pytest.fixture(scope="module")
def stored(root):
    with (root / "data" / "coverage.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_start_of_every_row_is_reproduced(study, stored):
    for (case, method), row in zip(study["plan"](), stored, strict=True):
        assert (row["method"], row["life"], row["watch"]) == (method, case.name, case.watch)
        assert (int(row["samples"]), int(row["resamples"])) == study["settings"](case, method)
        assert study["check"](case, method) == pytest.approx(float(row["check"]), abs=1e-4)


def test_the_study_measures_the_public_function(study):
    case = study["CASES"][3]
    d = wo.decision.decide(**case.sample(case.generator(0)), **study["COSTS"], family="weibull")
    ends = study["trials"](case, "likelihood", 1)[0, 1:5]
    assert np.array_equal(ends, [*d.age_interval, *d.saving_interval])


def test_intervals_cover_when_the_family_is_right(stored):
    for row in stored:
        if row["method"] == "likelihood" and row["family"] != "auto":
            for what in ("age", "saving"):
                missed = int(row[f"{what}_too_low"]) + int(row[f"{what}_too_high"])
                share, error = missed / int(row["fitted"]), (0.0475 / int(row["fitted"])) ** 0.5
                assert share < 0.05 + 3 * error
