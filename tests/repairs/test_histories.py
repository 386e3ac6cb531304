import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import wearout as wo
from wearout import repairs

LIFE = wo.Weibull(2.5, 1000)
NAMES = ["homogeneous", "power-law", "renewal", "kijima1", "kijima2"]


def columns(fleet):
    return fleet.time, fleet.unit, fleet.event


def loglik(data, shape, scale, q, kind):
    """The likelihood as the textbooks write it, one row at a time."""
    total, last = 0.0, None
    for time, unit, event in zip(*data, strict=True):
        if unit != last:
            last, clock, age = unit, 0.0, 0.0
        run = time - clock
        total += (age / scale) ** shape - ((age + run) / scale) ** shape
        if event:
            total += math.log(shape / scale) + (shape - 1) * math.log((age + run) / scale)
        age, clock = age + q * run if kind == 1 else q * (age + run), time
    return total


def climb(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-12}
    return -optimize.minimize(
        lambda x: -function(*x), start, method="Nelder-Mead", options=options
    ).fun


@pytest.fixture
def history(field_data):
    return lambda name: [field_data(name)[column] for column in ("time", "unit", "event")]


@pytest.mark.parametrize(
    ("name", "model", "expected"),
    [
        ("halfbeak", "power-law", {"shape": 2.76034, "loglik": 28.46559}),
        ("halfbeak", "kijima1", {"q": 0.40897, "shape": 3.11578, "loglik": 29.63652}),
        ("halfbeak", "kijima2", {"q": 1, "loglik": 28.46559}),
        ("aircon_7914", "kijima1", {"q": 0.13441, "shape": 1.19763, "loglik": -123.63466}),
        ("aircon_7914", "kijima2", {"q": 0.27577, "loglik": -123.59638}),
        ("mettas_zhao_six_systems", "kijima2", {"q": 0.55165, "loglik": -209.95711}),
        ("valve_seats", "power-law", {"shape": 1.39958, "scale": 553.643}),
    ],
)
def test_field_data(history, name, model, expected):
    fit = wo.fit_repairs(*history(name), model=model)
    found = fit.parameters | {"loglik": fit.loglik}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-6, abs=1e-5)
    assert fit.boundary == (expected.get("q") == 1)


def test_trend_tests_on_field_data(history):
    data = history("mettas_zhao_six_systems")
    assert repairs.laplace_test(*data).statistic == pytest.approx(0.734874, abs=1e-6)
    assert repairs.mil_hdbk_test(*data).statistic == pytest.approx(42.59466, abs=1e-5)


@pytest.mark.parametrize("kind", [1, 2])
@pytest.mark.parametrize("q", [0.3, 1.15])
def test_the_fit_maximises_the_textbook_likelihood(kind, q):
    data = columns(wo.Kijima(wo.Weibull(1.8, 1000), q, kind).simulate(1500, 30, rng=4))
    fit = wo.fit_repairs(*data, model=f"kijima{kind}", q_range=(0, 3))
    start = list(fit.parameters.values())
    assert loglik(data, *start, kind) == pytest.approx(fit.loglik, abs=1e-8)
    assert climb(lambda *x: loglik(data, *np.abs(x), kind), start) < fit.loglik + 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("kind", [1, 2])
def test_known_parameters_are_recovered(kind):
    data = columns(wo.Kijima(LIFE, 0.4, kind).simulate(5000, 1000, rng=1))
    fit = wo.fit_repairs(*data, model=f"kijima{kind}")
    assert fit.parameters == pytest.approx({"shape": 2.5, "scale": 1000, "q": 0.4}, rel=0.06)
    assert (fit.model.kind, fit.units, fit.failures) == (kind, 1000, data[2].sum())
    assert repairs.choose(repairs.compare(*data)).name == f"kijima{kind}"


@pytest.mark.slow
@given(st.integers(0, 10**6), st.floats(0.4, 8), st.floats(0, 1), st.sampled_from([1, 2]))
def test_no_q_on_a_fine_grid_beats_the_fit(seed, shape, q, kind):
    rng, age, times = np.random.default_rng(seed), 0.0, [0.0]
    for draw in rng.exponential(size=rng.integers(6, 60)):
        run = (age**shape + draw) ** (1 / shape) - age
        times.append(times[-1] + run)
        age = age + q * run if kind == 1 else q * (age + run)
    fit = wo.fit_repairs(times[1:], model=f"kijima{kind}")
    small = np.geomspace(1e-12, 0.01, 200)
    grid = np.concatenate([np.linspace(0, 1, 801), small, 1 - small])
    assert fit.profile(grid).max() < fit.loglik + 1e-6


