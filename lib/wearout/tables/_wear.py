"""Readings of wear."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.special import betainc

from .._checks import Floats
from .._errors import InputError
from ._alike import check_alike, groupings
from ._asking import confirmed
from ._life_tests import read_stresses
from ._names import stress_named
from ._options import Reading
from ._records import read_dates
from ._schema import Role, as_role, assign, headers, numbers, text
from ._select import conditions, select
from ._sheet import Field, Sheet
from ._table import Table, as_table
from ._words import keys, words
from .question import Choice

_AGES = keys(
    "time, age, t, hours, days, weeks, months, years, cycles, km, miles, mileage, odometer, "
    "distance, operating hours, running hours, run hours, hours run, service hours, "
    "operating time, runtime, sliding distance, hour meter"
)
_DATES = keys(
    "date, inspection date, reading date, survey date, inspected, timestamp, year, "
    "inspection year"
)
_UNITS = keys(
    "unit, id, unit id, unit no, name, serial, serial no, serial number, asset, asset id, "
    "machine, equipment, item, part, component, tag, specimen, sample, path, device, "
    "location, point, pump, pipe, cml, tml, vehicle, truck, motor, bearing"
)
_LEVELS = keys(
    "level, wear, reading, value, measurement, degradation, condition, thickness, "
    "wall thickness, wall, depth, wear depth, tread depth, tread, crack, crack length, "
    "crack size, length, rel length, vibration, corrosion, wall loss, clearance, capacity"
)
_WEAR = keys("wear, thickness, vibration, crack, tread, corrosion, clearance")
_NOT_READ = keys(
    "nominal, design, original, initial, new, previous, min, minimum, max, maximum, required, "
    "limit, allowance, alarm, rate, per, id, no, number"
)
_STRESSES = ("temperature", "load")


def _names_wear(column: Field) -> bool:
    """As "Pad thickness" does, and "Nominal thickness" or "Wear rate" does not."""
    parts = words(column.header)
    return not _WEAR.isdisjoint(parts) and _NOT_READ.isdisjoint(parts)


_ROLES = [
    Role("unit", "the names of the units", _UNITS, lambda _: True),
    Role("unit", "the names of the units", holds=text, needed=True, sole=True),
    Role("time", "the ages", _AGES),
    Role("time", "the ages or dates", _DATES, needed=True),
    Role("level", "the readings", _LEVELS),
    Role("level", "the readings", _names_wear, numbers, needed=True, sole=True),
    *(Role(name, f"the {name}") for name in _STRESSES),
]


def read_wear(path: Any, reading: Reading = (), *, stresses: Sequence[str] = ()) -> Table:
    """Read the columns ``unit``, ``time`` and ``level``, leaving out rows with no level.

    Without a time, a column ``date`` gives it, as days since the start of the calendar. The
    table also has a ``temperature``, in °C, or a ``load``, if that is among the `stresses`, or
    an option names it, or the units' rates of wear follow it. If they clearly differ with any
    other column, reading stops with a `Question`.

    >>> read_wear("data/examples/readings.csv").units["time"]
    'hours'
    """
    read = partial(_read, wanted=stresses)
    return confirmed(path, reading, headers(_ROLES), read, "dates", "where", "degrees")


def _read(sheet: Sheet, wanted: Sequence[str]) -> Table:
    kept = conditions(sheet)
    assign(sheet, _ROLES)
    sheet = select(sheet, kept).part
    levels = sheet["level"].numbers(blanks=True)
    if (unread := np.isnan(levels)).all():
        raise InputError("no row has a level")
    sheet = sheet.take(~unread)
    values = {"unit": sheet["unit"].names(), "level": levels[~unread]}
    if (column := sheet["time"]).holds == "dates":
        values["time"], column.unit = read_dates(sheet, [column])[0], "days"
    else:
        values["time"] = column.numbers()
    column.require(values["time"] >= 0, "a date, or a time of 0 or more")
    if unread.any():
        sheet.note(f"Rows with no level are left out: {unread.sum():,}.")

    _, firsts, owner = np.unique(values["unit"], return_index=True, return_inverse=True)
    order, starts = np.argsort(owner), np.searchsorted(np.sort(owner), np.arange(len(firsts)))
    span, worn = (
        np.maximum.reduceat(x[order], starts) - np.minimum.reduceat(x[order], starts)
        for x in (values["time"], values["level"])
    )
    # In proportion to each unit's life, or 0 if it shows no wear.
    lives = span / np.where(worn > 0, worn, np.inf)
    for name in _STRESSES:
        named = [c for c in sheet.holding("numbers") if stress_named(c.header, c.unit) == name]
        found = [c for c in named if name in wanted or _follow(lives, c, owner)]
        assign(sheet, [Role(name, f"the {name}", found.__contains__, numbers, name in wanted)])
    values |= read_stresses(sheet)

    # What the stresses explain is taken out, and the other columns are tested on the rest.
    rows, wears = np.bincount(owner), lives > 0
    means = [np.bincount(owner, values[name]) / rows for name in _STRESSES if name in values]
    terms = np.column_stack([np.ones(len(rows)), *means, *np.square(means)])[wears]
    lives[wears] /= np.exp(terms @ np.linalg.lstsq(terms, np.log(lives[wears]))[0])
    check_alike(sheet, lives, rows=firsts, owner=owner, use=_as_stress)
    return as_table(sheet, values)


def _as_stress(column: Field) -> list[Choice]:
    roles = [Role(name, f"a stress, as a {name} is", holds=numbers) for name in _STRESSES[::-1]]
    return [*as_role(*roles)(column), *groupings(column)]


@np.errstate(all="ignore")
def _follow(lives: Floats, stress: Field, owner: Any) -> bool:
    """Whether log lives correlate with the units' mean stress, by Student's test at 0.5%.

    Tests of wear often have too few units for the ranks of `check_alike` to show anything.
    With under five units, it is enough that they differ in stress far more than each varies.
    """
    cells, places = stress.distinct()
    read = np.isfinite(values := stress.rough(cells)[places])
    x = np.bincount(owner, np.where(read, values, 0)) / np.bincount(owner, read)
    within = np.std((values - x[owner])[read])
    x, y = x[known := (lives > 0) & np.isfinite(x)], np.log(lives[known])
    if len(set(x.round(9))) < 2:
        return False
    if len(x) < 5:
        return bool(np.ptp(x) > 3 * within)
    unexplained = max(1 - np.corrcoef(x, y)[0, 1] ** 2, 0)
    return bool(betainc(len(x) / 2 - 1, 0.5, unexplained) < 0.005)
