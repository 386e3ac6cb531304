"""Two rules of thumb for filling in a plan."""

import numpy as np

from .._checks import Floats, whole
from .._errors import InputError
from ._interval import pm_interval
from ._plan import Plan, assess, chosen
from ._system import LEAVE, MAX_STOPS, REPLACE, System, check_period, check_system


def _own_intervals(system: System) -> Floats:
    results = (
        pm_interval(part.life, replace_time=part.replace_time, failure_time=part.failure_time)
        for part in system.subsystems
    )
    return np.array([result.interval for result in results])


def _base_period(system: System, period: float | None) -> float:
    if period is not None:
        return check_period(period)
    shortest = float(_own_intervals(system).min())
    if shortest == np.inf:
        raise InputError("period must be given, because no subsystem has a best interval")
    return shortest


def nearest_multiple(system: System, *, stops: int, period: float | None = None) -> Plan:
    """Replace each subsystem at the multiple of `period` nearest to its own `pm_interval`.

    This gives Table 3 of Ostadi, Pazand and Shariat Panahi. The default `period` is the
    shortest of those intervals. The last stop replaces everything.

    >>> import wearout as wo
    >>> from wearout.planning import Subsystem
    >>> times = {"replace_time": 20, "failure_time": 60}
    >>> parts = [Subsystem("fan", wo.Weibull(2, scale), **times) for scale in (1000, 2200)]
    >>> nearest_multiple(System(parts), stops=4).actions
    ('R-', 'RR', 'R-', 'RR')
    """
    check_system(system)
    stops, period = whole("stops", stops, 1, MAX_STOPS), _base_period(system, period)
    every = np.clip(np.floor(_own_intervals(system) / period + 0.5), 1, stops)
    codes = np.where(np.arange(1, stops + 1)[:, None] % every == 0, REPLACE, LEAVE)
    codes[-1] = REPLACE
    return assess(system, codes, period)


def floor_rule(
    system: System, *, floor: float, stops: int, period: float | None = None
) -> Plan:
    """Act on a subsystem only if its reliability would be under `floor` by the next stop.

    The rule takes the first of service, repair and replacement that keeps the floor, and
    replaces if none does; the floor is then broken. It is our reading of Table 2 of Ostadi,
    Pazand and Shariat Panahi. The default `period` is the shortest `pm_interval` of any
    subsystem. The last stop replaces everything.

    >>> import wearout as wo
    >>> from wearout.planning import Action, Subsystem
    >>> oil = Action(time=5, q=0.6)
    >>> life = wo.Weibull(2, 900)
    >>> fan = Subsystem("fan", life, replace_time=20, failure_time=60, service=oil)
    >>> floor_rule(System([fan]), floor=0.8, stops=4, period=250).actions
    ('S', 'R', 'S', 'R')
    """
    check_system(system)
    stops, period = whole("stops", stops, 1, MAX_STOPS), _base_period(system, period)
    oldest, q = system._oldest(floor), system._menu.q
    codes, age = np.full((stops, len(q)), REPLACE), np.zeros(len(q))
    for row in codes[:-1]:
        after = q * (age + period)[:, None]
        enough = after + period <= oldest[:, None]
        row[:] = np.where(enough.any(axis=1), enough.argmax(axis=1), REPLACE)
        age = chosen(after, row)
    return assess(system, codes, period)
