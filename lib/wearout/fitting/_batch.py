"""Many resamples of inspection data at once, since each alone is mostly numpy's overhead."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from .._checks import Floats, Values
from ..lifetimes import Lifetime
from ._fit import Fit
from ._likelihood import Likelihood
from ._sample import Sample
from ._turnbull import Steps, turnbull

# Each log-likelihood is interpolated by a polynomial of this degree in each coordinate, over
# this many standard errors on either side of the fit.
_DEGREE, _REACH = 7, 3.5
# The polynomial is trusted if its terms of the highest degree are below this.
_ROUGH = 3e-3


@dataclass(frozen=True, eq=False)
class Batch:
    """The distinct rows of all samples, and how many units of each row are in each sample."""

    rows: Sample
    counts: Floats

    @classmethod
    def of(cls, samples: list[Sample]) -> "Batch":
        columns = [(s.time, s.event, s.weight, s.start, s.last_working) for s in samples]
        joined = Sample(*map(np.concatenate, zip(*columns, strict=True)))
        owner = np.repeat(np.arange(len(samples)), [len(s.time) for s in samples])
        first, row = joined.likeness()
        counts = np.zeros((len(first), len(samples)))
        np.add.at(counts, (row, owner), joined.weight)
        return cls(joined.take(first), counts)

    def steps(self) -> list[Steps]:
        """Turnbull's estimate for each sample.

        It depends on the order of the ages alone. So they are replaced by their ranks, and
        the samples are laid end to end, as one in which each enters after the last has left.
        """
        rows, (owner, row) = self.rows, np.nonzero(self.counts.T > 0)
        ages, ranks = np.unique([rows.time, rows.start, rows.last_working], return_inverse=True)
        time, entry, after = ranks[:, row] + 1.0 * len(ages) * owner
        chain = Sample(time, rows.event[row], self.counts[row, owner], entry, after)
        ends, since, at_risk, failures = turnbull(chain)
        owner, end = np.divmod(ends.astype(int), len(ages))
        columns = ages[end], ages[since.astype(int) % len(ages)], at_risk, failures
        cuts = np.searchsorted(owner, np.arange(self.counts.shape[1] + 1))
        return [Steps(*(x[a:b] for x in columns)) for a, b in pairwise(cuts)]

    def lives(self, fit: Fit) -> list[Lifetime | None]:
        """The family of `fit` fitted to each sample; None where that needs a climb of its own.

        All peaks lie near that of `fit`, so one grid around it serves every sample.
        """
        if len(fit._point) != 2 or fit._chart.guess is None or not fit._curved:
            return [None] * self.counts.shape[1]
        axes = _REACH * np.linalg.cholesky(np.linalg.inv(fit._information))
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        grid = np.reshape(np.meshgrid(nodes, nodes), (2, -1))
        loglik = Likelihood.weighted(fit._chart, self.rows, self.counts)
        heights = loglik(*(fit._point[:, None] + axes @ grid))
        terms = np.linalg.inv(chebyshev.chebvander2d(grid[0], grid[1], [_DEGREE] * 2)) @ heights
        terms = terms.reshape(len(nodes), len(nodes), -1)
        tops, found = _tops(terms)
        found &= np.maximum(abs(terms[-1]), abs(terms[:, -1])).max(axis=0) < _ROUGH
        points = fit._point + (axes @ tops).T
        return [
            fit._chart.unchecked(x) if ok else None for x, ok in zip(points, found, strict=True)
        ]


def _tops(terms: Floats) -> tuple[Floats, Values]:
    """Newton's method on each Chebyshev series; and which ended on a peak within its square."""

    orders = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    derivatives = [chebyshev.chebder(chebyshev.chebder(terms, i), j, axis=1) for i, j in orders]
    point = np.zeros((2, terms.shape[-1]))

    def at_point(series: Values) -> Values:
        along_y = chebyshev.chebval(point[0], series, tensor=False)
        return chebyshev.chebval(point[1], along_y, tensor=False)

    for _ in range(5):
        x, y, xx, xy, yy = map(at_point, derivatives)
        determinant = xx * yy - xy**2
        step = np.array([xy * y - yy * x, xy * x - xx * y]) / determinant
        point = np.clip(point + step, -1, 1)
    return point, (abs(step).max(axis=0) < 1e-5) & (xx < 0) & (determinant > 0)
