"""Each row's age and status, before it is known whether rows are lifetimes or repairs."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .._errors import InputError
from ._placeholders import NO_DATES, confirm_ages
from ._sheet import Field, Sheet
from ._spelling import values
from ._status import failed, inexact
from ._values import from_serial, is_nothing, to_days
from ._words import keys, known_unit, quoted
from .question import Choice

_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}
ADD_UNTIL = "Add the reading option until=DATE, the day on which the records close"
_STILL_RUNNING = re.compile(r"(?m)^> ?| ?\+$")
_NO_MOMENTS = ("until", "last"), ("merge", "none")
_UNIT_HEADERS = keys("unit, units, time unit, age unit, uom")


@dataclass
class Records:
    time: Floats
    event: Any
    time_unit: str
    column: Any = None  # the one to name when an age is wrong
    count: Floats | None = None
    entry: Floats | None = None
    after: Floats | None = None
    start: Floats | None = None  # of each unit, where ages come from dates


def records(sheet: Sheet) -> Records:
    """The rows of a plain table, with their ages as given or from dates."""
    found = (_from_dates if "end" in sheet else read_ages)(sheet, statuses(sheet))
    return replace(found, count=counts(sheet["count"]) if "count" in sheet else None)


def counts(column: Field, *, blanks: bool = False) -> Floats:
    count = np.nan_to_num(column.numbers(blanks=blanks))
    bad = (count < 0) | (count != np.floor(count)) | (count > 1e12)
    column.refuse(bad, "must be a whole number of units, from 0 to 10^12")
    return count


def statuses(sheet: Sheet) -> Any:
    """Which rows are failures, or None if no column says."""
    events = [failed(sheet, role) for role in ("event", "censored") if role in sheet]
    if len(events) == 2:
        remedy = "Correct it, or add the reading option event=none or censored=none"
        differ = events[0] != events[1]
        sheet["censored"].refuse(differ, f"contradicts {sheet['event']}", remedy)
    return events[0] if events else None


def failure_rows(sheet: Sheet) -> Any:
    """Which rows are failures: all, if no column says."""
    event = statuses(sheet)
    return np.ones(len(sheet.rows), bool) if event is None else event


def ages(column: Field, *, blanks: bool = False, lines: str | None = None) -> Floats:
    found = column.numbers(blanks=blanks, lines=lines)
    column.refuse(found < 0, "is a negative age")
    return found + 0.0  # which turns −0 into 0


def read_ages(sheet: Sheet, event: Any) -> Records:
    """The ages as given. `event` marks the failures, or is None if no column does."""
    given = sheet.having("time", "gap", "before")
    if len(given) != 1 or "start" in sheet:
        ways = "time, gap, before, or start and end"
        raise InputError(f"the reading options must give the age in one way: {ways}")
    column, lines = given[0], given[0].lines
    after = ages(sheet["after"], blanks=True) if "after" in sheet else None
    entry = ages(sheet["entry"], blanks=True) if "entry" in sheet else None
    if after is not None:
        lines = re.sub(r"(?mi)^(?:\+?inf(?:inity)?|∞)$", "", lines)
    if ("+" in lines or ">" in lines) and _STILL_RUNNING.search(lines):
        marked = column.marked(_STILL_RUNNING)
        event = ~marked if event is None else event
        column.refuse(marked & event, "marks a unit still running, but its status is failed")
        lines = _STILL_RUNNING.sub("", lines)
        sheet.note("An age written as 150+ or >150 is that of a unit still running.")
    time = ages(column, blanks=after is not None, lines=lines)
    if "after" not in sheet and "count" not in sheet:  # an upper bound may well be 9999
        confirm_ages(time, True if event is None else event, column)

    left, between = inexact(sheet)
    if after is not None:
        time, after, event = _bounded(sheet, column, time, after, event, left)
    elif "before" in sheet:
        after = np.zeros(len(time))
    elif left.any():
        after = np.where(left, 0.0, math.nan)
    if "after" not in sheet:
        remedy = "Add the reading option after=COLUMN for the last age at which it worked"
        column.refuse(between, "is only one end of an interval", remedy)
    if left.any():
        event = None if event is None else event | left
        sheet.note("A left-censored unit failed at some time before its age.")
    if event is None:
        event = np.ones(len(time), bool)
        if "event" not in sheet:
            sheet.note("No column gives a status, so every row counts as a failure.")
    unit = sheet.common_unit("time", "gap", "before", "after", "entry") or _unit_column(sheet)
    return Records(time, event, unit, column, entry=entry, after=after)


def _bounded(
    sheet: Sheet, column: Field, time: Floats, after: Floats, event: Any, left: Any
) -> tuple[Floats, Floats, Any]:
    """Ages and statuses, from two bounds of which one may be missing."""
    time = np.where(left & np.isnan(time), after, time)
    after = np.where(left & ~(after < time), 0.0, after)
    unfailed, lower = np.isnan(time), sheet["after"]
    column.refuse(unfailed & np.isnan(after), "leaves the row with no age")
    if event is None:
        event = ~unfailed
        if unfailed.any():
            sheet.note(f"Where {column} is empty, the unit was still running.")
    column.refuse(unfailed & event, "leaves a failure with no age")
    if "before" in sheet and (spans := ~event & (after < time)).any():
        if not (after < time)[event].any():
            event = event | spans
            sheet.note("The status marks exact ages: a unit with two bounds failed between.")
        elif not sheet.options["before"]:
            late = [f"entry={lower.handle}", f"time={column.handle}"]
            raise sheet.ask(
                "bound",
                f"Some units that did not fail have an age in both {lower} and {column}",
                Choice("units were watched from the one to the other", late, odds=1),
                Choice("failures came between the two", [f"before={column.handle}"]),
            )
    if (unseen := np.isnan(after) & event).any():
        exact = "before" not in sheet
        after[unseen] = math.nan if exact else 0
        meaning = "at exactly its age" if exact else "at some time before the age given"
        sheet.note(f"Where {lower} is empty, the unit failed {meaning}.")
    return np.where(unfailed, after, time), after, event


def spells_units(column: Field) -> bool:
    """Whether a column holds units of age, such as "hours", and so no names of machines."""
    return bool(column.sample) and all(map(known_unit, column.sample))


def _unit_column(sheet: Sheet) -> str:
    """The unit of age, where a column spells it in every row."""
    for column in filter(spells_units, sheet.called(_UNIT_HEADERS)):
        sheet.used["time_unit"] = column
        return column.one_unit({known_unit(x) or quoted(x) for x in column.distinct()[0] if x})
    return ""


def owners(sheet: Sheet) -> tuple[list[str], Any]:
    """The units' names, and each row's place among them."""
    if "unit" not in sheet:
        return ["1"], np.zeros(len(sheet.rows), np.intp)
    known, places = values(sheet["unit"])
    return list(known.values()), places


def greatest(owner: Any, values: Floats, units: int = 0) -> Floats:
    """The greatest value of each unit, of at least `units`; -inf for one that has none."""
    most = np.full(max(units, owner.max(initial=-1) + 1), -np.inf)
    np.fmax.at(most, owner, values)
    return most


def least(owner: Any, values: Floats, units: int = 0) -> Floats:
    """The least value of each unit, of at least `units`; inf for one that has none."""
    return -greatest(owner, -values, units)


class Moments(NamedTuple):
    """The columns of dates or readings by role, their unit, and the options that are such."""

    columns: dict[str, Floats]
    unit: str
    # NaN if they are not given.
    since: float
    opened: float
    until: float


def moments(sheet: Sheet) -> Moments:
    roles = [role for role in ("start", "end", "last_seen", "after", "entry") if role in sheet]
    columns = sheet.having(*roles)
    dated = any(c.holds == "dates" or _holds_serials(c) for c in columns)
    if dated:
        read, unit = read_dates(sheet, columns), "days"
        if any(column.holds == "numbers" for column in columns):
            sheet.note("Numbers in place of dates are read as a spreadsheet's dates.")
    else:
        read, unit = [c.numbers(blanks=True) for c in columns], sheet.common_unit(*roles)
        if read and not any(((x <= 1800) | (x >= 2200)).any() for x in read):
            unit = unit or "years"
    found: dict[str, Floats] = dict(zip(roles, read, strict=True))
    since, opened, until = (moment(sheet, x, dated) for x in ("since", "opened", "until"))
    if dated and until % 1 == 0:  # a row at any hour of the last day is within the records
        until = max(days[days < until + 1].max(initial=until) for days in read)
    if "time" in sheet:
        found["time"] = sheet["time"].numbers()
        if sheet.options["layout"] == "replacements":
            confirm_ages(found["time"], True, sheet["time"])
        unit = unit or sheet["time"].unit
    return Moments(found, unit, since, opened, until)


def _from_dates(sheet: Sheet, event: Any) -> Records:
    if sheet.having("time", "gap", "before"):
        raise InputError("the reading options must give either ages or an end, and not both")
    found, unit, since, opened, until = moments(sheet)
    column, end = sheet["end"], found["end"]
    start = found.get("start", np.full(len(end), opened if math.isnan(since) else since))
    start = np.where(np.isnan(start), since, start)
    if "start" in sheet:
        sheet["start"].refuse(np.isnan(start), "gives no start")
    if event is None:
        event = ~np.isnan(end)
        sheet.note(f"No column gives a status, so every entry in {column} counts as a failure.")
    column.refuse(np.isnan(end) & event, "leaves a failure with no date")
    column.refuse(end > until, "is later than the reading option until")
    column.refuse(end < opened, "is before the reading option opened")
    end = np.where(np.isnan(end), found.get("last_seen", math.nan), end)
    if np.isnan(end).any():
        if math.isnan(until):
            closing = Choice("the records close on that day", blanks=["until=DATE"])
            doubt = column.fault(np.isnan(end).argmax(), "marks a unit still running")
            raise sheet.ask("closing", f"{doubt}, of unknown age", closing)
        end = np.where(np.isnan(end), until, end)
        sheet.note(f"Units with no end were still running at {quoted(sheet.options['until'])}.")
    column.refuse(end < start, "is earlier than the unit's start")
    if "start" in sheet and not sheet.options["opened"]:
        confirm_ages(end - start, True, sheet["start"], column)
    if (start < opened).any():
        found["entry"] = np.fmax(found.get("entry", opened), opened)
    age_at = {role: np.maximum(moment - start, 0) for role, moment in found.items()}
    entry, after = age_at.get("entry"), age_at.get("after")
    return Records(end - start, event, unit, column, None, entry, after, start)


def _holds_serials(column: Field) -> bool:
    """Whether numbers are dates, such as 43831 or 20200101, and not a meter's readings."""
    plain = column.key in keys("start, end, stop") or column.unit
    return not plain and all(to_days(from_serial(x), "ymd") for x in column.sample or [""])


