"""The time to a system's first stop: its survival function, and its discounted mean."""

import numpy as np

from .._checks import Floats, Values
from ..lifetimes import Fixed
from ._inversion import invert
from ._model import INSTANT, Model, annuity
from ._steps import step_through


def survival(model: Model, times: Floats) -> Floats:
    """The survival function at rising `times`, which are in the user's unit."""
    mean = model.means[-1]
    with np.errstate(all="ignore"):
        x = np.maximum(times, 0) * model.pace
        if model.memoryless[-1]:
            return np.where(x < np.inf, np.exp(-x / mean), 0.0)
    # No state has a longer mean life ahead than the start. So the chance of failure is below
    # x / mean, and that of survival below exp(1 - x / mean).
    chances = np.where(x < mean, 1.0, 0.0)
    unsolved = (x > 1e-12 * mean) & (x < 22 * mean)
    if isinstance(model.repair.life, Fixed):
        length = model.repair.life.value * model.pace
        # Later kinks are faint enough for a Fourier series, which is then quicker.
        early = unsolved & (x <= (256 + 6 * model.reserve) * length)
        if early.any():
            chances[early] = step_through(model, x[early], length)
        unsolved &= ~early
    places = np.flatnonzero(unsolved)
    ends = 2 ** np.ceil(np.log2(x[places]))
    for end in np.unique(ends):
        at = places[ends == end]
        chances[at] = _octave(model, x[at], end)
    return np.where(chances > 1e-9, np.minimum(chances, 1), 0.0)


def _octave(model: Model, x: Floats, end: float) -> Floats:
    """The survival function at times from `end` / 2 to `end`."""

    def transform(s: Values, shifts: Values) -> Values:
        # What a repair would do long after `end` cannot matter, and is costly to integrate.
        return model.transforms(s, shifts, 1.5 * end)[0, -1]

    return 1 - invert(transform, end, model.repair.cycle, x / end)


def running_times(model: Model, horizon: float, discount_rate: float) -> Floats:
    """By reserve, the mean discounted time run by `horizon`, in the user's unit."""
    pace, ceiling = model.pace, annuity(horizon, discount_rate)
    end, rho = horizon * pace, discount_rate / pace
    if ceiling * pace < INSTANT:
        return np.full(model.reserve + 1, ceiling)
    with np.errstate(all="ignore"):
        endless = model.transforms(np.array([rho]))[1, :, 0] if rho else model.means
        result = endless / pace
        cut_short = (end < 40 * model.means) & (horizon * discount_rate < 40)
        for n in np.flatnonzero(cut_short & model.memoryless):
            result[n] = annuity(horizon, discount_rate + pace / model.means[n])
    rows = cut_short & ~model.memoryless
    if rows.any():
        size = np.minimum(endless[rows], ceiling * pace)

        def transform(s: Values, shifts: Values) -> Values:
            density, lasting = model.transforms(s + rho, shifts, 1.5 * end)[:, rows]
            lost = density / (np.add.outer(shifts, s).ravel() + rho)
            return np.array([lasting / size[:, None], lost / (ceiling * pace)])

        run, lost = invert(transform, end, model.repair.cycle)[..., 0]
        # The smaller of the time run and the time lost is known the more precisely.
        result[rows] = np.where(lost < 0.5, ceiling * (1 - lost), run * size / pace)
    return np.maximum.accumulate(np.minimum(result, ceiling))
