import math
import re

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

import wearout as wo
from wearout.allocation import agree, arinc, budget_target, equal, least_cost, minimum_effort

TRACTOR = [0.65, 0.71, 0.76, 0.86, 0.91]

# Antiderivatives of efforts that meet Albert's conditions: R g(R) rises with R.
EFFORTS = {
    "linear": lambda r: r,
    "cubic": lambda r: r**3,
    "nines": lambda r: -np.log1p(-r),
    "mtbf": lambda r: -1 / np.log(r),
}


@st.composite
def problems(draw):
    """Reliabilities with ties, ceilings of every kind, and a target within reach."""
    values = st.floats(0.2, 0.98) | st.sampled_from([0.5, 0.7, 0.9])
    current = np.array(draw(st.lists(values, min_size=1, max_size=7)))
    room = st.sampled_from([0, 0.3, 0.6, 1, 1])
    shares = np.array([draw(room) for _ in current])
    ceiling = current + shares * (0.995 - current)
    effort = draw(st.floats(0.01, 0.99))
    return current, ceiling, current.prod() ** (1 - effort) * ceiling.prod() ** effort


def optimiser(total, current, ceiling, target):
    """The least `total` that SLSQP finds, from a feasible start and with no theory."""
    low, high = np.log(current), np.log(ceiling)
    start = low + (high - low) * (math.log(target) - low.sum()) / (high - low).sum()
    scale = total(np.exp(start))
    found = minimize(
        lambda x: total(np.exp(x)) / scale,
        start,
        method="SLSQP",
        bounds=list(zip(low, high, strict=True)),
        constraints={"type": "eq", "fun": lambda x: x.sum() - math.log(target)},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    # SLSQP meets the target only roughly, so share out what is left.
    short = math.log(target) - found.x.sum()
    room = high - found.x if short > 0 else found.x - low
    return total(np.exp(found.x + short * room / (room.sum() or 1)))


@pytest.mark.parametrize(
    ("current", "target", "expected"),
    [
        (TRACTOR, 0.67, [0.67**0.2] * 5),
        (TRACTOR, math.exp(-0.4), [math.exp(-0.08)] * 5),
        ([0.95, 0.7, 0.9, 0.8], 0.6, [0.95, (0.6 / 0.855) ** 0.5, 0.9, (0.6 / 0.855) ** 0.5]),
        ([0.8, 0.8, 0.8], 0.729, [0.9] * 3),
        ([0.5], 0.9, [0.9]),
        ([1, 0.5], 0.9, [1, 0.9]),
        ([1e-300, 1e-300], 0.25, [0.5, 0.5]),
    ],
)
def test_closed_forms(current, target, expected):
    np.testing.assert_allclose(wo.minimum_effort(current, target).allocated, expected, 1e-14)


@given(problems(), st.randoms())
def test_the_target_is_met_within_bounds_in_any_order(problem, random):
    current, ceiling, target = problem
    order = random.sample(range(len(current)), len(current))
    prices = np.array([random.uniform(0.1, 10) for _ in current])
    for solve in (
        lambda at: minimum_effort(current[at], target, ceiling=ceiling[at]),
        lambda at: least_cost(
            current[at], target, ceiling=ceiling[at], halving_cost=prices[at], escalation=3
        ),
    ):
        plan = solve(slice(None))
        assert math.prod(plan.allocated) == pytest.approx(target, rel=1e-13)
        assert plan.reliability == pytest.approx(target, rel=1e-13)
        assert (current <= plan.allocated).all() and (plan.allocated <= ceiling).all()
        np.testing.assert_allclose(solve(order).allocated, plan.allocated[order], 1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("effort", EFFORTS.values(), ids=EFFORTS)
@given(problems().filter(lambda problem: (problem[1] > problem[0]).any()))
def test_an_optimiser_finds_nothing_cheaper_than_albert(effort, problem):
    current, ceiling, target = problem

    def total(allocated):
        return (effort(allocated) - effort(current)).sum()

    ours = total(minimum_effort(current, target, ceiling=ceiling).allocated)
    theirs = optimiser(total, current, ceiling, target)
    assert theirs * (1 - 1e-3) <= ours <= theirs * (1 + 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("escalation", [1, 1.5, 4])
@given(problems().filter(lambda problem: (problem[1] > problem[0]).any()), st.integers(0, 99))
def test_an_optimiser_finds_nothing_cheaper_than_least_cost(escalation, problem, seed):
    current, ceiling, target = problem
    prices = np.random.default_rng(seed).uniform(0.2, 5, len(current))

    def total(allocated):
        halvings = np.log2(np.log(current) / np.log(allocated))
        if escalation == 1:
            return prices @ halvings
        return prices @ (escalation**halvings - 1) / (escalation - 1)

    plan = least_cost(
        current, target, halving_cost=prices, escalation=escalation, ceiling=ceiling
    )
    ours, theirs = total(plan.allocated), optimiser(total, current, ceiling, target)
    assert theirs * (1 - 1e-3) <= ours <= theirs * (1 + 1e-6)
    assert plan.costs(prices, escalation=escalation).sum() == pytest.approx(ours)


def test_the_steps_are_alberts_trials():
    steps = minimum_effort(TRACTOR[::-1], 0.67).steps
    expected = [
        (k, (0.67 / math.prod(TRACTOR[k:])) ** (1 / k), [*TRACTOR, 1][k]) for k in range(1, 6)
    ]
    np.testing.assert_allclose(steps, expected, 1e-14)


def test_steps_merge_ties_and_drop_a_subsystem_at_its_ceiling():
    plan = minimum_effort([0.5, 0.5, 0.8, 0.9], 0.45, ceiling=[0.6, 1, 1, 0.9])
    expected = [(2, (0.45 / 0.72) ** 0.5, 0.6), (1, 0.45 / 0.432, 0.8), (2, (5 / 6) ** 0.5, 1)]
    np.testing.assert_allclose(plan.steps, expected, 1e-14)


@given(problems().filter(lambda problem: (problem[1] > problem[0]).any()))
def test_only_the_last_step_succeeds(problem):
    current, ceiling, target = problem
    plan = minimum_effort(current, target, ceiling=ceiling)
    *failed, last = plan.steps
    assert all(step.level > step.limit * (1 - 1e-12) for step in failed)
    assert last.level <= last.limit * (1 + 1e-12)
    np.testing.assert_allclose(plan.allocated, np.clip(last.level, current, ceiling), 1e-12)


@given(st.lists(st.floats(0.01, 0.999999), min_size=1, max_size=30), st.sampled_from([1, 0.5]))
def test_a_target_already_met_changes_nothing(current, share):
    plan = minimum_effort(current, share * math.prod(current))
    assert plan.allocated.tolist() == current
    assert not plan.raised.any() and plan.steps == ()
    assert plan.reliability == pytest.approx(math.prod(current))


@given(problems())
def test_an_unreachable_target_names_one_that_can_be_reached(problem):
    current, ceiling, _ = problem
    with pytest.raises(wo.InputError, match="best reachable") as error:
        minimum_effort(current, 0.999, ceiling=ceiling)
    best = float(re.search(r"at most (\S+),", str(error.value))[1])
    assert best == pytest.approx(ceiling.prod(), rel=2e-9)
    for target in (best, ceiling.prod()):
        np.testing.assert_allclose(
            minimum_effort(current, target, ceiling=ceiling).allocated, ceiling, 1e-8
        )


def test_many_nines_keep_their_digits():
    current, target = [1 - 8e-9, 1 - 1e-10, 1 - 5e-9], 1 - 1e-9
    with mpmath.workdps(40):
        unreliability = float(1 - mpmath.sqrt(mpmath.mpf(target) / current[1]))
    allocated = minimum_effort(current, target).allocated
    np.testing.assert_allclose(
        1 - allocated, [unreliability, 1 - current[1], unreliability], 1e-6
    )


def test_the_largest_system():
    current = 1 - np.random.default_rng(1).random(100_000) * 1e-4
    plan = minimum_effort(current, 0.5)
    assert math.exp(math.fsum(np.log(plan.allocated))) == pytest.approx(0.5, rel=1e-10)
    assert plan.steps[-1].rising == plan.raised.sum()


def test_the_input_is_neither_changed_nor_shared():
    current = np.array(TRACTOR)
    plan = minimum_effort(current, 0.1)
    current[0] = 0.1
    assert plan.current.tolist() == plan.allocated.tolist() == TRACTOR


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_least_cost_in_any_unit_of_money(unit):
    plan = least_cost([0.5, 0.5, 1], 0.9, halving_cost=np.array([1, 3, 2]) * unit)
    np.testing.assert_allclose(plan.allocated, [0.9**0.25, 0.9**0.75, 1], 1e-14)
    alike = least_cost(TRACTOR, 0.5, halving_cost=unit)
    np.testing.assert_allclose(alike.allocated, minimum_effort(TRACTOR, 0.5).allocated, 1e-14)


def test_escalation_leads_from_albert_towards_arinc():
    goal = arinc(TRACTOR, 0.67).allocated
    gaps = [
        abs(least_cost(TRACTOR, 0.67, halving_cost=1, escalation=g).allocated - goal).max()
        for g in (1, 2, 10, 1000)
    ]
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] < gaps[0] / 8


def test_equal_shares_may_lower_a_subsystem_at_no_cost():
    plan = equal([0.81, 0.99], 0.81)
    np.testing.assert_allclose(plan.allocated, 0.9)
    assert plan.raised.tolist() == [True, False]
    np.testing.assert_allclose(plan.costs(7), [7, 0])


def test_arinc_scales_every_rate_alike():
    rates = np.array([0.003, 0.001, 0.004, 0])
    plan = arinc(np.exp(-20 * rates), 0.9)
    np.testing.assert_allclose(plan.allocated, [0.961260, 0.986916, 0.948683, 1], atol=5e-7)
    np.testing.assert_allclose(plan.failure_rates(20), rates * -math.log(0.9) / 0.16)


def test_agree_meets_its_target_in_simulation():
    importance, rng = np.array([1, 0.5, 0.8]), np.random.default_rng(2)
    plan = agree([0.5] * 3, 0.7, modules=[10, 30, 20], importance=importance)
    fails, stops = rng.random((2, 400_000, 3))
    survived = ~((fails > plan.allocated) & (stops < importance)).any(axis=1)
    assert survived.mean() == pytest.approx(0.7, abs=0.003)
    assert plan.reliability == pytest.approx(0.7)


def test_agree_nears_the_usual_formula_for_a_high_target():
    modules, importance, hours = np.array([[15, 25, 60], [1, 0.9, 0.5], [10, 9, 4]])
    plan = agree([0.9] * 3, 0.999, modules=modules, importance=importance)
    usual = modules * -math.log(0.999) / (100 * importance * hours)
    np.testing.assert_allclose(plan.failure_rates(hours), usual, 1e-3)


@pytest.mark.parametrize(("money", "time"), [(1, 1), (1e6, 1e-6), (1e-3, 1e9)])
def test_an_allocation_spends_the_budget_in_any_units(money, time):
    cost, usage, mission = 16.781 / 4.11 * money, 335.22 * time, 100 * time
    goal = budget_target(6.3 * money, failure_cost=cost, usage=usage, mission=mission)
    plan = minimum_effort(TRACTOR, goal.target)
    np.testing.assert_allclose(plan.allocated, 0.91205, atol=5e-6)
    assert plan.failure_rates(mission).sum() * usage * cost == pytest.approx(6.3 * money)


def test_budgets_broadcast():
    goal = budget_target([10, 20], failure_cost=5, usage=100, mission=[[25], [50]])
    np.testing.assert_allclose(goal.failures, [[2, 4], [2, 4]])
    np.testing.assert_allclose(goal.target, np.exp([[-0.5, -1], [-1, -2]]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: minimum_effort([0.5, 91], 0.9), r"reliabilities\[1\].*at most 1; got 91"),
        (lambda: minimum_effort([0, 0.5], 0.9), r"reliabilities\[0\]"),
        (lambda: minimum_effort([0.5, math.nan], 0.9), "got nan"),
        (lambda: minimum_effort([], 0.9), "one number for each"),
        (lambda: minimum_effort([[0.5]], 0.9), "one number for each"),
        (lambda: minimum_effort([0.5] * 100_001, 0.9), "from 1 to 100,000"),
        (lambda: minimum_effort([0.5], 1), "target must be above 0 and below 1; got 1"),
        (lambda: minimum_effort([0.5], [0.6, 0.7]), "target must be one number"),
        (lambda: minimum_effort([0.5, 0.9], 0.6, ceiling=0.8), r"ceiling\[1\].*present"),
        (lambda: minimum_effort([0.5, 0.9], 0.6, ceiling=[1] * 3), "each of the 2"),
        (lambda: minimum_effort([0.5, 0.7], 0.6, ceiling=[0.7, 0.7]), "at most 0.49,"),
        (lambda: least_cost([0.5], 0.6, halving_cost=0), "halving_cost"),
        (lambda: least_cost([0.5] * 2, 0.6, halving_cost=[1e-99, 1e99]), "ratio"),
        (lambda: least_cost([0.5], 0.6, halving_cost=1, escalation=0.5), "escalation"),
        (lambda: arinc([1, 1], 0.9), "one below 1"),
        (lambda: agree([0.5] * 2, 0.25, modules=1, importance=[1, 0.4]), r"\[1\].*above 0.5"),
        (lambda: agree([0.5], 0.6, modules=-1), "modules"),
        (lambda: equal([0.5], 0.6).failure_rates(0), "mission"),
        (lambda: budget_target(0, failure_cost=1, usage=1, mission=1), "budget"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(wo.InputError, match=message):
        call()
