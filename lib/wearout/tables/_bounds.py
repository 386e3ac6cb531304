"""Columns that may only bound the ages: at entry, at an inspection, or of what was recorded."""

import math
import re

import numpy as np

from .._checks import Floats
from ._names import STARTS, is_other_thing, sounds_like_age
from ._schema import numbers
from ._sheet import Field, Sheet
from .question import Choice

_SLIPS = 0.03  # the share of rows that may break a bound by being mistyped
_INSPECTION = re.compile("inspe[ck]|examin|survey|check|pruf")
_TRUNCATED = Choice(
    "only units that failed by some age or day were recorded, that is right truncation, which "
    "cannot be fitted. Add the units that ran on, with a status",
    odds=1,
)


def keeps_below(low: Floats, high: Floats, level: float = 0.005) -> bool:
    """Whether `low` is at most `high` in every row but a slip, as a random pairing hardly is.

    An empty cell of `high` is above any age. A few rows need less evidence, having no more.
    """
    low, high = np.nan_to_num(low), np.nan_to_num(high, nan=np.inf)
    if np.mean(slips := low > high) > _SLIPS:
        return False
    low, high, taken = low[~slips], high[~slips], np.arange(np.count_nonzero(~slips))
    free = np.searchsorted(np.sort(low), np.sort(high), "right") - taken
    chance = np.prod(free / (len(low) - taken)) * math.comb(len(slips), int(slips.sum()))
    return bool(chance < (level if len(low) > 5 else 10 * level))


def as_pair(low: Field, high: Field) -> list[Choice]:
    """What two such columns may be. Either may hold the ages already."""
    sheet, one, other = low.sheet, low.handle, high.handle

    def choice(meaning: str, lower: str, upper: str, odds: float) -> Choice:
        named = bool(sheet.options["time"]) or (high in sheet.used.values() and upper != "end")
        return Choice(
            meaning, [f"{lower}={one}", *[f"{upper}={other}"] * (not named)], odds=odds
        )

    # Inspections leave gaps in the upper bound, or share a few ages.
    seen = (low.repeats and high.repeats) or not high.filled.all()
    odds = 1 if high in sheet.used.values() else 2 if seen else 0.5
    between = choice(f"units failed between {low} and {high}", "after", "before", odds)
    if low in sheet.used.values():
        return [_TRUNCATED, between._replace(options=[f"after={one}", f"before={other}"])]
    late, meter = 1 + _is_entry(low), 1 + 2 * bool(low.mentions(STARTS) and low.unit)
    entry = choice(f"units were watched only from {low} to {high}", "entry", "time", late)
    less = choice(f"the age is {high} less {low}", "start", "end", meter)
    instead = [low.choice("time", f"{low} holds the ages")] * ("time" in sheet)
    return [entry, less, between, *instead] if sheet.lacks("after") else [entry]


def _is_entry(column: Field) -> bool:
    """Some units are watched from new, whatever became of them. Few start at a meter's 0."""
    sheet, new = column.sheet, column.peek == 0
    states = np.array(sheet.status.head if sheet.status else [])
    fresh = len(states) and {*states[new]} == {*states} and new.mean() > 0.1
    return bool(fresh) or sheet.describes_units(column, 2)


def as_bound(column: Field) -> list[Choice]:
    """Numbers that keep to one side of the ages: on their scale, or as chance hardly would."""
    sheet, age = column.sheet, next(iter(column.sheet.having("after", "time")), None)
    other = not numbers(column) or is_other_thing(column) or column.counts_up
    if age is None or other or "end" in sheet or column.unit not in ("", age.unit):
        return []
    both = np.isfinite(column.peek) & np.isfinite(age.peek)
    values, ages = column.peek[both], age.peek[both]
    if not ((values != ages).any() and values.max() > 0 <= values.min()):
        return []
    if sheet.lacks("entry") and np.mean(values > ages) <= _SLIPS:
        named = column.mentions(STARTS) or ("after" in sheet and column.is_called("time"))
        alike = _is_entry(column) or sounds_like_age(column.header)
        if named or (alike and 4 * values.max() > ages.max()) or keeps_below(values, ages):
            return as_pair(column, age)
    # A survivor has no upper bound, but it has a reading on any other meter.
    all_failed = sheet.status is None or len(set(sheet.status.head)) == 1
    if sheet.lacks("after") and (values >= ages).all():
        near = 4 * ages.max() > np.median(values) and keeps_below(ages, values)
        bounded = near and (all_failed or not both.all() or (values == ages).any())
        limit = all_failed and 2 * ages.max() > values.max() and len(ages) > 4
        if "trunc" in column.key or bounded or limit:
            return as_pair(age, column)
    return []


def confirm_exact(sheet: Sheet) -> None:
    """The age at an inspection is only a bound on that at failure."""
    age = None if sheet.options["time"] else sheet.used.get("time")
    if age and sheet.status and _INSPECTION.search(age.key) and sheet.lacks("after"):
        raise sheet.ask(
            "bound",
            f"The {age} may be when each unit was looked at, and not when it failed",
            age.choice("before", "those found failed did so at some earlier age", 1),
            age.choice("time", "they failed at that age"),
        )


def confirm_survivors(sheet: Sheet, start: Floats, time: Floats) -> None:
    """Dated lives that all failed may lack their survivors, if late starts have short lives."""
    longest = (start + time).max() - start + 1e-6
    if not sheet.options["until"] and len(time) > 5 and keeps_below(time, longest, 0.001):
        raise sheet.ask(
            "truncated",
            f"By {sheet['end']} all units failed, and those that started late did so young",
            _TRUNCATED,
            Choice("every unit that started is here", ["until=last"]),
        )
