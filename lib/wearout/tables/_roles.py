"""Which column of a plain table of failures is which.

The first rule of reading holds here: a column with an unknown header is never taken for a
needed role while another reading is possible.
"""

from dataclasses import replace
from itertools import permutations, product
from typing import Any

import numpy as np

from .._errors import InputError
from .._text import counted, listed
from ._bounds import as_pair, keeps_below
from ._counts import TOTALS
from ._hints import UNLIKELY, likely_units, naming_units
from ._load import fill_down
from ._names import (
    FAILURE_AGES,
    INSPECTED,
    LABELS,
    NAMES,
    RETURNS,
    RUNNING_AGES,
    SHIPPED,
    is_other_thing,
    is_other_time,
    lie_close,
    sounds_like_age,
)
from ._records import counts, spells_units
from ._schema import Role, assign, dates, numbers
from ._sheet import Field, Sheet
from ._status import all_planned, names_censoring, status_kind, ticked
from ._status_words import is_status_word
from ._values import TEXT
from ._words import is_called, key, keys, known_unit
from .question import Choice, Question

_AGES = ("time", "gap", "before", "start", "end")
ROLE_NAMES = frozenset().union(*NAMES.values())
_HEADERS = ROLE_NAMES | FAILURE_AGES | RUNNING_AGES | INSPECTED | SHIPPED | RETURNS
_COUNTS_FAILURES = keys("failed, failures, number failed, number of failures, events")
_LOWER, _UPPER = keys("l, lb, lo, low, lower, left"), keys("u, r, ub, hi, high, upper, right")


def recognised(sheet: Sheet, row: list[str]) -> int:
    """How many headers in a row are known. All that sound like ages count as one."""
    known = _HEADERS | {key(sheet.options[role]) for role in NAMES}
    others = {cell for cell in row if not sounds_like_age(cell)}
    return sum(is_called(cell, known) for cell in others) + (not others.issuperset(row))


def _undated(column: Field) -> bool:
    return not (column.reserved or dates(column))


def _undated_cells(column: Field) -> bool:
    return _undated(column) and bool(column.sample)


def _likely_age(column: Field) -> bool:
    """Such as "Running hours" or "Engine hours", but not "Entry age"."""
    taken = column.is_called(ROLE_NAMES - NAMES["unit"] - {"running", "working"})
    return (
        numbers(column) and not column.reserved and sounds_like_age(column.header) and not taken
    )


def _named_age(column: Field) -> bool:
    """A header of ages, or a rival of "Duration" or "Age", which may be of other things."""
    named = [c for c in column.sheet.called("time") if _undated(c)]
    weak = all(
        known_unit(c.header) or c.is_called({"duration"}) or c.key == "age" for c in named
    )
    if column in named or not named or not weak:
        return column in named
    if column.unit == named[0].unit and keeps_below(column.peek, named[0].peek):
        return False  # it will be asked about as a bound
    # Beside a longer and more varied life, an age under 100 is a machine's or a patient's.
    ages, rival = named[0].peek, column.peek
    years = named[0].key == "age" and column in _possible_ages(column.sheet) and max(ages) < 100
    longer = (
        years
        and rival.std() * ages.mean() > ages.std() * rival.mean() > ages.std() * ages.mean()
    )
    return _likely_age(column) or bool(longer)


def _sure_age(column: Field) -> bool:
    """A header that speaks of age, with a unit of age or beside no other possible ages."""
    rivals = [c for c in _possible_ages(column.sheet) if not _likely_age(c)]
    return _likely_age(column) and bool(column.unit or not rivals)


def _may_count(column: Field) -> bool:
    """Not a frequency in hertz, or an "n" that numbers the rows."""
    numbering = column.key == "n" and len(column.values) > 3 and column.counts_up
    return (
        _undated_cells(column)
        and not numbering
        and key(column.unit) not in ("hz", "khz", "rpm")
    )


def _may_be_dates(column: Field) -> bool:
    """Dates, or what a spreadsheet leaves of them: serial numbers, or years."""
    plain = column.is_called(keys("start, end, stop, start time, end time"))
    long = numbers(column) and not plain and all(len(cell) > 3 for cell in column.sample)
    return dates(column) or long


def _beside_end(column: Field) -> bool:
    return dates(column) and bool(column.sheet.having("end", "last_seen"))


def _dated(role: str, means: str, *others: str) -> Role:
    names = {name + ending for name in NAMES[role] for ending in ("", "date", "datum")}
    names.update(*(NAMES[other] for other in others))
    return Role(role, means, lambda c: c.is_called(names), _may_be_dates, unless=_AGES[:3])


