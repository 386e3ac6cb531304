"""A standby system as its solvers see it, with time counted in mean gaps between shocks."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import Floats, Values, checked, single
from ..lifetimes import Lifetime
from ._passage import sweep
from ._repair import Repair
from ._shocks import shock_rate

# So short a time, in mean gaps, that no shock can be expected in it.
INSTANT = 1e-14


class Model:
    """A system of which `needed` units must work, with every reserve from 0 up to `reserve`.

    The reserve is how many units may be down. During a repair, `needed` units run and can fail.
    """

    def __init__(
        self, rate: float, common_rate: float, repair: Lifetime, needed: int, reserve: int
    ) -> None:
        self.needed, self.reserve = needed, reserve
        # The rate of shocks during a repair, and the share of them that fail two units.
        self.pace = needed * rate + common_rate
        self.double = common_rate / self.pace
        # The rates of single and double shocks while nothing is down.
        self.idle = (2 * rate / self.pace, self.double)
        self.repair = Repair(repair, self.pace, self.double, max(reserve - 1, 0))

    def transforms(self, s: Values, shifts: Values = (0,), cut: float = math.inf) -> Values:
        """Transforms of the density and the survival function of the life, by reserve and s."""
        with np.errstate(all="ignore"):
            u = self.repair.occupancy(s, shifts, cut)[: self.reserve]
            s = np.add.outer(shifts, s).ravel()
            width = 32_000 // (self.reserve + 1)  # as many columns as stay in the cache
            parts = (slice(start, start + width) for start in range(0, s.size, width))
            return np.dstack([sweep(u[:, p], s[p], self.double, self.idle) for p in parts])

    @cached_property
    def means(self) -> Floats:
        """By reserve, the mean life."""
        return self.transforms(np.zeros(1))[1, :, 0]

    @property
    def memoryless(self) -> Values:
        """By reserve, whether the life is exponential to within about 1e-11.

        A spell of repairs lasts no longer than a random walk takes to cross the reserve. When
        that is nothing beside the mean life, failure is a rare event of constant rate.
        """
        return self.means > 1e12 * np.arange(1, self.reserve + 2) ** 2


def outlook(horizon: Any, discount_rate: Any) -> tuple[float, float]:
    """A checked horizon and discount rate."""
    horizon = checked("horizon", horizon, lambda x: x > 0, "above 0, or inf for none")
    discount_rate = shock_rate("discount_rate", discount_rate)
    return single("horizon", horizon), single("discount_rate", discount_rate)


def annuity(horizon: float, discount_rate: float) -> float:
    """The discounted running time of a system that never fails."""
    exponent = discount_rate * horizon
    return -math.expm1(-exponent) / discount_rate if exponent > 1e-17 else horizon
