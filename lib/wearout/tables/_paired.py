"""Tables with one column of ages for failures, and another for units still running."""

import numpy as np

from .._errors import InputError
from .._text import counted, listed
from ._cells.sheet import Sheet
from ._names import FAILURE_AGES, NAMES, RUNNING_AGES
from ._status import status_kind


def stack(sheet: Sheet) -> None:
    """If the table is of this form, turn it into a column of ages and one of status."""
    failures, running = sheet.called(FAILURE_AGES), sheet.called(RUNNING_AGES)
    if len(failures) != 1 or len(running) != 1:
        return
    first, second = pair = failures + running
    if any(sheet.holds(column) != "numbers" for column in pair):
        return
    others = {*sheet.holding("numbers"), *sheet.holding("dates")} - {first, second}
    if others - set(sheet.called(NAMES["unit"])):  # one of those may hold the ages
        return
    if status_kind(sheet.sample(second), sheet.options):  # ages, and flags for censoring
        return
    units = {sheet.units[c] for c in pair} - {""}
    if len(units) > 1:
        raise InputError(f"{listed(map(sheet.name, pair))} must be in one unit")
    rows = [np.flatnonzero(sheet.columns[c] != "") for c in pair]
    if lacking := len(sheet.rows) - len(np.union1d(*rows)):
        sheet.note(f"Skipped {counted(lacking, 'row')} with an age in neither column.")
    ages = np.concatenate([sheet.columns[c][at] for c, at in zip(pair, rows, strict=True)])
    status = np.repeat(np.array(["failed", "running"], ages.dtype), list(map(len, rows)))
    sheet.note(
        f"The ages in {sheet.name(first)} are of failures, and those in {sheet.name(second)} "
        "of units still running; they are read as one column."
    )
    places = np.concatenate(rows)
    sheet.columns = [column[places] for column in sheet.columns]
    sheet.rows = sheet.rows[places]
    sheet.headers[first] = f"{sheet.headers[first]} / {sheet.headers[second]}"
    sheet.headers[second], sheet.units[first] = "status", units.pop() if units else ""
    sheet.columns[first], sheet.columns[second] = ages, status
    sheet.cache.clear()
    sheet.used |= {"time": first, "event": second}
