"""One kind of gamma process fitted to readings, and the checks on its steps."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln, gammaln, ndtr, ndtri

from .._checks import Floats
from ._process import GammaProcess
from ._readings import Readings

# The search is over the logarithms of the wear and of the shape at the oldest age, and over
# some extras: the logarithms of the spread and the power, and the bend itself.
_BOUNDS = [(-12, 12), (-6, np.log(1e5))]
_EXTRAS = {"spread": (-4.0, 0.4), "power": (-1.5, 1.6), "bend": (-6.0, 6.0)}


def _sizes(p: GammaProcess, r: Readings) -> tuple[Floats, Floats]:
    """The size and the shape of each step."""
    start, end, _ = r.steps
    wear, clock = p._wear(r.level), p._clock(r.age)
    return np.maximum(wear[end] - wear[start], 1e-300), clock[end] - clock[start]


def _loglik(p: GammaProcess, r: Readings) -> float:
    (step, shape), end = _sizes(p, r), r.steps.end
    # The last term turns a density of wear into one of levels, so that bends can be compared.
    total = ((shape - 1) * np.log(step) - gammaln(shape) - p.bend * r.used[end]).sum()
    if not p.spread:
        return float(total + (shape * np.log(p.rate) - p.rate * step).sum())
    # Each part's rate is integrated out, which needs only its total shape v and wear x.
    v, x = (np.bincount(r.part[end], values) for values in (shape, step))
    v, x, k = v[v > 0], x[v > 0], p.spread**-2
    mixed = (
        gammaln(v) - betaln(k, v) - k * np.log1p(x * p.rate / k) - v * np.log(k / p.rate + x)
    )
    return float(total + mixed.sum())


class Estimate:
    """The likeliest `process` with these `extras`. `guess` is the `point` of a plain one."""

    def __init__(self, r: Readings, extras: tuple[str, ...] = (), guess: Any = (0, 3)) -> None:
        self.extras, self._readings = extras, r
        self._bounds = np.array(_BOUNDS + [_EXTRAS[name] for name in extras])
        start, end, _ = r.steps
        speed = abs(r.level[end] - r.level[start]).sum() / (r.age[end] - r.age[start]).sum()
        self._oldest, self._middle = r.age[end].max(), np.median(r.level[end])
        self._worn = speed * self._oldest
        first = np.append(guess, [-1.5 if name == "spread" else 0.0 for name in extras])
        offset = self._loss(first)
        self.point = minimize(
            lambda x: (self._loss(x) - offset) / len(start),
            first,
            jac="3-point",
            bounds=self._bounds,
            options={"ftol": 1e-12, "gtol": 1e-7},
        ).x
        self.process = self._at(self.point)
        self.loglik = _loglik(self.process, r)

    def _at(self, x: Floats) -> GammaProcess:
        r, (low, high) = self._readings, self._bounds.T
        wear, shape, *values = np.clip(x, low - 0.1, high + 0.1)
        extras = {
            name: float(value if name == "bend" else np.exp(value))
            for name, value in zip(self.extras, values, strict=True)
        }
        p = GammaProcess(1, 1, failure_level=r.failure_level, new_level=r.new_level, **extras)
        # A bend shrinks the scale of wear. Undoing that keeps it from moving the first two.
        stretch = np.exp(p.bend * np.clip(p._used(self._middle), 0, 2) / 2)
        rate = float(np.exp(shape - wear) * stretch / self._worn)
        return replace(p, shape=float(np.exp(shape) / self._oldest**p.power), rate=rate)

    def _loss(self, x: Floats) -> float:
        p = self._at(x)
        value = -_loglik(p, self._readings) - np.log(p.spread or 1)
        return value if np.isfinite(value) else 1e30

    def merit(self) -> float:
        """The log-likelihood, less the evidence that the extras need."""
        p = self.process
        # Noise can mimic slowing, and so can one unit that is young and fast.
        if p.bend < 0 and self._readings.young:
            return -np.inf
        slows = p.bend < 0 or p.power < 1
        return self.loglik - 3 * len(self.extras) - (3 if slows else 0)

    def rivals(self) -> list[GammaProcess]:
        """Processes with the mean and covariance of the estimate's normal approximation."""
        loss, x = self._loss, self.point

        def bent(i: Floats, j: Floats) -> float:
            return loss(x + i + j) - loss(x + i - j) - loss(x - i + j) + loss(x - i - j)

        moves = 1e-3 * np.eye(len(x))
        curvature, axes = np.linalg.eigh([[bent(i, j) / 4e-6 for i in moves] for j in moves])
        moves = (axes * np.sqrt(len(x) / np.maximum(curvature, 1))).T
        return [self._at(x + move) for move in (*moves, *-moves)]


def _link(x: Floats, y: Floats) -> float:
    """A correlation, in multiples of one that is both sure and large enough to matter."""
    if len(x) < 8 or min(x.std(), y.std()) < 1e-9:
        return 0.0
    return float(np.corrcoef(x, y)[0, 1] / max(0.2, 3.2 / np.sqrt(len(x))))


def find_faults(p: GammaProcess, r: Readings) -> dict[str, int]:
    """Each step's place in its forecast should be uniform, and tell nothing of the next.

    Each fault found comes with the reading that ends the least likely step.
    """
    (start, end, _), (step, shape) = r.steps, _sizes(p, r)
    first = np.searchsorted(r.part[end], r.part[end])  # the first step of each step's part
    earlier = [np.cumsum(x) - x for x in (shape, step)]
    past = [total - total[first] for total in earlier]
    z, n = -ndtri(np.clip(p._exceeds(step, shape, past), 1e-12, 1 - 1e-12)), len(step)
    used, joined = r.used[start], end[:-1] == start[1:]
    serial = _link(z[:-1][joined], z[1:][joined])
    distance = abs(ndtr(np.sort(z)) - (np.arange(n) + 0.5) / n).max()
    found = {
        "sizes": distance > max(0.1, 1.4 / np.sqrt(n)),
        "jump": z.max() > -ndtri(1e-4 / n),
        "trend": max(abs(_link(x, z)) for x in (used, abs(used - used.mean()))) > 1,
        "runs": serial > 1,
        "noise": serial < -1,
    }
    return {name: int(end[z.argmax()]) for name, present in found.items() if present}
