"""When each machine of a log was watched.

A machine's age and the opening of its records are different dates, and its last failure is not
the close of them. Where the options are silent, the rows of the whole file show both.
"""

import math
from dataclasses import dataclass, fields
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._text import counted, listed
from ._presence import Register, scrapped, too_long
from ._records import greatest, least, owners
from ._select import Selection
from ._sheet import Field, Sheet
from ._spelling import label, values
from ._status import renews
from ._words import quoted
from .question import Choice


class Rows(NamedTuple):
    """The rows of a log on one clock. What is unknown is NaN."""

    names: list[str]
    owner: Any
    # When each row began and ended, which differ for a stop.
    began: Floats
    clock: Floats
    # When its machine was new, and when that was first watched.
    built: Floats
    entry: Floats
    unit: str
    # Whether the clock is a calendar, which all machines share.
    dated: bool
    opened: float
    until: float
    # Where each window has a name: those after which their machine was watched again.
    earlier: tuple[str, ...] = ()

    def span(self) -> tuple[float, float, float]:
        """The times of the first and last rows, and the mean gap between rows."""
        first, last = np.fmin.reduce(self.began), np.fmax.reduce(self.clock)
        return first, last, (last - first) / max(len(self.clock) - 1, 1)

    def gaps(self) -> Floats:
        """The times from each row to the next of its machine."""
        order = np.lexsort((self.began, self.owner))
        return np.nan_to_num(np.diff(self.began[order])[np.diff(self.owner[order]) == 0])

    def opening(self) -> float:
        """The likeliest day on which the records opened: a gap early, or at New Year."""
        first, _, gap = self.span()
        if not is_day(first):
            return math.floor(first - gap)
        year = date.fromordinal(int(first)).replace(month=1, day=1).toordinal()
        return year if first - year <= 3 * gap else math.floor(first - gap)


@dataclass
class Windows:
    """For each position: when it was new, or NaN, and when its record opens and closes."""

    names: Any
    machine: Any
    machine_names: Any
    built: Floats
    opens: Floats
    closes: Floats
    # False where the record only stops with its last row.
    closed: Any
    # True where the machine was taken out of service before the records close.
    gone: Any

    def take(self, some: Any) -> "Windows":
        return Windows(*(getattr(self, item.name)[some] for item in fields(self)))


def _round_above(last: float, gap: float) -> float:
    """Where records are likeliest to close: the roundest number soon after the last row."""
    steps = 10.0 ** np.arange(15, -7, -1)
    return next((x for x in np.ceil(last / steps) * steps if x <= last + 3 * gap), last)


def is_day(time: float) -> bool:
    return date(1800, 1, 1).toordinal() < time < date.max.toordinal()


def written(rows: Rows, time: float) -> str:
    """A time as an option's value."""
    dated = rows.dated and is_day(time)
    return date.fromordinal(int(time)).isoformat() if dated else f"{time:.15g}"


def windows(
    chosen: Selection,
    rows: Rows,
    whole: Rows,
    acts: Any,
    ended: Any,
    register: Register,
) -> Windows:
    """Each machine's window. The rows `acts` are jobs, and those `ended` close a record."""
    sheet, size = chosen.part, len(rows.names)
    built = greatest(rows.owner, rows.built)
    built[np.isinf(built)] = math.nan
    shared = built[0] if np.ptp(built) == 0 else math.nan
    seen = {*map(label, whole.names)} if register else ()
    quiet = {name: x.built for name, x in register.items() if label(name) not in seen}
    if not register:
        quiet = {
            f"unlisted {i + 1}": shared for i in range(_unlisted(chosen, rows, whole, acts))
        }
    elif quiet and size < len(whole.names):
        raise InputError("the option where leaves out machines: take them out of both files")
    closes, closed = _closes(sheet, rows, whole, acts, ended)
    opens = _opens(sheet, rows, whole, built, closes)
    if (idle := size - len(np.unique(rows.owner[acts]))) and not sheet.options["has"]:
        sheet.note(f"No job is on record for {counted(idle, 'machine')}, which ran throughout.")
    names, new = np.array([*rows.names, *quiet], object), np.array([*quiet.values()])
    new = np.where(np.isnan(new), shared, new)
    watched = Windows(
        names,
        np.arange(len(names)),
        names,
        np.append(built, new),
        np.append(opens, np.fmax(new, opens.min())),
        np.append(closes, np.full(len(new), closes.max())),
        np.append(closed, np.ones(len(new), bool)),
        np.zeros(len(names), bool),
    )
    if rows.dated:
        _end_service(sheet, rows, whole, watched, scrapped(sheet, names, whole.names, register))
    elif sheet.options["scrapped"]:
        raise InputError("the reading option scrapped is for a log with dates")
    return watched


