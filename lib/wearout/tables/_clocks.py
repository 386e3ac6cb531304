"""Dates that are saved as numbers, or with their times of day in a column of their own."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._checks import Floats
from .._text import listed
from ._sheet import Field, Sheet
from ._values import NEXT_DAY, TEXT, from_serial, is_clock, to_days
from ._words import is_called, key, keys

_OF_CLOCKS = re.compile(
    "time|zeit|uhr|heure|hora|время|ساعت|^(?:hour|ora|at|of|de|day|hh|mm|ss|t|in|out|on|off|up"
    "|down|from|to|von|bis|fin|inicio|debut)$|(?:re)?start|begin|stop|^end|finish"
)
_NOUNS = re.compile("time|date|(?:uhr)?zeit|datum|heure|hora|fecha|data|ساعت|تاریخ")
_LENGTHS = keys("repair time, down time, stop time, run time, outage time, work time")
_DATES = keys("date, datum, fecha, дата, تاریخ")


def spell_serials(sheet: Sheet) -> None:
    """Write out the dates of a column that lost its format, if its header says what they are.

    A longer header, such as "Cost to date", may head numbers of the same size.
    """
    for column in sheet.fields:
        dated = column.mentions(_DATES) and len(set(column.words) - {"of", "de"}) < 3
        dated = dated and not column.unit and not _named(column, "time", "gap")
        if dated and all(from_serial(x) != x for x in column.sample or [""]):
            cells, places = column.distinct()
            _fill(column, np.array(list(map(from_serial, cells)), TEXT)[places])
            sheet.note(f"The numbers in {column} are read as a spreadsheet's dates.")


def join_clocks(sheet: Sheet) -> None:
    """Put each time of day in one cell with its date, and empty the column that is left."""
    clocks = [c for c in sheet.fields if c.sample and all(map(is_clock, c.sample))]
    dates = [c for c in sheet.fields if clocks and c.holds == "dates"]
    dates = [c for c in dates if not re.search("[1-9][0-9]?:|:0?[1-9]", " ".join(c.sample))]
    clocks = [c for c in clocks if dates and not _named(c, "time", "gap", "ignore")]
    shared: dict[Field, list[Field]] = {}
    for place, clock in enumerate(clocks):
        # A header may add only such as "time" or "start" to its date's, or it may be a length.
        rest = {word for word in clock.words if not _OF_CLOCKS.search(word)}
        date = max(dates, key=partial(_kinship, clock))
        if len(clocks) == len(dates) > 1 and not any(map(_is_length, clocks, dates)):
            shared.setdefault(date if _kinship(clock, date)[0] else dates[place], []).append(
                clock
            )
        elif _named(clock) or (rest <= set(date.words) and not clock.is_called(_LENGTHS)):
            shared.setdefault(date, []).append(clock)
    for date, (first, *others) in shared.items():
        days = np.strings.replace(date.cells, " 00:00:00", "")
        for clock in others:  # a stop that ends at an earlier hour ran past midnight
            late = np.where(_hours(clock) < _hours(first), NEXT_DAY, "").astype(TEXT)
            _fill(clock, np.where(clock.filled, days + " " + clock.cells + late, ""))
        keep_date = _named(date) or not (others or _named(first))
        _fill(date if keep_date else first, np.strings.strip(days + " " + first.cells))
        _fill(replace(first if keep_date else date, header=""), np.zeros(len(days), TEXT))
        sheet.note(f"The {date} has its time of day in {listed(map(str, [first, *others]))}.")


def _is_length(clock: Field, date: Field) -> bool:
    """As "Repair time" is, unless it stands for "Repair date"."""
    return any(x in clock.key and x not in date.key for x in ("dur", "dauer", "wait", "repair"))


def _named(column: Field, *roles: str) -> bool:
    """Whether an option for one of these roles, or by default for a date, names the column."""
    given = [x for role in roles or ("start", "end") for x in column.sheet.options.every(role)]
    return str(column.place + 1) in given or is_called(column.header, set(map(key, given)))


def _kinship(clock: Field, date: Field) -> tuple[bool, int]:
    """A clock goes with the date whose header is like its own, or else the last before it."""
    alike = _NOUNS.sub("", clock.key) == _NOUNS.sub("", date.key) != ""
    return alike, date.place if date.place < clock.place else -date.place


def _hours(clock: Field) -> Floats:
    cells, places = clock.distinct()
    return np.array([to_days(f"2000-01-01 {cell}", "ymd") for cell in cells], float)[places]


def _fill(column: Field, values: Any) -> None:
    column.sheet.put(replace(column, unit="", values=values))
