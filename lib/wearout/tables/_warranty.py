"""Warranty returns: a Nevada chart, or a row for each batch and period."""

import re
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from .._checks import Floats
from .._errors import InputError
from ._alike import check_groups
from ._cohorts import failure_counts, grouped, holds_months, is_cumulative, periods
from ._records import Records, ages, counts, greatest
from ._sheet import Field, Sheet
from ._values import to_month
from ._words import split_unit
from .question import Choice

_OWN = Choice("each number is the returns of its period alone", ["returns=period"])
_TOTALS = Choice("each number is its batch's total so far", ["returns=cumulative"])


class Returns(NamedTuple):
    """Numbers of returns, each with its batch's first row and the age that ends its period."""

    number: Floats
    batch: Any
    age: Floats
    watched: Floats  # for the first row of each batch, the age that it has reached
    unit: str


def from_warranty(sheet: Sheet) -> Records:
    returns, batch, age, watched, unit = _long(sheet) if "event" in sheet else _wide(sheet)
    size, batches = sheet["count"], np.unique(batch)
    shipped = counts(size, blanks=True)
    heads = np.isin(np.arange(len(shipped)), batches)
    size.refuse(heads & np.isnan(size.numbers(blanks=True)), "is not a number")
    # One number for each batch and age, in that order.
    cells, place = np.unique([batch, age], axis=1, return_inverse=True)
    batch, age = cells[0].astype(int), cells[1]
    returns = np.bincount(place.ravel(), returns).astype(float)
    before = np.where(np.diff(batch, prepend=-1) == 0, np.roll(returns, 1), 0)
    if _are_totals(sheet, returns, before):
        fallen = np.bincount(batch, returns < before, len(shipped))
        size.refuse(fallen, "is the size of a batch whose running total of returns falls")
        returns = returns - before
        sheet.note("The numbers are running totals, so their differences are the returns.")
    running = shipped - np.bincount(batch, returns, len(shipped))
    remedy = "If they are running totals, add the reading option returns=cumulative"
    size.refuse(running < 0, "is fewer than the returns of its batch", remedy)
    ends = np.unique(np.append(0, age))
    if returns[age == 0].any():  # so the period of shipment is the first
        step = ends[1] if len(ends) > 1 else 1
        age, watched, ends = age + step, watched + step, np.append(0, ends + step)
    so_far = np.cumsum(returns)
    so_far -= (so_far - returns)[np.searchsorted(batch, batch)]
    cohorts = batch, age, returns, shipped[batch] - so_far
    check_groups(sheet, *(x[age > 0] for x in cohorts))
    sheet.note(
        "A return is taken to have failed at some time in its period, not exactly at its end. "
        "Units not returned are taken to be in use until their batch's last period."
    )
    after = ends[np.searchsorted(ends, age) - 1]
    return grouped(returns, after, age, running[batches], watched[batches], unit)


def _are_totals(sheet: Sheet, now: Floats, before: Floats) -> bool:
    """Whether the numbers are running totals. If they may be, and nothing says so, ask.

    A period's own returns are Poisson counts, which fall now and then even where units wear.
    """
    if sheet.options["returns"] or any(map(is_cumulative, sheet.having("event"))):
        return sheet.options["returns"] != "period"
    steps, falls = before > 0, np.count_nonzero(now < before)
    # How many falls there should be, by the normal approximation to a difference of counts.
    due = ndtr((before - now - 0.5)[steps] / np.sqrt((before + now)[steps])).sum()
    if steps.sum() < 3 or falls > max(due / 4 - 1, 0):
        return False
    doubt = f"The returns of a batch {'seldom' if falls else 'never'} fall as it ages"
    choices = _OWN._replace(odds=due < 0.5), _TOTALS._replace(odds=due > 1.5)
    raise sheet.ask("running-totals", f"{doubt}, so they may be running totals", *choices)


def _months(column: Field) -> Floats:
    months = np.array([to_month(cell) for cell in column.cells.tolist()], float)
    column.refuse(np.isnan(months), "is not a month such as 2023-01")
    return months


