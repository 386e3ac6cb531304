"""A table of transitions between states, as a Markov chain in hours."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError, unknown
from .._result import Caveat
from .._text import listed
from ..markov import MarkovChain
from ._asking import confirmed
from ._load import naming
from ._matrix import matrix_arrows, state_columns
from ._options import Reading
from ._schema import Role, assign, numbers
from ._sheet import Field, Sheet
from ._status_words import NO, YES
from ._words import HOURS, header_hours, hours_in, key, keys, quoted, usual_units

_UP = {"up", "working", "ok", "operating", "operational", "running", "available", "degraded"}
_DOWN = {"down", "failed", "unavailable", "outage", "stopped"}
_MARKS = {
    "down": ["down", "failed"],
    "up": ["up", "working", "available"],
    "status": ["status", "up down"],
}
_SIDES = {
    "from_": ["from {}", "from state {}", "from is {}", "{} from", "{} before"],
    "to_": ["to {}", "to state {}", "to is {}", "{} to", "{} after", "system {} after"],
    "": ["{}", "is {}", "system {}", "state {}", "{} state"],
}
_ROLES = {
    "from": keys(
        "from, from state, state from, source, source state, origin, state, current state, "
        "initial state, start state, von, de, desde, da, van"
    ),
    "to": keys(
        "to, to state, state to, target, target state, destination, destination state, "
        "next state, final state, end state, nach, vers, hacia, a, naar"
    ),
    "rate": keys("rate, transition rate, lambda, λ, intensity, failure rate"),
    "mean_time": keys("mean time, mean, time, mean duration, duration, mttf, mtbf"),
    "repair_rate": keys("repair rate, mu, μ, return rate, recovery rate"),
    "repair_time": keys("repair time, mttr, mdt, mean repair time, mean time to repair"),
    "unit": keys("unit, units, time unit, rate unit"),
}
_SPEEDS = ("rate", "mean_time", "repair_rate", "repair_time")
_NEEDED = (
    Role(
        "from",
        "the state that each arrow leaves (a matrix has it as a header too)",
        needed=True,
    ),
    Role("to", "the state that each arrow enters", needed=True),
    Role(
        "rate",
        "the rates (for times, say mean_time)",
        holds=numbers,
        needed=True,
        unless=_SPEEDS,
    ),
)
# The columns that say which states are down, such as to_status.
_MARK_ROLES = {
    side + mark: frozenset(key(form.format(name)) for form in forms for name in names)
    for side, forms in _SIDES.items()
    for mark, names in _MARKS.items()
}


def _per_hour(sheet: Sheet, role: str, time_unit: str) -> Floats:
    """The rates that one column gives, with NaN where it is empty."""
    if role not in sheet:
        return np.full(len(sheet.rows), np.nan)
    column, rate = sheet[role], role.endswith("rate")
    values = column.numbers(blanks=True)
    column.refuse(values < 0 if rate else values <= 0, "must be a positive number")
    empty, stated = np.isnan(values), header_hours(column.header, column.unit, rate=rate)
    hours = HOURS[time_unit] if stated is None else stated
    allowed = f"a unit such as {usual_units(rate=rate)}"
    column.require(empty | (hours > 0), f"under a header with {allowed}")
    cells = sheet["unit"].texts() if "unit" in sheet else np.full(len(values), "")
    found = {cell: hours_in(cell, rate=rate) if cell else hours for cell in set(cells)}
    spans = np.array([found[cell] for cell in cells])
    if "unit" in sheet:
        fits = spans > 0 if stated is None else spans == stated
        sheet["unit"].require(empty | fits, f"{allowed}, as in the header")
    if stated is None and (~empty & (cells == "")).any():
        usual = f"per {time_unit[:-1]}" if rate else f"in {time_unit}"
        told = f"No unit is given for {column.label}, so it is taken to be {usual}."
        sheet.warn("unit-assumed", told)
    return values / spans if rate else 1 / (values * spans)


def _arrows(sheet: Sheet, time_unit: str) -> list[tuple[str, str, float]]:
    """An arrow for each row, and one back for a row that holds a failure and its repair."""

    def either(rate_role: str, time_role: str) -> Floats:
        rate, inverse = (_per_hour(sheet, role, time_unit) for role in (rate_role, time_role))
        if rate_role in sheet:
            allowed = "1 / the mean time of its row, if both are given"
            sheet[rate_role].require(~(abs(rate - inverse) > 0.01 * rate), allowed)
        return np.where(np.isnan(rate), inverse, rate)

    if not (given := sheet.having(*_SPEEDS)):
        raise InputError("no row has a rate or a mean time")
    onward, repair = either("rate", "mean_time"), either("repair_rate", "repair_time")
    rates = np.where(np.isnan(onward), repair, onward)
    given[0].require(~np.isnan(rates), "filled, with a rate or a mean time")
    ends = list(zip(sheet["from"].names(), sheet["to"].names(), strict=True))
    back = ~np.isnan(onward) & (repair > 0)
    if not sheet.having("mean_time", "repair_rate"):  # a repair's own row may give both speeds
        back &= abs(onward - repair) > 0.01 * onward
    written = set(ends)
    twice = back & [(target, source) in written for source, target in ends]
    given[-1].require(~twice, "empty, since another row gives the way back")
    if back.any():
        sheet.warn(
            "repair-leads-back",
            "Where a row gives a failure and a repair, the repair is taken to lead from its "
            '"to" state back to its "from" state. If it leads elsewhere, give it its own row.',
        )
    arrows = [(*pair, rate) for pair, rate in zip(ends, rates, strict=True)]
    return arrows + [(*ends[row][::-1], repair[row]) for row in np.flatnonzero(back)]


def _verdicts(column: Field, role: str) -> list[bool | None]:
    """Whether each cell of a column says down; None for an empty one."""
    meaning, allowed = dict.fromkeys(_UP, False) | dict.fromkeys(_DOWN, True), "up or down"
    if not role.endswith("status"):
        down, allowed = role.endswith("down"), "yes or no"
        meaning |= dict.fromkeys(YES, down) | dict.fromkeys(NO, not down)
    cells = [key(cell) for cell in column.texts()]
    column.require([not cell or cell in meaning for cell in cells], allowed)
    return [meaning.get(cell) for cell in cells]


def _side(sheet: Sheet, mark: str, verdicts: list[bool | None]) -> str:
    """Whether a column describes the state that a row leaves, or the one that it enters."""
    fitting = []
    for side in ("from", "to"):
        pairs = zip(sheet[side].texts(), verdicts, strict=True)
        said = {(state, down) for state, down in pairs if down is not None}
        if len(said) == len(dict(said)):  # no state has two verdicts
            fitting.append(side)
    if len(fitting) != 1:
        doubt = "could describe either" if fitting else "contradicts itself about both"
        raise InputError(
            f"the column {mark} {doubt} the state that a row leaves "
            f"{'or' if fitting else 'and'} the one that it enters. Head it from_{mark} or "
            f"to_{mark}, or list the down states in the parameter down"
        )
    told = f'The column {mark} is taken to describe the "{fitting[0]}" state of its row.'
    sheet.warn("status-side", told)
    return fitting[0]


def _marked(sheet: Sheet, roles: list[str]) -> list[str]:
    """The states that the table's own columns mark as down."""
    is_down: dict[str, bool] = {}
    described: set[str] = set()
    for role in roles:
        verdicts = _verdicts(sheet[role], role)
        states = sheet[role.rpartition("_")[0] or _side(sheet, role, verdicts)].names()
        pairs = list(zip(states, verdicts, strict=True))
        same = [v is None or is_down.setdefault(state, v) == v for state, v in pairs]
        sheet[role].require(same, "the same as in the other rows about that state")
        described.update(states)
    if len(said := set(is_down.values())) == 1:  # only one kind is ticked: blanks are the other
        is_down = dict.fromkeys(sorted(described), True not in said) | is_down
    if missing := sorted({*sheet["from"].names(), *sheet["to"].names()} - is_down.keys()):
        raise InputError(
            f"the table does not say whether the system is up in {listed(map(quoted, missing))}"
            ". Check the spelling, or list all the down states in the parameter down"
        )
    return [state for state, down in is_down.items() if down]


