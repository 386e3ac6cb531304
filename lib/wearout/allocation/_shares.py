"""Allocations that hand each subsystem a set share of the failures allowed.

They meet the target exactly and take no account of effort, so they may ask less of a subsystem
than it already gives.
"""

from typing import Any

import numpy as np

from .._checks import positive
from .._errors import InputError
from .._labels import paired
from ..systems import series
from ._arguments import each, fraction, hazards, problem
from ._result import Allocation, in_series


@paired()
def equal(reliabilities: Any, target: float) -> Allocation:
    r"""Ask the same of all :math:`n` subsystems: :math:`R_i^* = (R^*)^{1/n}`.

    This may be less than a subsystem already gives.

    >>> equal([0.7, 0.95], 0.81).allocated.round(6)
    array([0.9, 0.9])
    """
    current, target = problem(reliabilities, target)
    return in_series(current, np.full(len(current), target ** (1 / len(current))), target)


@paired()
def arinc(reliabilities: Any, target: float) -> Allocation:
    r"""The ARINC method: change every failure rate by the same factor.

    :math:`R_i^* = (R^*)^{w_i}`, where :math:`w_i = \ln R_i / \sum_j \ln R_j` is the subsystem's
    share of today's failures. If the target is already met, every requirement is relaxed.

    >>> rates = np.array([0.003, 0.001, 0.004])
    >>> arinc(np.exp(-20 * rates), 0.9).allocated.round(6)
    array([0.96126 , 0.986916, 0.948683])
    """
    current, target = problem(reliabilities, target)
    present = hazards(current)
    if not present.any():
        raise InputError(
            "reliabilities must include one below 1, since ARINC shares out present failures; "
            "got all 1"
        )
    return in_series(current, target ** (present / present.sum()), target)


@paired()
def agree(
    reliabilities: Any, target: float, *, modules: Any, importance: Any = 1.0
) -> Allocation:
    r"""The AGREE method: ask the same of every module, and less where a failure matters less.

    Subsystem :math:`i` has :math:`n_i` of the :math:`N` modules, and its failure stops the
    system with probability :math:`E_i`. The system's reliability is then
    :math:`\prod_i (1 - E_i (1 - R_i))`, and setting each factor to :math:`(R^*)^{n_i/N}` gives

    .. math:: R_i^* = 1 - \frac{1 - (R^*)^{n_i/N}}{E_i}.

    This is the exact form, of which :math:`(R^*)^{n_i/(N E_i)}` is the usual approximation. For
    subsystems that run for only part of the mission, give their operating times to
    `Allocation.failure_rates`.

    Parameters
    ----------
    reliabilities, target
        As for `minimum_effort`. The present reliabilities do not affect the shares.
    modules
        The numbers :math:`n_i`, or any measure of complexity in proportion to them.
    importance
        The probabilities :math:`E_i`.

    Raises
    ------
    InputError
        If a subsystem matters so little that it could always fail and stay within its share.

    Examples
    --------
    >>> agree([0.8, 0.8], 0.729, modules=[2, 1], importance=[1, 0.5]).allocated.round(6)
    array([0.81, 0.8 ])
    """
    current, target = problem(reliabilities, target)
    sizes = each("modules", positive("modules", modules), len(current))
    stops = each("importance", fraction("importance", importance), len(current))
    sizes = sizes / sizes.max()
    factors = target ** (sizes / sizes.sum())
    allocated = (factors - (1 - stops)) / stops
    if (allocated <= 0).any():
        at = allocated.argmin()
        raise InputError(
            f"importance[{at}] must be above {1 - factors[at]:.6g}, or that subsystem needs no "
            f"reliability at all and should be left out; got {stops[at]:.10g}"
        )
    allocated = np.minimum(allocated, 1)
    return Allocation(current, allocated, target, series(factors), _importance=stops.copy())
