"""What failure records come to: lifetimes, or the repair histories of units."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._result import Caveat
from .._text import counted, listed
from ..fitting.sample import Spells
from ._names import MODES
from ._records import Records
from ._sheet import Sheet
from ._status import taken_out

# Planned changes show an age limit if this many are this close to their median.
_LEAST_CHANGES, _CLOSE = 4, 0.12


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """Lifetimes from a file.

    Attributes
    ----------
    time, event, count, entry, after
        The arguments of `wearout.fit`. The last three are None where the file has none.
    failures, censored
        The numbers of units that failed, and that were still running or were taken out.
    time_unit
        The unit of the ages, or empty text if the file names none.
    notes
        Sentences on how the file was read.
    mode, names, in_service
        Further arguments of `wearout.decision.decide`: each failure's mode, if a column has
        two or more; each unit's name, or else its row in the file; and false for a unit that
        failed or whose status is a planned removal.
    warnings
        What may change the answer, such as an unused column: each a sentence with a ``code``.
    mean_repair_time, availability
        From a log of stops, in days and as a share; else None.
    layout
        As in the reading option of that name, whether it was given or recognised.
    spells, spell_names
        From a log: the parts of unknown age, which were in place when it opened, and their
        machines; else None. They are in none of the columns above, but `failures` and
        `censored` count them, and so does `wearout.fit` when it is given the whole table.
    planned
        True for each row that a planned change ended.
    present_interval
        The typical age at a planned change, or None if those show no regular age limit.
    closed
        The day on which dated records close; else None.
    """

    time: Floats
    event: NDArray[np.bool_]
    count: Floats | None
    entry: Floats | None
    after: Floats | None
    failures: int
    censored: int
    time_unit: str
    notes: tuple[str, ...]
    mode: Any = None
    names: Any = None
    in_service: Any = None
    warnings: tuple[Caveat, ...] = ()
    mean_repair_time: float | None = None
    availability: float | None = None
    layout: str = "plain"
    spells: Spells | None = None
    spell_names: Any = None
    planned: Any = None
    present_interval: float | None = None
    closed: date | None = None


def lifetimes(sheet: Sheet, found: Records, counts: Any) -> Lifetimes:
    """From a table with a life to a row. A failure `counts` if it is of a mode wanted."""
    event = found.event & counts
    found.column.refuse(
        (found.time == 0) & event & (found.count is None or found.count > 0),
        "is a failure at age 0, which no lifetime allows",
        "If the unit was dead on arrival, count it apart and leave it out with the reading "
        "option skip=ROW. If the age was rounded down, give a truer one",
    )
    for role, ages in (("entry", found.entry), ("after", found.after)):
        if ages is not None and role in sheet:
            sheet[role].refuse(ages > found.time, f"is later than {found.column}")
    planned = ~found.event & taken_out(sheet)
    in_service = ~found.event & ~planned
    mode, names = _modes(sheet, event), _names(sheet, in_service)
    entry = None if found.entry is None else np.nan_to_num(found.entry)
    found = replace(found, event=event, entry=entry)
    return as_lifetimes(sheet, found, in_service, planned, mode=mode, names=names)


def as_lifetimes(
    sheet: Sheet, found: Records, in_service: Any, planned: Any, **further: Any
) -> Lifetimes:
    """The result, given which rows are `in_service` and which a `planned` change ended."""
    unknown = further["spells"].event if "spells" in further else np.zeros(0, bool)
    said = _totals(found, in_service)
    if len(unknown):
        said = (
            f"Of {counted(len(unknown), 'part')} of unknown age, fitted before the records "
            f"open, {unknown.sum():,} failed. They count in the fit, but not in its plot. "
        ) + said.replace("That gives", "The parts of known age give")
    return Lifetimes(
        time=found.time,
        event=found.event,
        count=found.count,
        entry=found.entry,
        after=found.after,
        failures=_units(found, found.event) + int(unknown.sum()),
        censored=_units(found, ~found.event) + int((~unknown).sum()),
        time_unit=found.time_unit,
        notes=(*sheet.account(), said),
        in_service=in_service,
        warnings=tuple(sheet.warnings),
        layout=sheet.options["layout"] or "plain",
        planned=planned,
        present_interval=_present_interval(found, planned),
        **further,
    )


def _present_interval(found: Records, planned: NDArray[np.bool_]) -> float | None:
    """The median age at a planned change, if most come near it and few parts outlast it."""
    if (changes := _units(found, planned)) < _LEAST_CHANGES:
        return None
    weights = planned * (1 if found.count is None else found.count)
    age = float(np.quantile(found.time, 0.5, weights=weights, method="inverted_cdf"))
    near = _units(found, planned & (abs(found.time - age) <= _CLOSE * age))
    beyond = _units(found, found.time > 1.3 * age)
    return age if age > 0 and near >= max(_LEAST_CHANGES, changes / 2, 3 * beyond) else None


def _units(found: Records, rows: NDArray[np.bool_]) -> int:
    """The number of units in some rows."""
    return int(np.count_nonzero(rows) if found.count is None else found.count @ rows)


def _totals(found: Records, in_service: NDArray[np.bool_]) -> str:
    event, after, entry = found.event, found.after, found.entry
    totals = [counted(_units(found, event), "failure")]
    if removed := _units(found, ~event & ~in_service):
        totals.append(f"{counted(removed, 'unit')} taken out of service")
    totals.append(f"{counted(_units(found, in_service), 'unit')} still running")
    note = f"That gives {listed(totals)}"
    note += f", with ages in {found.time_unit}." if found.time_unit else "."
    if after is not None and (between := _units(found, event & (after < found.time))):
        note += f" For {counted(between, 'failure')}, the age is known only within bounds."
    if entry is not None and (late := _units(found, entry > 0)):
        note += f" The records of {counted(late, 'unit')} start at an age above 0."
    return note


def _modes(sheet: Sheet, event: NDArray[np.bool_]) -> Any:
    """Each row's mode of failure. The column may be the one that gives the status too."""
    status = sheet.used.pop("event", None)
    sheet.claim_named(["mode"])
    sheet.claim("mode", [c for c in sheet.called(MODES) if not c.reserved][:1])
    if status is not None:
        sheet.used["event"] = status
    column, spelling = sheet.used.get("mode"), dict[str, str]()
    if not column or len({cell.casefold() for cell in column.cells[event]} - {""}) < 2:
        sheet.used.pop("mode", None)
        return None
    return np.array([spelling.setdefault(x.casefold(), x) for x in column.texts()], object)


