"""Histories of a system, event by event. Nothing here uses a transform or a count's law."""

import numpy as np

from .._checks import Floats
from ._model import Model


@np.errstate(divide="ignore")
def lives(
    rate: float, common_rate: float, model: Model, size: int, rng: np.random.Generator
) -> Floats:
    """The times at which too few units first work; at most two run at once."""
    repair, units = model.repair.life, model.needed + model.reserve
    result, history = np.empty(size), np.arange(size)
    now, good, repair_left = np.zeros(size), np.full(size, units), np.full(size, np.inf)
    while history.size:
        running, idle = np.minimum(good, 2), good == units
        # Exponential clocks have no memory, so they may be drawn afresh at every event.
        alone = rng.standard_exponential(history.size) / (running * rate)
        together = rng.standard_exponential(history.size) / common_rate
        wait = np.minimum(np.minimum(alone, together), repair_left)
        repaired = repair_left == wait
        good += np.where(repaired, 1, np.where(together < alone, -running, -1))
        now += wait
        repair_left = np.where(repaired, np.inf, repair_left - wait)
        starting = (good < units) & (repaired | idle)
        repair_left[starting] = repair.rvs(starting.sum(), rng)
        up = good >= model.needed
        if not up.all():
            result[history[~up]] = now[~up]
            history, now, good, repair_left = history[up], now[up], good[up], repair_left[up]
    return result
