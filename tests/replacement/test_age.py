import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import wearout as wo


def solve(life, failure_cost=5, **options):
    return wo.age_replacement(life, planned_cost=1, failure_cost=failure_cost, **options)


@pytest.mark.parametrize(
    ("life", "age", "cost"),
    [
        (wo.Weibull(2.5, 1000), 493.046957596634, 0.00346204273878927),
        (stats.weibull_min(2.5, scale=1000), 493.046957596634, 0.00346204273878927),
        (wo.Weibull(2.5, 1), 0.493046957596634, 3.46204273878927),
        (wo.Weibull(2.5, 1e6), 493046.957596634, 3.46204273878927e-6),
        (wo.Erlang(2, 100), 65.2580886553, 0.0452952773496),
        (wo.Erlang(3, 100), 50.4144416078, 0.0375386318713),
        (wo.Uniform(100), 50, 0.08),
        (stats.uniform(0, 100), 50, 0.08),
        (wo.Fixed(10), 10, 0.1),
        (stats.expon(loc=50, scale=10), 50, 0.02),
    ],
)
def test_known_optima(life, age, cost):
    best = solve(life)
    assert best.age == pytest.approx(age, rel=1e-11)
    assert best.cost_rate == pytest.approx(cost, rel=1e-11, abs=0)
    assert best.saving == pytest.approx(1 - cost * life.mean() / 5)
    assert best.reason == ""


@pytest.mark.parametrize("shape", [1.005, 1.1, 1.5, 4, 50])
@pytest.mark.parametrize("failure_cost", [1.2, 5, 1e3, 1e9])
def test_weibull_root_against_high_precision(shape, failure_cost):
    age = solve(wo.Weibull(shape, 1), failure_cost).age
    with mp.workdps(40):
        k = mp.mpf(shape)

        def condition(u):
            level = mp.exp(k * u)
            area = mp.gammainc(1 / k, 0, min(level, 200)) / k
            side = k * mp.exp((k - 1) * u) * area + mp.expm1(-min(level, 200))
            return side * (mp.mpf(failure_cost) - 1) - 1

        assert condition(mp.log(age) - 1e-10) < 0 < condition(mp.log(age) + 1e-10)


def test_barely_rising_hazard_has_its_optimum_far_out():
    assert solve(wo.Weibull(1.1, 1000)).age == pytest.approx(5130.82167172, rel=1e-11)


@pytest.mark.parametrize(
    ("life", "failure_cost", "words"),
    [
        (wo.Weibull(1, 10), 5, "never rises"),
        (wo.Weibull(0.7, 10), 5, "never rises"),
        (stats.expon(), 50, "never rises"),
        (stats.lomax(0.8), 5, "never rises"),
        (wo.ExponentialPoisson(0.0075, 1.33), 5, "never rises"),
        (wo.ExponentialGeometric(0.0075, 0.4), 5, "never rises"),
        (wo.Weibull(3, 10), 1, "costs no more"),
        (wo.Uniform(10), 0.5, "costs no more"),
        (wo.Gamma(0.3, 10), 0.01, "costs no more"),
        (wo.Lognormal(np.log(1000), 0.9), 5, "far enough"),
        (wo.Erlang(2, 100), 2, "far enough"),
    ],
)
def test_never_comes_with_its_reason(life, failure_cost, words):
    best = solve(life, failure_cost)
    assert (best.age, best.saving) == (np.inf, 0)
    assert best.cost_rate == pytest.approx(failure_cost / life.mean())
    assert words in best.reason


@pytest.mark.parametrize("k", [2, 3, 10])
def test_erlang_optimum_exists_exactly_above_the_threshold(k):
    threshold = k / (k - 1)
    ages = solve(wo.Erlang(k, 100), threshold * np.array([1 - 1e-6, 1 + 1e-6])).age
    assert np.isfinite(ages).tolist() == [False, True]


def test_lognormal_dip_is_compared_with_never():
    best = solve(wo.Lognormal(np.log(1000), [0.6, 0.9, 0.9]), [5, 5, 20])
    assert_allclose(best.age, [495.9, np.inf, 194.8], atol=0.05)


