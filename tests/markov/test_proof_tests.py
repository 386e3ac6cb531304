"""The formulas and the advice that live in the chapter."""

import ast
from dataclasses import replace
from types import SimpleNamespace

import jupytext
import mpmath
import numpy as np
import pytest

from wearout._places import NOTEBOOKS
from wearout.markov import MarkovChain

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def book():
    """The report's names. After the parameters, only its functions are defined."""
    names, lesson = {"__name__": "builtins"}, True
    for cell in jupytext.read(NOTEBOOKS / "text/availability.py", fmt="py:percent").cells:
        tags = cell.metadata.get("tags", ())
        lesson &= "parameters" not in tags
        if "report" in tags and cell.cell_type == "code":
            code = ast.parse(cell.source)
            code.body = [x for x in code.body if lesson or isinstance(x, ast.FunctionDef)]
            exec(compile(code, "availability", "exec"), names)
    return SimpleNamespace(**names, given=names.update)


@pytest.mark.parametrize(
    ("k", "n", "rate", "dc", "beta", "T", "formula", "exact"),
    [
        (1, 1, 5e-7, 0.9, 0.1, 8760, 2.2300e-4, 2.1897e-4),
        (1, 2, 5e-7, 0.9, 0.1, 8760, 2.2180e-5, 2.1951e-5),
        (1, 2, 5e-6, 0, 0.02, 8760, 1.0558e-3, 1.0323e-3),
        (2, 3, 5e-7, 0.9, 0.02, 8760, 4.6203e-6, 4.5641e-6),
        (2, 3, 2.5e-5, 0.9, 0.02, 87600, 4.9318e-2, 3.7569e-2),
    ],
)
def test_values_computed_apart(book, k, n, rate, dc, beta, T, formula, exact):
    group = book.Group(k, n, rate, dc, beta, beta / 2, T)
    assert (book.formula(group), book.exact(group)) == pytest.approx((formula, exact), rel=5e-5)
    assert book.total(group) > book.exact(group)


@pytest.mark.parametrize("x", [1e-7, 0.01, 1, 100, 1e4])
def test_the_average_against_its_closed_form(book, x):
    with mpmath.workdps(50):
        mean = [-mpmath.expm1(-j * mpmath.mpf(x)) / (j * mpmath.mpf(x)) for j in (2, 3)]
        expected = float(1 - 3 * mean[0] + 2 * mean[1])
    found = book.exact(book.Group(2, 3, x / 8760, dc=0, beta=0))
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(("k", "n", "c"), [(1, 1, 1), (1, 2, 0.7), (2, 3, 1), (1, 3, 0.9)])
def test_the_longest_interval_in_a_simulated_plant(book, k, n, c):
    """Here a channel that is out cannot fail again, and the chapter's total must still hold."""
    group = book.Group(k, n, rate=2e-5, r=24, c=c, L=30_000)
    target = 1.2 * book.total(group)
    g = replace(group, T=book.longest(group, target))
    assert book.total(g) == pytest.approx(target)
    rng, runs, span = np.random.default_rng(0), 1_000_000, g.T if c == 1 else g.L
    demand, back = rng.uniform(span, 2 * span, runs), np.zeros((n, runs))
    hidden, detected = (1 - g.dc) * g.rate, g.dc * g.rate
    kinds = np.array([detected, c * hidden, (1 - c) * hidden])
    common = kinds * [g.beta_d, g.beta, g.beta]
    rates = np.concatenate([kinds - common] * n + [common])
    missed, clock, live = np.zeros((n, runs)), np.zeros(runs), np.arange(runs)
    while live.size:
        clock[live] += rng.exponential(1 / rates.sum(), live.size)
        live = live[clock[live] < demand[live]]
        who, kind = np.divmod(rng.choice(rates.size, live.size, p=rates / rates.sum()), 3)
        now = clock[live]
        renewal = np.ceil(now / span) * span
        test = np.minimum(renewal - span + np.ceil(now % span / g.T) * g.T, renewal)
        mended = np.choose(kind, [now, test, renewal]) + g.r
        for i in range(n):
            struck = (who == i) | (who == n)
            hit = struck & (kind < 2) & (back[i, live] < now)
            back[i, live[hit]] = mended[hit]
            missed[i, live[struck & (kind == 2)]] = mended[struck & (kind == 2)]
    failed = ((np.maximum(back, missed) > demand).sum(axis=0) > n - k).mean()
    assert failed == pytest.approx(target, abs=4 * np.sqrt(target / runs))


def test_a_target_out_of_reach_or_always_met(book):
    assert book.longest(book.Group(c=0.85), 1e-3) == 0
    assert book.longest(book.Group(), 0.1) == 87_600


def test_a_met_target_does_not_advise_testing_less_often(book):
    book.given(target=0.01)
    group = book.Group(dc=0.5)
    value, best = book.total(group), book.longest(group, 0.01)
    headline = book.verdict_on(group, value, best)
    assert headline.startswith("With a test every 8,760 hours, the group meets")
    assert "Test at least" not in headline and "example" not in headline
    assert "Years between tests" in book.model_doubts(group, value, best)[0]


def test_inputs_left_at_the_examples_values_are_named(book):
    book.given(target=0.01)
    group = book.Group(1, 1, rate=1e-6, T=4380, r=24)
    assert book.borrowed(group) == ["a diagnostic coverage of 60%"]
    assert "our example's 60%" in book.verdict_on(group, 1e-3, 5e4)


def test_a_chain_that_fails_for_good_leads_with_its_risk_and_ranks_by_it(book):
    chain = MarkovChain([("on", "safe", 1e-3), ("on", "burst", 1e-4)], down=["safe", "burst"])
    risk = -np.expm1(-0.11)
    book.given(chain=chain, horizon=100, course=[risk])
    conclusion, advice = book.chain_advice(risk)
    assert conclusion == "fails for good" and "within 100 hours is 0.104" in advice[0]
    saving, *arrow = book.levers(lambda each: each.unreliability(100))[0]
    assert arrow == ["on", "safe", "half as often"]
    assert saving == pytest.approx(1 + np.expm1(-0.06) / risk)


def test_no_state_is_singled_out_among_many_alike(book):
    rows = [row for i in range(1, 21) for row in [(0, i, 1e-3), (i, 0, 1)]]
    book.given(chain=MarkovChain(rows, down=range(1, 21)), horizon=100, course=[0.02])
    assert "Look first" not in " ".join(book.chain_advice(0.5)[1])
