"""One model of a log: positions that were watched over windows of time, and jobs in them.

Work orders, stops and repair histories all become a `Log`, whether they go by the calendar, by
a meter or by age. `_windows` says when each position was watched, `_orders` asks what the rows
are, and `_meaning` derives lives, histories and downtime.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress, product
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._text import counted
from ._holes import confirm_unbroken, cut, holes
from ._presence import Register, holders, part_column
from ._records import (
    ADD_UNTIL,
    Records,
    failure_rows,
    greatest,
    least,
    moment,
    moments,
    owners,
    read_ages,
)
from ._select import Selection, named
from ._sheet import Field, Sheet, remembered
from ._spelling import confirm_spellings, label, spellings, values
from ._status import renews, taken_out
from ._windows import Rows, Windows, in_windows, windows
from ._words import HOURS

MAX_FAILURES = 1_000_000
_MINUTE = 61 / 86_400  # in days, with a little for rounding
_INSTANT = 1e-8  # of a day: a run between two stops that is no longer is left by rounding


@dataclass
class Log:
    """Each job's position, time and kind, in order, beside each position's window."""

    windows: Windows
    position: Any
    clock: Floats
    failed: Any  # or else a planned change
    row: Any  # its first, among those selected
    job: Any  # of each row that was selected, or -1 for other work
    # The rows of the machines in question, and of the whole file.
    rows: Rows
    whole: Rows
    # In a log of stops, whose clock stands still during them: the time lost to these jobs.
    downtime: float = math.nan

    @property
    def is_first(self) -> Any:
        return np.diff(self.position, prepend=-1) != 0

    @property
    def previous(self) -> Floats:
        """The time of the job before each, or the opening of its window."""
        opens = self.windows.opens[self.position]
        return np.where(self.is_first, opens, np.roll(self.clock, 1))

    @property
    def fails_evenly(self) -> bool:
        """Whether failures come more evenly than at random, as those of parts that wear do."""
        gaps = np.diff(self.clock[self.failed])[np.diff(self.position[self.failed]) == 0]
        return are_even(gaps)

    def costs(self, column: Field) -> Floats:
        """The sum of each job's orders, or NaN if none has a cost."""
        amounts, size = column.numbers(blanks=True), len(self.row) + 1
        given = np.bincount(self.job + 1, ~np.isnan(amounts), size) > 0
        totals = np.bincount(self.job + 1, np.nan_to_num(amounts), size)
        return np.where(given, totals, np.nan)[1:]


def are_even(gaps: Floats) -> bool:
    """Whether the times between events vary clearly less than at random."""
    return len(gaps) >= 10 and gaps.std() < 0.75 * gaps.mean()


def read_rows(sheet: Sheet, *, stops: bool = False) -> Rows:
    """Each row's machine and time. Nothing is required yet, since `where` may leave it out."""
    names, owner = owners(sheet)
    logged, never = (
        stops or sheet.options["layout"] == "replacements",
        np.full(len(owner), np.nan),
    )
    if not (logged or "end" in sheet):
        found = read_ages(sheet.take(), np.zeros(len(owner), bool))
        clock = _running_total(owner, found.time) if "gap" in sheet else found.time
        entry = never if found.entry is None else found.entry
        limits = moment(sheet, "opened"), moment(sheet, "until")
        built = np.zeros(len(owner))
        return Rows(names, owner, clock, clock, built, entry, found.time_unit, False, *limits)
    at, unit, since, opened, until = moments(sheet)
    start, clock = at.get("start", never), at["end" if "end" in sheet else "time"]
    began = clock = np.where(np.isnan(clock), at.get("last_seen", never), clock)
    if stops:
        if unit != "days":
            raise InputError(f"{sheet['start']} must hold each stop's date")
        if "end" not in sheet:
            if sheet["time"].unit not in HOURS:
                raise InputError(f"the header of {sheet['time']} needs a unit, as in (h)")
            clock = start + clock * HOURS[sheet["time"].unit] / 24
        # A shift's book ends a stop at 23:59, and carries it on at midnight.
        carried = (-clock % 1 < _MINUTE) & np.isin(np.ceil(clock), start)
        began, start, clock = start, never, np.where(carried, np.ceil(clock), clock)
    built = np.where(np.isfinite(greatest(owner, start))[owner], start, since)
    dated = unit in ("days", "years")
    entry = at.get("entry", never)
    return Rows(names, owner, began, clock, built, entry, unit, dated, opened, until)


@remembered
def _rows(sheet: Sheet) -> Rows:
    return read_rows(sheet, stops=sheet.options["layout"] == "downtime")


def _by_owner(owner: Any, order: Any) -> list[Any]:
    """Each machine's rows, from an `order` that sorts them by machine."""
    return np.split(order, np.flatnonzero(np.diff(owner[order])) + 1)


def _running_total(owner: Any, steps: Floats) -> Floats:
    total = np.empty(len(steps))
    for rows in _by_owner(owner, np.argsort(owner, kind="stable")):
        total[rows] = np.cumsum(steps[rows])
    return total