def moment(sheet: Sheet, option: str, dated: bool = False) -> float:
    """An option's date or number; NaN if it is not given, or is a word such as last."""
    if not (text := sheet.options[option]) or (option, text) in _NO_MOMENTS:
        return math.nan
    if dated:
        readings = set(filter(None, (to_days(text, order) for order in sheet.date_orders())))
        if len(readings) == 1:
            return readings.pop()
    elif re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", text):
        return float(text)
    form = "a date such as 2024-12-31" if dated else "a number, 0 or more"
    raise InputError(f"the reading option {option} must be {form}; got {quoted(text)}")


def read_dates(sheet: Sheet, columns: list[Field]) -> list[Floats]:
    """Columns of dates as days, with NaN for empty cells. All share one order."""
    cells = [_unswapped(column) for column in columns]
    year_first = all(re.match(r"[0-9]{4}|$", name) for names, _ in cells for name in names)
    readings = {
        order: np.array([np.array([_days(x, order) for x in names])[at] for names, at in cells])
        for order in (["ymd"] if year_first else sheet.date_orders())
    }
    faults = {order: np.isinf(days).sum() for order, days in readings.items()}
    order, *rivals = [x for x in faults if faults[x] == min(faults.values())]
    for column, days in zip(columns, readings[order], strict=True):
        column.refuse(np.isinf(days), f"is not a date with the {_FIRST[order]} first")
    for rival in rivals:
        for column, differ in zip(
            columns, abs(readings[order] - readings[rival]) > 0, strict=True
        ):
            if differ.any():
                unclear = "could have the day or the month first, and no other date settles it"
                choices = (
                    Choice(f"the {_FIRST[x]} is first", [f"dates={x}"]) for x in readings
                )
                raise sheet.ask("dates", str(column.fault(differ.argmax(), unclear)), *choices)
    if not (rivals or year_first):
        sheet.note(f"Dates have the {_FIRST[order]} first.")
    return list(readings[order])


