"""The climb to Turnbull's estimate, over the jumps of the cumulative hazard in its steps."""

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import isotonic_regression

from .._checks import Floats, Values

# Up to this many operations for its equations, Newton's method is the quicker.
_MOST_WORK = 20_000_000


def cover(first: Values, last: Values, weight: Floats, size: int) -> Floats:
    """For each step, the total weight of the ranges first:last that hold it."""
    change = np.bincount(first, weight, size + 1) - np.bincount(last, weight, size + 1)
    return change[:-1].cumsum(dtype=float)


def totals(x: Values) -> Values:
    """The sum of the first 0, 1, 2, ... of `x`."""
    return np.concatenate([[0], x]).cumsum()


class Hill:
    """The log-likelihood of jumps `x`, in which it is concave.

    Each step is outlived by some units, and each `weight` failed in the range of steps
    seen:found. Every step must lie in a range.
    """

    def __init__(self, outlived: Floats, seen: Values, found: Values, weight: Floats) -> None:
        self.outlived, self.seen, self.found, self.weight = outlived, seen, found, weight
        self.exposed = outlived + self._cover(weight)
        # Steps that no range links are separate pieces of the problem, which are numbered.
        linked = cover(seen + 1, found, weight, len(outlived)) > 0.5
        self.piece = (~linked).cumsum() - 1

    def top(self) -> Floats:
        """The best jumps.

        EM alone takes for ever to empty a step, so it alternates with the iterative convex
        minorant method. Once that has left few steps, Newton's method ends far sooner.
        """
        failing = self._cover(self.weight / (self.found - self.seen))
        if len(failing) == self.piece[-1] + 1:  # no range holds two steps
            return np.log1p(failing / self.outlived)
        x = failing / self.exposed
        for _ in range(2):
            x = self._em(x)
            x = self._advance(x, self._minorant(x, *self._derivatives(x)), tries=2)[0]
        return self._climb(x)

    def _climb(self, x: Floats) -> Floats:
        # The share of Newton's last move that could be taken. Short of all, EM comes to its
        # aid; and after none, the minorant takes its place for a turn.
        taken = 0.5
        for _ in range(2000):
            before = x.cumsum()
            if taken < 1:
                x = self._em(x)
            pull, bend = self._derivatives(x)
            move = self._newton(x, pull, bend) if taken else None
            if move is None:
                x = self._advance(x, self._minorant(x, pull, bend), tries=12)[0]
                taken = 0.5
                if (abs(x.cumsum() - before) < 1e-8 * (before + 1e-3)).all():
                    break
                continue
            # After a move this small, the next would be its square.
            large = abs(move) > 1e-5 * x + 1e-15 * before
            if not large.any():
                return x + move
            x, taken = self._advance(x, move, tries=3)
            moving = np.bincount(self.piece, large)[self.piece] > 0
            if moving.sum() < len(x) / 2:
                x[moving] = self._part(moving)._climb(x[moving])
                break
        return x

    def _part(self, steps: Values) -> "Hill":
        """The problem of the marked steps, which are whole pieces."""
        rows, place = steps[self.seen], totals(steps)
        seen, found = place[self.seen[rows]], place[self.found[rows]]
        return Hill(self.outlived[steps], seen, found, self.weight[rows])

    def _cover(self, values: Floats) -> Floats:
        return cover(self.seen, self.found, values, len(self.outlived))

    def _spans(self, x: Floats) -> Floats:
        level = totals(x)
        return level[self.found] - level[self.seen]

    def _heights(self, x: Floats) -> Values:
        """The log-likelihood of each piece."""
        failing = self.weight * np.log(-np.expm1(-self._spans(x)))
        terms = np.bincount(self.seen, failing, len(x)) - self.outlived * x
        return np.bincount(self.piece, terms)

    def _derivatives(self, x: Floats) -> tuple[Floats, Floats]:
        """The slope of each range's term along its span, and minus its second derivative."""
        odds = 1 / np.expm1(self._spans(x))
        pull = self.weight * odds
        return pull, pull * (1 + odds)

    def _advance(self, x: Floats, move: Floats, tries: int) -> tuple[Floats, float]:
        """`x` after a move that is halved in any piece that it lowers; and the least share."""
        floor = self._heights(x) * (1 + 1e-12)
        for halvings in range(tries):
            fine = self._heights(x + move) >= floor
            if fine.all():
                return x + move, 0.5**halvings
            move = np.where(fine[self.piece], move, move / 2)
        return np.where(fine[self.piece], x + move, x), 0.0

    def _em(self, x: Floats) -> Floats:
        return x * self._cover(self.weight / -np.expm1(-self._spans(x))) / self.exposed

    def _minorant(self, x: Floats, pull: Floats, bend: Floats) -> Floats:
        """The move to the top of a quadratic in which each level of the hazard bends alone."""
        size = len(x) + 1
        alone = np.bincount(self.seen, bend, size) + np.bincount(self.found, bend, size)
        weights = np.maximum(alone[1:], 1e-6 * self.exposed)
        target = x.cumsum() + _slopes(self.outlived, self.seen, self.found, pull) / weights
        level = np.maximum(isotonic_regression(target, weights=weights).x, 0)
        return _differences(level) - x

    def _newton(self, x: Floats, pull: Floats, bend: Floats) -> Floats | None:
        """The move to the top of the quadratic that fits at `x`; None if that is too costly.

        A step whose jump would turn negative is emptied, and the rest are solved again. The
        unknowns are the levels, since a heavy range leaves no rounding in the levels within
        it. Each range ties two of them, so their matrix is a band.
        """
        free = (x > 0) | (self._cover(pull) > self.outlived)
        while True:
            place = totals(free)
            seen, found, size = place[self.seen], place[self.found], place[-1] + 1
            reach = (found - seen) * (seen > 0)  # the level before the first step stays 0
            width = reach.max() + 1
            if size * width**2 > _MOST_WORK:
                return None
            move, holding = np.where(free, 0, -x), seen < found
            pulls, bends = (pull - bend * self._spans(move)) * holding, bend * holding
            band = np.bincount(seen * width + reach, -bends, size * width).reshape(size, width)
            diagonal = np.bincount(seen, bends, size) + np.bincount(found, bends, size)
            band[:, 0] = diagonal * (1 + 1e-14) + 1e-9
            slopes = _slopes(self.outlived[free], seen, found, pulls)
            _, rises, singular = lapack.dpbsv(band[1:].T, slopes, lower=True)
            if singular or not np.isfinite(rises).all():
                return None
            move[free] = _differences(rises)
            negative = x + move < 0
            if not negative.any():
                return move
            free &= ~negative


def _differences(level: Floats) -> Floats:
    return level - np.concatenate([[0], level[:-1]])


def _slopes(outlived: Floats, seen: Values, found: Values, pull: Floats) -> Floats:
    """The slope of the log-likelihood along the level after each step."""
    size = len(outlived) + 1
    pulled = np.bincount(found, pull, size) - np.bincount(seen, pull, size)
    return pulled[1:] - (outlived - np.concatenate([outlived[1:], [0]]))