def _lost(owner: Any, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The time that each stop adds to those that began before it, and the running time then."""
    lost, running = np.empty((2, len(start)))
    for rows in _by_owner(owner, np.lexsort((start, owner))):
        ends = np.maximum.accumulate(end[rows])
        lost[rows] = ends - np.maximum(start[rows], np.append(-np.inf, ends[:-1]))
        running[rows] = ends - np.cumsum(lost[rows])
    return lost, running


def read_log(
    chosen: Selection, found: Records | None = None, register: Register | None = None
) -> Log:
    """The log of the rows that were chosen. A plain table has been `found` to be histories."""
    sheet, places, layout = chosen.part, chosen.places, chosen.part.options["layout"]
    failed = failure_rows(sheet) if found is None else found.event
    rows = _checked(chosen, failed, register := register or {})
    acts = failed | renews(sheet) if layout == "replacements" else failed & chosen.counts
    ended = np.zeros(len(rows.owner), bool)
    if found is not None:
        rows, ended = _closing_rows(chosen, rows, failed)
    whole = rows
    with suppress(InputError):  # the rows of other machines may be unreadable
        whole = _rows(chosen.whole) if rows.dated else rows
    missing = holes(sheet, rows, whole)
    confirm_unbroken(sheet, whole, missing)
    if len(rows.owner) < len(whole.owner):
        confirm_unbroken(sheet, rows, missing)
    watched = windows(chosen, rows, whole, places[acts], ended, register)
    clock, lost, stood = rows.clock, None, np.zeros(len(rows.owner))
    if layout == "downtime":
        sure = np.flatnonzero(clock >= rows.began)
        spans = (x[sure].clip(max=watched.closes.max()) for x in (rows.began, clock))
        clock = clock.copy()
        stood[sure], clock[sure] = _lost(rows.owner[sure], *spans)
        watched.closes -= np.bincount(rows.owner, stood, len(watched.closes))
        lost = _lost(*(x[places[acts]] for x in (rows.owner, rows.began, rows.clock)))[0]

    repeats = acts if found is None or found.count is None else acts * found.count
    if found is not None and repeats.sum() > MAX_FAILURES:
        raise InputError(f"repair histories may hold at most {MAX_FAILURES:,} failures")
    watched, position = _positions(chosen, watched, rows.owner[places])
    if (
        layout == "replacements"
        and (has := holders(chosen, watched.machine_names, register)) is not None
    ):
        kept = np.array([label(name) in has for name in watched.machine_names])
        kept[position] = True
        watched, position = watched.take(kept), (np.cumsum(kept) - 1)[position]
    row, clock = np.repeat(np.arange(len(acts)), repeats.astype(int)), clock[places]
    row = row[np.lexsort((~failed[row], clock[row], position[row]))]
    # In a table of histories, failures at one age are several.
    instant = -1 if found is not None else _INSTANT * (layout == "downtime")
    # A failure soon after a planned change is a failure of the new part, and no follow-up.
    early = failed[row] & ~np.roll(failed[row], 1) & (layout == "replacements")
    within = np.where(early, instant, np.fmax(moment(sheet, "merge"), instant))
    apart = np.diff(clock[row], prepend=-np.inf) > within
    starts, job = apart | (np.diff(position[row], prepend=-1) != 0), np.full(len(acts), -1)
    job[row], row = np.cumsum(starts) - 1, row[starts]
    if joined := int((~starts).sum()):
        sheet.note(f"Took {counted(joined, 'row')} as part of the job just before.")
    downtime = math.nan if lost is None else lost.sum()
    position, clock = position[row], clock[row]
    for first, last in missing:
        # In a log of stops, each machine's clock is behind the calendar by those so far.
        behind = np.bincount(
            rows.owner, stood * (rows.began < first), watched.machine.max() + 1
        )
        ends = (day - behind[watched.machine] for day in (first, last))
        watched, position = cut(watched, position, clock, *ends)
    return Log(watched, position, clock, failed[row], row, job, rows, whole, downtime)


def _checked(chosen: Selection, failed: Any, register: Register) -> Rows:
    """The rows of all machines in question, once the chosen ones are seen to be sound."""
    sheet, rows = chosen.part, _rows(chosen.scope)
    sheet.notes = list(dict.fromkeys(sheet.notes + chosen.scope.notes))
    column, stops = sheet.having("end", "time", "gap")[0], sheet.options["layout"] == "downtime"
    if "unit" in sheet:
        confirm_spellings(chosen.scope["unit"])
        nameless = np.array([not name for name in rows.names])[rows.owner[chosen.places]]
        sheet["unit"].refuse(nameless, "must name a unit")
    if register:
        days = {label(name): machine.built for name, machine in register.items()}
        new = np.array([days.get(label(name), math.nan) for name in rows.names])[rows.owner]
        rows = rows._replace(built=np.where(np.isnan(new), rows.built, new))
    clock, built = rows.clock.copy(), greatest(rows.owner, rows.built)[rows.owner]
    unended = np.isnan(clock[chosen.places])  # a stop that goes on, or a part still in place
    if stops:
        sheet["start"].refuse(np.isnan(rows.began[chosen.places]), "gives no start")
    column.refuse(unended & failed & (not stops), "gives no time")
    column.refuse(unended & math.isnan(rows.until), "has not ended", ADD_UNTIL)
    clock[chosen.places[unended]] = rows.until
    began, own, new = (x[chosen.places] for x in (rows.began, clock, built))
    remedy = "Correct it, or add the reading options start=COLUMN and end=COLUMN"
    column.refuse(own < began, "is earlier than its start", remedy)
    if "start" in sheet and not stops:
        sheet["start"].refuse(
            rows.built[chosen.places] < new,
            "differs from its machine's start in another row",
            "Use the reading options layout=plain and kind=lifetimes if each row holds one "
            "part's whole life, or add start=none if this is when the work began",
        )
    column.refuse(began < new, "is before its machine's start, or the reading option since")
    column.refuse(began < rows.opened, "is before the reading option opened")
    column.refuse(own > rows.until, "is later than the reading option until")
    return rows._replace(clock=clock)


def _closing_rows(chosen: Selection, rows: Rows, failed: Any) -> tuple[Rows, Any]:
    """The rows of repair histories, with a unit for each window, and those that close one."""
    sheet, scope, places = chosen.part, chosen.scope, chosen.places
    idle, column = np.zeros(len(rows.owner), bool), sheet.having("end", "time", "gap")[0]
    with suppress(InputError):  # a row that is left out may have any status
        idle = ~failure_rows(scope.take())
    idle[places], at_start = ~failed, rows.clock == rows.built
    column.refuse(failed & at_start[places], "is a failure at age 0")
    if (opening := in_windows(scope, rows.clock, idle)) is not None:
        order = np.lexsort((~opening, rows.clock, rows.owner))
        owner, machine = np.empty_like(order), rows.owner[order[opening[order]]]
        owner[order] = np.cumsum(opening[order]) - 1
        turns = np.arange(len(machine)) - np.searchsorted(machine, machine) + 1
        pairs = zip(machine, turns, strict=True)
        names = [rows.names[i] + f" ({turn})" * int(turn > 1) for i, turn in pairs]
        sheet.note("Units were watched in windows, and each window counts as a unit.")
        entry = least(owner, rows.clock)[owner]
        earlier = tuple(compress(names, np.diff(machine) == 0))
        return rows._replace(
            names=names, owner=owner, entry=entry, earlier=earlier
        ), idle & ~opening

    order = np.lexsort((idle, rows.clock, rows.owner))
    early = idle.copy()
    early[order[np.append(np.diff(rows.owner[order]) != 0, True)]] = False
    # What is done between failures is other work, which closes no record wherever it stands.
    words = values(scope.status)[1] if scope.status else np.zeros(len(idle), int)
    work = taken_out(scope) | (rows.dated & renews(scope))
    column.refuse(
        (early & ~work)[places],
        "ends the observation of a unit that has a later row",
        "If the times run from one failure to the next, add the reading option "
        f"gap={column.handle}; if each row is one life, read it as lifetimes; "
        "if the row is other work, leave it out with where=COLUMN!=VALUE",
    )
    if "entry" in sheet:  # a row may also start where the one before it ended
        first, previous = least(rows.owner, rows.entry)[rows.owner], np.empty(len(idle))
        previous[order] = np.roll(rows.clock[order], 1)
        gaps = (rows.entry > first) & (rows.entry != previous)
        sheet["entry"].refuse(gaps[places], "differs from the unit's entry in another row")
        late = (first < np.inf) & ((first > rows.clock) | (~idle & (first == rows.clock)))
        sheet["entry"].refuse(late[places], f"is not before {column}")
    ended = idle & ~early & ~(work & np.isin(words, words[early]))
    return rows, ended & (~work | np.isin(np.arange(len(idle)), places))


def _positions(chosen: Selection, watched: Windows, machine: Any) -> tuple[Windows, Any]:
    """A window for each part on each machine, and the position of each row that was chosen."""
    sheet = chosen.part
    found, apart = [*map(values, named(sheet, "part"))], sheet.options.every("apart")
    if (column := part_column(chosen)) and {*map(label, apart)} & {*values(column)[0]}:
        found.append(spellings(column))
    parts = [x for x in found if len(x[0]) > 1]
    if not parts or sheet.options["layout"] != "replacements":
        return watched, machine
    kinds, part = np.unique([places for _, places in parts], axis=1, return_inverse=True)
    spelt = [np.array([*known.values()])[x] for (known, _), x in zip(parts, kinds, strict=True)]
    names = product(watched.names, map(" ".join, zip(*spelt, strict=True)))
    watched = watched.take(np.repeat(np.arange(len(watched.names)), kinds.shape[1]))
    watched.names = np.array(list(map(" ".join, names)), object)
    return watched, machine * kinds.shape[1] + part
