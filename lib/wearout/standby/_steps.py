"""The survival function for repairs of a fixed length, one repair time after another.

Such repairs leave a kink at every multiple of their length, where a Fourier series is slow.
Between two kinks each chance is smooth, and a polynomial holds it to about 1e-9. Time is
counted in mean gaps between shocks during a repair.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .._checks import Floats
from ._model import Model
from ._shocks import count_chances


def step_through(model: Model, times: Floats, length: float) -> Floats:
    """The survival function at rising `times`, if every repair takes `length`."""
    reserve, double, idle = model.reserve, model.double, model.idle
    length = min(length, reserve + 10 * math.sqrt(reserve) + 50)  # no system outlasts that
    degree = 10 + int(9 * math.sqrt(length))
    nodes = chebyshev.chebpts2(degree + 1)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, degree))
    antiderivatives = chebyshev.chebint(to_series, lbnd=-1, scl=length / 2)
    integrate = chebyshev.chebval(nodes, antiderivatives).T
    solve = np.linalg.inv(np.eye(degree + 1) + sum(idle) * integrate)

    ages = (nodes + 1) * length / 2
    counts = count_chances((1 - double) * ages, double * ages, reserve)[:reserve]
    # A repair that begins with i down and sees k failures leaves i + k - 1.
    moves = np.zeros((reserve, reserve))
    for row in range(reserve):
        moves[row, row:] = counts[: reserve - row, -1]
    # Row i is the chance of lasting to each node from the start of a repair with i down.
    lasting = np.zeros((reserve + 3, degree + 1))
    lasting[0], lasting[1:-2] = 1, counts.cumsum(axis=0)[::-1]

    survival, done, step = np.zeros(times.size), 0, 0
    while done < times.size and lasting[0, -1] > 1e-10:
        lasting[0] = solve @ (lasting[0, -1] + integrate @ np.dot(idle, lasting[1:3]))
        step += 1
        upto = int(np.searchsorted(times, step * length, "right"))
        if upto > done:
            places = 2 * (times[done:upto] / length - step) + 1
            survival[done:upto] = chebyshev.chebval(places, to_series @ lasting[0])
            done = upto
        lasting[1:-2] = moves @ lasting[:reserve]
    return survival
