import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import wearout as wo

LIFE = wo.Weibull(2.5, 1000)


def test_renewal_function_of_the_reference_weibull():
    assert wo.renewal_function(LIFE, 5000) == pytest.approx(5.226855653844542, rel=1e-9)


# scipy's gamma goes through the integral equation alone, and ours through a series.
@pytest.mark.parametrize("family", [wo.Gamma, lambda k, rate: stats.gamma(k, scale=1 / rate)])
@pytest.mark.parametrize("shape", [0.1, 0.5, 1.5, 3, 30])
def test_renewal_function_is_the_sum_of_gamma_convolutions(family, shape):
    t = shape * np.geomspace(1e-6 if shape < 10 else 0.4, 40, 120)
    exact = special.gammainc(shape * np.arange(1, 1500)[:, None], t).sum(axis=0)
    np.testing.assert_allclose(wo.renewal_function(family(shape, 1), t), exact, rtol=1e-8)


@pytest.mark.parametrize("shape", [0.2, 2.5, 30])
def test_the_equation_takes_over_from_the_gamma_series(shape):
    t = np.geomspace(30 * max(shape, 1) ** 1.5, 1e6, 20)
    line = t / shape + (1 / shape - 1) / 2
    np.testing.assert_allclose(wo.renewal_function(wo.Gamma(shape, 1), t), line, rtol=1e-8)


@pytest.mark.parametrize("shape", [1, 1.05, 2.1, 12])
def test_the_weibull_series_agrees_with_the_equation(shape):
    t = np.geomspace(1e-8, 50, 60) ** (1 / shape)
    solved = wo.renewal_function(stats.weibull_min(shape), t)
    np.testing.assert_allclose(wo.renewal_function(wo.Weibull(shape, 1), t), solved, rtol=3e-9)


def uniform_renewals(t):
    terms = ((i - t) ** i * math.exp(t - i) / math.factorial(i) for i in range(int(t) + 1))
    return sum(terms) - 1


def test_renewal_function_across_the_kinks_of_a_bounded_life():
    t = np.linspace(0.05, 5, 100)
    exact = [uniform_renewals(x) for x in t]
    np.testing.assert_allclose(wo.renewal_function(wo.Uniform(1), t), exact, rtol=1e-9)


def test_renewal_function_of_a_scipy_life_with_a_failure_free_period():
    t = np.linspace(0, 6, 61)
    exact = sum(special.gammainc(1.5 * n, np.maximum(t - n, 0)) for n in range(1, 7))
    found = wo.renewal_function(stats.gamma(1.5, loc=1), t)
    np.testing.assert_allclose(found, exact, rtol=1e-6, atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "life",
    [
        stats.triang(0.3),
        stats.triang(0.8),
        stats.trapezoid(0.2, 0.7),
        stats.rv_histogram(([1, 3, 2], [0, 0.3, 0.6, 1]), density=False).freeze(),
    ],
)
def test_renewal_function_of_a_density_with_corners_reaches_its_asymptote(life):
    line = 30 / life.mean() + life.moment(2) / (2 * life.mean() ** 2) - 1
    assert wo.renewal_function(life, 30) == pytest.approx(line, rel=1e-8)


@pytest.mark.parametrize("t", [1e3, 1e7, 1e15])
def test_renewal_function_far_out_follows_its_asymptote(t):
    mean, square = special.gamma([1.4, 1.8])
    line = t / mean + square / (2 * mean**2) - 1
    assert wo.renewal_function(wo.Weibull(2.5, 1), t) == pytest.approx(line, rel=1e-9)


def kijima1_series(shape, q, level, terms=45):
    """W as a power series in H(t): under a Weibull life, the integral equation scales."""

    def moment(k, j):
        def integrand(u):
            r = u ** (1 / (k * shape))
            return (-((1 - r + q * r) ** shape - (q * r) ** shape)) ** j

        return integrate.quad(integrand, 0, 1, epsabs=0, epsrel=1e-10, limit=200)[0]

    c = {}
    for n in range(1, terms):
        earlier = sum(c[k] * moment(k, n - k) / math.factorial(n - k) for k in range(1, n))
        c[n] = -((-1) ** n) / math.factorial(n) - earlier
    return sum(value * level**n for n, value in c.items())


@pytest.mark.parametrize(("shape", "q"), [(0.5, 0.3), (0.5, 2), (2.5, 0.4), (2, 1.5)])
def test_kijima1_agrees_with_its_power_series(shape, q):
    found = wo.Kijima(wo.Weibull(shape, 1), q=q).expected_failures(1.2 ** (1 / shape))
    assert found == pytest.approx(kijima1_series(shape, q, 1.2, terms=20), rel=1e-8)


