"""A plant's work orders, component by component, with an optional register of its machines."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._errors import InputError
from .._result import Caveat
from .._text import counted, listed
from ._alike import log_rank
from ._asking import confirmed
from ._holes import holes
from ._layouts import assign_layout
from ._load import fill_down, optionless
from ._logs import Log, read_log
from ._meaning import Runs, closed_on, confirmed_runs, lives
from ._names import MONEY, NAMES, PARTS
from ._options import Reading
from ._presence import Machine, Register
from ._records import owners, read_dates
from ._results import Lifetimes
from ._roles import recognised
from ._schema import Role, anything, assign, dates, headers, text
from ._select import MAKES, Selection, conditions, named, select, subject_of
from ._sheet import Field, Sheet
from ._spelling import confirm_listed, label, spelt, values
from ._status_words import NO, YES
from ._words import key, keys, quoted
from .failures import OPTIONS
from .question import Choice, Question

Dates = NDArray[np.datetime64]
_STARTS = NAMES["start"] | keys("start-up date, start-up, commissioning date, built")
_GONE = keys(
    "scrapped, scrap, decommissioned, decommissioning, retired, retirement, sold, disposed, "
    "disposal, removed, removal, withdrawn, dismantled, mothballed, inactive, out of service, "
    "verschrottet, stillgelegt"
)
_ENDS = {x + y for x in _GONE | keys("end, end of service") for y in ("", "date", "on")}
_ENDS |= {f"date{x}" for x in _GONE}
_IN_SERVICE = keys(
    "operating, operational, running, active, in service, in use, installed, standby, ok"
)
_STATES = keys("status, state, active, in service")
_POSITIONS = keys("position, side")
_REGISTER = [
    Role("unit", "the machines' names", NAMES["unit"], anything),
    Role("unit", "the machines' names", NAMES["unit"], text, needed=True, sole=True),
    Role("start", "the day on which each machine was new", _STARTS, dates),
    Role("end", "the day on which each machine left service", frozenset(_ENDS), dates),
]


@dataclass(frozen=True, eq=False)
class Jobs:
    """The jobs that renewed a component, by date. Follow-up orders are part of their job.

    Attributes
    ----------
    date, machine
        When and where each was done.
    failed
        True for a failure, and false for a planned change.
    cost
        The sum of its orders' costs, or NaN if none gives one.
    make
        The make of the part that it fitted, or empty text.
    missing
        The number of days within the log that the option ``unwatched`` takes from it.
    """

    date: Dates
    machine: NDArray[Any]
    failed: NDArray[np.bool_]
    cost: Floats
    make: NDArray[Any]
    missing: float = field(default=0, kw_only=True)


@dataclass(frozen=True, eq=False)
class PartsInPlace:
    """The part in each position at the close of the records.

    Attributes
    ----------
    position, machine, make
        The position has its machine's name, unless a machine has several such parts.
    since
        The day from which the part was watched: when it was fitted, or when the records open.
    age
        In days; NaN if it was fitted before the records open.
    """

    position: NDArray[Any]
    machine: NDArray[Any]
    make: NDArray[Any]
    since: Dates
    age: Floats


@dataclass(frozen=True, eq=False)
class Component:
    """One kind of part, on all machines: its `jobs`, and the parts now `in_place`."""

    jobs: Jobs
    in_place: PartsInPlace
    _sheet: Sheet = field(repr=False)
    _runs: Runs = field(repr=False)
    _machine: NDArray[Any] = field(repr=False)
    _make: NDArray[Any] = field(repr=False)

    def lifetimes(self, *, machines: Any = None, make: str | None = None) -> Lifetimes:
        """All its lives in days, or only those on some `machines`, or those of one `make`."""
        some = np.ones(len(self._make), bool) if make is None else self._make == make
        if machines is not None:
            some = some & np.isin(self._machine, list(machines))
        found = lives(self._sheet, self._runs.take(some), "days")
        return closed_on(found, self._runs.end)

    def p_value(self, groups: Mapping[str, str] | None = None) -> float:
        """The log-rank test that lives are alike in all `groups` of machines, or in all makes.

        Lives with no label are left out. It is 1 if there is nothing to compare.
        """
        labels, units = self._make, np.arange(len(self._make))
        if groups is not None:
            labels = np.array([groups.get(name, "") for name in self._machine], object)
            units = np.unique(self._machine, return_inverse=True)[1]
        some = (labels != "") & (self._runs.time > 0)
        runs, places = self._runs.take(some), np.unique(labels[some], return_inverse=True)[1]
        return log_rank(runs.time, runs.event, places, units[some])


@dataclass(frozen=True, eq=False)
class WorkOrders:
    """What `read_orders` returns.

    Attributes
    ----------
    components
        Each `Component`, by its commonest spelling.
    machines
        The names of all machines.
    attributes
        For each column that describes whole machines, as a site does: each one's value.
    opened, until
        The days on which the records open and close.
    notes, warnings
        As for `Lifetimes`.
    """

    components: Mapping[str, Component]
    machines: tuple[str, ...]
    attributes: Mapping[str, Mapping[str, str]]
    opened: date
    until: date
    notes: tuple[str, ...]
    warnings: tuple[Caveat, ...]


def read_orders(
    path: Any, reading: Reading = (), *, register: Any = None, components: Sequence[str] = ()
) -> WorkOrders:
    """Read a dated log of replacements of many components.

    The options are those of ``layout=replacements``, and ``cost=COLUMN``. The first ``part``
    names the component, and any other its position on the machine. A `register` is a table of
    the machines, which may give their start dates, their ends or status, their attributes, and
    those with no order. The log's names are checked against any `components` that are expected.

    >>> orders = read_orders("data/examples/work-orders.csv", ["since=2021-01-01"])
    >>> orders.opened.isoformat(), orders.components["Belt"].lifetimes().time_unit
    ('2021-01-01', 'days')
    """
    machines: tuple[Register, list[Caveat]] = {}, []
    if register is not None:
        with optionless():
            machines = confirmed(register, (), headers(_REGISTER), _register)
    read = partial(_whole_plant, *machines, components)
    return confirmed(path, reading, NAMES, read, *OPTIONS, "cost", recognise=recognised)


def _register(sheet: Sheet) -> tuple[Register, list[Caveat]]:
    assign(sheet, _REGISTER)
    names, places = sheet["unit"].names(), values(sheet["unit"])[1]
    sheet["unit"].refuse(np.bincount(places)[places] > 1, "is listed twice", "Keep one row")
    built, end = (
        read_dates(sheet, [sheet[x]])[0] if x in sheet else places * np.nan
        for x in ("start", "end")
    )
    for column in sheet.spare():
        cells = np.array([*map(key, column.texts())], object)
        gone, stays = set(_GONE), {"", *_IN_SERVICE}
        if column.key in _ENDS | _STATES - {"status", "state"}:  # a question, such as "Active"
            yes, no = (YES, NO) if column.key in _ENDS else (NO, YES)
            gone, stays = gone | yes, stays | no
        if dates(column):
            sheet.warn(
                "register-unused",
                f"The register's {column} was not used. If machines were new, or left service, "
                'on those days, head it "Start date" or "Scrapped".',
            )
        elif column.mentions(_STATES) or column.key in _ENDS | _STATES or _GONE & {*cells}:
            end[np.isin(cells, [*gone]) & np.isnan(end)], column.reserved = -np.inf, True
            if odd := sorted({*column.texts()[~np.isin(cells, [*stays]) & np.isnan(end)]}):
                sheet.warn(
                    "register-unused",
                    f"In the register's {column}, took {listed(map(quoted, odd), most=6)} as "
                    'in service. For a machine that is not, write "Scrapped".',
                )
    described = {c.header: spelt(c) for c in sheet.spare()}
    return {
        name: Machine(built[i], end[i], {x: cells[i] for x, cells in described.items()})
        for i, name in enumerate(names)
    }, sheet.warnings


def _column(sheet: Sheet, option: str, found: list[Field], means: str) -> Field | None:
    """The column that an option names, or else the only one `found`."""
    if sheet.options[option].lower() == "none":
        return None
    if len(found := named(sheet, option)[:1] or found) > 1:
        doubt = f"The {listed(map(str, found))} could each hold {means}"
        raise sheet.ask("several", doubt, *sheet.offers(option, found, means))
    for column in found:
        column.reserved = True
    return next(iter(found), None)


def _whole_plant(
    register: Register, warnings: list[Caveat], expected: Sequence[str], sheet: Sheet
) -> WorkOrders:
    if not sheet.options["layout"]:
        sheet.options = sheet.options.adding(["layout=replacements"])
    if sheet.options["layout"] != "replacements":
        raise InputError("work orders are read with layout=replacements, and no other")
    sheet.warnings += warnings
    try:
        return _orders(register, expected, sheet)
    except Question as question:  # to keep the rows of one value would lose components
        (doubt,), narrows = question.doubts, re.compile("where=[^=]*[^!=]=").match
        kept = [x for x in doubt.choices if not any(map(narrows, x.options))]
        question.doubts = [doubt._replace(choices=kept)]
        raise


def _part(sheet: Sheet, expected: Sequence[str]) -> Field:
    """The column of components: the one with most of the `expected` names, or by its header."""
    if given := named(sheet, "part"):
        return given[0]
    texts, wanted = [c for c in sheet.free() if c.holds == "text"], {*map(label, expected)}
    shared = {c: len(wanted & {*values(c)[0]}) for c in texts if wanted}
    found = [c for c in texts if c.mentions(PARTS) and not c.mentions(MAKES)]
    places = [c for c in found if c.mentions(_POSITIONS) and len(found) > 1]
    best = [c for c in shared if shared[c] == max(shared.values()) > 0]
    found = (
        [c for c in found if c in best]
        or best
        or [c for c in found if c not in places]
        or found
    )
    if len(found) == 1 and not (places := [c for c in places if c not in found]):
        return found[0]
    # Failing that, a header such as ITEMNUM is likelier than a column of CM and PM.
    choices = [
        c.choice("part", f"{c} holds the component", any(x in c.key for x in PARTS))
        for c in found or sheet.holding("text")
    ]
    if len(found) == 1:
        both = [f"part={c.handle}" for c in (*found, *places)]
        meaning = "the first is the component, and the rest its place on a machine"
        choices.append(Choice(meaning, both, odds=2))
    if found:
        doubt = f"The {listed(map(str, dict.fromkeys(found + places)))} could each name a part"
        raise sheet.ask("several", doubt, *choices)
    other = Choice("the log is of one component, add a column that names it")
    raise sheet.ask("part", "No column is known to name the component", *choices, other)


def _orders(register: Register, expected: Sequence[str], sheet: Sheet) -> WorkOrders:
    kept, part = conditions(sheet), _part(sheet, expected)
    part.reserved = True
    if register and not sheet.options["part"]:  # a machine with no order may have any part
        sheet.options = sheet.options.adding([f"part={part.handle}"])
    part = fill_down(part)
    money = [column for column in sheet.holding("numbers") if column.mentions(MONEY)]
    cost = _column(sheet, "cost", money, "an order's whole cost")
    assign_layout(sheet, "")
    steady = [c for c in sheet.free() if c != part and c.holds == "text"]
    steady = [column for column in steady if subject_of(column) == "units"]
    makes = [c for c in sheet.spare() if c.mentions(MAKES) and c not in steady]
    make = _column(sheet, "fitted", makes, "the make of the part fitted")
    for column in steady:
        column.reserved = True

    logs, components = [], {}
    whole = select(sheet, kept).part
    confirm_listed(whole.fields[part.place], expected)
    if nameless := int((~whole.fields[part.place].filled).sum()):
        sheet.warn("no-component", f"Left out {counted(nameless, 'row')} with {part} empty.")
    for name in filter(None, values(whole.fields[part.place])[0].values()):
        chosen = select(sheet, kept | {part.place: [name]})
        logs.append(read_log(chosen, register=register))
        components[name] = _component(chosen, logs[-1], cost, make)
    if not logs:
        raise InputError(f"{part} names no component")

    machines = tuple(dict.fromkeys(x for log in logs for x in log.windows.machine_names))
    names, owner = owners(sheet)
    attributes = {
        column.header: dict(zip(np.array(names, object)[owner], spelt(column), strict=True))
        for column in steady
    }
    for header in next(iter(register.values())).described if register else ():
        attributes[header] = {name: row.described[header] for name, row in register.items()}
    sheets = [component._sheet for component in components.values()]
    shared = [x for x in sheets[0].notes if all(x in other.notes for other in sheets)]
    if unknown := register and {*map(label, machines)} - {*map(label, register)}:
        missing = listed((quoted(x) for x in machines if label(x) in unknown), most=6)
        sheet.warn("not-in-register", f"The register lacks {missing}. Check the spellings.")
    return WorkOrders(
        components,
        machines,
        {x: _for_each(machines, y) for x, y in attributes.items()},
        date.fromordinal(int(np.ceil(min(log.windows.opens.min() for log in logs)))),
        date.fromordinal(int(max(log.windows.closes.max() for log in logs))),
        tuple(dict.fromkeys([*sheet.account(), *shared])),
        tuple(dict.fromkeys(x for each in (sheet, *sheets) for x in each.warnings)),
    )


def _for_each(machines: tuple[str, ...], cells: dict[str, str]) -> dict[str, str]:
    found = {label(name): cell for name, cell in cells.items()}
    return {name: found.get(label(name), "") for name in machines}


def _component(
    chosen: Selection, log: Log, cost: Field | None, make: Field | None
) -> Component:
    sheet, watched = chosen.part, log.windows
    if log.rows.unit != "days" or not log.rows.dated:
        raise InputError("work orders need a column of dates, and these have numbers")
    runs = confirmed_runs(chosen, log)
    blank = np.full(len(sheet.rows), "", object)
    # The last is for a part that no row fitted.
    makes = np.append(spelt(sheet.fields[make.place]) if make else blank, "")
    costs = log.costs(sheet.fields[cost.place]) if cost else np.nan * log.clock
    order, on = np.argsort(log.clock, kind="stable"), watched.machine_names
    jobs: list[Any] = [_dates(log.clock), on[log.position], log.failed, costs, makes[log.row]]
    missing = sum(last - first for first, last in holes(sheet, log.rows, log.whole))
    now = runs.take(runs.going & ~runs.gone & (runs.time >= 0))
    since = np.where(now.aged, now.start, np.ceil(now.start))
    age = np.where(now.aged, now.time, np.nan)
    return Component(
        Jobs(*(column[order] for column in jobs), missing=missing),
        PartsInPlace(now.name, on[now.position], makes[now.row], _dates(since), age),
        sheet,
        runs,
        on[runs.position],
        makes[runs.row],
    )


def _dates(days: Floats) -> Dates:
    return np.datetime64("0000-12-31") + days.astype("timedelta64[D]")