def _names(sheet: Sheet, in_service: NDArray[np.bool_]) -> Any:
    """The names of the units, if they tell those in service apart; else the rows' numbers."""
    column = sheet.used.pop("unit", None)
    named = column is not None and column.filled[in_service].all()
    if (
        column
        and named
        and np.bincount(column.distinct()[1][in_service], minlength=1).max() == 1
    ):
        sheet.used["unit"] = column
        return column.texts()
    return np.asarray(sheet.rows)


@dataclass(frozen=True, eq=False)
class HistoryTable:
    """Repair histories from a file, unit by unit in order of age.

    Attributes
    ----------
    time, unit, event
        The arguments of `wearout.fit_repairs`: the age since new, the unit's name, and true for
        a failure or false for the end of observation. A count of failures gives as many rows.
    failures
        The number of failures.
    time_unit
        The unit of the ages, or empty text if the file names none.
    notes
        Sentences on how the file was read.
    warnings, mean_repair_time, availability
        As for `Lifetimes`.
    entry
        For each row, the age from which its unit was watched; None if all were from new.
    retired
        The units that are no longer in service: scrapped machines, and the earlier windows of
        those that were watched in several.
    """

    time: Floats
    unit: NDArray[Any]
    event: NDArray[np.bool_]
    failures: int
    time_unit: str
    notes: tuple[str, ...]
    warnings: tuple[Caveat, ...] = ()
    entry: Floats | None = None
    mean_repair_time: float | None = None
    availability: float | None = None
    retired: tuple[str, ...] = ()
