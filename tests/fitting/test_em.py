"""EM and Newton-Raphson, which share no step with each other or with `fit`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wearout as wo
from wearout.fitting import em, newton_raphson

EG = wo.ExponentialGeometric
both = pytest.mark.parametrize("method", [em, newton_raphson])
AGES = EG(0.008, 0.6).rvs(200, rng=4)


@both
@pytest.mark.parametrize("stop", [np.inf, 150])
@pytest.mark.parametrize("start", [None, EG(1, 0.99), EG(1e-4, 0.01)])
def test_the_path_climbs_to_the_maximum(method, stop, start):
    time, event = np.minimum(AGES, stop), stop > AGES
    trace, fit = method(time, event, start=start, tolerance=1e-11), wo.fit(EG, time, event)
    assert trace.converged and not trace.boundary
    assert_allclose([trace.model.rate, trace.model.p], list(fit.parameters.values()), rtol=1e-6)
    assert trace.loglik[-1] == pytest.approx(fit.loglik, abs=1e-8)
    assert np.diff(trace.loglik).min() > -1e-9


def test_an_em_step_averages_over_the_number_of_flaws():
    flaws = np.arange(1, 200)[:, None]
    weight = 0.4 ** (flaws - 1) * flaws * np.exp(-0.01 * flaws * AGES)
    mean = (flaws * weight).sum(axis=0) / weight.sum(axis=0)
    trace = em(AGES, start=EG(0.01, 0.4), max_steps=1)
    assert_allclose([trace.rate[1], trace.p[1]], [200 / (mean @ AGES), 1 - 1 / mean.mean()])
    assert trace.steps == 1 and not trace.converged


def test_newton_squares_its_error():
    p = newton_raphson(AGES, tolerance=1e-13).p
    errors = abs(p - p[-1])
    near = np.flatnonzero((errors < 0.01) & (errors > 1e-6))
    assert near.size and (errors[near + 1] < 10 * errors[near] ** 2).all()


@both
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_time_changes_nothing(method, unit):
    assert_allclose(method(AGES * unit).p, method(AGES).p, rtol=1e-9)


@both
@pytest.mark.parametrize("time", [wo.Weibull(3, 100).rvs(100, rng=1), np.array([10, 10, 10])])
def test_wear_out_data_end_at_the_boundary(method, time):
    trace = method(time)
    assert trace.boundary and trace.converged and trace.steps < 200
    assert trace.model.rate == pytest.approx(1 / time.mean())


@pytest.mark.slow
@both
def test_no_maximum_is_not_called_convergence(method):
    time = wo.Weibull(0.25, 1).ppf(np.arange(1, 61) / 61)
    assert not method(np.minimum(time, time[20]), time < time[20]).converged


@both
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"event": False}, "no failures"),
        ({"start": (0.1, 0.5)}, "start must be"),
        ({"start": EG(1, 0)}, "start must be"),
        ({"tolerance": 0}, "tolerance must be"),
        ({"max_steps": 10**9}, "max_steps must be"),
    ],
)
def test_bad_input_is_named(method, bad, message):
    with pytest.raises(wo.InputError, match=message):
        method(AGES, **bad)
