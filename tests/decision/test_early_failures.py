"""Failures at commissioning, thousands of times earlier than wear, must not hide the wear."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from wearout.decision import decide


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("share", [0.03, 0.2])
@pytest.mark.parametrize("early", ["in the first hour", "within a minute"])
def test_the_advice_costs_little_more_than_the_best(early, share, seed):
    rng = np.random.default_rng(seed)
    worn, watched = 4000 * rng.weibull(2.5, 90), rng.uniform(500, 8000, 90)
    life = np.where(rng.random(90) < share, rng.exponential(0.01, 90), worn)
    life = np.ceil(life) if early == "in the first hour" else life
    found = decide(np.minimum(life, watched), life < watched, planned_cost=1, failure_cost=5)

    ages = np.linspace(0, 20_000, 4001)
    survival = (1 - share) * np.exp(-((ages / 4000) ** 2.5))
    cost = (5 - 4 * survival[1:]) / cumulative_trapezoid(survival, ages)
    assert np.interp(found.policy.age, ages[1:], cost) < 1.07 * cost.min()
    assert found.policy.cost_rate == pytest.approx(cost.min(), rel=0.4)
