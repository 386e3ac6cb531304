"""Where a chain settles, and how long it takes to get somewhere.

`rates` is a sparse matrix with an empty diagonal. No rate is ever subtracted from another,
so a tiny probability is as accurate as a large one.
"""

import math
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.special import softmax

from .._checks import Floats

_BLOCK = 64


def reachable(rates: Any, start: int) -> Any:
    """The states that `start` leads to, nearest first."""
    return csgraph.breadth_first_order(rates, start, return_predecessors=False)


def closed_classes(rates: Any, start: int) -> list[Any]:
    """The groups of states that can be entered from `start`, and never left."""
    _, group = csgraph.connected_components(rates, connection="strong")
    source, target = (group[ends] for ends in rates.nonzero())
    closed = np.setdiff1d(group[reachable(rates, start)], source[source != target])
    return sorted((np.flatnonzero(group == g) for g in closed), key=min)


def _log_weights(rates: Any) -> Floats:
    """The logarithms of an irreducible chain's long-run chances, up to a constant.

    This is the state reduction of Grassmann, Taksar and Heyman (1985), a block at a time.
    """
    # In this order each state leads directly to an earlier one, so no pivot can underflow.
    order = reachable(rates.T, 0)
    a, n = rates[order][:, order].toarray(), len(order)
    leaving, logs = np.ones(n), np.zeros(n)
    for high in range(n, 1, -_BLOCK):
        low = max(high - _BLOCK, 1)
        # Nothing above `top` leads into the block, and it leads to nothing before `left`.
        top, left = a[:high, low:high].any(axis=1).argmax(), a[low:high].any(axis=0).argmax()
        for k in range(high - 1, low - 1, -1):
            gone = slice(k + 1, high)
            a[k, left:k] += a[k, gone] @ a[gone, left:k]
            a[top:k, k] += a[top:k, gone] @ a[gone, k]
            leaving[k] = a[k, :k].sum()
            a[k, :k] /= leaving[k]
        a[top:low, left:low] += a[top:low, low:high] @ a[low:high, left:low]
    for k in range(1, n):
        sources = np.flatnonzero(a[:k, k])
        inflow = np.logaddexp.reduce(logs[sources] + np.log(a[sources, k]))
        logs[k] = inflow - math.log(leaving[k])
    return logs[np.argsort(order)]


def _cycle(rates: Any, start: int, ends: list[Any]) -> tuple[Floats, Floats]:
    """Log weights of the states on the way and of `ends`, if each end returns at the rate 1."""
    way = np.setdiff1d(reachable(rates, start), np.concatenate(ends))
    size, onward = len(way) + len(ends), rates[way].tocoo()
    place = np.zeros(rates.shape[0], int)
    for index, members in enumerate([*way, *ends]):
        place[members] = index
    source = np.r_[onward.row, len(way) : size]
    target = place[np.r_[onward.col, [start] * len(ends)]]
    cycle = csr_array((np.r_[onward.data, [1] * len(ends)], (source, target)), (size, size))
    logs = _log_weights(cycle)
    return logs[: len(way)], logs[len(way) :]


def limit(rates: Any, start: int) -> Floats:
    """Each state's chance after a very long time."""
    classes, chances = closed_classes(rates, start), np.zeros(rates.shape[0])
    shares = softmax(_cycle(rates, start, classes)[1]) if len(classes) > 1 else [1]
    for share, members in zip(shares, classes, strict=True):
        within = softmax(_log_weights(rates[members][:, members])) if len(members) > 1 else 1
        chances[members] = share * within
    return chances


def mean_passage(rates: Any, start: int, targets: Any) -> float:
    """The mean time to reach one of the states marked in `targets`, which have no way out."""
    if targets[start]:
        return 0.0
    ends = np.concatenate(closed_classes(rates, start))
    if not targets[ends].all():
        return math.inf
    way, end = _cycle(rates, start, [ends])
    with np.errstate(over="ignore"):
        return float(np.exp(np.logaddexp.reduce(way) - end[0]))
