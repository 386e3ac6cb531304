"""A chain's probabilities in time, as sums of products of numbers that are never negative."""

import math
from typing import Any

import numpy as np
from scipy.sparse import diags_array
from scipy.special import gammainc, gammaln, xlogy

from .._checks import Floats

_BLOCK = 128
_TERMS = 32  # with at most one jump expected, the chance of more is below 1e-35
_NOTHING = 1e-150  # smaller chances are dropped, since subnormal products are slow


def _poisson(count: Any, mean: Any) -> Floats:
    return np.exp(xlogy(count, mean) - mean - gammaln(count + 1))


def _settled(chances: Floats, limit: Floats) -> bool:
    """Whether every state is at its limit, which it then cannot leave."""
    return np.allclose(chances, limit, rtol=1e-11, atol=1e-40)


def _by_jumps(jump: Any, now: Floats, x: Floats, limit: Floats, most: float) -> Floats | None:
    """Uniformisation for mean numbers of jumps `x`; None if it takes over `most` steps."""
    result, terms = np.zeros((len(x), len(now))), np.empty((_BLOCK, len(now)))
    forward = jump.T.tocsr()
    for done in range(_BLOCK, int(most) + 2 * _BLOCK, _BLOCK):
        for term in terms:
            term[:], now = now, forward @ now
        now[now < _NOTHING] = 0
        weights = _poisson(np.arange(done - _BLOCK, done), x[:, None])
        near = weights.max(axis=1) > 1e-45
        result[near] += weights[near] @ terms
        rest = gammainc(done, x)
        if rest.max() < 1e-40 or _settled(now, limit):
            return result + np.outer(rest, limit)
    return None


def _by_squaring(jump: Any, start: int, x: Floats, limit: Floats) -> Floats:
    """The matrix for one expected jump, squared once for each binary digit of `x`."""
    left, part = np.divmod(x, 1)
    power = np.eye(len(limit))
    step, result = np.zeros_like(power), np.zeros((len(x), len(limit)))
    for count in range(_TERMS):
        result += np.outer(np.exp(-part) * part**count, power[start])
        step += power
        power = jump / (count + 1) @ power
    while left.any():
        step /= step.sum(axis=1, keepdims=True)  # or squaring would double the rounding error
        step[step < _NOTHING] = 0
        if _settled(step[start], limit):
            result[left > 0] = limit
            break
        if left.sum() + 30 * left.max() < len(limit):  # cheaper than another square
            for done in range(int(left.max())):
                result[left > done] = result[left > done] @ step
            break
        left, odd = np.divmod(left, 2)
        result[odd > 0] = result[odd > 0] @ step
        step = step @ step
    return result


def transient(rates: Any, start: int, times: Floats, limit: Floats) -> Floats:
    """A row of chances for each of the finite `times`, by the cheaper of two methods."""
    n, leaving = len(limit), rates.sum(axis=1)
    pace = 1.05 * float(leaving.max()) or 1.0  # some chance of staying put damps any cycle
    jump = (rates / pace + diags_array(1 - leaving / pace)).tocsr()
    x = np.minimum(times, 1e300 / max(pace, 1)) * pace
    # What squaring would cost, counted in steps of uniformisation.
    squaring = n**3 / 25 * math.log2(2 + x.max()) + _TERMS * n * (jump.nnz + 4 * n)
    steps = squaring / (jump.nnz + 10_000)
    # If there are too many steps to take, a few may still reach the long run.
    most = 2 * steps if x.max() < steps else steps / 5
    result = _by_jumps(jump, np.eye(1, n, start)[0], x, limit, most)
    if result is None:
        result = _by_squaring(jump, start, x, limit)
    return result / result.sum(axis=1, keepdims=True)


def absorbed(rates: Any, start: int, times: Floats, limit: Floats, ends: Any) -> Floats:
    """The chance of having reached one of the states marked in `ends`, which have no way out.

    Failure may take far longer than the other states need to settle in their proportions. From
    then on its hazard is constant, which saves a large chain most of the work.
    """
    pace, last = float(rates.sum(axis=1).max()), float(times.max())
    for jumps in (2_000, 16_000):
        if len(limit) <= 500 or last * pace < 8 * jumps:
            break
        half = jumps / pace
        before, after = transient(rates, start, np.array([half, 2 * half]), limit)
        was, left = before @ ~ends, after @ ~ends
        # A drift between the two times can at most repeat itself in each later such span.
        drift = min(5e-9 * half / last, 1e-11)
        if left > 1e-9 and np.allclose(before[~ends] * left / was, after[~ends], drift, 1e-40):
            hazard, early = after @ (rates @ ends) / left, times < 2 * half
            chances = after @ ends - left * np.expm1(-hazard * np.maximum(times - 2 * half, 0))
            if early.any():
                chances[early] = transient(rates, start, times[early], limit) @ ends
            return chances
    return transient(rates, start, times, limit) @ ends
