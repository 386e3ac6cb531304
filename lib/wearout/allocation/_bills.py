"""Sharing a repair budget among subsystems whose failures differ in cost."""

from typing import Any

import numpy as np

from .._checks import Floats, checked, positive, single
from .._errors import InputError, unknown
from .._labels import paired
from ._arguments import ceilings, each, hazards, subsystems
from ._optimal import MAX_COST_RATIO, cheapest_shares, level_off
from ._result import Allocation

_METHODS = ("minimum-effort", "least-cost", "equal", "arinc", "agree")
_ROUNDING = 1e-12


@paired()
def share_budget(
    reliabilities: Any,
    budget: float,
    *,
    failure_cost: Any,
    usage: float,
    mission: float,
    method: str = "minimum-effort",
    ceiling: Any = 1.0,
    halving_cost: Any = None,
    escalation: float = 1.0,
    modules: Any = None,
) -> Allocation:
    r"""Allocate so that the mean bill for repairs is a budget, at each subsystem's own cost.

    Subsystem :math:`i`, whose failures cost :math:`C_i` each, has the bill

    .. math:: b_i = -C_i \frac{U}{t} \ln R_i.

    Bills add up as cumulative hazards do, and halving a failure rate halves its bill. So each
    method shares the budget among the bills as it would share a target among the hazards. With
    equal costs the plan is that method's for the target from `budget_target`.

    A subsystem whose failures cost nothing is left as it is. The result's `target` is the
    reliability that the plan comes to; if money is left over, it is the reliability at which
    today's mix of failures would use it up.

    Parameters
    ----------
    reliabilities
        As for `minimum_effort`.
    budget, usage, mission
        As for `budget_target`, but one number each.
    failure_cost
        The mean costs :math:`C_i`, which may be 0: one number, or one for each subsystem.
    method
        ``"minimum-effort"`` levels the largest bills, with the fewest halvings of failure
        rates, and ``"least-cost"`` spends the least on them. ``"equal"`` allows every subsystem
        the same bill, ``"agree"`` every module, and ``"arinc"`` scales all bills alike. These
        last three ignore ceilings, and may ask less of a subsystem than it gives today. They
        stop at a reliability of :math:`10^{-300}`.
    ceiling, halving_cost, escalation, modules
        As for `least_cost` and `agree`. Only the methods that need them use them.

    Raises
    ------
    InputError
        If the ceilings put the budget out of reach. The message gives the lowest bill.

    Examples
    --------
    An engine fails once a year at a cost of 40, and hoses 12 times at a cost of 1:

    >>> today = np.exp(-np.array([1, 12]) / 50)
    >>> plan = share_budget(today, 32, failure_cost=[40, 1], usage=50, mission=1)
    >>> (50 * plan.failure_rates(1)).round(6)
    array([ 0.5, 12. ])
    """
    if method not in _METHODS:
        raise unknown("method", method, _METHODS)
    current = subsystems(reliabilities)
    given = {"budget": budget, "usage": usage, "mission": mission}
    budget, usage, mission = (single(name, positive(name, x)) for name, x in given.items())
    costs = checked(
        "failure_cost", failure_cost, lambda x: (x >= 0) & (x < np.inf), "0 or more"
    )
    with np.errstate(all="ignore"):
        price = each("failure_cost", costs, len(current)) * usage / mission
        part = price / budget
    billed = part != 0
    if not (abs(np.log(part[billed])) < np.log(MAX_COST_RATIO)).all():
        raise InputError(
            f"failure_cost × usage / mission must be 0, or within a factor of "
            f"{MAX_COST_RATIO:g} of the budget, {budget:g}; "
            f"got {price[billed].min():g} to {price.max():g}"
        )
    top = np.where(billed, ceilings(ceiling, current), current)
    bills = part * hazards(current)  # as shares of the budget
    weights = _weights(method, bills, halving_cost, escalation, modules)

    allocated, left_over = current.copy(), False
    if method in ("minimum-effort", "least-cost"):
        if (lowest := part @ hazards(top)) > 1 + _ROUNDING:
            # Rounded up, so that the figure in the message can be asked for in turn.
            raise InputError(
                f"budget must be at least {lowest * budget * (1 + 5e-10):.10g}, the bill with "
                f"every subsystem at its ceiling; got {budget:.10g}"
            )
        left_over = bills.sum() <= 1 + _ROUNDING
        if not left_over:
            allocated = level_off(current, top, 1.0, weights, part)
    elif weights[billed].any():
        shares = weights[billed] / weights[billed].sum()
        allocated[billed] = np.maximum(np.exp(-shares / part[billed]), 1e-300)
    target = reliability = float(allocated.prod())
    if left_over and bills.any():
        target **= 1 / float(bills.sum())
    return Allocation(current, allocated, target, reliability, _budget=budget, _price=price)


def _weights(
    method: str, bills: Floats, halving_cost: Any, escalation: Any, modules: Any
) -> Floats:
    """The proportions in which a method hands out the budget."""
    if method == "least-cost":
        if halving_cost is None:
            raise InputError("the method least-cost needs halving_cost")
        return cheapest_shares(bills, halving_cost, escalation)
    if method == "agree":
        if modules is None:
            raise InputError("the method agree needs modules")
        sizes = each("modules", positive("modules", modules), len(bills))
        return sizes / sizes.max()
    return bills if method == "arinc" else np.ones(len(bills))
