import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import wearout as wo

LIFE = wo.Weibull(2.5, 1000)


@pytest.mark.parametrize("life", [LIFE, stats.weibull_min(2.5, scale=1000), wo.Kijima(LIFE, 1)])
def test_minimal_repair_has_a_closed_form(life):
    best = wo.periodic_replacement(life, planned_cost=1, repair_cost=5)
    assert best.age == pytest.approx(1000 * (1 / 7.5) ** 0.4, rel=1e-10)
    assert best.cost_rate == pytest.approx(5 * LIFE.hazard(best.age))
    assert (best.baseline_rate, best.saving) == (np.inf, 1)


def test_minimal_repair_for_a_fleet_of_which_some_never_pay():
    best = wo.periodic_replacement(wo.Weibull([0.7, 1, 2], 10), planned_cost=4, repair_cost=1)
    assert best.age.tolist() == [np.inf, np.inf, pytest.approx(20)]
    assert best.cost_rate.tolist() == pytest.approx([0, 0.1, 0.4])
    assert ["never rises" in reason for reason in best.reason] == [True, True, False]


@pytest.mark.parametrize("life", [wo.Gamma(2, 1), stats.gamma(2)])
def test_minimal_repair_under_a_hazard_that_levels_off(life):
    exact = optimize.brentq(lambda t: np.log1p(t) - t / (1 + t) - 0.5, 0.1, 50)
    best = wo.periodic_replacement(life, planned_cost=1, repair_cost=2)
    assert best.age == pytest.approx(exact)
    assert best.baseline_rate == pytest.approx(2)


@pytest.mark.parametrize("life", [wo.Exponential(1), stats.expon(), wo.Lognormal(0, 0.3)])
def test_minimal_repair_never_pays_unless_the_hazard_ends_high(life):
    assert wo.periodic_replacement(life, planned_cost=1, repair_cost=5).age == np.inf


def test_a_bounded_life_is_replaced_before_its_end():
    exact = optimize.brentq(lambda t: t / (1 - t) + np.log1p(-t) - 3, 0.1, 0.999)
    best = wo.periodic_replacement(wo.Uniform(1), planned_cost=3, repair_cost=1)
    assert best.age == pytest.approx(exact)


def erlang_renewals(t):
    return t / 2 + np.expm1(-2 * t) / 4


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_block_replacement_of_an_erlang_part(unit):
    exact = optimize.brentq(lambda t: (1 + 2 * t) * np.exp(-2 * t) - 0.6, 0.1, 5)
    best = wo.block_replacement(wo.Gamma(2, 1 / unit), planned_cost=1, failure_cost=10)
    assert best.age / unit == pytest.approx(exact, rel=1e-7)
    assert best.cost_rate * unit == pytest.approx((1 + 10 * erlang_renewals(exact)) / exact)
    assert best.baseline_rate * unit == pytest.approx(5)
    np.testing.assert_allclose(best.cost_curve(best.near_optimal()), 1.01 * best.cost_rate)


def test_block_replacement_of_an_erlang_part_pays_only_above_a_cost_ratio_of_4():
    best = wo.block_replacement(wo.Erlang(2, 2), planned_cost=1, failure_cost=[3.9, 4.1])
    assert np.isinf(best.age).tolist() == [True, False]
    assert "far enough" in best.reason[0] and best.saving[0] == 0


@pytest.mark.parametrize("family", [wo.Weibull, lambda k, s: stats.weibull_min(k, scale=s)])
def test_block_replacement_broadcasts_and_never_beats_age_replacement(family):
    life, costs = family([0.7, 2, 4], 10), {"planned_cost": 1, "failure_cost": [[5], [20]]}
    block, age = wo.block_replacement(life, **costs), wo.age_replacement(life, **costs)
    assert (
        np.isinf(block.age[:, 0]).all()
        and (block.cost_rate[:, 1:] > age.cost_rate[:, 1:]).all()
    )
    np.testing.assert_allclose(block.baseline_rate, age.baseline_rate)
    np.testing.assert_allclose(block.cost_curve(block.age), block.cost_rate)
    alone = wo.block_replacement(wo.Weibull(4, 10), planned_cost=1, failure_cost=20)
    assert block.age[1, 2] == pytest.approx(alone.age)