def kijima2_series(shape, q, t, terms=90):
    """The Taylor series of W, exactly: a whole shape keeps every derivative a polynomial."""
    derivative, total = {shape - 1: Fraction(shape)}, Fraction(0)
    for n in range(1, terms):
        total += derivative.get(0, 0) * t**n / math.factorial(n)
        following = {power - 1: power * c for power, c in derivative.items() if power}
        for power, c in derivative.items():
            up = power + shape - 1
            following[up] = following.get(up, 0) + shape * c * (q**power - 1)
        derivative = following
    return float(total)


@pytest.mark.parametrize(("shape", "q"), [(2, "1/5"), (2, "19/20"), (3, "1/2")])
def test_kijima2_agrees_with_its_taylor_series(shape, q):
    times = [Fraction(1, 4), Fraction(3, 2)]
    process = wo.Kijima(wo.Weibull(shape, 1), q=float(Fraction(q)), kind=2)
    exact = [kijima2_series(shape, Fraction(q), t) for t in times]
    np.testing.assert_allclose(process.expected_failures(np.array(times, float)), exact, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [1, 2])
@pytest.mark.parametrize("life", [wo.Weibull(0.6, 1), wo.Weibull(2.5, 1), wo.Gamma(30, 30)])
def test_both_solvers_tend_to_perfect_and_minimal_repair(life, kind):
    t = np.linspace(0.7, 3, 12)
    for q, limit in [
        (1e-30, wo.renewal_function(life, t)),
        (1 - 1e-10, life.cumulative_hazard(t)),
    ]:
        found = wo.Kijima(life, q=q, kind=kind).expected_failures(t)
        np.testing.assert_allclose(found, limit, rtol=1e-8 if kind == 1 else 2e-6)


@pytest.mark.slow
def test_kijima2_with_a_bounded_life_keeps_its_looser_promise():
    t = np.linspace(0.1, 3, 30)
    found = wo.Kijima(wo.Uniform(1), q=1e-30, kind=2).expected_failures(t)
    np.testing.assert_allclose(found, [uniform_renewals(x) for x in t], rtol=3e-3)


@pytest.mark.parametrize(
    ("life", "q", "kind", "horizon"),
    [
        (LIFE, 0.4, 1, 5000),
        (LIFE, 0.4, 2, 5000),
        (LIFE, 3, 1, 1500),
        (wo.Weibull(0.7, 1), 0.5, 2, 8),
        (wo.Gamma(3, 3), 1.3, 2, 2),
        (wo.Lognormal(0, 0.5), 0.7, 1, 4),
        (wo.Uniform(2), 0.4, 1, 4.5),
        (wo.ExponentialPoisson(1, 3), 0.6, 2, 3),
        (stats.triang(0.3, scale=3), 0.4, 1, 3),
    ],
)
def test_simulation_and_equations_agree(life, q, kind, horizon):
    process = wo.Kijima(life, q=q, kind=kind)
    counts = process.simulate(horizon, 20_000, rng=3).counts
    assert abs(counts.mean() - process.expected_failures(horizon)) < 3.5 * stats.sem(counts)


def test_kijima1_far_out_fails_at_the_hazard_of_its_virtual_age():
    t = np.array([3e5, 5e6, 1e9])
    found = wo.Kijima(LIFE, q=0.4).expected_failures(t)
    np.testing.assert_allclose(found, LIFE.cumulative_hazard(0.4 * t) / 0.4, rtol=1e-4)


def test_a_very_harmful_repair_matters_only_once_the_machine_has_failed():
    life, q = wo.Weibull(8, 1), 50
    exact = integrate.quad(lambda t: life.cdf(t) * life.hazard(q * t), 0, 0.8, epsrel=1e-10)[0]
    assert wo.Kijima(life, q=q).expected_failures(0.8) == pytest.approx(exact, rel=1e-7)


@given(st.floats(0.4, 6), st.floats(0, 2), st.sampled_from([1e-6, 1e9]))
def test_the_unit_of_time_changes_nothing(shape, q, unit):
    t = np.array([0, 1e-9, 0.3, 2])
    plain, scaled = (
        wo.Kijima(wo.Weibull(shape, s), q=q).expected_failures(s * t) for s in (1, unit)
    )
    np.testing.assert_allclose(scaled, plain, rtol=1e-7)
    assert plain[0] == 0 and (np.diff(plain) > 0).all()


def test_times_keep_their_shape():
    assert type(wo.renewal_function(LIFE, 0)) is float
    for kind in (1, 2):
        process = wo.Kijima(LIFE, q=0.5, kind=kind)
        assert process.expected_failures([]).shape == (0,)
        assert process.expected_failures([[900, 0], [5, 900]]).shape == (2, 2)
        assert process.expected_failures(0) == 0