def _end_service(sheet: Sheet, rows: Rows, whole: Rows, watched: Windows, ends: Floats) -> None:
    """Close the record of each machine that `ends` say is gone. Ask if others seem to be."""
    own, names = greatest(rows.owner, rows.clock, len(watched.names)), watched.names
    if (late := np.isfinite(ends) & (own >= ends + 1)).any():
        raise InputError(
            f"{quoted(names[late.argmax()])} has a row after the day on which it left service"
        )
    ends = np.maximum(ends, own)
    # A machine that is repaired may improve, so its silence up to a stated close is believed.
    doubted = np.isnan(ends) & np.isfinite(own)
    doubted &= ~watched.closed | (sheet.options["layout"] == "replacements")
    quiet = np.where(doubted, np.minimum(whole.span()[1], watched.closes) - own, 0)
    silent = too_long(rows.gaps(), quiet[: len(rows.names)]).nonzero()[0]
    if len(silent) and "none" not in sheet.options.every("scrapped"):
        gone, count = sorted(names[silent]), np.bincount(rows.owner)[silent]
        # Machines with few parts are as quiet before their last rows.
        pace = ((own - watched.opens)[silent] / count).mean()
        busy = bool(count.mean() >= 2 and pace < np.quantile(rows.gaps(), 0.99))
        raise sheet.ask(
            "scrapped",
            f"The rows of {listed(map(quoted, gone), most=6)} stop long before the others do. "
            "The time since then would pass for running without a failure",
            Choice("they are out of service", [f"scrapped={x}" for x in gone], odds=busy),
            Choice("they are still in service", ["scrapped=none"], odds=not busy),
        )
    watched.gone = (ends < watched.closes) | (ends == own)
    watched.closes = np.where(watched.gone, np.maximum(ends, watched.opens), watched.closes)
    _note_absent(sheet, names[watched.gone], "out of service")


def _note_absent(sheet: Sheet, names: Any, how: str) -> None:
    if len(names):
        sheet.note(f"Took {listed(map(quoted, sorted(names)), most=6)} as {how}.")


def _closes(sheet: Sheet, rows: Rows, whole: Rows, acts: Any, ended: Any) -> tuple[Floats, Any]:
    own = greatest(rows.owner, rows.clock)
    closed = np.bincount(rows.owner, ended) > 0
    if not math.isnan(rows.until):
        return np.where(closed, np.minimum(own, rows.until), rows.until), np.ones_like(closed)
    if closed.all() or sheet.options["until"]:
        return own, closed
    last = whole.span()[1]
    if rows.dated:
        sheet.note(
            f"The records are taken to close with the last row, at {written(rows, last)}. If "
            "they run on, add the reading option until."
        )
        return np.where(closed, own, last), closed
    jobs = np.bincount(rows.owner[acts], minlength=len(own))
    final = greatest(rows.owner[acts], rows.clock[acts], len(own)) == own
    if len(own) > 1 and (final & ~closed)[jobs > 0].all() and jobs.any():
        # Units that are all watched to one age fail for the last time about one gap before it.
        first = np.fmin(least(rows.owner, rows.built), least(rows.owner, rows.began))
        gaps = (jobs * (last - own) / (last - first).clip(1e-9))[jobs > 0]
        shared = bool(gaps.mean() < 1 + 2 / math.sqrt(len(gaps)) and np.ptp(jobs) > 0)
        together = [
            f"until={written(rows, _round_above(last, np.mean(last - first) / jobs.sum()))}"
        ]
        raise sheet.ask(
            "closing",
            f"In {sheet.having('end', 'time', 'gap')[0]}, no row closes the record of a unit "
            "that failed. To end each at its last failure would invent wear, if it ran on",
            Choice("all were watched up to then", together, odds=shared),
            Choice(
                "each was watched only to its own last row", ["until=last"], odds=not shared
            ),
            Choice(
                'they ran on to different ages: give each a last row, with the status "end"'
            ),
        )
    units = counted(int((~closed).sum()), "unit")
    sheet.note(f"For {units} with no closing row, observation ends at the last row.")
    return own, closed