def _check_states(source: Field, target: Field) -> None:
    spellings: dict[str, str] = {}
    for column in source, target:
        states = column.names()
        usual = [spellings.setdefault(re.sub("[ _]", "", s.lower()), s) for s in states]
        same = states == np.array(usual, object)
        column.require(same, f"spelt as elsewhere, {quoted(usual[same.argmin()])}")
    target.require(target.names() != source.names(), "another state than the row leaves")


def _listed(sheet: Sheet, time_unit: str) -> list[tuple[str, str, float]]:
    roles = [Role(name, f"the {name.replace('_', ' ')}", x) for name, x in sheet.schema.items()]
    assign(sheet, [*roles, *_NEEDED])
    sheet.used = {r: c for r, c in sheet.used.items() if c.sample or r in ("from", "to")}
    _check_states(sheet["from"], sheet["to"])
    return _arrows(sheet, time_unit)


def read_transitions(
    path: Any,
    reading: Reading = (),
    *,
    down: Sequence[str] = (),
    start: str | None = None,
    time_unit: str = "hours",
) -> tuple[MarkovChain, tuple[str, ...], tuple[Caveat, ...]]:
    """Read a Markov chain. Returns it, in hours, with notes and doubts about the reading.

    Each row has the columns ``from``, ``to``, and ``rate`` or ``mean_time``. A
    ``repair_rate`` or ``repair_time`` beside these adds the arrow back. A unit stands in
    the header or in a column ``unit``; without one, `time_unit` is assumed. The down states are
    those in `down`, or else those marked in a column such as ``to_status`` or ``from_down``.
    They are never inferred from their names: with neither, the chain has none.

    The table may also be the chain's generator matrix, with the states in its header and its
    first column. Any unit stands in the corner, as in ``state (per year)``.

    >>> chain, notes, doubts = read_transitions("data/examples/transitions.csv")
    >>> chain.down
    ('standby will not start', 'flooded', 'both failed')
    """
    if time_unit not in HOURS:
        raise unknown("time_unit", time_unit, HOURS)

    def read(sheet: Sheet) -> tuple[Sheet, list[tuple[str, str, float]]]:
        if not state_columns(sheet):
            return sheet, _listed(sheet, time_unit)
        rows = matrix_arrows(sheet, time_unit)
        for mark in _MARKS:  # which can only describe the row's own state
            sheet.claim(f"from_{mark}", [x for x in sheet.called(mark) if not x.reserved])
        return sheet, rows

    sheet, rows = confirmed(path, reading, _ROLES | _MARK_ROLES, read)
    with naming(sheet.source):
        roles = [role for role in _MARK_ROLES if role in sheet]
        if roles and down:
            told = f"The parameter down is used in place of the column {listed(roles)}."
            sheet.warn("status-overridden", told)
        elif roles:
            down = _marked(sheet, roles)
    notes = tuple(note for note in sheet.account() if note not in sheet.unused())
    return MarkovChain(rows, down=down, start=start), notes, (*sheet.unused(), *sheet.warnings)