def test_simulated_histories_are_seeded_and_hold_together():
    process = wo.Kijima(LIFE, q=0.4, kind=2)
    fleet = process.simulate(1200, 50, rng=1)
    again = process.simulate(1200, 50, rng=np.random.default_rng(1))
    assert np.array_equal(fleet.time, again.time)
    assert len(fleet) == 50 and 0 in fleet.counts and (fleet.ends == 1200).all()
    assert [len(history) for history in fleet] == fleet.counts.tolist()
    for unit, history in enumerate(fleet):
        assert np.array_equal(history, fleet.time[(fleet.unit == unit) & fleet.event])
        assert (np.diff([0, *history, 1200]) > 0).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "life",
    [wo.Exponential(1), wo.Weibull(1, 1), wo.Gamma(2, 1), wo.ExponentialGeometric(1, 0.5)],
)
def test_a_runaway_virtual_age_is_no_explosion_under_a_bounded_hazard(life):
    process = wo.Kijima(life, q=3, kind=2)
    counts = process.simulate(100, 4000, rng=1).counts
    assert abs(counts.mean() - process.expected_failures(100)) < 3.5 * stats.sem(counts)
    # By now the virtual age has overflowed, and failures come at the hazard's limit of 1.
    assert process.simulate(900, 50, rng=1).counts.mean() == pytest.approx(900, rel=0.02)


def test_a_tail_that_underflows_is_not_called_an_explosion():
    with pytest.raises(wo.InputError, match="underflows"):
        wo.Kijima(stats.gamma(2), q=1).simulate(2000, 2, rng=1)


@pytest.mark.parametrize(
    "request_",
    [
        lambda: wo.Kijima(LIFE, q=1.5, kind=2).simulate(5000, 100, rng=1),
        lambda: wo.Kijima(LIFE, q=1.5, kind=2).expected_failures(5000),
        lambda: wo.Kijima(stats.weibull_min(1.5), q=1.5, kind=2).expected_failures(5),
        lambda: wo.Kijima(wo.Uniform(1), q=0.5).expected_failures(2.5),
        lambda: wo.Kijima(wo.Uniform(1), q=0.5).simulate(2.5, 10),
        lambda: wo.Kijima(wo.Uniform(1), q=1).expected_failures(1),
        lambda: wo.Kijima(LIFE, q=0.5).simulate(1e9, 1),
        lambda: wo.Kijima(LIFE, q=0).simulate(1e6, 1_000_000),
    ],
)
def test_an_explosion_is_refused(request_):
    with pytest.raises(wo.InputError, match="explodes"):
        request_()


def test_count_probabilities_are_poisson():
    process, n = wo.repairs.PoissonProcess(LIFE), np.arange(12)
    expected = stats.poisson.pmf(n, 2**2.5 - 1)
    np.testing.assert_allclose(process.count_probability(n, 2000, start=1000), expected)
    assert process.count_probability([0, 1], 0).tolist() == [1, 0]
    counts = process.simulate(1500, 20_000, rng=1).counts
    shares = np.bincount(counts, minlength=12)[:12] / 20_000
    np.testing.assert_allclose(shares, process.count_probability(n, 1500), atol=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wo.Kijima(LIFE, q=-0.1), "q must be.*-0.1"),
        (lambda: wo.Kijima(LIFE, q=[0.1, 0.2]), "q must be one number"),
        (lambda: wo.Kijima(LIFE, q=0.5, kind=3), "kind must be"),
        (lambda: wo.Kijima(wo.Weibull([1, 2], 1), q=0.5), "single numbers"),
        (lambda: wo.renewal_function(wo.Fixed(3), 5), "life must be random"),
        (lambda: wo.renewal_function(LIFE, [1, -1]), r"t\[1\] must be"),
        (lambda: wo.renewal_function(LIFE, np.zeros(1_000_001)), "number of times"),
        (lambda: wo.Kijima(LIFE, q=0.5).simulate(np.inf, 1), "horizon must be"),
        (lambda: wo.Kijima(LIFE, q=0.5).simulate(1, 10**9), "size must be"),
        (lambda: wo.Kijima(stats.gamma(2), q=1.5, kind=2).expected_failures(9), "underflows"),
        (lambda: wo.repairs.PoissonProcess(LIFE).count_probability(0.5, 1), "n must be"),
        (lambda: wo.repairs.PoissonProcess(LIFE).count_probability(1, 1, start=2), "start"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(wo.InputError, match=message):
        call()