_PLAIN = (
    Role("time", "the ages", FAILURE_AGES, lambda c: numbers(c) and c.sheet.free() == [c]),
    Role(
        "left_censored",
        "the marks of left censoring",
        NAMES["left_censored"],
        lambda c: _undated(c) and c.sheet.options["after"].lower() != "none",
    ),
    Role("entry", "the ages at entry", NAMES["entry"], _undated_cells),
    Role("after", "the last ages at which units worked", NAMES["after"], _undated_cells),
    Role("count", "the numbers of units", NAMES["count"], _may_count),
    Role(
        "before",
        "the ages by which units had failed",
        NAMES["before"],
        lambda c: _undated(c) and "after" in c.sheet,
        unless=_AGES,
    ),
    Role("time", "the ages", _named_age, _undated, unless=_AGES, size=1),
    Role("gap", "the times between failures", NAMES["gap"], _undated, unless=_AGES),
    Role("time", "the ages", _sure_age, _undated, unless=_AGES),
    Role(  # where inspections found failures, a column of them is a count
        "count",
        "the numbers of units",
        keys("failures, number failed, number of failures"),
        lambda c: "before" in c.sheet and not c.sheet.called("censored"),
    ),
    _dated("start", "the dates on which units were new"),
    _dated("last_seen", "the dates on which units were last seen"),
    _dated("end", "the dates of failure or removal", "time"),
    Role("after", "the last dates of working", NAMES["after"], _beside_end),
    Role("entry", "the dates of entry", NAMES["entry"], _beside_end),
)


def assign_roles(sheet: Sheet) -> None:
    """Give each role but the unit its column, or ask."""
    sheet.claim_named(NAMES)
    if not sheet.used:
        _stack_ages(sheet)
    if not sheet.having(*_AGES):
        _claim_bounds(sheet)
    assign(sheet, _PLAIN)
    if "end" not in sheet and "last_seen" in sheet:
        sheet.used["end"] = sheet.used.pop("last_seen")
    if "start" in sheet and "end" not in sheet and "time" in sheet and numbers(sheet["start"]):
        sheet.used["end"] = sheet.used.pop("time")  # two readings of a meter
    claim_status(sheet)
    _stack_counts(sheet)
    _confirm_ages(sheet)


def _stack(sheet: Sheet, role: str, first: Field, second: Field, kept: Any) -> None:
    """Turn a column for failures and one for survivors into one in `role`, and a status."""
    if len(units := {first.unit, second.unit} - {""}) > 1:
        raise InputError(f"{first} and {second} must be in one unit")
    sheet.note(f"The {first} is of failures, and {second} of units still running.")
    side, rows = np.nonzero(kept)
    cells = np.where(side, second.cells[rows], first.cells[rows])
    cells[cells == ""] = "0"
    sheet.rows = sheet.rows[rows]
    for column in sheet.fields:
        sheet.put(replace(column, values=column.values[rows]))
    header, status = f"{first.header} / {second.header}", np.array(["failed", "running"], TEXT)
    sheet.used.pop("censored", None)
    sheet.used[role] = sheet.put(
        replace(first, header=header, unit="".join(units), values=cells)
    )
    sheet.used["event"] = sheet.put(replace(second, header="status", values=status[side]))


def _stack_ages(sheet: Sheet) -> None:
    failures, running = sheet.called(FAILURE_AGES), sheet.called(RUNNING_AGES)
    if len(failures) != 1 or len(running) != 1:
        return
    first, second = pair = failures + running
    # Another column may hold the ages, or the second may hold flags for censoring.
    others = {*sheet.holding("numbers"), *sheet.holding("dates")} - {
        *pair,
        *sheet.called("unit"),
    }
    if not (others or status_kind(second)) and all(map(numbers, pair)):
        if lacking := np.count_nonzero(~(first.filled | second.filled)):
            sheet.note(f"Skipped {counted(int(lacking), 'row')} with an age in neither column.")
        _stack(sheet, "time", first, second, [first.filled, second.filled])


def _stack_counts(sheet: Sheet) -> None:
    """A life table has the numbers that failed, and that were withdrawn, at each age."""
    pair = [c for c in sheet.having("event", "censored") if numbers(c) and "count" not in sheet]
    named = len(pair) == 2 and (sheet.options["event"] or pair[0].key in _COUNTS_FAILURES)
    if named and max(counts(column, blanks=True).max() for column in pair) > 1:
        _stack(sheet, "count", pair[0], pair[1], np.ones((2, len(sheet.rows))))


