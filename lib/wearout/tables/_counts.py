"""A column of whole numbers, which may count units or failures whatever its header."""

import re

import numpy as np

from .._checks import Floats
from ._hints import LEVEL, LIKELY, STRONG, UNLIKELY
from ._names import is_other_thing
from ._sheet import Field
from .question import Choice

TOTALS = Choice("each row has a total running time, and its failures", ["layout=totals"])
_NAMES = re.compile("(?:n|nb|no|num|number|count)(?:of)?(?:events|items|obs|cases|units)")
_LIKE_NAMES = re.compile(f"{_NAMES.pattern}|(?:number|no)of.*|units|weights?|items|amount")
_VAGUE = ("num", "number")


def _could_count(column: Field) -> bool:
    """Whole numbers in every row, which are no flags, measures, or numbers of the rows."""
    whole = column.whole and column.filled.all() and np.nanmax([*column.peek, 0]) > 1
    if not (column.sheet.is_plain and whole) or (
        column.key in _VAGUE and _are_serials(column.peek)
    ):
        return False
    return not (column.unit or column.entire.numbers_rows or is_other_thing(column))


def _are_serials(x: Floats) -> bool:
    """Serial numbers all differ, and rise or else are too large for counts."""
    return len(set(x)) == len(x) and bool(min(x) > 9 or all(np.diff(x) > 0))


def is_small_count(column: Field) -> bool:
    """Counts of failures go up and down, and are small in themselves or beside their times."""
    x, times = column.peek, column.sheet.having("time")
    if not (times and _could_count(column) and np.ptp(x)) or (
        len(x) > 5 and all(np.diff(x) > 0)
    ):
        return False
    return bool(x.mean() <= max(50, np.nan_to_num(times[0].peek).mean() / 20))


def _is_tally(column: Field) -> bool:
    """A table of counts is in order of age, and names no unit. Its ages are often round."""
    sheet, counts = column.sheet, column.peek
    if not (ages := sheet.having("time", "before", "gap")) or "unit" in sheet:
        return False
    steps = np.nan_to_num(np.diff(ages[0].peek)).clip(-1e9, 1e9)
    # The survivors may come after the failures.
    if len(steps) < 2 or np.count_nonzero(steps < 0) > (len(steps) > 5) or max(counts) < 3:
        return False
    gaps = np.ptp(counts) >= 1.5 * len(set(counts))  # codes would run through their range
    rounded = np.gcd.reduce(steps.astype(int)) > 1 or np.mean(steps == 0) > 0.2
    return bool((rounded and _is_grouped(column)) or (gaps and min(counts) <= 1))


def _is_grouped(column: Field) -> bool:
    """Whether no two rows say the same, as they do not once like units are counted."""
    rows = list(zip(*(c.head for c in column.sheet.used.values() if c != column), strict=True))
    return len(set(rows)) == len(rows)


def counts_units(column: Field) -> bool:
    """Whether its header and its cells both say so, beside a status."""
    if not (column.sheet.status and _could_count(column)) or _are_serials(column.peek):
        return False
    named = _NAMES.fullmatch(column.key) or (column.key in _VAGUE and _is_tally(column))
    return bool(named) and _is_grouped(column)


def _seems_to_count(column: Field) -> bool:
    """Whether its header or its cells say that it counts units."""
    named = _LIKE_NAMES.fullmatch(column.key) or column.key in _VAGUE
    return _could_count(column) and bool(named or _is_tally(column))


def as_tally(column: Field) -> list[Choice]:
    """The use of a spare column that seems to count units."""
    if not (column.sheet.lacks("count") and _seems_to_count(column)):
        return []
    named_apart = column.key in _VAGUE and "unit" in column.sheet
    single = Choice("each row is one unit", ["count=none"], odds=STRONG * named_apart)
    return [*as_counts(column), single]


def _follows(counts: Floats, times: Floats) -> bool:
    """Whether counts go with their times as Poisson's do, far beyond what they scatter."""
    counts, times = np.nan_to_num([counts, times]).clip(1e-9)
    due = counts.sum() * times / times.sum()
    dispersion = max(np.mean((counts - due) ** 2 / due), 1)
    return bool(counts @ np.log(times / times.mean()) > 3 * dispersion**2)


def as_counts(column: Field) -> list[Choice]:
    """All that it may count: a row's units, or the failures in a row's time or in its group."""
    sheet, name = column.sheet, column.handle
    # Inspections and tallies are listed in order of age, and totals need not be.
    mixed = any((np.diff(age.peek) < 0).any() for age in sheet.having("time"))
    own = [f"count={name}", *["event=none"] * (column == sheet.status)]
    in_order = UNLIKELY if mixed else LEVEL
    odds = LIKELY if column != sheet.status and _seems_to_count(column) else in_order
    choices = [Choice(f"{column} counts the units in each row", own, odds=odds)]
    if sheet.status not in (None, column):
        return choices
    named = [f"event={name}"] * (not sheet.options["event"])
    for age in sheet.having("time"):
        odds = STRONG if mixed and _follows(column.peek, age.peek) else LEVEL
        meaning = f"{column} counts the failures in a row's total running time"
        choices.append(Choice(meaning, [*TOTALS.options, *named], odds=odds))
    others = (c for c in (*sheet.having("count"), *sheet.holding("numbers")) if c != column)
    for size in [c for c in others if c.whole and (c.peek >= column.peek).all()][:1]:
        found, odds = f"{column} counts those found failed", in_order
        options = ["layout=inspected", *named]
        if "count" in sheet:
            return [*choices, Choice(f"{found} among {size}", options, odds=2 * odds)]
        for role, how in ("count", "among"), ("censored", "beside the sound ones in"):
            choices.append(
                Choice(f"{found} {how} {size}", [*options, f"{role}={size.handle}"], odds=odds)
            )
    return choices
