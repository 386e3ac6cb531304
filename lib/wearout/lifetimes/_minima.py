"""The first failure among a random number of exponential flaws: hazards that fall."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expi, exprel

from .._checks import Values, checked, non_negative, positive
from .._labels import paired
from .._quadrature import gauss
from ._base import Lifetime


def _logrel(z: Values) -> Values:
    """ln(1 + z) / z, which is 1 at z = 0."""
    return np.where(z == 0, 1.0, np.log1p(z) / z)


@paired()
@dataclass(frozen=True)
class ExponentialGeometric(Lifetime):
    r"""The least of a geometric number of exponential lives, each of `rate` :math:`\beta`.

    :math:`S(t) = (1-p) e^{-\beta t} / (1 - p e^{-\beta t})`, equation (14) of Rezaei and
    Tahmasbi. The hazard falls from :math:`\beta / (1-p)` to :math:`\beta`; ``p=0`` is the
    exponential.

    >>> ExponentialGeometric(rate=0.01, p=0.5).hazard(0)
    0.02
    """

    rate: Values
    p: Values

    def __post_init__(self) -> None:
        p = checked("p", self.p, lambda x: (x >= 0) & (x < 1), "0 or more, and below 1")
        self._set(rate=positive("rate", self.rate), p=p)

    def _excess(self, t: Values) -> Values:
        """exp(H(t) - rate t) - 1: what the flaws after the first add."""
        return -np.expm1(-self.rate * t) * self.p / (1 - self.p)

    def _cumulative_hazard(self, t: Values) -> Values:
        return self.rate * t + np.log1p(self._excess(t))

    def _hazard(self, t: Values) -> Values:
        return self.rate / ((1 - self.p) * (1 + self._excess(t)))

    def _age_at(self, level: Values) -> Values:
        early = np.log1p((1 - self.p) * np.expm1(level))
        return np.where(level < 100, early, level + np.log1p(-self.p)) / self.rate

    def _restricted_mean(self, t: Values) -> Values:
        return -np.expm1(-self.rate * t) / self.rate * _logrel(self._excess(t))


@paired()
@dataclass(frozen=True)
class ExponentialPoisson(Lifetime):
    r"""The least of a Poisson number, never 0, of exponential lives of `rate` :math:`\beta`.

    :math:`S(t) = (e^{\lambda e^{-\beta t}} - 1) / (e^\lambda - 1)`, equation (18) of Rezaei
    and Tahmasbi, with `lam` = :math:`\lambda`. The hazard falls to :math:`\beta`; ``lam=0`` is
    the exponential.

    >>> round(ExponentialPoisson(rate=0.0075, lam=1.33).mean(), 1)
    93.2
    """

    rate: Values
    lam: Values

    def __post_init__(self) -> None:
        self._set(rate=positive("rate", self.rate), lam=non_negative("lam", self.lam))

    def _cumulative_hazard(self, t: Values) -> Values:
        x, lam = self.rate * t, self.lam
        spent = -np.expm1(-x)
        failed = spent * exprel(-lam * spent) / exprel(-lam)
        late = x + lam * spent + np.log(exprel(-lam) / exprel(-lam * np.exp(-x)))
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _hazard(self, t: Values) -> Values:
        return self.rate / exprel(-self.lam * np.exp(-self.rate * t))

    def _age_at(self, level: Values) -> Values:
        # Solve for 1 - exp(-rate t) while that is small, and for exp(-rate t) afterwards.
        lam, failed = self.lam, -np.expm1(-level)
        drop = failed * np.expm1(-lam)
        spent = np.where(
            drop > -0.5,
            failed * exprel(-lam) * _logrel(drop),
            -np.logaddexp(-level, np.log(failed) - lam) / lam,
        )
        first_order = lam + np.log(exprel(-lam)) - level
        y = first_order + np.log(lam)
        log_left = np.where(
            y < 0, first_order + np.log(_logrel(np.exp(y))), np.log(np.logaddexp(0, y) / lam)
        )
        return -np.where(spent < 0.5, np.log1p(-spent), log_left) / self.rate

    def _restricted_mean(self, t: Values) -> Values:
        x, lam = np.minimum(self.rate * t, 40), self.lam
        spent = -np.expm1(-x)
        area = (expi(lam) - expi(lam * np.exp(-x)) - x) / np.expm1(lam)
        sound = (lam * spent > 0.5) & (lam < 500)
        if not np.all(sound):
            # The closed form cancels or overflows. Over u = 1 - exp(-rate t) the integrand is
            # smooth, and negligible past u = 45 / lam.
            def integrand(u: Values) -> Values:
                return np.exp(-lam * u) * exprel(-lam * (1 - u)) / exprel(-lam)

            end = np.minimum(spent, np.divide(45, lam + math.ulp(0)))
            area = np.where(sound, area, gauss(integrand, 0.0, end, points=40))
        return area / self.rate
