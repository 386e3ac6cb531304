"""The roles of the columns in each layout but the plain one, which `_roles` has."""

import numpy as np

from ._cohorts import holds_months, is_cumulative, periods
from ._names import (
    FAILURES,
    INSPECTED,
    NAMES,
    RETURNS,
    SHIPPED,
    is_other_thing,
    is_other_time,
    sounds_like_age,
)
from ._schema import Role, assign, dates, numbers
from ._sheet import Field, Sheet
from ._values import to_month
from ._words import HOURS, keys

SIZES = INSPECTED | SHIPPED | NAMES["count"] | keys("units, total, size")
DURATIONS = keys("duration, downtime, down time, repair time, time to repair, ttr, outage")


def counts_failures(column: Field) -> bool:
    return bool(FAILURES.search(column.header.lower())) and column.whole


def is_inspected(column: Field) -> bool:
    return column.is_called(INSPECTED) or (column.mentions(INSPECTED) and not is_time(column))


def is_time(column: Field) -> bool:
    return sounds_like_age(column.header, strictly=False)


def _is_first_date(column: Field) -> bool:
    """Whether it is the earlier of two columns of dates or months."""
    both = [c for c in column.sheet.spare() if dates(c) or holds_months(c)]
    times = [c.rough() if dates(c) else np.array([*map(to_month, c.head)], float) for c in both]
    return len(both) == 2 and column == both[int(np.nansum(times[0] - times[1]) > 0)]


def _is_last_date(column: Field) -> bool:
    return "start" in column.sheet and (column.holds == "dates" or holds_months(column))


def _is_timed(column: Field) -> bool:
    return column.unit in HOURS and not column.reserved


_SIZE = Role("count", "the number of units in each group", SIZES, numbers, needed=True)
_SIZE_FIRST = _SIZE._replace(
    known=lambda c: is_inspected(c) or c.is_called(SHIPPED), needed=False
)
_FAILED = Role("event", "the numbers that failed", counts_failures, numbers, True, size=-1)
_AGED = (
    Role("event", _FAILED.means, lambda c: counts_failures(c) and not is_cumulative(c)),
    _FAILED,
    Role("time", "the groups' ages", is_time, numbers, unless=["start"]),
    Role("start", "the dates on which groups were new", _is_first_date, unless=["time"]),
    Role("end", "the dates of the failures", _is_last_date, unless=["time"]),
    Role("time", "the groups' ages", holds=numbers, needed=True, sole=True, unless=["end"]),
    Role(
        "start", "the dates on which groups were new", holds=dates, needed=True, unless=["time"]
    ),
)
TOTALS = (
    _FAILED._replace(known=lambda c: counts_failures(c) and not is_time(c)),
    Role(
        "time",
        "the total running times",
        lambda c: (is_time(c) or c.mentions({"exposure"})) and not is_other_time(c.header),
        lambda c: numbers(c) and not is_other_thing(c),
        needed=True,
        sole=True,
    ),
)
_WORK = Role("end", "the date of the work", dates, unless=["time"], size=1)
_METER = Role("time", "the meter readings", NAMES["time"], numbers, unless=["end"])
RENEWALS = (
    _WORK._replace(known=lambda c: c.sheet.holding("dates") == [c]),
    Role("start", "the day on which each machine was new", NAMES["start"], dates),
    _WORK,
    _METER._replace(known=lambda c: c.mentions({"meter"})),
    _METER._replace(needed=True),
)
_STOP = Role("start", "the start of each stop", NAMES["start"], dates, size=-1)
STOPS = (
    _STOP,
    _STOP._replace(known=lambda c: c.sheet.holding("dates") == [c] or _is_first_date(c)),
    _STOP._replace(needed=True),
    Role("end", "the end of each stop", dates, unless=["time"], size=1),
    Role("time", "the length of each stop", DURATIONS, unless=["end"]),
    Role("time", "the length of each stop", _is_timed, numbers, True, unless=["end"]),
)


def assign_inspected(sheet: Sheet) -> None:
    assign(sheet, [_SIZE_FIRST, _SIZE, *_AGED] if sheet.lacks("count", "censored") else _AGED)


def assign_warranty(sheet: Sheet) -> None:
    labelled = len(periods(sheet)) < 2 and any(map(counts_failures, sheet.spare()))
    long = labelled or "event" in sheet
    beside = _SIZE._replace(holds=lambda c: numbers(c) and c not in periods(sheet), size=1)
    assign(sheet, [_SIZE_FIRST, _SIZE._replace(needed=False, size=1), beside, *_AGED * long])
    if long and "start" not in sheet:  # some column names the batches
        spare = sheet.spare()
        labels = [c for c in spare if c.is_called(RETURNS)]
        labels += [c for c in spare if not c.whole or c.numbers_rows] + spare
        sheet.claim("unit", labels[:1])