def _unswapped(column: Field) -> tuple[list[str], Any]:
    """A column's different cells, and each row's place among them.

    A spreadsheet that expects the other order turns 3/4 into the wrong date, and leaves 25/4 as
    text. Its true dates then all have a day up to 12, and the texts none.
    """
    cells, at = column.distinct()
    if column.sheet.form != "workbook":
        return cells, at
    dated = [re.match(r"(\d{4})-(\d\d)-(\d\d)(.*)", x) for x in cells]
    days = [int(x[3]) for x in dated if x]
    if len(days) < 8 or max(days) > 12:
        return cells, at
    texts = [x for cell in cells if (x := re.match(r"(\d\d?)\W(\d\d?)\W\d\d", cell))]
    if len(texts) < 3 or any(max(map(int, x.groups())) <= 12 for x in texts):
        return cells, at
    column.sheet.note(f"A spreadsheet had swapped some days and months in {column}: undone.")
    return [x.expand(r"\1-\3-\2\4") if x else y for x, y in zip(dated, cells, strict=True)], at


def _days(cell: str, order: str) -> float:
    """Days, with NaN for an empty cell and infinity for one that is no date."""
    if not cell or is_nothing(cell):
        return math.nan
    days = to_days(cell, order) or to_days(from_serial(cell), order) or math.inf
    return math.nan if days // 1 in NO_DATES else days
