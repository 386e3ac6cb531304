"""The one ratio that both objectives minimise, and what its two exact solvers share."""

import numpy as np

from .._checks import Floats, Values
from .._errors import InputError
from ._plan import Codes, expected_failures, job_work, starting_ages
from ._prices import Prices, priced
from ._system import REPLACE, System

# Partial plans that one search may look at, in all and at once. They bound time and memory.
MAX_PARTIAL_PLANS = 800_000_000
MAX_PARTIAL_PLANS_AT_ONCE = 5_000_000


class Problem:
    """Minimise outlay / uptime over plans that end with everything replaced.

    For cost the outlay is money. For availability it is downtime, as A = 1 / (1 + ratio). A
    plan beats the ratio r exactly when outlay / r + repair time < stops × period. The solvers
    minimise that sum, which adds up over stages: this is Dinkelbach's method.
    """

    def __init__(
        self, system: System, stops: int, objective: str, oldest: Floats, exact: bool
    ) -> None:
        self.system, self.stops, self.oldest = system, stops, oldest
        self.prices = prices = Prices(system, objective)
        down = system._each("failure_time")
        # What a failure takes out of the period: nothing, if the period is running time.
        self.failure_time = np.zeros_like(down) if exact else down
        # Charging for every stop, with work or not, leaves the subsystems apart.
        self.fixed_outlay = stops * prices.downtime * system.stop_time
        # Many plans tie, such as one and its mirror image. Far below any digit that matters,
        # this prefers light and late work, so that rounding never decides.
        lateness = 1e-9 / np.sqrt(np.arange(2, stops + 1))
        alone = prices.of(system._menu.time, system._menu.cost)[:, [REPLACE]]
        nudge = np.multiply.outer(lateness, alone * np.sqrt(np.arange(4)))
        # By stop, subsystem and action.
        self.job_outlay = np.where(np.isnan(prices.job), np.inf, prices.job + nudge)
        self._looked_at = 0

    def weights(self, ratio: float) -> tuple[float, Floats]:
        """The weight of a unit of outlay, and of each subsystem's failure, in the sum."""
        # Until some plan has uptime, the ratio is infinite and only repair time counts.
        weight = max(1 / ratio, 1e-200)
        return weight, weight * self.prices.failure + self.failure_time

    def count(self, partial_plans: int, cause: str = "") -> None:
        self._looked_at += partial_plans
        if partial_plans > MAX_PARTIAL_PLANS_AT_ONCE or self._looked_at > MAX_PARTIAL_PLANS:
            raise InputError(
                f"stops = {self.stops} leaves too many plans of this system to compare exactly "
                f"(more than {MAX_PARTIAL_PLANS:,}, or {MAX_PARTIAL_PLANS_AT_ONCE:,} at once); "
                f"use fewer stops{cause}"
            )

    def accounts(self, codes: Codes, period: Values) -> tuple[Values, Values, Floats]:
        """Outlay, uptime and starting ages in periods, of stacks of plans and periods."""
        ages = starting_ages(self.system, codes)
        each = np.reshape(period, (*np.shape(period), 1, 1))
        failures = expected_failures(self.system, ages, each).sum(-2)
        work = self.prices.of(*job_work(self.system, codes)).sum(-1)
        outlay = self.fixed_outlay + work + priced(failures, self.prices.failure).sum(-1)
        return outlay, self.stops * period - priced(failures, self.failure_time).sum(-1), ages

    def ratio(self, codes: Codes, period: Values) -> Values:
        """The ratio; infinite for a plan that has no uptime or breaks the floor."""
        outlay, uptime, ages = self.accounts(codes, period)
        return np.where((uptime > 0) & (period <= self.longest(ages)), outlay / uptime, np.inf)

    def longest(self, ages: Floats) -> Values:
        """The longest period at which a plan with these starting ages keeps the floor."""
        return (self.oldest / (ages + 1)).min(axis=(-2, -1))
