"""A model's advice, priced on the cost curve that assumes no family."""

from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .._standards import TOO_DEAR
from ._diagnose import Diagnosis


class Opinion(NamedTuple):
    # The curve, as far as the records go.
    ages: Floats
    costs: Floats
    # The share by which the model's age costs more than the curve's lowest point.
    extra: float
    # The curve's lowest point is partly luck, so it objects only where the test does too.
    objects: bool

    @property
    def best_age(self) -> float:
        return float(self.ages[self.costs.argmin()])


def second_opinion(
    found: Diagnosis, age: float, planned: float, failure: float
) -> Opinion | None:
    if found.free is None:
        return None
    life: Any = found.free.model
    end = found.supported_to
    # Between two knots the cost only falls or only rises.
    ages = np.concatenate([life.knots[1:], np.linspace(0, end, 101)[1:], [min(age, end)]])
    costs = (planned + (failure - planned) * life.cdf(ages)) / life.restricted_mean(ages)
    extra, order = float(costs[-1] / costs.min() - 1), ages.argsort()
    return Opinion(ages[order], costs[order], extra, found.rejected and extra > TOO_DEAR)
