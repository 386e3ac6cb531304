"""A good choice of stops for replacement alone, found by moving one or two at a time."""

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from ._plan import Codes
from ._programme import Stops
from ._system import REPLACE


def improve(stops: Stops, runs: Floats, levels: Codes) -> Codes:
    """Levels no worse than `levels`. `runs` holds the prices by subsystem, start and end."""
    need, prices = stops.level[:, REPLACE], np.append(stops.price, 0)  # level -1 is no stop
    helped = (need[:, None] <= np.arange(len(stops.price))).astype(float)

    def grow(levels: Codes) -> tuple[float, Codes]:
        """Add or lengthen the stop that gains most, until none gains."""
        while True:
            best, through = _chains(runs, need[:, None] <= levels)
            total = best.sum() + prices[levels].sum()
            saved = np.maximum(best[:, None] - through, 0).T @ helped
            gains = saved - np.maximum(stops.price - prices[levels, None], 0)
            stop, level = np.unravel_index(gains.argmax(), gains.shape)
            if gains[stop, level] <= 1e-9 * total or level <= levels[stop]:
                return total, levels
            levels[stop] = level

    least, levels = grow(levels.copy())
    before = np.inf
    while least < before:
        before = least
        for stop in np.flatnonzero(levels >= 0):
            for width in (1, 2):
                trial = levels.copy()
                trial[stop + np.flatnonzero(trial[stop:] >= 0)[:width]] = -1
                total, trial = grow(trial)
                if total < least * (1 - 1e-9):
                    least, levels = total, trial
    return levels


def _chains(runs: Floats, allowed: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Each subsystem's cheapest chain, and its cheapest if it were replaced at each stop."""
    barred = np.pad(np.where(allowed, 0, np.inf), ((0, 0), (1, 1)))[:, :, None]
    made = 1 + np.flatnonzero(allowed.any(axis=0))
    # By subsystem and node: the cheapest chain from today to there, and from there to the end.
    to, beyond = runs[:, 0], runs[:, :, -1]
    for node in made:
        to = np.minimum(to, to[:, node, None] + barred[:, node] + runs[:, node])
    for node in made[::-1]:
        beyond = np.minimum(beyond, beyond[:, node, None] + barred[:, node] + runs[:, :, node])
    return to[:, -1], (to + beyond)[:, 1:-1]
