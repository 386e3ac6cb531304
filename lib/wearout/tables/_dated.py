"""Ages from the dates, or the meter readings, at which lives started and ended."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .._errors import InputError
from ._cells.dates import is_date, to_days
from ._cells.sheet import Sheet, is_nothing, remembered
from ._cells.words import key, keys, quoted
from ._records import Records
from ._table import common_unit

# Day 0 of a spreadsheet's serial dates, and the serials of the years 1927 to 2119.
_SERIAL_ORIGIN, _SERIALS = 693594, (10_000, 80_000)
_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}


class Moments(NamedTuple):
    """The columns of dates or readings by role, their unit, and the options since and until."""

    columns: dict[str, Floats]
    unit: str
    since: float | None
    until: float | None


def moments(sheet: Sheet) -> Moments:
    used = sheet.used
    roles = [role for role in ("start", "end", "last_seen", "after", "entry") if role in used]
    columns = [used[role] for role in roles]
    dated = any(sheet.holds(c) == "dates" or _holds_serials(sheet, c) for c in columns)
    if dated:
        read, unit = _dates(sheet, columns), "days"
        if any(sheet.holds(column) == "numbers" for column in columns):
            sheet.note("Numbers in place of dates are read as a spreadsheet's dates.")
    else:
        read, unit = [sheet.numbers(c, blanks=True) for c in columns], common_unit(sheet, roles)
        if read and not any(((x <= 1800) | (x >= 2200)).any() for x in read):
            unit = unit or "years"
    found: dict[str, Floats] = dict(zip(roles, read, strict=True))
    if "time" in used:
        found["time"] = sheet.numbers(used["time"])
        unit = unit or sheet.units[used["time"]]
    return Moments(found, unit, _moment(sheet, "since", dated), _moment(sheet, "until", dated))


def from_dates(sheet: Sheet, event: Any) -> Records:
    used = sheet.used
    if sheet.has("time", "gap", "before"):
        raise InputError("the reading options must give either ages or an end, and not both")
    found, unit, since, until = moments(sheet)
    end = found["end"]
    start = found.get("start", np.full(len(end), math.nan))
    if since is not None:
        start = np.where(np.isnan(start), since, start)
    if "start" in used:
        sheet.refuse(used["start"], np.isnan(start), "gives no start")

    unended = np.isnan(end)
    if event is None:
        event = ~unended
        sheet.note(
            f"No column gives a status, so every entry in {sheet.name(used['end'])} "
            "counts as a failure."
        )
    sheet.refuse(used["end"], unended & event, "leaves a failure with no date")
    if until is not None:
        sheet.refuse(used["end"], end > until, "is later than the reading option until")
    end = np.where(unended, found.get("last_seen", math.nan), end)
    if until is not None and np.isnan(end).any():
        end = np.where(np.isnan(end), until, end)
        sheet.note(f"Units with no end were still running at {quoted(sheet.options['until'])}.")
    sheet.refuse(
        used["end"],
        np.isnan(end),
        "marks a unit still running, whose age is unknown",
        "Add the reading option until=DATE, the day on which the records close, as in "
        "until=2024-12-31",
    )
    sheet.refuse(used["end"], end < start, "is earlier than the unit's start")
    after, entry = (
        np.maximum(found[role] - start, 0) if role in found else None
        for role in ("after", "entry")
    )
    return Records(
        end - start,
        event,
        unit,
        used["end"],
        entry=entry,
        after=after,
        start=start,
        until=until,
    )


def _holds_serials(sheet: Sheet, column: int) -> bool:
    """Whether numbers are dates, such as 43831 or 20200101, and not a meter's readings."""
    cells = sheet.sample(column)
    serials = all(re.fullmatch(r"[2-5][0-9]{4}(\D[0-9]+)?|(19|20)[0-9]{6}", c) for c in cells)
    plain = key(sheet.headers[column]) in keys("start, end, stop") or sheet.units[column]
    return bool(cells) and serials and not plain


def _moment(sheet: Sheet, option: str, dated: bool) -> float | None:
    text = sheet.options[option]
    if not text:
        return None
    if dated:
        orders = _orders(sheet)
        readings = {to_days(text, order) for order in orders} - {None}
        if len(readings) == 1:
            return readings.pop()
    elif re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", text):
        return float(text)
    form = "a date such as 2024-12-31" if dated else "a number, as the column's cells are"
    raise InputError(f"the reading option {option} must be {form}; got {quoted(text)}")


def _orders(sheet: Sheet) -> list[str]:
    """The orders of day and month that are open, given all rows of the file."""
    if sheet.options["dates"] or sheet.whole is None:
        return sheet.options.every("dates") or ["dmy", "mdy"]
    return _fitting_orders(sheet.whole)


@remembered
def _fitting_orders(sheet: Sheet) -> list[str]:
    """The orders in which the most of a sheet's dates can be read."""
    read = {"dmy": 0, "mdy": 0}
    for column in range(len(sheet.columns)):
        if sheet.holds(column) == "dates":
            for order in read:
                read[order] += sum(to_days(x, order) is not None for x in sheet.sample(column))
    return [order for order in read if read[order] == max(read.values())]


def _dates(sheet: Sheet, columns: list[int]) -> list[Floats]:
    """Columns of dates as days, with NaN for empty cells. All share one order."""
    cells = [sheet.distinct(column) for column in columns]
    orders, readings, faults = _orders(sheet), {}, []
    year_first = re.compile(r"[0-9]{4}|$").match
    if all(all(map(year_first, names)) for names, _ in cells):
        orders = ["ymd"]
    for order in orders:
        days = [np.array([_day(name, order) for name in names])[at] for names, at in cells]
        wrong = np.isinf(days)
        if wrong.any():
            row = wrong.any(axis=0).argmax()
            faults.append((row, columns[wrong[:, row].argmax()], order))
        else:
            readings[order] = days
    if not readings:
        row, column, order = max(faults)  # the order that got furthest is likeliest
        complaint = "is not a date"
        if is_date(sheet.columns[column][row]):
            source = "the reading option asks" if len(orders) == 1 else "the others have"
            complaint += f" with the {_FIRST[order]} first, as {source}"
        raise sheet.fault(column, row, f"{complaint}. {sheet.mend(row)}")
    order, days = readings.popitem()
    for other in readings.values():
        for column, one, another in zip(columns, days, other, strict=True):
            sheet.refuse(
                column,
                (one != another) & ~np.isnan(one),
                "could have the day or the month first, and no date in the file settles it",
                "Add the reading option dates=dmy or dates=mdy, for the day or the month first",
            )
    if not readings and order != "ymd":
        sheet.note(f"Dates have the {_FIRST[order]} first.")
    return days


def _day(cell: str, order: str) -> float:
    """Days, with NaN for an empty cell and infinity for one that is no date."""
    if (days := to_days(cell, order)) is not None:
        return days
    if not cell or is_nothing(cell):
        return math.nan
    serial = re.fullmatch(r"([0-9]{5})(?:\D([0-9]+))?", cell)
    if serial and _SERIALS[0] <= int(serial[1]) <= _SERIALS[1]:
        return _SERIAL_ORIGIN + float(f"{serial[1]}.{serial[2] or 0}")
    return math.inf