def _claim_bounds(sheet: Sheet) -> None:
    """Two headers that differ only in a word for lower and upper, as "Months L", "Months U"."""

    def without(column: Field, side: frozenset[str]) -> str:
        return " ".join(word for word in column.words if word not in side)

    lows = [column for column in sheet.spare() if column.mentions(_LOWER)]
    highs = [column for column in sheet.spare() if column.mentions(_UPPER)]
    for low, high in product(lows, highs):
        shared = without(low, _LOWER)
        if low == high or shared != without(high, _UPPER) or (low.peek > high.peek).any():
            continue
        only_ages = sounds_like_age(shared) and not sheet.called(NAMES["time"] - {key(shared)})
        if only_ages or any(cell.lower() in ("inf", "∞") for cell in high.head):
            sheet.claim("after", [low])
            sheet.claim("before", [high] if "after" in sheet else [])
            return


def _possible_ages(sheet: Sheet) -> list[Field]:
    """The spare numbers that are not names, flags, the rows' own numbers, costs or the like."""
    found = [c for c in sheet.holding("numbers") if not c.is_called("unit")]
    return [c for c in found if not (status_kind(c) or c.counts_up or is_other_thing(c))]


def _confirm_ages(sheet: Sheet) -> None:
    """Where no header settles the ages, take the only reading that is possible, or ask."""
    ages, days = _possible_ages(sheet), sheet.holding("dates")
    if "end" in sheet:  # one date to a row makes a log, unless the ages stand beside it
        said = any(sheet.options[name] for name in ("end", "since", "opened", "kind"))
        if said or not ages or "start" in sheet:
            return
        days = [sheet.used.pop("end")]
    elif sheet.having(*_AGES[:3]):
        _confirm_beside_dates(sheet)
        return
    spare = [c for c in sheet.spare() if not c.is_called("unit") and not dates(c)]
    if not ages and not days and not sheet.having(*_AGES):  # a bad cell will then be named
        ages = [c for c in spare if numbers(c)] or spare
    if not sheet.options["count"]:  # in a fatigue test N is the life, beside a stress
        ages = [count for count in sheet.having("count") if count.header == "N"] + ages
    if "start" not in sheet and len(ages + days) == 1:
        if days:
            sheet.claim("end", days)
        elif not (is_other_time(ages[0].header) or is_other_thing(ages[0])):
            sheet.claim("time", [c for c in ages if c in spare])
    if not sheet.having("time", "end"):
        raise _which_ages(sheet, ages, days)


@np.errstate(all="ignore")
def _confirm_beside_dates(sheet: Sheet) -> None:
    """Ages grow with the days from a start to an end. Hours of labour do not, and are few."""
    starts, ends = ([*filter(dates, sheet.called(x))][:1] for x in ("start", "end"))
    for start, end, age in product(starts, ends, sheet.having("time")):
        both = np.array([end.rough() - start.rough(), age.peek])
        days, ages = both[:, np.isfinite(both).all(axis=0)]
        few = len(ages) >= 10 and 10 * np.median(ages) < np.median(days)
        if few and np.corrcoef(days, ages)[0, 1] < 0.3 and not sheet.options["time"]:
            dated = [f"start={start.handle}", f"end={end.handle}"]
            raise sheet.ask(
                "ages",
                f"The {age} does not grow with the time from {start} to {end}",
                Choice("those dates give the ages", dated, odds=1),
                age.choice("time", f"{age} holds the ages"),
            )


def _which_ages(sheet: Sheet, ages: list[Field], days: list[Field]) -> Question:
    """A header that speaks of time is the best sign, and dates are the next."""
    # Numbers that often repeat may name machines, and those that lie close, orders.
    names = [c for c in ages if (days and naming_units(c)) or lie_close(c.peek)]
    choices = [
        c.choice("time", f"{c} holds the ages", 4 if _likely_age(c) else c not in names)
        for c in ages
    ]
    choices += _as_dates(sheet, days, rivalled=bool(set(ages) - set(names)))
    pairs = [(a, b) for a, b in permutations(ages[:8], 2) if not (a.peek > b.peek).any()]
    pairs.sort(key=lambda pair: not keeps_below(pair[0].peek, pair[1].peek))
    for low, high in [*product(sheet.called("start"), sheet.called("end")), *pairs][:1]:
        # A count or a cost may be below every age by chance.
        paired = keeps_below(low.peek, high.peek) or low.is_called("start")
        weight = 5 if paired or not high.filled.all() else 0.4
        choices += [x._replace(odds=weight * x.odds) for x in as_pair(low, high)]
    if len(ages) > 1 and not days:
        choices.append(TOTALS)
    return sheet.ask(
        "missing",
        "No column is known to hold the ages, or the dates on which lives began and ended",
        *choices,
        Choice("another column holds the ages", blanks=["time=COLUMN"]),
    )


