"""The renewal equations, solved for every number of spares in one sweep.

Repairs end one at a time, so the number of units down falls only in steps of one. A *descent*
runs from the start of a repair until one unit fewer is down, or the system fails. It depends
only on the *room*, the number of further failures that the system can take, and it is made of
one repair and of descents with no more room. Each has three discounted measures: the chance
that it succeeds, the chance that the system fails, and its length.

A plain linear solve finds the tiny chance of failure as 1 minus the chance of success, and
loses it. Here it is only ever a sum of products of positive terms.
"""

import numpy as np

from .._checks import Values


def endings(u: Values, s: Values, double: float) -> Values:
    """The discounted chance that a repair ends with k failures, along axis 0.

    That is what flows into the count k and does not flow on. The arguments are as for `sweep`.
    """
    padded = np.pad(u, ((2, 0), (0, 0)))
    inflow = (1 - double) * padded[1:-1] + double * padded[:-2]
    inflow[:1] = 1
    return inflow - (1 + s) * u


def sweep(u: Values, s: Values, double: float, idle: tuple[float, float]) -> Values:
    """The transforms of the density and of the survival function, for 0, 1, ... spares.

    `u` comes from `Repair.occupancy`, with one column for each `s`. During a repair, shocks
    come at rate 1 and a share `double` fail two units. `idle` holds the rates of single and
    double shocks while nothing is down.
    """
    most, ends = len(u), endings(u, s, double)
    spent, overflow = u.cumsum(axis=0), u.copy()
    overflow[1:] += double * u[:-1]

    # Entry j holds the measures of the chain of descents from room j to the latest room.
    success = np.ones((len(s), most + 1), dtype=u.dtype)
    chains = np.zeros((len(s), 2, most + 1), dtype=u.dtype)  # failure and length
    cycles = np.zeros((most + 1, len(s), 2), dtype=u.dtype)
    cycles[0, :, 0] = sum(idle)
    in_repair, backwards = np.dstack([overflow, spent]), ends.T[:, ::-1, None].copy()
    first = 0
    for room in range(most):
        # After k failures the next repair starts with room + 1 - k, and has to climb back.
        later = chains[..., 1 : room + 1] @ backwards[:, most - 1 - room : most - 1]
        step = in_repair[room] + later[..., 0]
        final = ends[0] + step[:, 0] + s * step[:, 1]  # 1 less the chance of starting over
        live = slice(first, room + 1)
        chains[..., live] += success[:, None, live] * (step / final[:, None])[..., None]
        success[:, live] *= (ends[0] / final)[:, None]
        if abs(success[:, first]).max() < 1e-30:  # this chain will not get any further
            first += 1
        two_down = chains[..., room - 1] if room else np.array([1, 0])
        cycles[room + 1] = idle[0] * chains[..., room] + idle[1] * two_down
    failure, length = cycles[..., 0], cycles[..., 1] + 1  # with the wait for the first shock
    return np.array([failure, length]) / (failure + s * length)