@pytest.mark.parametrize(
    ("time", "kind"),
    [
        ([92, 98, 101, 105, 124], 1),
        (wo.Kijima(wo.Weibull(5, 100), 0.99, 2).simulate(250, rng=1)[0], 2),
    ],
)
def test_allowing_for_harmful_repairs_does_not_spoil_the_fit(time, kind):
    """Above q = 1 the virtual ages spread widely, and the search for the shape can cycle."""
    narrow, wide = (
        wo.fit_repairs(time, model=f"kijima{kind}", q_range=(0, top)) for top in (1, 5)
    )
    assert wide.loglik >= narrow.loglik - 1e-9
    data = time, np.zeros(len(time)), np.ones(len(time))
    assert wide.loglik == pytest.approx(loglik(data, *wide.parameters.values(), kind))
    assert wide.profile(np.linspace(1, 5, 41)).max() <= wide.loglik + 1e-9


def test_the_simple_models_have_closed_forms():
    time, event = np.array([50.0, 80, 105, 122, 140, 152, 166, 180]), [1] * 7 + [0]
    rate, law, renewal = (wo.fit_repairs(time, event=event, model=name) for name in NAMES[:3])
    assert rate.parameters == pytest.approx({"rate": 7 / 180})
    assert rate.aic == pytest.approx(2 - 2 * (7 * np.log(7 / 180) - 7))
    assert law.model.life.shape == pytest.approx(7 / np.log(180 / time[:-1]).sum())
    assert law.model.expected_failures(180) == pytest.approx(7)
    runs = wo.fit(wo.Weibull, np.diff(time, prepend=0), event)
    assert renewal.parameters == pytest.approx(runs.parameters, rel=1e-7)
    assert (renewal.loglik, renewal.model.q) == pytest.approx((runs.loglik, 0))


@pytest.mark.parametrize("kind", [1, 2])
def test_interval_ends_lie_on_the_likelihood_ratio_contour(kind):
    data = columns(wo.Kijima(wo.Weibull(3, 1000), 0.3, kind).simulate(4000, 8, rng=2))
    fit = wo.fit_repairs(*data, model=f"kijima{kind}")
    floor, (shape, scale, q) = fit.loglik - stats.chi2.ppf(0.9, 1) / 2, fit.parameters.values()
    for end in fit.interval("q", level=0.9):
        height = climb(lambda k, s, end=end: loglik(data, k, s, end, kind), [shape, scale])
        assert height == pytest.approx(floor, abs=1e-6)
    for end in fit.interval("shape", level=0.9):
        height = climb(lambda s, q, end=end: loglik(data, end, s, abs(q), kind), [scale, q])
        assert height == pytest.approx(floor, abs=1e-6)


def test_an_estimate_on_the_boundary_says_so():
    data = columns(wo.Kijima(LIFE, 3).simulate(1500, 100, rng=1))
    fit, wider = (wo.fit_repairs(*data, q_range=(0, top)) for top in (1, 10))
    assert (fit.boundary, fit.model.q, fit.interval()[1]) == (True, 1, 1)
    assert not wider.boundary and wider.interval()[0] < 3 < wider.interval()[1]


@pytest.mark.parametrize("model", NAMES)
@pytest.mark.parametrize("unit_of_time", [1e-6, 1e9])
def test_units_row_order_and_idle_units_change_nothing(model, unit_of_time):
    time, unit, event = columns(wo.Kijima(LIFE, 0.4, 2).simulate(3000, 12, rng=1))
    fit, order = (
        wo.fit_repairs(time, unit, event, model),
        np.random.default_rng(0).permutation(len(time)),
    )
    labels = [f"pump {i}" for i in unit[order]]
    other = wo.fit_repairs(
        [0, *time[order] * unit_of_time], ["new", *labels], [0, *event[order]], model
    )
    assert other.model.q == pytest.approx(fit.model.q, rel=1e-5)
    assert other.model.life.mean() == pytest.approx(
        fit.model.life.mean() * unit_of_time, rel=1e-5
    )
    assert other.loglik == pytest.approx(fit.loglik - fit.failures * np.log(unit_of_time))


TIED = [10, 25, 25, 31, 60, 8, 40, 44], list("aaaaabbb")


@pytest.mark.parametrize("model", NAMES[2:])
def test_a_tie_is_named_with_the_ways_out(model):
    with pytest.raises(wo.InputError, match="unit 'a'.*tied at time 25.*merge_ties.*power-law"):
        wo.fit_repairs(*TIED, model=model)


def test_each_way_out_of_a_tie_works():
    assert wo.fit_repairs(*columns(repairs.merge_ties(*TIED))).failures == 7
    assert wo.fit_repairs(*TIED, model="power-law").failures == 8
    fit = wo.fit_repairs(*TIED, q_range=(0.1, 1))
    assert fit.loglik == pytest.approx(loglik([*TIED, [1] * 8], *fit.parameters.values(), 1))
    ranking = repairs.compare(*TIED)
    assert [c.fit is None and "tied" in c.reason for c in ranking] == [False] * 2 + [True] * 3