def _as_dates(sheet: Sheet, days: list[Field], *, rivalled: bool) -> list[Choice]:
    """The ways in which columns of dates could give the ages, if other columns do not."""
    days = sheet.having("start") + sorted(days, key=lambda c: np.nanmedian(c.rough()))
    if not days or days[-1] in sheet.having("start"):
        return []
    # Dates with gaps may only say which of the ages beside them are failures.
    odds = 1 if rivalled and not days[-1].filled.all() else 2
    if len(days) == 1:
        logged = any(c.repeats and naming_units(c) for c in sheet.fields if c not in days)
        return [
            days[0].choice("end", "the rows are a dated log of work", odds if logged else 1)
        ]
    start, choices = days[0], []
    for end in days[1:]:
        ends = [f"start={start.handle}"] * ("start" not in sheet) + [f"end={end.handle}"]
        choices.append(Choice(f"a life runs from {start} to {end}", ends, odds=odds))
        if sheet.describes_units(start, names=likely_units(sheet)):
            renewed = f"{start} says when machines were new, and {end} when a part was renewed"
            choices.append(Choice(renewed, ["layout=replacements", *ends], odds=3))
    return choices


def claim_status(sheet: Sheet, *, loose: bool = False) -> None:
    """By its name or by its cells: to miss it would turn every unit into a failure.

    A column that selects rows, or any if `loose`, needs both: "Failure" may name a part.
    """
    if len(named := sheet.options.every("event")) > 1:
        _join_flags(sheet, [sheet.find(x, "the reading option event") for x in named])
    if sheet.status is not None:
        return

    def fits(column: Field) -> bool:
        sure = status_kind(column) or any(map(is_status_word, column.sample))
        timed = _likely_age(column)  # as "Running hours" is
        return not dates(column) and bool(sure or not (loose or column.reserved or timed))

    assign(
        sheet, [Role(name, "the status", NAMES[name], fits) for name in ("event", "censored")]
    )
    if sheet.status is None:
        kinds = {column: status_kind(column) for column in sheet.free()}
        bare = len(kinds) == 2 and not any(c.header for c in sheet.fields)  # ages and flags
        found = [c for c, kind in kinds.items() if kind == "words" or (kind and bare)]
        found += filter(names_censoring, kinds)
        sheet.claim("event", (found + list(filter(all_planned, kinds)) * loose)[:1])


def _join_flags(sheet: Sheet, columns: list[Field]) -> None:
    """Make one status of several flags, of which any marks a failure."""
    status = np.array(["0", "1"], TEXT)[np.any([ticked(c) for c in columns], axis=0) * 1]
    for column in columns:
        column.reserved = True
    sheet.put(replace(columns[0], values=status, reserved=False))
    sheet.note(f"A mark in {listed(map(str, columns), joint='or')} is a failure.")


def claim_unit(sheet: Sheet, wanted: str) -> None:
    """The column that names units. One that never repeats may only number the rows."""
    named = [c for c in sheet.called("unit") if not spells_units(c) and sheet.lacks("unit")]
    named = [column for column in named if not column.reserved] or named
    # In a later column of text, a name is likelier a person's.
    named = named or [c for c in sheet.holding("text")[:1] if c.is_called(LABELS)]
    sizes = {column: len(column.distinct()[0]) for column in named}
    repeating = [column for column in named if sizes[column] < len(sheet.rows)]
    if wanted != "histories":
        repeating = sorted(repeating, key=sizes.__getitem__)[-1:]
    sheet.claim("unit", repeating or named[:1], "the units' names")
    if "unit" in sheet:
        fill_down(sheet["unit"])
    others = [c for c in sheet.spare() if c.holds == "text" or naming_units(c)]
    if wanted == "histories" and sheet.lacks("unit") and others:
        choices = [c.choice("unit", f"{c} holds their names", naming_units(c)) for c in others]
        one = Choice("all rows are of one unit", ["unit=none"], odds=UNLIKELY)
        raise sheet.ask("unit", "No column is known to name the units", *choices, one)