def test_discounted_block_replacement_against_quadrature():
    def cost(t):
        failures = integrate.quad(lambda s: -np.expm1(-2 * s) / 2 * np.exp(-0.3 * s), 0, t)[0]
        return 0.3 * (np.exp(-0.3 * t) + 10 * failures) / -np.expm1(-0.3 * t)

    costs = {"planned_cost": 1, "failure_cost": 10, "discount_rate": 0.3}
    best = wo.block_replacement(wo.Gamma(2, 1), **costs)
    exact = optimize.minimize_scalar(cost, (0.3, 0.7, 2), tol=1e-10)
    assert (best.age, best.cost_rate) == pytest.approx((exact.x, exact.fun), rel=1e-6)
    assert best.baseline_rate == pytest.approx(
        wo.age_replacement(wo.Gamma(2, 1), **costs).baseline_rate
    )


def test_block_replacement_of_a_regular_part_finds_the_best_of_many_dips():
    t = np.linspace(0.01, 8, 8000)
    costs = (1 + 1.6 * special.gammainc(100 * np.arange(1, 20)[:, None], 100 * t).sum(0)) / t
    best = wo.block_replacement(wo.Gamma(100, 100), planned_cost=1, failure_cost=1.6)
    assert best.age == pytest.approx(t[costs.argmin()], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("q", "kind", "planned"),
    [(0.4, 1, 0.2), (0.02, 1, 30), (2, 1, 4), (0.4, 2, 0.2), (0.9, 2, 4), (0.4, 2, 1e-5)],
)
def test_kijima_periods_against_a_grid(q, kind, planned):
    process, t = wo.Kijima(LIFE, q, kind), np.geomspace(1, 3e5, 20_000)
    costs = (planned + process.expected_failures(t)) / t
    best = wo.periodic_replacement(process, planned_cost=planned, repair_cost=1)
    assert best.age == pytest.approx(t[costs.argmin()], rel=1e-3)
    assert best.cost_rate == pytest.approx(costs.min(), rel=2e-6)


def test_kijima2_settles_and_then_replacement_need_not_pay():
    process = wo.Kijima(LIFE, q=0.6, kind=2)
    best = wo.periodic_replacement(process, planned_cost=4, repair_cost=2)
    fleet = process.simulate(2e5, 400, rng=1)
    rate = (fleet.time[fleet.event] > 2e4).sum() / 400 / 1.8e5
    assert best.age == np.inf and "far enough" in best.reason
    assert best.cost_rate == pytest.approx(2 * rate, rel=4e-3)
    assert best.cost_curve(1e12) == pytest.approx(best.cost_rate)


@pytest.mark.parametrize(("q", "kind"), [(0.5, 1), (0.5, 2), (0.99, 2)])
def test_a_machine_that_improves_is_never_replaced(q, kind):
    process = wo.Kijima(wo.Weibull(0.7, 1), q, kind)
    best = wo.periodic_replacement(process, planned_cost=1, repair_cost=50)
    assert best.age == np.inf and "never rises" in best.reason
    assert (best.cost_rate == 0) == (kind == 1)


def test_bad_input_is_named():
    with pytest.raises(wo.InputError, match="repair_cost must be"):
        wo.periodic_replacement(LIFE, planned_cost=1, repair_cost=0)
    with pytest.raises(wo.InputError, match="explodes"):
        wo.periodic_replacement(wo.Kijima(LIFE, 1.1, 2), planned_cost=1, repair_cost=1)
    with pytest.raises(wo.InputError, match="number of components"):
        wo.block_replacement(LIFE, planned_cost=np.ones(1001), failure_cost=5)


def test_a_hazard_that_dies_away_is_given_as_the_reason():
    policy = wo.periodic_replacement(wo.Lognormal(0, 0.3), planned_cost=1, repair_cost=5)
    assert policy.age == np.inf and "dies away" in policy.reason
