"""Telling lifetimes from repair histories."""

from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from ._cohorts import is_cumulative
from ._hints import likely_units
from ._names import LABELS
from ._records import Records, greatest
from ._sheet import Field, Sheet
from ._spelling import values
from ._status import taken_out
from ._values import is_nothing
from ._windows import in_windows
from .question import Choice

_MEANINGS = {
    "lifetimes": "each row is the life of one part",
    "histories": "rows are successive failures of units that were repaired",
}
_CHAPTERS = {"lifetimes": "your-data", "histories": "imperfect-repair"}


class Evidence(NamedTuple):
    """The likelier kind, if any; why; whether that is safe; and the options for histories."""

    kind: str
    why: str = ""
    sure: bool = True
    options: tuple[str, ...] = ()
    renewals: bool = False  # whether a log of replacements is likelier than either


def kind_of(sheet: Sheet, found: Records, wanted: str) -> str:
    """The kind that the rows show. It must be the one `wanted`, if the caller needs one."""
    kind, why, sure, further, renewals = _evidence(sheet, found, wanted)
    other = "histories" if kind == "lifetimes" else "lifetimes"
    if sure and wanted in ("", kind):
        taken = f"Taken as {'repair ' * (kind == 'histories')}{kind}{why and ', since '}{why}."
        if not wanted:
            sheet.note(f"{taken} If {_MEANINGS[other]}, add the reading option kind={other}.")
        return kind
    choices = []
    for each in _MEANINGS:
        options = [f"kind={each}", *(further if each == "histories" else ())]
        odds = each == (wanted if wanted and not sure else kind)
        elsewhere = f"{_MEANINGS[each]}, use wearout fit, or the chapter {_CHAPTERS[each]}"
        fits = wanted in ("", each)
        choices.append(
            Choice(_MEANINGS[each] if fits else elsewhere, options * fits, odds=odds)
        )
    if "unit" in sheet and wanted != "histories":
        renewed = Choice("each row renews a part", ["layout=replacements"], odds=2 * renewals)
        choices.append(renewed)
    verdict = f"This looks like {kind}, not {wanted}" if sure else "The kind of data is unclear"
    raise sheet.ask("kind", f"{verdict}: {why}", *choices)


def _evidence(sheet: Sheet, found: Records, wanted: str) -> Evidence:
    count = np.ones(len(found.time)) if found.count is None else found.count
    grouped = found.entry is not None or (count != 1).any()
    stacked = "event" in sheet and (np.diff(sheet.rows) <= 0).any()
    if found.after is not None or stacked or (count[~found.event] > 1).any():
        return Evidence(wanted or "lifetimes")
    if is_cumulative(found.column):
        return Evidence("histories", f"{found.column} is cumulative")
    if "unit" not in sheet:
        return Evidence(wanted or "lifetimes") if grouped else _unnamed(sheet, found, wanted)
    if wanted and "gap" in sheet:  # times between failures serve as either
        return Evidence(wanted)
    evidence = _pattern(sheet, found, sheet["unit"])
    label = sheet["unit"].is_called(LABELS) and not sheet.options["unit"]
    if wanted == "histories" or not (grouped or (label and not sheet.having("gap", "end"))):
        return evidence
    # Such a name may be a kind of part, whose lives are in order. Only closing rows settle it.
    if evidence.kind == "histories" and evidence.sure:
        return evidence._replace(sure=not found.event.all())
    return Evidence("lifetimes", evidence.why)


