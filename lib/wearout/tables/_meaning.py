"""What the rows of a table of failures mean, once its columns have their roles."""

from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._text import counted, num, percent
from ..fitting.plan import with_plan
from ..fitting.sample import Spells
from ._alike import check_alike, groupings
from ._bounds import confirm_survivors
from ._cohorts import from_inspections
from ._kind import kind_of
from ._logs import Log, read_log
from ._orders import confirm_jobs, confirm_opening
from ._presence import confirm_holders
from ._records import Records, greatest, least, records, statuses
from ._results import HistoryTable, Lifetimes, as_lifetimes, lifetimes
from ._select import Selection
from ._sheet import Field, Sheet
from ._totals import Totals, from_totals
from ._warranty import from_warranty
from ._windows import in_windows, is_day
from .question import Choice

Failures: TypeAlias = Lifetimes | HistoryTable | Totals


def interpret(chosen: Selection, wanted: str) -> Failures:
    sheet = chosen.part
    kind, layout = sheet.options["kind"], sheet.options["layout"]
    if sheet.options["reversals"] and layout != "replacements":
        raise InputError("the reading option reversals is for layout=replacements")
    if layout in ("inspected", "warranty"):
        found = (from_warranty if layout == "warranty" else from_inspections)(sheet)
        return as_lifetimes(sheet, found, ~found.event, np.zeros(len(found.time), bool))
    if layout == "totals":
        return from_totals(sheet)
    if layout == "replacements":
        sheet.note("Each row renews the part on its machine; a planned change is no failure.")
        _doubt_failures_only(chosen, "planned changes")
        chosen.log = read_log(chosen)
        return _lives(chosen, chosen.log)
    if layout == "downtime":
        return _from_stops(chosen, kind or wanted)

    found = records(sheet)
    _refuse_dates(sheet, found, "since")
    log = found.start is not None and "start" not in sheet
    sure = log and (not sheet.options["since"] or ("unit" in sheet and chosen.drops_rows))
    if not kind and (sure or in_windows(sheet, found.time, ~found.event) is not None):
        kind = "" if wanted == "lifetimes" and not log else "histories"
    shown = found if "entry" in sheet else replace(found, entry=None)
    if (kind or kind_of(sheet, shown, wanted)) == "histories":
        if found.after is not None or wanted == "lifetimes":
            raise InputError(
                "these are repair histories, which need exact ages and are no lifetimes. To "
                "ignore bounds on the ages, add the reading options after=none and before=none"
            )
        if log:
            sheet.note("If each row renews a part, add the reading option layout=replacements.")
        if "gap" in sheet:  # which may run from any failure, or from the last of this kind
            chosen = replace(chosen, scope=sheet, places=np.arange(len(sheet.rows)))
            sheet.note("The times between failures are added up, in the order of the rows.")
        return _histories(
            chosen, read_log(chosen, found), may_renew=not (wanted or sheet.options["kind"])
        )
    _refuse_dates(sheet, found, "opened", "until")
    if sheet.options["unwatched"]:
        raise InputError("the reading option unwatched is for a log, and these are lifetimes")
    _doubt_failures_only(chosen, "units still running")
    if found.start is not None and found.event.all():
        confirm_survivors(sheet, found.start, found.time)
    data = lifetimes(sheet, found, chosen.counts)
    return data if found.start is None else closed_on(data, found.start + found.time)


def _refuse_dates(sheet: Sheet, found: Records, *options: str) -> None:
    for option in options:
        if sheet.options[option] and found.start is None:
            raise InputError(f"the reading option {option} is for dates, and these are ages")


def _doubt_failures_only(chosen: Selection, others: str) -> None:
    sheet = chosen.part
    if chosen.scope.status in chosen.picks and statuses(sheet).all():
        sheet.warn(
            "failures-only",
            f"Only failures were kept by {sheet.status}. Lives are misjudged "
            f"without the {others}: leave out that reading option where, or keep them too.",
        )


