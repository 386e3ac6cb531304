"""Integrals over age, for whole arrays of components at once."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from ._checks import Floats, Values

Function = Callable[[Values], Values]

gauss_rule = cache(leggauss)


def gauss(function: Function, start: Values, end: Values, points: int = 16) -> Values:
    """Gauss-Legendre quadrature between arrays of limits."""
    nodes, weights = gauss_rule(points)
    middle, half = np.add(end, start) / 2, np.subtract(end, start) / 2
    if half.size > 1000:  # one node at a time keeps memory in proportion to the limits
        terms = zip(nodes, weights, strict=True)
        return half * sum(weight * function(middle + half * node) for node, weight in terms)
    values = function(middle + np.multiply.outer(nodes, half))
    return half * np.tensordot(weights, values, 1)


def antiderivative(function: Function, knots: Floats) -> Function:
    """The integral of `function` from 0, as a function of its upper limit.

    `knots` rise along axis 0, and have one column for each component. The integrand must be
    constant before the first knot, smooth between knots and negligible after the last.
    """

    def panel(start: Values, end: Values) -> Values:
        # In the logarithm of age, where powers of age are smooth down to 0.
        def integrand(u: Values) -> Values:
            t = start * np.exp(u)
            return t * function(t)

        return gauss(integrand, 0.0, np.log(end / start))

    head = function(knots[0] / 2)
    totals = np.cumsum(np.concatenate([[knots[0] * head], panel(knots[:-1], knots[1:])]), 0)
    columns = np.indices(knots.shape[1:], sparse=True)

    def integral(t: Values) -> Values:
        end = np.clip(t, knots[0], knots[-1])
        row = np.zeros(np.shape(end), dtype=int)
        for bit in reversed(range(len(knots).bit_length())):  # a bisection in every column
            trial = np.minimum(row + 2**bit, len(knots) - 1)
            row = np.where(knots[(trial, *columns)] <= end, trial, row)
        at = (row, *columns)
        return np.where(t < knots[0], t * head, totals[at] + panel(knots[at], end))

    return integral
