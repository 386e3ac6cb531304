"""What an objective charges for jobs, downtime and failures."""

from typing import Any

import numpy as np

from .._checks import Floats, Values
from .._errors import InputError, unknown
from ._system import System

OBJECTIVES = ("availability", "cost")


class Prices:
    """Prices in the unit of `objective`: in money for cost, in downtime for availability."""

    def __init__(self, system: System, objective: Any) -> None:
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            raise unknown("objective", objective, OBJECTIVES)
        if objective == "availability":
            self.money, self.downtime = 0.0, 1.0
        elif system.downtime_cost or system._each("replace_cost").any():
            self.money, self.downtime = 1.0, system.downtime_cost
        else:
            raise InputError("objective 'cost' needs a replace_cost or a downtime_cost above 0")
        self.failure = self.of(system._each("failure_time"), system._each("failure_cost"))
        # These two are by subsystem and action. Side by side, a job's time belongs to its stop,
        # where only the longest counts, and so is no part of the job's own price.
        time, cost, _ = system._menu
        self.shared_time = time if system.side_by_side else np.zeros_like(time)
        self.job = self.of(time - self.shared_time, cost)

    def of(self, time: Values, cost: Values) -> Values:
        return self.money * cost + self.downtime * time


def priced(failures: Values, price: Values) -> Values:
    """`failures` times `price`, where any number of free failures is free."""
    with np.errstate(all="ignore"):
        return np.where(price > 0, failures * price, 0.0)


def total_cost(system: System, jobs: Floats, failures: Floats, downtime: Values) -> float:
    """The money spent on `jobs`, which are costs, on `failures` and on `downtime`."""
    failed = priced(failures, system._each("failure_cost"))
    return float(jobs.sum() + failed.sum() + priced(downtime, system.downtime_cost).sum())
