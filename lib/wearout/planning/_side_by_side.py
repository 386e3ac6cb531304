"""The best plan when a stop lasts as long as its longest job, by branch and bound.

Once the length of every stop is chosen, each subsystem takes its best history among those that
fit. The search runs over those lengths, one stop at a time. Each subsystem's actions are ranked
by their time, so that a stop admits the first few, and a history is a number in base 4.
"""

import numpy as np

from .._checks import Floats
from ._plan import Codes, expected_failures
from ._prices import priced
from ._problem import Problem
from ._system import REPLACE


def solve(problem: Problem, periods: Floats, ratio: float) -> Codes:
    """For each period, the plan with the least sum at `ratio`, if that plan beats `ratio`."""
    weight, per_failure = problem.weights(ratio)
    menu = problem.system._menu
    ranked = np.argsort(menu.time, axis=1, kind="stable")
    time, q = (np.take_along_axis(x, ranked, axis=1).T for x in (menu.time, menu.q))
    jobs = weight * np.take_along_axis(problem.job_outlay, ranked[None], axis=2)
    lengths = np.unique(time[~np.isnan(time)])
    admitted = (time <= lengths[:, None, None]).sum(axis=1) - 1  # length, subsystem
    prices = weight * problem.prices.downtime * lengths
    needed = np.searchsorted(lengths, np.nan_to_num(time))  # rank, subsystem

    plans = np.full((len(periods), problem.stops, len(ranked)), REPLACE)
    last_stop = problem.accounts(plans[0, -1:], 0.0)[0]
    for plan, period in zip(plans, periods, strict=True):
        goal = problem.stops * period - weight * last_stop
        sums = _histories(problem, period, q, jobs, per_failure)
        if not sums.min(axis=0).sum() < goal:
            continue
        bounds = _bounds(sums, _shares(problem, sums, needed, prices, goal))
        chosen = _search(problem, bounds, admitted, prices, goal)
        if chosen is None:
            continue
        for i, most in enumerate(admitted[chosen].T):
            fitting = sums[:, i].reshape((4,) * len(most))[tuple(map(slice, most + 1))]
            plan[:-1, i] = ranked[i, list(np.unravel_index(fitting.argmin(), fitting.shape))]
    return plans


def _histories(
    problem: Problem, period: float, q: Floats, jobs: Floats, price: Floats
) -> Floats:
    """The sum of every history (rows) of every subsystem (columns), without the stops' time."""

    def stage(age: Floats) -> Floats:
        failures = priced(expected_failures(problem.system, age, period), price)
        return np.where(period <= problem.oldest / (age + 1), failures, np.inf)

    age = np.zeros((1, len(price)))
    total = stage(age)
    for job in jobs:
        age = ((age[:, None] + 1) * np.nan_to_num(q)).reshape(-1, len(price))
        total = (total[:, None] + job.T).reshape(age.shape) + stage(age)
    problem.count(total.size)
    return total


def _shares(
    problem: Problem, sums: Floats, needed: Codes, prices: Floats, goal: float
) -> Floats:
    """What each job pays towards its stop, by stop, rank and subsystem.

    Each extra minute of a stop is shared among the subsystems that could use it. The payments
    never exceed the stop's price, so any sharing gives a lower bound. Shifting them towards
    those that do use it tightens the bound, or else near-equal plans would swamp the search.
    """
    depth, parts = problem.stops - 1, np.arange(sums.shape[1])
    minutes, extra = np.arange(len(prices))[:, None], np.diff(prices, prepend=0)[:, None]
    weights = np.ones((depth, 1, 1)) * (minutes <= needed.max(axis=0))
    best, highest = np.zeros((depth, *needed.shape)), -np.inf
    for attempt in range(min(40, 4 ** (depth - 1))):
        weights /= weights.sum(axis=2, keepdims=True)
        shares, paid = np.cumsum(weights * extra, axis=1)[:, needed, parts], np.zeros((1, 1))
        for share in shares:
            paid = (paid[:, None] + share).reshape(-1, len(parts))
        paid += sums
        histories = paid.argmin(axis=0)
        if (bound := paid[histories, parts].sum()) > highest:
            best, highest = shares, bound
        if highest >= goal:
            break
        ranks = np.array(np.unravel_index(histories, (4,) * depth))
        weights *= np.exp((minutes <= needed[ranks, parts][:, None]) / np.sqrt(1 + attempt))
    return best


def _bounds(sums: Floats, shares: Floats) -> list[Floats]:
    """For each stop: the least sum of each subsystem, given the ranks admitted up to there."""
    least = sums.copy()
    for j in range(len(shares)):
        view = least.reshape(4**j, 4, -1)
        for rank in range(1, 4):
            np.minimum(view[:, rank], view[:, rank - 1], out=view[:, rank])
    bounds = [least]
    for share in shares[:0:-1]:
        bounds.append((bounds[-1].reshape(-1, *share.shape) + share).min(axis=1))
    return bounds[::-1]


def _search(
    problem: Problem, bounds: list[Floats], admitted: Codes, prices: Floats, goal: float
) -> Codes | None:
    """The stop lengths with the least sum, as indices; None if no sum is below `goal`."""
    parts, best = np.arange(admitted.shape[1]), None
    # By subsystem and rank, and then by length: 1 where that is the highest rank admitted.
    highest = admitted.T[:, None] == np.arange(4)[:, None]
    picks = highest.reshape(-1, len(prices)).astype(float)
    widest = max(16, 100_000 // max(picks.shape))

    def descend(rows: Codes, paid: Floats, paths: Codes) -> None:
        """Add one stop to each of `paths`, and follow the most promising first."""
        nonlocal best, goal
        problem.count(len(rows) * len(picks))
        bound = bounds[paths.shape[1]].reshape(-1, 4, len(parts))
        # Infinity would spoil the product, and any sum above the goal is as bad.
        options = np.minimum(bound[rows, :, parts], 2 * goal).reshape(-1, len(picks))
        least = (options @ picks + prices + paid[:, None]).ravel()
        waiting = np.flatnonzero(least < goal)
        waiting = waiting[np.argsort(least[waiting], kind="stable")]
        # A narrow first batch soon finds a good plan, with which the wide ones can prune.
        width = 16
        while len(waiting := waiting[least[waiting] < goal]):
            parent, length = np.divmod(waiting[:width], len(prices))
            longer = np.column_stack([paths[parent], length])
            if longer.shape[1] == len(bounds):
                best, goal = longer[0], least[waiting[0]]
                return
            descend(4 * rows[parent] + admitted[length], paid[parent] + prices[length], longer)
            waiting, width = waiting[width:], widest

    descend(np.zeros((1, len(parts)), np.intp), np.zeros(1), np.zeros((1, 0), np.intp))
    return best