def test_a_chance_fit_to_a_handful_of_failures_is_not_chosen():
    ranking = repairs.compare([100, 160, 197, 219])
    assert ranking[0].name == "kijima1" and repairs.choose(ranking).name == "homogeneous"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": [5, 9], "unit": [1, 2], "event": [0, 0]}, "no failures"),
        ({"time": [1, -2, 3]}, r"time\[1\]"),
        ({"time": [1, np.nan, 3]}, r"time\[1\]"),
        ({"time": [0, 2, 3]}, r"time\[0\] is a failure at age 0.*Leave it out"),
        ({"time": [5, 2, 7]}, r"time\[1\].*cumulative sum"),
        ({"time": [1, 2, 3], "event": [1, 0, 1]}, r"event\[1\] ends.*row 2"),
        ({"time": [1, 2, 3], "event": [1, 2, 1]}, r"event\[1\]"),
        ({"time": [1, 2, 3], "unit": [1, 1]}, "unit must have one value"),
        ({"time": [1, 2, 3], "unit": ["a", None, "a"]}, r"unit\[1\]"),
        ({"time": [1, 2, 3], "unit": [1, 1, np.nan]}, r"unit\[2\]"),
        ({"time": [1, 2]}, "at least 3 failures"),
        ({"time": [1, 2, 3], "unit": [1, 2, 3]}, "ran on after a repair"),
        ({"time": [10, 20, 30], "model": "renewal"}, "no finite maximum"),
        ({"time": [10, 15, 17.5], "model": "kijima1"}, "no finite maximum"),
        ({"time": [10], "model": "power-law"}, "no finite maximum"),
        ({"time": [1, 2, 4], "model": "powerlaw"}, "Did you mean 'power-law'"),
        ({"time": [1, 2, 4], "q_range": (1, 0)}, "q_range must be"),
        ({"time": np.ones(1_000_001)}, "at most 1,000,000 rows"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(wo.InputError, match=message):
        wo.fit_repairs(**arguments)


@pytest.mark.slow
@pytest.mark.parametrize("test", [repairs.laplace_test, repairs.mil_hdbk_test])
def test_trend_tests_hold_their_level_and_see_both_directions(test):
    rng = np.random.default_rng(1)
    # One record ends at a set time, and the other at its eighth failure.
    p_values = [
        test(
            [*rng.uniform(0, 30, 6), 30, *rng.exponential(size=8).cumsum()],
            [1] * 7 + [2] * 8,
            [1] * 6 + [0] + [1] * 8,
        ).p_value
        for _ in range(1000)
    ]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    for shape in (0.5, 2):
        found = test(
            *columns(repairs.PoissonProcess(wo.Weibull(shape, 1)).simulate(4, 50, rng))
        )
        assert found.p_value < 1e-4 and found.worsening == (shape > 1)
    with pytest.raises(wo.InputError, match="needs a failure"):
        test([4, 7], [1, 2])


@given(st.integers(0, 10**6))
def test_the_mean_cumulative_function_against_its_definition(seed):
    rng = np.random.default_rng(seed)
    ends = rng.integers(2, 12, 9)
    failures = [rng.integers(1, end + 1, 1 + rng.poisson(2)) for end in ends]  # with many ties
    rows = [(t, i, 1) for i, times in enumerate(failures) for t in times]
    curve = repairs.mean_cumulative(
        *np.transpose(rows + [(t, i, 0) for i, t in enumerate(ends)])
    )

    own = np.array([(times[:, None] == curve.time).sum(axis=0) for times in failures])
    watched = ends[:, None] >= curve.time
    rate = own.sum(axis=0) / watched.sum(axis=0)
    error = np.hypot.reduce(np.cumsum(watched * (own - rate) / watched.sum(axis=0), axis=1))
    np.testing.assert_allclose(curve.mean, rate.cumsum())
    upper = curve.mean * np.exp(stats.norm.ppf(0.975) * error / curve.mean)
    np.testing.assert_allclose(curve.upper, np.where(error > 1e-9, upper, np.nan))


def test_one_unit_has_a_mean_cumulative_function_but_no_bounds():
    curve = repairs.mean_cumulative([3, 8, 9])
    assert curve.mean.tolist() == [1, 2, 3] and np.isnan(curve.lower).all()


def test_simulated_histories_stand_for_their_columns():
    fleet = wo.Kijima(wo.Weibull(2.5, 1000), q=0.4).simulate(3000, 20, rng=1)
    assert wo.fit_repairs(fleet, model="kijima2") == wo.fit_repairs(*columns(fleet), "kijima2")
    assert repairs.laplace_test(fleet) == repairs.laplace_test(*columns(fleet))
    with pytest.raises(wo.InputError, match="by name"):
        wo.fit_repairs(fleet, "kijima2")


@pytest.mark.parametrize("dtype", ["string", "category", object])
def test_a_missing_label_in_a_pandas_column_is_named(dtype):
    unit = pd.Series(["a", None, "b", "b"], dtype=dtype)
    with pytest.raises(wo.InputError, match=r"unit\[1\] must name a unit"):
        wo.fit_repairs([1, 3, 7, 9], unit)
