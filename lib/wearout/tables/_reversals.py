"""Issues of parts that were taken back, as a store books a return: with a negative amount."""

from typing import Any

import numpy as np

from ._records import moments, owners
from ._sheet import Field, remembered
from .question import Choice


@remembered
def reversals(column: Field) -> tuple[Any, Any]:
    """The rows with a negative amount, and those before them on a machine that they undo."""
    sheet, amounts = column.sheet.take(), column.rough(column.cells.tolist())
    clock, owner = moments(sheet).columns["end" if "end" in sheet else "time"], owners(sheet)[1]
    order = np.lexsort((amounts < 0, clock, owner))
    before, after, undone = order[:-1], order[1:], np.zeros(len(order), bool)
    undone[before] = (
        (amounts[before] > 0)
        & (amounts[before] == -amounts[after])
        & (owner[before] == owner[after])
    )
    return amounts < 0, undone


def as_reversals(column: Field) -> list[Choice]:
    if column.holds != "numbers" or not any(
        cell.startswith(("-", "−")) for cell in column.distinct()[0]
    ):
        return []
    negative, undone = reversals(column)
    meaning = "a negative amount reverses the row before it, and neither is a job"
    return [column.choice("reversals", meaning, 1)] * bool(2 * undone.sum() > negative.sum())