class Runs(NamedTuple):
    """A run leads up to each job, and a last one to the close of each window."""

    position: Any
    name: Any
    start: Floats
    end: Floats
    event: Any  # whether it ends in a failure
    going: Any  # whether it ends with the records
    row: Any  # the row that began it, or -1
    built: Floats  # when its machine was new, or NaN
    gone: Any  # whether its machine was taken out of service

    @property
    def time(self) -> Floats:
        return self.end - self.start

    @property
    def aged(self) -> Any:
        """Whether the part was new at the start."""
        return (self.row >= 0) | (self.built == self.start)

    def take(self, some: Any) -> "Runs":
        return Runs(*(column[some] for column in self))


def _runs(log: Log) -> Runs:
    watched, jobs = log.windows, np.arange(len(log.row), dtype=float)
    size = len(watched.opens)
    last = greatest(log.position, jobs, size).clip(-1).astype(int)
    latest = np.where(last < 0, watched.opens, np.append(log.clock, 0)[last])
    before = np.where(log.is_first, -1, np.roll(log.row, 1))
    position = np.append(log.position, np.arange(size))
    return Runs(
        position,
        watched.names[position],
        start=np.append(log.previous, latest),
        end=np.append(log.clock, watched.closes),
        event=np.append(log.failed, np.zeros(size, bool)),
        going=np.arange(len(position)) >= len(jobs),
        row=np.append(before, np.append(log.row, -1)[last]),
        built=watched.built[position],
        gone=watched.gone[position],
    )


def _as_make(column: Field) -> list[Choice]:
    """A column that predicts lives, and varies on a machine, may describe the parts fitted."""
    sheet = column.sheet
    if sheet.options["layout"] != "replacements" or sheet.describes_units(column):
        return groupings(column)
    fits = "it describes the part that a row fits, and"
    grouped = any(other.reserved and other.holds == "text" for other in sheet.free())
    pooled = column.choice("fitted", f"{fits} one answer for all is wanted", 2 + 2 * grouped)
    apart = [f"by={column.handle}", *pooled.options]
    return [
        pooled,
        Choice(f"{fits} its values are to be compared", apart, odds=3),
        *groupings(column),
    ]


def confirmed_runs(chosen: Selection, log: Log) -> Runs:
    """The runs of the parts that were chosen, unless something about them must be asked."""
    runs = _runs(log)
    ends, failures = (runs.time[(runs.time > 0) & x] for x in (True, runs.event))
    confirm_opening(chosen.part, log, ends, failures)
    confirm_jobs(chosen, log)
    if chosen.part.options["layout"] == "replacements":
        confirm_holders(chosen, runs)
    if not chosen.fits.all():
        runs = runs.take((runs.row >= 0) & chosen.fits[runs.row])
    rows = np.where(runs.row < 0, -1, chosen.places[runs.row])
    units = log.windows.machine[runs.position]
    lives: dict[str, Any] = {"rows": rows, "units": units, "owner": log.rows.owner}
    check_alike(chosen.scope, runs.time, runs.event, use=_as_make, **lives)
    return runs


def lives(sheet: Sheet, runs: Runs, unit: str) -> Lifetimes:
    """A life runs from one job to the next. The first has a known age on a new machine."""
    just_fitted = runs.going & (runs.row >= 0) & (runs.end == runs.end.max(initial=0))
    just_fitted &= unit == "days" and sheet.options["layout"] == "replacements"
    runs = runs.take((runs.time > 1e-8 * (unit == "days")) | just_fitted)
    known, unknown = runs.take(runs.aged), runs.take(~runs.aged)
    planned, further = ~runs.event & ~runs.going, {"names": known.name}
    if len(unknown.time):
        oldest = np.nan_to_num(unknown.start - unknown.built, nan=np.inf, posinf=np.inf)
        spells = Spells(unknown.time, unknown.event, planned[~runs.aged], oldest)
        spells = with_plan(spells, known.time, known.event, planned[runs.aged])
        # A part that left with its machine was taken out, but must not pass for a plan's work.
        left = unknown.going & unknown.gone
        some = ~left | (spells.plan is None)
        columns = spells.time, spells.event, spells.planned | left, spells.oldest
        time, event, out, oldest = (x[some] for x in columns)
        spells = Spells(time, event, out, oldest, spells.plan)
        further |= {"spells": spells, "spell_names": unknown.name[some]}
    found = Records(known.time, known.event, unit)
    return as_lifetimes(sheet, found, known.going & ~known.gone, planned[runs.aged], **further)