def _long(sheet: Sheet) -> Returns:
    """The returns of a table with a row for each batch and period."""
    labels = sheet.having("start", "unit") or [sheet["count"]]
    codes = [column.distinct()[1] for column in labels]
    _, first, place = np.unique(codes, return_index=True, return_inverse=True, axis=1)
    batch, shipped = first[place.ravel()], counts(sheet["count"], blanks=True)
    if "time" in sheet:
        age, unit = ages(sheet["time"]), sheet["time"].unit
        watched = greatest(batch, age)
    else:
        start, end = _months(sheet["start"]), _months(sheet["end"])
        sheet["end"].refuse(end < start, "is earlier than its shipment")
        age, watched, unit = end - start, end.max() - start, "months"
    if not sheet.options["unit"] and len(set(zip(batch, age, strict=True))) < len(age):
        offers = sheet.offers("unit", sheet.spare(), "the names of the batches")
        same = sheet["unit"].handle if "unit" in sheet else "none"
        added = Choice("such rows are of one batch, and are to be added up", [f"unit={same}"])
        raise sheet.ask("repeated-batch", "Some rows share a batch and an age", *offers, added)
    differs = (shipped > 0) & (shipped != shipped[batch])
    remedy = "Add the reading option unit=COLUMN for the column that names the batches"
    sheet["count"].refuse(differs, "differs from an earlier row of its batch", remedy)
    return Returns(failure_counts(sheet["event"]), batch, age, watched, unit)


def _wide(sheet: Sheet) -> Returns:
    """The returns of a table with a row for each batch, and a column for each period."""
    size = sheet["count"]
    following = [c for c in sheet.spare() if c.place > size.place and c.holds != "text"]
    columns = [c for c in periods(sheet) or following if not c.key.startswith(("total", "sum"))]
    for column in columns:
        column.reserved = True
    while columns and not columns[-1].filled.any():  # periods that have not yet come
        columns.pop()
    if not columns:
        raise InputError("no columns of returns follow the numbers shipped")
    for other in sheet.holding("numbers"):
        if columns[0].place < other.place < columns[-1].place:
            period = Choice("it is a period: head it as the others are", odds=1)
            choices = period, Choice("it is no period", [f"ignore={other.handle}"])
            raise sheet.ask("unused-period", f"The {other} stands among the returns", *choices)
    returns = np.transpose([failure_counts(column) for column in columns])
    age, unit, how = _cell_ages(sheet, columns, returns)
    size.refuse(((age < 0) & (returns > 0)).any(axis=1), "has returns before it was shipped")
    sheet.note(f"The returns are in {len(columns)} columns. {how}")
    batch = np.repeat(np.arange(len(returns)), len(columns))
    return Returns(returns.ravel(), batch, np.maximum(age, 0).ravel(), age.max(axis=1), unit)


def _cell_ages(sheet: Sheet, columns: list[Field], returns: Floats) -> tuple[Floats, str, str]:
    """The age for each cell of a wide table, its unit, and a sentence on how it was found.

    A cell outside its batch's time in use has no age above 0.
    """
    months = np.array([to_month(column.header) for column in columns], float)
    labels = sheet.having("start") or list(filter(holds_months, sheet.spare()))
    if labels and np.isfinite(months).all():
        sheet.used["start"] = labels[0]
        age = months - _months(labels[0])[:, None]
        return age, "months", "Ages run from each row's month to each column's."

    filled = np.transpose([column.filled for column in columns])
    rows, places = np.arange(len(returns))[:, None], np.arange(len(columns))
    if filled[:, -1].all() and not returns[places < rows].any():
        return places - rows + 1.0, "periods", "Each row was shipped one period after the last."
    if filled[:, -1].all() and not filled[:, 0].all():
        raise InputError("the periods are unclear. Label rows and columns as months: 2023-01")
    late = places + rows >= len(columns)
    zeros = late.any() and filled[late].all() and not returns[late].any()
    if zeros and not sheet.options["returns"]:
        early = Choice("those periods have not yet come: empty their cells", odds=1)
        real = Choice("they were periods in use with no return", _OWN.options)
        raise sheet.ask("trailing-zeros", "The later batches end in zeros", early, real)
    ends, unit = _ends(columns)
    last = np.where(filled, places, -1).max(axis=1, keepdims=True)
    how = "The columns are periods since shipment, up to a row's last filled cell."
    return np.where(places <= last, ends, -1), unit, how


def _ends(columns: list[Field]) -> tuple[Floats, str]:
    """The ages at which periods end, by headers such as "6 months" or else by their order."""
    units = {split_unit(re.sub(r"\d+", " ", c.header))[1] or c.unit for c in columns} - {""}
    if len(units) > 1:
        raise InputError("the columns of returns must be headed in one unit")
    numbers = (re.findall(r"[0-9]+", c.header) or ["nan"] for c in columns)
    ends = np.array([found[-1] for found in numbers], float)
    steps = np.diff(ends)
    if len(steps) and (steps > 0).all() and 0 < ends[0] <= steps.max():
        return ends, next(iter(units), "periods")
    return np.arange(1, len(columns) + 1, dtype=np.float64), "periods"
