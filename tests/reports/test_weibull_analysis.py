"""The report on the B10 life and the replacement age, from a table of lifetimes."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wearout as wo
from wearout.app import advice

SURVIVORS = {"hours": [1000], "status": "running", "count": 30}
TWO_KINDS = wo.Mixture([wo.Weibull(1.5, 60), wo.Weibull(5, 1000)], [0.15, 0.85])


@pytest.fixture
def analysed(tmp_path, study_of):
    def analysed(columns, **given):
        pd.DataFrame(columns).to_csv(tmp_path / "lives.csv", index=False)
        return study_of("weibull-analysis", data=tmp_path / "lives.csv", **given)

    return analysed


def codes(study):
    return [warning.code for warning in study.advice.warnings]


def test_survivors_give_the_success_run_bound(analysed, shown):
    study = analysed(SURVIVORS, shape=1.5)
    results = study.advice.results
    least = stats.weibull_min(1.5, scale=results["scale_lower"])
    assert least.sf(1000) ** 30 == pytest.approx(0.05)
    assert results["b10_interval"] == pytest.approx([least.ppf(0.1), np.inf])
    assert (results["conclusion"], results["replacement_age"]) == ("undecided", None)
    assert codes(study) == ["b10-extrapolated", "shape-unchecked"]
    assert "| 1.5 (given) | 1,036 |" in shown(study)
    assert analysed(SURVIVORS, shape=0.8).advice.results["conclusion"] == "run to failure"


@pytest.mark.slow
def test_the_b10_life_is_near_scipys_and_the_advice_is_the_commands(analysed, shown, tmp_path):
    lives = wo.Weibull(3, 500).rvs(40, rng=1)
    study = analysed({"hours": lives, "status": "failed"}, failure_cost=8)
    b10 = stats.weibull_min(*stats.weibull_min.fit(lives, floc=0)).ppf(0.1)
    assert study.advice.results["b10"] == pytest.approx(b10, rel=0.05)
    command = advice.for_lifetimes(wo.tables.read_lifetimes(tmp_path / "lives.csv"), (1, 8))
    assert study.advice.headline.endswith(command.headline)
    for name in ("replacement_age", "b10", "b10_interval"):
        assert study.advice.results[name] == command.results[name]
    assert "Rank regression is of" in shown(study) and f"| {b10:.1f} |" in shown(study)


@pytest.mark.slow
def test_the_recorded_b10_is_the_headlines_where_the_plot_bends(analysed):
    columns = {"hours": TWO_KINDS.rvs(150, rng=2), "status": "failed"}
    advice = analysed(columns).advice
    said = re.search(r"is (\S+) hours \(95% interval (\S+) to (\S+) hours", advice.headline)
    b10, low, high = map(float, said.groups())
    recorded = [advice.results["b10"], *advice.results["b10_interval"]]
    assert [b10, low, high] == pytest.approx(recorded, rel=0.005)
    assert low < TWO_KINDS.ppf(0.1) < high
    assert any("Do not trust it" in reason for reason in advice.reasons)
    for given in ({"family": "weibull"}, {"shape": 3}):
        study = analysed(columns, **given)
        alone = wo.fit(wo.Weibull, columns["hours"], shape=given.get("shape")).model.ppf(0.1)
        assert study.advice.results["b10"] == pytest.approx(alone, rel=0.02)
        assert "misfit" in codes(study)


def test_savings_count_from_the_present_interval(analysed):
    columns = {"hours": wo.Weibull(3, 500).rvs(40, rng=1), "status": "failed"}
    free, limited = (
        analysed(columns, shape=3, **x).advice for x in ({}, {"present_interval": 400})
    )
    assert "instead of the present 400" in limited.headline
    assert 0 < limited.results["saving"] < free.results["saving"] / 2


@pytest.mark.slow
def test_a_few_late_entries_have_no_ranks_and_an_extrapolated_b10(analysed, shown):
    study = analysed({"hours": [650, 700, 900, 1200, 1500], "status": "failed", "entry": 600})
    assert "b10-extrapolated" in codes(study)
    assert "Rank regression needs" in shown(study)


@pytest.mark.slow
def test_records_that_no_weibull_fits_have_no_table_of_methods(analysed, shown):
    """Pareto lives, seen only from age 100, drive the Weibull's shape to 0."""
    lives = 100 * np.exp(np.random.default_rng(1).weibull(0.8, 30))
    study = analysed(
        {"hours": lives, "status": "failed", "entry": 100}, reading=["missing=none"]
    )
    assert "b10-extrapolated" in codes(study)
    assert study.advice.results["scale_lower"] is None and "Method" not in shown(study)


def test_records_without_failures_ask_for_the_shape(analysed):
    with pytest.raises(wo.InputError, match=r"nothing has failed.*Give shape"):
        analysed(SURVIVORS)


def test_one_failure_that_nothing_outlived_decides_nothing(analysed, shown):
    study = analysed({"hours": [100, 300], "status": ["running", "failed"]})
    low, high = study.advice.results["b10_interval"]
    assert study.advice.results["conclusion"] == "undecided" and high > 10 * low
    assert "Lives and their bounds" in shown(study)


def test_reading_options_need_a_file(study_of):
    with pytest.raises(wo.InputError, match="data names no file"):
        study_of("weibull-analysis", reading=["time=hours"])
