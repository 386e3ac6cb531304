"""Kaplan-Meier and Turnbull, against scipy, definitions and conditions for a maximum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import wearout as wo
from wearout.fitting import kaplan_meier

small = st.integers(1, 6)


def test_kaplan_meier_and_its_bounds_agree_with_scipy():
    rng = np.random.default_rng(1)
    time, event = np.append(rng.integers(1, 30, 80), 31), np.append(rng.random(80) < 0.6, False)
    curve = kaplan_meier(time, event, level=0.9)
    theirs = stats.ecdf(stats.CensoredData.right_censored(time, ~event)).sf
    with np.errstate(all="ignore"):
        bounds = theirs.confidence_interval(0.9, method="log-log")
    assert_allclose(curve.sf(np.arange(0, 33, 0.5)), theirs.evaluate(np.arange(0, 33, 0.5)))
    assert_allclose(curve.lower, bounds.low.evaluate(curve.time))
    assert_allclose(curve.upper, bounds.high.evaluate(curve.time))


@given(st.lists(st.tuples(st.integers(0, 4), small, st.booleans(), small), min_size=1))
def test_risk_sets_with_counts_and_entry(rows):
    entry, watched, event, count = map(np.array, zip(*rows, strict=True))
    time = entry + watched
    curve = kaplan_meier(time, event, count, entry)
    ages = np.unique(time[event])
    at_risk = np.array([count[(entry < t) & (t <= time)].sum() for t in ages])
    failures = np.array([count[event & (time == t)].sum() for t in ages])
    assert_allclose(curve.at_risk, at_risk)
    assert_allclose(curve.sf(ages), np.cumprod(1 - failures / at_risk), atol=1e-15)
    assert ((curve.lower >= 0) & (curve.lower <= curve.survival)).all()
    assert ((curve.survival <= curve.upper) & (curve.upper <= 1)).all()


def test_edges():
    assert kaplan_meier([3, 4], event=False).sf(10) == 1
    assert kaplan_meier([0], event=False).sf(10) == 1
    assert kaplan_meier([5, 5, 9], entry=[0, 5, 0]).at_risk.tolist() == [3, 1]
    exact = stats.binomtest(0, 3).proportion_ci().high
    assert kaplan_meier([7, 7, 7]).upper == pytest.approx([exact])


def test_one_look_at_each_unit_is_isotonic_regression():
    rng = np.random.default_rng(2)
    time = np.sort(rng.uniform(0, 2, 300))
    event = rng.weibull(2, 300) < time
    curve = kaplan_meier(time, event, after=0)
    assert_allclose(1 - curve.sf(time), optimize.isotonic_regression(event * 1.0).x, atol=1e-6)
    assert np.isnan(curve.lower).all() and (curve.after < curve.time).all()


@pytest.mark.parametrize("late", [0, 1])
def test_intervals_that_do_not_overlap_give_kaplan_meier(late):
    rng = np.random.default_rng(3)
    entry = late * rng.integers(0, 4, 60)
    time, event = entry + rng.integers(1, 9, 60), rng.random(60) < 0.7
    exact = kaplan_meier(time, event, entry=entry)
    grouped = kaplan_meier(time, event, entry=entry, after=time - 1)
    for name in ("time", "survival", "at_risk", "failures"):
        assert_allclose(getattr(grouped, name), getattr(exact, name), atol=1e-6)
    assert_allclose(grouped.after, exact.time - 1)


@pytest.mark.parametrize("seed", range(6))
def test_turnbull_cannot_be_improved_by_moving_any_mass(seed):
    rng, n = np.random.default_rng(seed), 150
    entry = rng.uniform(0, 0.4, n) * (np.arange(n) > 40) * (seed % 2)
    age = np.sqrt(entry**2 + rng.exponential(size=n))
    width = rng.uniform(0, 0.5, (2, n)) * (rng.random(n) < 0.8)
    after, event = np.maximum(age - width[0], entry), rng.random(n) < 0.8
    time, count = np.where(event, age + width[1], after), rng.integers(1, 4, n)
    curve = kaplan_meier(time, event, count, entry, after=after)

    ages = np.append(np.unique([time, after, entry])[1:], np.inf)[:, None]
    mass = -np.diff(np.append(curve.sf(ages[:-1, 0]), 0), prepend=1)
    fits = np.where(event, (ages > after) & (ages <= time) | (ages == time), ages > time)
    alive = ages > entry
    slope = fits @ (count / (mass @ fits)) - alive @ (count / (mass @ alive))
    assert slope.max() < 1e-3 and abs(slope[mass > 1e-6]).max() < 1e-3
    assert curve.failures.sum() == pytest.approx(count @ event, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("many", [10**6, 10**12])
def test_a_few_units_share_out_the_failures_of_very_many(seed, many):
    """Half of the many failed by age 10. So did the few, who also had one look before it."""
    rng = np.random.default_rng(seed)
    looks = np.sort(rng.uniform(0, 10, 25))
    early = rng.uniform(0, 10, 25) < looks
    time, after = np.where(early, looks, 10), np.where(early, 0, looks)
    curve = kaplan_meier(
        [*time, 10, 10], [1] * 26 + [0], [1] * 25 + [many] * 2, after=[*after, 0, 10]
    )
    failed = (many + 25) / (2 * many + 25) * optimize.isotonic_regression(early * 1.0).x
    assert_allclose(1 - curve.sf(looks), failed, atol=1e-9)


def test_one_failure_among_very_many_is_not_lost():
    curve = kaplan_meier([5, 9], [1, 0], [1, 10**12], after=0)
    assert curve.failures == pytest.approx([1])


def test_too_many_inspection_rows():
    with pytest.raises(wo.InputError, match="at most 100,000 rows"):
        kaplan_meier(np.arange(1, 100_002), after=0)
