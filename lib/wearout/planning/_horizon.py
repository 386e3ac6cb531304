"""A machine's future on a calendar: what each job, failure and leftover age is charged."""

from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats, non_negative, positive, single, whole
from .._errors import InputError
from .._labels import in_order
from ._plan import Codes, chosen, stop_work
from ._prices import Prices, priced
from ._system import MAX_STOPS, REPLACE, System, between, check_system


class _Cycle(NamedTuple):
    """A subsystem's long run: a replacement's price, its best age, and the price per time."""

    price: float = 0.0
    age: float = np.inf
    rate: float = 0.0


class Horizon:
    """The checked inputs of a plan on a calendar, with prices in the objective's unit."""

    def __init__(
        self, system: System, calendar: Any, ages: Any, objective: str, floor: Any, window: Any
    ) -> None:
        check_system(system)
        self.system, self.objective, self.oldest = system, objective, system._oldest(floor)
        self.floor = floor
        self.calendar, self.ages = _checked_calendar(calendar), _checked_ages(ages, system)
        self.gaps = np.diff(self.calendar, prepend=0)
        # After the calendar, chances to stop are taken to come as often as within it.
        self.spacing = float(self.gaps[1:].mean() if len(self.gaps) > 1 else self.gaps[0])
        self.window = np.inf if window is None else single("window", positive("window", window))
        if self.window <= system.stop_time:
            raise InputError(
                f"window must be above stop_time = {system.stop_time:.10g}, since it is the "
                f"length of the whole stop; got {self.window:.10g}"
            )
        self.prices = Prices(system, objective)
        self.room = (self.window - system.stop_time) * (1 + 1e-12)  # for the jobs of one stop
        self.fits = system._menu.time <= self.room  # by subsystem and action

    def stage(self, i: int, age: Any, span: Any) -> Floats:
        """The price of the failures of subsystem `i`, as it runs on from `age` for `span`."""
        level = self.system.subsystems[i].life._cumulative_hazard
        with np.errstate(all="ignore"):
            return priced(between(level(age), level(age + span)), self.prices.failure[i])

    def follow(self, codes: Codes) -> Floats:
        """The ages under a plan: today, and after each stop."""
        ages = [self.ages]
        for gap, q in zip(self.gaps, chosen(self.system._menu.q, codes), strict=True):
            ages.append(q * (ages[-1] + gap))
        return np.array(ages)

    def price(self, codes: Codes) -> float:
        """All that a plan is charged from its first stop on."""
        length, cost = stop_work(self.system, codes)
        total = self.prices.of(length.sum(), cost.sum())
        for i, ages in enumerate(self.follow(codes).T):
            failures = self.stage(i, ages[1:-1], self.gaps[1:]).sum()
            total += failures + self.used_life(i, ages[-1])
        return float(total)

    def used_life(self, i: int, age: Floats) -> Floats:
        """How much dearer the future is for subsystem `i` at `age` than for a new one.

        It goes on to its best age, or to the next chance to stop if that is later, and is then
        replaced. The time that it has served meanwhile is credited at its long-run rate.
        """
        price, best, rate = self._cycles[i]
        if best == np.inf:
            return np.zeros_like(age)
        left = np.maximum(best - age, self.spacing)
        return np.maximum(price + self.stage(i, age, left) - rate * left, 0)

    def reach(self, i: int) -> float:
        """The greatest age of subsystem `i` that bears on any price."""
        best = np.nan_to_num(self._cycles[i].age, posinf=0)
        return max(self.ages[i] + self.calendar[-1], best) + self.spacing

    @cached_property
    def _cycles(self) -> list[_Cycle]:
        """Each subsystem's long run. One that does not fit in the window is never replaced.

        Downtime that jobs share is charged once, to the one that comes round most often. Were
        each charged in full, the last stop would scrap sound parts to cash in on the sharing.
        """
        own = self.prices.job[:, REPLACE]
        shared = self.prices.shared_time[:, REPLACE] + self.system.stop_time
        cycles = [_Cycle()] * len(own)
        unpaid, covered = np.flatnonzero(self.fits[:, REPLACE]).tolist(), 0.0
        while unpaid:
            for i in unpaid:
                extra = self.prices.downtime * max(shared[i] - covered, 0)
                cycles[i] = self._cycle(i, own[i] + extra)
            unpaid = [i for i in unpaid if shared[i] > covered]
            if unpaid:
                first = min(unpaid, key=lambda i: cycles[i].age)
                unpaid.remove(first)
                covered = shared[first]
        return cycles

    def _cycle(self, i: int, price: float) -> _Cycle:
        life = self.system.subsystems[i].life
        with np.errstate(all="ignore"):
            far = np.clip(life._age_at(np.float64(1000)), 2 * self.spacing, 1e300)
        ages = np.geomspace(self.spacing, np.clip(self.oldest[i], self.spacing, far), 2000)
        rates = (price + self.stage(i, np.zeros(1), ages)) / ages
        best = int(rates.argmin())
        if far < self.oldest[i] and rates[-1] <= rates[best] * (1 + 1e-9):
            return _Cycle()
        return _Cycle(price, float(ages[best]), float(rates[best]))


def _checked_calendar(calendar: Any) -> Floats:
    times = np.array(non_negative("calendar", calendar))
    if times.ndim != 1:
        raise InputError(f"calendar must be a list of running times; got {calendar!r:.80}")
    whole("the number of stops in calendar", len(times), 1, MAX_STOPS)
    for earlier, later in pairwise(times):
        if later <= earlier:
            raise InputError(
                "calendar must rise, since each time is counted from now; "
                f"got {later:.10g} after {earlier:.10g}"
            )
    if times[-1] == 0:
        raise InputError("calendar needs a second time: the work now depends on the next stop")
    if not 1e-100 <= times[-1] <= 1e100:
        raise InputError(f"calendar must end at a time from 1e-100 to 1e100; got {times[-1]:g}")
    return times


def _checked_ages(ages: Any, system: System) -> Floats:
    names = [part.name for part in system.subsystems]
    size, given = len(names), non_negative("ages", in_order("ages", ages, names))
    if np.shape(given) not in ((), (size,)):
        raise InputError(
            f"ages must be one number, or one for each of the {size} subsystems; "
            f"got {np.size(given)}"
        )
    return np.full(size, given)
