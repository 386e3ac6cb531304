"""Cells that stand for nothing: nines, a database's first day, or a slip of several digits."""

import math
import re
from datetime import date
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._text import counted, listed
from ._load import rows_named
from ._sheet import Field, Sheet
from ._values import is_number
from ._words import quoted
from .question import Choice

# What databases and spreadsheets write where there is no date.
NO_DATES = {
    date(*day).toordinal()
    for day in [(1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1)]
    + [(year, 12, 31) for year in (2099, 2999, 9999)]
}
_NINES = re.compile(r"9{3,}(?:\.9+)?")


def confirm_ages(time: Floats, failed: Any, *columns: Field) -> None:
    """Ask about the oldest ages if they stand apart. They come from these `columns`."""
    sheet, ages = columns[0].sheet, np.sort(time[time > 0])
    if "none" in sheet.options.every("missing") or len(ages) < 2:
        return
    _confirm_last(time, columns[0])
    top, rest = time == ages[-1], ages[ages < ages[-1]]
    nines = len(rest) and _NINES.fullmatch(f"{ages[-1]:.15g}")
    # A test may well be stopped at 999 hours, but few units then fail at just that age.
    nines = nines and (ages[-1] > 2 * rest[-1] or np.sum(top & failed) > 1)
    rows = top if nines else time >= _detached(ages)
    if not (nines or (rows & failed).any()):
        return
    # Of two dates, the one that is out of place lies further from the rest of its column.
    column = max(columns, key=lambda c: _offset(c, rows)) if len(columns) > 1 else columns[0]
    cells = list(dict.fromkeys(column.cells[rows].tolist()))
    # With no status, the nines may be all that marks a survivor.
    sure = bool(nines and (top & failed).any()) and not sheet.lacks(
        "event", "censored", "layout"
    )
    raise sheet.ask(
        "placeholder",
        f"In {column}, {listed(map(quoted, cells), most=6)} may be a placeholder or a slip: "
        f"the age is out of line in {rows_named(sheet.rows[rows].tolist())}",
        Choice("such rows are to be left out", [f"missing={x}" for x in cells], odds=sure),
        Choice("the cells are right", ["missing=none"]),
        Choice("you know the true ages, or that these units ran on, correct the file"),
    )


@np.errstate(over="ignore")
def _confirm_last(time: Floats, column: Field) -> None:
    """A last row with nothing but an age may be an unlabelled total or average."""
    sheet, others = column.sheet, time[:-1]
    bare = not any(c.filled[-1] for c in sheet.used.values() if c != column)
    if not bare or len(others) < 3 or time[-1] in others:
        return
    for what, summary in ("sum", others.sum()), ("mean", others.mean()):
        if math.isclose(time[-1], summary):
            raise sheet.ask(
                "placeholder",
                f"The last age, in row {sheet.rows[-1]}, is the {what} of the others",
                Choice("that row is no unit's", [f"skip={sheet.rows[-1]}"]),
                Choice("the cells are right", ["missing=none"]),
            )


def _detached(ages: Floats) -> float:
    """The least of the oldest `ages`, if a wide gap parts them from the rest; else infinity."""
    logs = np.log(ages)
    last = len(ages) - 1 - min(len(ages) // 5, 200)
    gaps, spread = np.diff(logs[last:]), np.ptp(np.quantile(logs, [0.25, 0.75]))
    wide = len(ages) >= 10 and gaps.max() > max(np.log(5), 2.5 * spread)
    return float(ages[last + gaps.argmax() + 1]) if wide else np.inf


def _offset(column: Field, rows: Any) -> float:
    values = np.nan_to_num(column.rough(column.cells.tolist()))
    return float(abs(np.median(values[rows]) - np.median(values[values != 0])))


def left_out(sheet: Sheet) -> Any:
    """The rows whose age or date is one that an option ``missing`` names."""
    found = np.zeros(len(sheet.rows), bool)
    for item in (item for item in sheet.options.every("missing") if item != "none"):
        rows = np.zeros(len(found), bool)
        for column in sheet.having("time", "gap", "start", "end"):
            rows |= column.cells == item
            if is_number(item) and column.holds == "numbers":
                rows |= column.rough(column.cells.tolist()) == column.rough([item])[0]
        if not rows.any():
            raise InputError(
                f"no row has {quoted(item)}, of the reading option missing, as its age or date"
            )
        sheet.note(f"Left out {counted(int(rows.sum()), 'row')} with {quoted(item)}.")
        found |= rows
    return found
