"""Random histories."""

import numpy as np

from .._checks import Values
from .._errors import InputError
from ..lifetimes import Lifetime, Weibull
from ..lifetimes._shared import ScipyLifetime, made_with, support
from ._histories import Histories

MAX_HISTORIES = 5_000_000
MAX_FAILURES = 20_000_000
MAX_FAILURES_EACH = 50_000

# Past this cumulative hazard a run is so short beside the virtual age that their sum loses it,
# and that the hazard stays the same throughout it.
_WORN = 1e8


def simulate(
    life: Lifetime, q: float, kind: int, horizon: float, size: int, rng: np.random.Generator
) -> Histories:
    """All histories advance together, by one failure in each round."""
    level = life._cumulative_hazard
    # Rough, and on the low side, so that only a hopeless request is refused unseen.
    pace = (
        level(q * horizon) / q if kind == 1 and q else horizon / life._restricted_mean(np.inf)
    )
    each = min(pace, level(horizon)) / 2
    if made_with(life, ScipyLifetime) and each == support(life)[1] == np.inf:
        each = 0.0  # an underflow, which is reported when a history meets it
    _within_limits(each, each * size)

    # A repair of kind 2 scales a Weibull's cumulative hazard, which saves working it out anew.
    kept = q**life.shape if kind == 2 and q < 1 and isinstance(life, Weibull) else None
    units, clock, age = np.arange(size), np.zeros(size), np.zeros(size)
    reached = age
    counts, total = np.zeros(size, dtype=np.intp), 0
    rounds: list[tuple[Values, Values]] = []
    while units.size:
        draw = rng.standard_exponential(units.size)
        reached = (kept * reached if kept and rounds else level(age)) + draw
        failed_at = life._age_at(reached)
        run = np.maximum(failed_at - age, 0.0)
        if not (reached.max() < _WORN and failed_at.max() < np.inf):
            worn = ~((reached < _WORN) & (failed_at < np.inf))
            run[worn] = draw[worn] / _worn_hazard(life, q, age[worn], clock[worn])
            failed_at[worn] = age[worn] + run[worn]
        clock = clock + run
        age = q * (clock if kind == 1 else failed_at)
        if not clock.max() <= horizon:
            counts[units] = len(rounds)  # final for those that leave now
            inside = np.flatnonzero(clock <= horizon)
            units, clock = units[inside], clock[inside]
            age, reached = age[inside], reached[inside]
        rounds.append((units, clock))
        total += units.size
        _within_limits(len(rounds) - 1, total)

    ends = np.cumsum(counts + 1)
    time, event = np.full(ends[-1], horizon), np.ones(ends[-1], dtype=bool)
    starts, event[ends - 1] = ends - counts - 1, False
    for number, (units, clock) in enumerate(rounds):
        time[number:][starts[units]] = clock
    return Histories(time, np.repeat(np.arange(size), counts + 1), event)


def _worn_hazard(life: Lifetime, q: float, age: Values, clock: Values) -> Values:
    """The hazard at these great virtual ages, unless the clock can no longer move."""
    hazard, bounded = life._hazard(age), support(life)[1] < np.inf
    if made_with(life, ScipyLifetime) and not bounded:
        lost = ~(life._cumulative_hazard(age) < np.inf) | ~np.isfinite(hazard)
        if lost.any():
            raise InputError(
                f"the tail of {life!r:.80} underflows at a virtual age of {age[lost][0]:.4g}, "
                f"near t = {clock[lost][0]:.4g}. Use a shorter horizon, or one of the "
                "library's own families"
            )
    stuck = bounded | ~(hazard * clock < 1e13)
    if stuck.any():
        raise InputError(
            f"the process explodes: with q = {q:.10g} the virtual age runs away, and failures "
            f"pile up without end, near t = {clock[stuck][0]:.4g}. Use a shorter horizon or a "
            "smaller q"
        )
    return hazard


def _within_limits(each: float, total: float) -> None:
    if each > MAX_FAILURES_EACH or total > MAX_FAILURES:
        raise InputError(
            f"the process explodes, or fails too often to simulate: the limits are "
            f"{MAX_FAILURES_EACH:,} failures in one history and {MAX_FAILURES:,} in all. Use a "
            "shorter horizon, a smaller size or a smaller q"
        )