def _unnamed(sheet: Sheet, found: Records, wanted: str) -> Evidence:
    """Rows that name no unit are lifetimes, unless they could be machines' histories."""
    ages, dated, steps = found.column, found.start is not None, np.diff(found.time)
    if wanted == "histories":
        if dated or "gap" in sheet or _one_way(steps):
            return Evidence(wanted)
        gaps = f"for times between failures, the option is gap={ages.handle}"
        return Evidence("lifetimes", f"the ages in {ages} go up and down ({gaps})")
    if not wanted and dated and "start" not in sheet:
        return Evidence("histories", "failures have dates, and units no names", False)
    beside = [] if sheet.options["unit"] else [c for c in sheet.spare() if c.header]
    for column in beside:
        if _may_name_units(sheet, found, column):
            why = f"{column} may name repaired units, as the ages rise for each of its values"
            # Machines are numbered through a range, and the levels of a stress lie apart.
            stress = np.ptp(column.peek) > 1.5 * len(set(column.head)) and found.event.all()
            kind = "lifetimes" if stress else "histories"
            return Evidence(kind, why, False, (f"unit={column.handle}",))
    # A bare list of lives is often sorted, but seldom one that has other columns.
    closed = not found.event[-1] and any(column.numbers_rows for column in beside)
    suspect = closed or (beside and sheet.status is None)
    long = len(steps) > (1 if sheet.holding("dates") else 3)
    rising = "time" in sheet and (steps >= 0).all() and steps.any()
    meter = ages.mentions({"meter", "odometer"}) and np.sum(steps > 0) > 0.75 * len(found.time)
    if found.event[:-1].all() and ((rising and suspect and long) or (meter and not wanted)):
        kind = "histories" if meter and not likely_units(sheet) else ""
        return Evidence(kind, f"the ages in {ages} rise from row to row", False)
    return Evidence("lifetimes")


def _one_way(steps: Floats) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def _may_name_units(sheet: Sheet, found: Records, column: Field) -> bool:
    """A column of any name may hold units, if each value has one closing row, or none has."""
    if column.repeats and in_windows(sheet, found.time, ~found.event, column) is not None:
        return True
    closing = column.cells[~found.event].tolist()
    least = 3 if _one_way(np.diff(found.time)) else 2  # sorted lives rise within any group
    closed = len(set(closing)) == len(closing) >= least and set(closing) >= set(column.sample)
    several = 1 < len(set(column.head)) <= len(column.head) / 3
    if not (closed or (several and found.event.all() and "time" in sheet)):
        return False
    evidence = _pattern(sheet, found, column)
    return evidence.sure and evidence.kind == "histories"


def _pattern(sheet: Sheet, found: Records, column: Field) -> Evidence:
    """What the rows that share a name in `column` suggest."""
    single = Evidence("lifetimes", f"no name in {column} repeats")
    if len(column.distinct()[0]) == len(column.values):  # serial numbers, known quickly
        return single
    names, owner = values(column)
    named = np.array([name not in ("", "?") and not is_nothing(name) for name in names])
    repeated = named & (np.bincount(owner) > 1)
    if not repeated.any():
        return single

    why = f"names in {column} repeat"
    if found.start is not None and _steps(found.start, owner).any():
        return Evidence("lifetimes", f"{why}, but with different starts")
    steps, closings = _steps(found.time, owner), np.bincount(owner, ~found.event)
    if np.mean(closings[repeated] > 1) > 0.5:
        if taken_out(sheet).any() and (steps >= 0).all():
            why += ", and ages rise through planned services"
            return Evidence("lifetimes", why, False, renewals=True)
        return Evidence("lifetimes", f"{why}, but several rows of one name are still running")
    if "gap" in sheet:
        return Evidence("histories", f"{why}, with the times between their failures")

    is_oldest = found.time == greatest(owner, found.time)[owner]
    possible = closings.max() <= 1 and is_oldest[~found.event].all()
    if len(names) == 1 and not (possible and _one_way(np.diff(found.time[found.event]))):
        return Evidence("lifetimes", f"{column} has one name, and the ages are not in order")
    # Lifetimes sorted by age are in order within any group, and so prove nothing; nor do the
    # few repeats that slips in serial numbers would cause.
    by_age = len(names) > 1 and found.start is None and _one_way(np.diff(found.time))
    telling = _one_way(steps) and not by_age and len(steps) >= max(2, len(owner) / 5)
    if possible and (telling or (closings == 1).all()):
        return Evidence("histories", f"{why}, with ages that accumulate")
    likelier = ("histories" if found.start is not None else "") if possible else "lifetimes"
    return Evidence(likelier, f"{why}, but their ages do not clearly accumulate", False)


def _steps(values: Floats, owner: Any) -> Floats:
    """The changes from each row to the next of the same unit."""
    order = np.argsort(owner, kind="stable")
    return np.diff(values[order])[np.diff(owner[order]) == 0]