def _lives(chosen: Selection, log: Log) -> Lifetimes:
    data = lives(chosen.part, confirmed_runs(chosen, log), log.rows.unit)
    calendar = log.rows.dated and data.layout == "replacements"
    return closed_on(data, log.windows.closes) if calendar else data


def closed_on(data: Lifetimes, ends: Floats) -> Lifetimes:
    """`data` with the day of the last of `ends`, if those are dates."""
    dated = data.time_unit == "days" and is_day(ends.max())
    return replace(data, closed=date.fromordinal(int(ends.max()))) if dated else data


def _histories(chosen: Selection, log: Log, *, may_renew: bool = False) -> HistoryTable:
    """Ages count from when a machine was new or, if that is unknown, from its first record."""
    sheet, watched = chosen.part, log.windows
    position, _, start, end, event, *_ = _runs(log)
    opened = least(watched.machine, watched.opens)[watched.machine]
    origin = np.where(np.isnan(watched.built), opened, watched.built)[position]
    entry, time = watched.opens[position] - origin, end - origin
    stops = sheet.options["layout"] == "downtime"
    kept = (time > entry + 1e-8 * stops) & (
        event | (end > start) | watched.closed[position] | stops
    )
    ends = np.maximum(time[len(log.row) :], 0)
    confirm_opening(sheet, log, ends, time[kept & event], may_renew=may_renew)
    confirm_jobs(chosen, log)
    units, first = watched.machine[position], start - origin
    rowless, owner = np.full(len(units), -1), log.rows.owner
    check_alike(chosen.scope, time, event, rows=rowless, entry=first, units=units, owner=owner)
    order = np.lexsort((~event, time, position))
    order, unit = order[kept[order]], log.rows.unit
    failures, size = int(event[order].sum()), counted(len(set(position[order])), "unit")
    if len(set(watched.machine)) < len(watched.machine):
        size += ", one for each unbroken record of a machine"
    ages = f", with ages in {unit}" if unit else ""
    if np.isnan(watched.built).any():
        ages += " from the opening of the records"
    return HistoryTable(
        time[order],
        watched.names[position[order]],
        event[order],
        failures,
        unit,
        (*sheet.account(), f"That gives {counted(failures, 'failure')} of {size}{ages}."),
        tuple(sheet.warnings),
        entry[order] if entry.any() else None,
        retired=(*watched.names[watched.gone], *log.rows.earlier),
    )


def _from_stops(chosen: Selection, kind: str) -> Failures:
    """Stops that overlap are one. Availability is uptime over that and the time in repair."""
    sheet, log = chosen.part, read_log(chosen)
    if (uptime := (log.windows.closes - log.windows.opens).sum()) <= 1e-8:
        raise InputError("the stops leave no running time between them")
    if not kind:
        sheet.note(
            "Taken as repair histories. If each repair leaves the machine as good as new, add "
            "the reading option kind=lifetimes."
        )
    data = (_lives if kind == "lifetimes" else _histories)(chosen, log)
    if not len(log.row):
        return data
    repair = float(log.downtime / len(log.row))
    availability = float(uptime / (uptime + repair * data.failures))
    said = (
        f"Each row is a stop, and ages count running time only. The mean time to repair is "
        f"{num(24 * repair, 3)} hours, and these stops leave an availability of "
        f"{percent(availability, 2)}."
    )
    notes = (*data.notes[:-1], said, data.notes[-1])
    return replace(data, mean_repair_time=repair, availability=availability, notes=notes)
