"""Rows that say the same of one unit, as an export with a row for each material does."""

from typing import Any

import numpy as np

from ._names import lie_close
from ._records import failure_rows
from ._schema import text
from ._sheet import Field, Sheet
from .question import Choice


def repeated(sheet: Sheet, *, named: bool = True) -> Any:
    """The rows that repeat an earlier one of their unit or, if not `named`, of any unit."""
    columns = [*sheet.used.values(), *(c for c in sheet.free() if c.reserved)]
    codes = [c.distinct()[1] for c in columns if named or c != sheet.used.get("unit")]
    again = np.ones(len(sheet.rows), bool)
    again[np.unique(codes, return_index=True, axis=1)[1]] = False
    return again & ("unit" in sheet and sheet["unit"].filled)


def confirm_repeats(sheet: Sheet) -> None:
    if sheet.lacks("merge", "count", "gap"):
        for column in sheet.having("unit") or filter(_may_number_orders, sheet.unexplained()):
            _confirm_by(sheet.take(slice(5000)), column)


def _may_number_orders(column: Field) -> bool:
    named = text(column) or (column.whole and lie_close(column.peek[np.isfinite(column.peek)]))
    return named and len(set(column.sample)) >= 10 and column.sheet.lacks("unit")


def _confirm_by(sheet: Sheet, column: Field) -> None:
    """Failures whose ages are merely rounded are tied between units too, and more often."""
    named = [f"unit={column.handle}"] * ("unit" not in sheet)
    sheet.used["unit"] = sheet.fields[column.place]
    sheet = sheet.take(failure_rows(sheet) & sheet["unit"].filled)
    within, anywhere = (repeated(sheet, named=x).sum() for x in (True, False))
    size, between, others = len(sheet.rows), anywhere - within, len(set(sheet["unit"].head)) - 1
    fine = others > 0 and between < (size - within) / 2
    if fine and within > max(2, size / 10, 3 * between / others):
        raise sheet.ask(
            "repeats",
            f"By {sheet['unit']}, many rows say just what another says of the same unit",
            Choice(
                "they are one event, as with a row for each material",
                [*named, "merge=0"],
                odds=1,
            ),
            Choice("each is a failure or a part of its own", ["merge=none"]),
        )