@pytest.mark.parametrize(("failure_cost", "age"), [(3, 9), (100, 1)])
def test_lowest_of_two_dips(failure_cost, age):
    two_modes = stats.rv_histogram(([0, 1, 0, 4], [0, 1, 2, 9, 10]), density=False)
    assert solve(two_modes(), failure_cost).age == pytest.approx(age, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("discount_rate", [0, 0.002])
@pytest.mark.parametrize(
    "family", [wo.Weibull, wo.Gamma, lambda k, scale: stats.gamma(k, scale=scale)]
)
def test_arrays_match_one_at_a_time(family, discount_rate):
    shapes, costs = np.array([0.7, 1, 1.6, 4]), np.array([[0.5], [5], [30]])
    fleet = solve(family(shapes, 3), costs, discount_rate=discount_rate)
    low, high = fleet.near_optimal()
    for i, j in np.ndindex(3, 4):
        one = solve(family(shapes[j], 3), costs[i, 0], discount_rate=discount_rate)
        assert_allclose(
            [fleet.age[i, j], fleet.cost_rate[i, j], low[i, j], high[i, j]],
            [one.age, one.cost_rate, *one.near_optimal()],
            rtol=1e-10,
            equal_nan=False,
        )
        assert fleet.reason[i, j] == one.reason


@pytest.mark.slow
@pytest.mark.parametrize("rate", [1e-9, 0.001, 0.05])
def test_discounting_against_the_present_value(rate):
    best = solve(wo.Weibull(2.5, 1000), discount_rate=rate)
    with mp.workdps(40):

        def present_value(age):
            def weight(t):
                return mp.exp(-((t / 1000) ** 2.5) - rate * t)

            cuts = mp.linspace(0, age, 9)
            failed = mp.quad(lambda t: 2.5e-3 * (t / 1000) ** 1.5 * weight(t), cuts)
            return (weight(age) + 5 * failed) / (1 - weight(age) - failed)

        age = mp.mpf(best.age)
        assert best.cost_rate == pytest.approx(
            float(rate * present_value(age)), rel=1e-11, abs=0
        )
        if rate < 0.01:  # beyond, the dip is shallower than 40 digits can show
            sides = [present_value(age * (1 + step)) for step in (-2e-9, 2e-9)]
            assert present_value(age) < min(sides)


@pytest.mark.parametrize("shape", [1.1, 2.5, 20])
def test_a_discounted_weibull_agrees_with_the_search(shape):
    costs, rates = np.array([0.5, 3, 50, 1e6]), np.array([[0], [0.1], [1]])
    direct = solve(wo.Weibull(shape, 1), costs, discount_rate=rates)
    searched = solve(wo.Shifted(wo.Weibull(shape, 1), 0), costs, discount_rate=rates)
    assert_allclose(direct.age, searched.age, rtol=1e-10)
    assert_allclose(direct.cost_rate, searched.cost_rate, rtol=1e-12)


def test_relife_transformer_with_discounting():
    life = wo.Weibull(3.46597, 81.443)
    best = wo.age_replacement(life, planned_cost=3, failure_cost=11, discount_rate=0.04)
    assert best.age == pytest.approx(59.1975, abs=5e-4)


def test_near_optimal_range_of_the_uniform_solves_its_quadratic():
    ceiling = 0.08 * 1.01
    expected = np.sort(np.roots([ceiling / 200, 0.04 - ceiling, 1]))
    assert_allclose(solve(wo.Uniform(100)).near_optimal(), expected, rtol=1e-10)


@pytest.mark.parametrize("rate", [1e-9, 1, 1e9])
def test_near_optimal_range_when_the_answer_is_never(rate):
    # C(T) / C(inf) = 1 + 1 / (5 (exp(rate T) - 1))
    expected = [np.log(21) / rate, np.inf]
    assert_allclose(solve(wo.Exponential(rate)).near_optimal(), expected, rtol=1e-10)


@given(
    st.sampled_from([wo.Weibull, wo.Gamma, lambda a, b: wo.Lognormal(np.log(b), 1 / a)]),
    st.floats(0.4, 8),
    st.floats(-6, 9),
    st.floats(0.5, 500),
    st.sampled_from([0, 0.5]),
)
def test_no_age_beats_the_optimum(family, shape, log_size, failure_cost, discount):
    life = family(shape, 10**log_size)
    best = solve(life, failure_cost, discount_rate=discount / life.mean())
    ages = [0, *life.ppf(np.linspace(1e-4, 1, 500))]
    assert best.cost_curve(ages).min() >= best.cost_rate * (1 - 1e-12)
    assert best.cost_curve(best.age) == pytest.approx(best.cost_rate, rel=1e-12, abs=0)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="failure_cost must be.*got -5"):
        solve(wo.Weibull(2, 1), -5)
    with pytest.raises(ValueError, match="discount_rate"):
        solve(wo.Weibull(2, 1), discount_rate=-0.1)
    with pytest.raises(ValueError, match="number of components.*100,000"):
        solve(wo.Gamma(np.full(1000, 2), 1), np.full((1000, 1), 5))


def test_search_reaches_the_early_optimum_of_an_extreme_cost_ratio():
    # Near age 0, h M - F = t**2 / 2 for two stages of rate 1.
    assert solve(wo.Gamma(2, 1), 1e24).age == pytest.approx(2**0.5 * 1e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize("median", [1e-3, 1, 600, 1e6])
@pytest.mark.parametrize("failure_cost", [8.4, 8.6])
def test_near_optimal_ages_stop_at_a_crest(median, failure_cost):
    # The dip is within 1% of the plateau, just above it or just below, and the crest is not.
    best = solve(wo.Lognormal(np.log(median), 0.9), failure_cost)
    ages = median * np.geomspace(0.1, 100, 20_001)
    crossings = ages[1:][np.diff(best.cost_curve(ages) > 1.01 * best.cost_rate)]
    assert len(crossings) == 3
    expected = [crossings[2], np.inf] if failure_cost == 8.4 else crossings[:2]
    assert_allclose(best.near_optimal(0.01), expected, rtol=1e-3)
    fleet = solve(wo.Lognormal(np.log(median), 0.9), [failure_cost, 20, 2])
    assert_allclose(np.array(fleet.near_optimal(0.01))[:, 0], expected, rtol=1e-3)


def test_a_cheap_failure_is_not_lost_beside_a_dear_plan():
    best = wo.age_replacement(wo.Exponential(1), planned_cost=1e18, failure_cost=1)
    assert_allclose(best.cost_curve(50), 1 + 1e18 * np.exp(-50), rtol=1e-12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("life", [stats.invgauss(0.2), stats.ncf(27, 27, 0.4)])
def test_scipy_quantiles_that_fail_far_in_the_tail(life):
    ages = np.linspace(0, life.ppf(0.99), 4001)
    lengths = integrate.cumulative_simpson(life.sf(ages), x=ages)
    assert_allclose(
        solve(life).cost_rate, min((1 + 4 * life.cdf(ages[1:])) / lengths), rtol=1e-6
    )