def _opens(sheet: Sheet, rows: Rows, whole: Rows, built: Floats, closes: Floats) -> Floats:
    first, entry = least(rows.owner, rows.began), least(rows.owner, rows.entry)
    opens = np.fmax(np.fmax(built, rows.opened), np.where(entry < np.inf, entry, math.nan))
    unknown, stops = np.isnan(built), sheet.options["layout"] == "downtime"
    if np.isnan(opens).any() and (stops or not rows.dated):
        sheet.note(
            "Nothing says when the log opens, so each machine's record starts at its first "
            "row. The reading option opened says when; or since, if all were new then."
        )
        return np.where(np.isnan(opens), np.minimum(first, closes), opens)
    if np.isnan(opens).any():
        opens = np.where(np.isnan(opens), whole.opening(), opens)
        sheet.note(
            f"The records are taken to open at {written(rows, whole.opening())}. The reading "
            "option opened says when; or since, if all parts were new then."
        )
    quiet = np.where(unknown, first - opens, 0)
    late, pace = too_long(rows.gaps(), quiet), (closes - first) / np.bincount(rows.owner)
    # A machine that is new has rows at the others' pace once they begin.
    if late.any() and (pace[late] < np.quantile(rows.gaps(), 0.99)).all():
        opens = np.where(late, np.floor(first - pace), opens)
        how = "installed after the records open, since the log has no early row for them"
        _note_absent(sheet, np.array(rows.names)[late], how)
    # Work on the opening day came some hours into it.
    return np.where(
        (first == opens) & (built != opens) & (rows.unit == "days"), first - 0.5, opens
    )


def _unlisted(chosen: Selection, rows: Rows, whole: Rows, acts: Any) -> int:
    """The number of machines that are in no row, since nothing happened to them."""
    sheet, listed_ = chosen.part, len(whole.names)
    if given := sheet.options["machines"]:
        if int(given) < listed_ or (int(given) > listed_ > len(rows.names)):
            raise InputError(
                f"the reading option machines must be at least the {listed_:,} that the log "
                f"names, and more cannot be shared among groups of machines; got {given}"
            )
        return int(given) - listed_
    # Chao's (1984) bound on the classes that a sample missed, from those seen once and twice.
    once, twice = np.bincount(np.bincount(whole.owner), minlength=3)[1:3]
    missed = once * (once - 1) / (2 * twice + 2)
    complete = len(acts) < len(whole.owner)  # since some rows are there only to list machines
    if sheet.options["layout"] == "replacements" and len(rows.names) == listed_:
        complete = sheet.status is not None and not renews(chosen.whole).all()
    if complete or once < 6 or missed < listed_ / 5:
        return 0
    unopened = rows.dated and np.isnan([*rows.built, rows.opened]).all()
    opened = [f"opened={written(rows, whole.opening())}"] if unopened else []
    register = Choice("a register lists all machines, give that as well")
    raise sheet.ask(
        "unlisted",
        f"In {sheet['unit']}, {once:,} of {listed_:,} machines have one row only, so others "
        "may have none. Without them, lives look too short",
        Choice("there are N in all", (), ["opened=DATE"] * len(opened) + ["machines=N"]),
        Choice(
            "these are all" + ", watched from that day" * len(opened),
            [f"machines={listed_}", *opened],
        ),
        *[register] * ("cost" in sheet.options.names),  # only a plant's reader takes one
    )


def in_windows(sheet: Sheet, clock: Floats, idle: Any, units: Field | None = None) -> Any:
    """The rows that open a window, if one word opens and another closes each. Else None."""
    words = values(sheet.status)[1] if sheet.status else 0 * idle
    if not idle.any() or idle.all() or np.ptp(words[idle]) == 0:
        return None
    owner = (values(units) if units else owners(sheet))[1]
    opening = idle & (words == words[np.lexsort((~idle, clock, owner))[0]])
    step = np.where(opening, 1, -1 * idle)
    order = np.lexsort((-step, clock, owner))
    depth = np.cumsum(step[order])
    within = np.isin(depth, (0, 1)).all() and (depth[~idle[order]] == 1).all()
    return opening if within and not np.bincount(owner, step).any() else None
