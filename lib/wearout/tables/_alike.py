"""Whether the units of a table are alike, or an unused column predicts their lives.

Every column is cut into a few groups, which are compared by the likelihood-ratio form of the
log-rank test: that of Cox's proportional hazards model (Cox, 1972), with Breslow's treatment
of ties. It needs no family of lifetimes, and respects censoring, counts and late entry.

A column may also follow from a life, as a cost, a failure mode or a date of removal does. Such
columns would always seem to predict it, and are known by their cells: see `_p_value`.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._checks import Floats
from ._names import MODES, MONEY, NAMES, lie_close, stress_named
from ._schema import numbers
from ._sheet import Field, Sheet, Use
from ._values import as_cells, is_nothing
from ._words import known_unit, printable, quoted
from .question import LIFE_TEST, Choice

# The least statistic for each failure. Two halves whose hazards differ by a third reach it, so
# a very large table is not stopped for a difference that would change no advice.
_LEAST_EFFECT = 0.02
_MOST_LIVES = 20_000
_SET_POINTS = 6  # numbers with more values than this are measurements, and are cut in eight


class _Lives(NamedTuple):
    time: Floats
    event: Any
    entry: Floats
    size: Floats
    units: Any

    def take(self, rows: Any) -> "_Lives":
        return _Lives(*(values[rows] for values in self))


def groupings(column: Field) -> list[Choice]:
    """What may be done about any column that sets some units apart."""
    values, pooled = set(column.sample), column.choice("ignore", "one answer for all is wanted")
    if column.holds != "text" and len(values) > 2 * _SET_POINTS:
        return [pooled]
    first = printable(column.sample[0])
    only = f"only the rows with {quoted(first)} are wanted, and likewise for the others"
    apart = column.choice("by", "each value is to have its own answer", 1)
    return [apart, Choice(only, [f"where={column.handle}={first}"], odds=0.5), pooled]


def check_alike(
    sheet: Sheet,
    time: Floats,
    event: Any = None,
    *,
    rows: Any = None,
    entry: Floats | None = None,
    count: Floats | None = None,
    units: Any = None,
    owner: Any = None,
    use: Use = groupings,
) -> None:
    """Add to the sheet's evidence whether each spare column predicts the lives.

    They run from `entry` to `time`. `rows` has the sheet's row that describes each, or -1; by
    default they are in step. Where a unit has several lives, `units` numbers the unit of each
    life and `owner` that of each row. A column with one value for each unit then describes all
    its lives. `use` gives the choices, should there be a question.
    """
    if not sheet.unexplained():
        return
    size = len(time)
    rows = np.arange(size) if rows is None else np.asarray(rows)
    lives = _Lives(
        np.asarray(time, float),
        np.ones(size, bool) if event is None else np.asarray(event, bool),
        np.zeros(size) if entry is None else entry,
        np.ones(size) if count is None else count,
        np.arange(size) if units is None else np.asarray(units),
    )
    some = np.flatnonzero((lives.time > lives.entry) & (lives.size > 0))
    if len(some) > _MOST_LIVES:
        some = np.random.default_rng(0).choice(some, _MOST_LIVES, replace=False)
    lives, rows = lives.take(some), rows[some]
    for column in sheet.unexplained() if len(some) else ():
        labels = column.is_called(NAMES["unit"]) or column.mentions(MONEY)
        if column.is_called(MODES) or (labels and column.holds == "numbers"):
            continue
        at = None if owner is None else _row_of_unit(column, owner, lives.units)
        if at is None:
            p = _p_value(column, rows, lives._replace(units=np.arange(len(some))), fixed=False)
        else:
            p = _p_value(column, at, lives, fixed=True)
        if p is not None:
            sheet.evidence.append((column, p, use))


def check_groups(sheet: Sheet, rows: Any, period: Any, failed: Floats, sound: Floats) -> None:
    """The same for groups, each described by one of `rows`, with numbers `failed` and `sound`.

    Only groups of one `period` are compared. Measurements are passed over, since most are
    worked out from the counts.
    """
    some = sheet.take()
    for column in some.spare():
        column.reserved = column.holds != "text" and not _is_setting(column)
    rows, time = np.tile(rows, 2), np.tile(period + 1.0, 2)
    event, count = np.repeat([True, False], len(failed)), np.append(failed, sound)
    owner = np.arange(len(sheet.rows))
    check_alike(
        some, time, event, rows=rows, entry=time - 1, count=count, units=rows, owner=owner
    )


def check_lives(sheet: Sheet, lives: Any) -> None:
    """The same for lifetimes with a row each. Set points of a stress always draw a question."""
    # A failure between two ages is ranked midway.
    after = lives.time if lives.after is None else np.where(lives.event, lives.after, np.nan)
    time = np.where(np.isnan(after), lives.time, (after + lives.time) / 2)
    check_alike(sheet, time, lives.event, entry=lives.entry, count=lives.count, use=_as_cause)
    for column in sheet.unexplained():
        if stress_named(column.header, column.unit) and numbers(column) and _is_setting(column):
            sheet.evidence.append((column, 0.0, _as_cause))


def _as_cause(column: Field) -> list[Choice]:
    known = stress_named(column.header, column.unit)
    stresses = {"temperature": "a temperature", "load": "a load, such as a voltage"}
    run = f"fit a life test with `{LIFE_TEST} FILE -p reading"
    tests = [
        Choice(
            f"it is {stresses.get(role, 'a stress')}, {run} {role}={column.place + 1}`", odds=-1
        )
        for role in ([known] if known else stresses)
    ]
    others = {"numbers": tests, "text": [column.choice("mode", "it says how each unit failed")]}
    return groupings(column) + others.get(column.holds, [])


def _is_setting(column: Field) -> bool:
    return column.repeats and len(set(column.head)) <= _SET_POINTS and "0" not in column.head


def _row_of_unit(column: Field, owner: Any, units: Any) -> Any:
    """For each of `units`, a row with its value or -1; None if some unit has two values."""
    places, filled = column.distinct()[1], np.flatnonzero(column.filled)
    row = np.full(max(owner.max(), units.max()) + 1, -1)
    row[owner[filled]] = filled
    repeats = len(filled) > np.count_nonzero(row >= 0) or column.filled.all()
    steady = (places[filled] == places[row[owner[filled]]]).all()
    return row[units] if steady and repeats else None


def _p_value(column: Field, rows: Any, lives: _Lives, *, fixed: bool) -> float | None:
    """The test of one column, or None if it can say nothing of what causes a life.

    A column that is `fixed` for each unit cannot follow from one of its lives.
    """
    cells, places = np.unique(as_cells(column.values[rows]), return_inverse=True)
    values = _values(column, cells.tolist())[places]
    known = (rows >= 0) & np.isfinite(values)
    values, running, lives = values[known], ~lives.event.all(), lives.take(known)
    levels, groups = np.unique(values, return_inverse=True)
    event, ordered = lives.event, column.holds != "text"
    # A mode of failure, or the length of a repair, is left empty for the survivors.
    if len(levels) < 2 or not event.any() or (running and event.all()):
        return None
    if ordered and not fixed and _follows_age(column, values, lives.time):
        return None
    if measured := ordered and len(levels) > _SET_POINTS:
        groups = np.searchsorted(np.quantile(values, np.arange(1, 8) / 8), values)
    # A few numbers may be set points, or only the codes of sites.
    trends = [True] if measured else [False, True][: 1 + (ordered and len(levels) > 2)]

    def test(rows: Any) -> tuple[float, bool]:
        p, rising = min(_compare(lives.take(rows), groups[rows], trend=x) for x in trends)
        return min(len(trends) * p, 1), rising

    p, rising = test(slice(None))
    if fixed:
        return p
    # Long lives end late, so only a date of starting may go with a longer life.
    if column.holds == "dates" or (levels[0] > 1950 and levels[-1] < 2100):
        return p if rising or column.is_called(NAMES["start"]) else 1.0
    if event.all() or p > 0.1:
        return p
    # What follows from the outcome sets the failures apart from the survivors. A cause that
    # is as strong also sets early failures apart from late ones.
    if measured:
        others = np.sort(values[~event])
        below = np.searchsorted(others, values[event], "left")
        below += np.searchsorted(others, values[event], "right")
        # Costs and repair times scatter widely, and the stresses on one kind of part do not.
        scattered = values.std() > 0.35 * abs(values.mean())
        lead = below.mean() / len(others) - 1  # Somers' D
        apart = lead > (0.4 if scattered else 0.9) or bool(known_unit(column.unit))
    else:
        shares = [np.bincount(groups, side) / side.sum() for side in (event, ~event)]
        if (overlap := np.minimum(*shares).sum()) == 0 and not ordered:
            return None
        apart = overlap < 0.3
    return max(p, test(event)[0]) if apart else p


def _values(column: Field, cells: list[str]) -> Floats:
    """Different cells as numbers, as days or as codes, with NaN for those that are empty."""
    if column.holds != "text":
        return column.rough(cells)
    codes: dict[str, int] = {}
    found = [codes.setdefault(printable(cell).casefold(), len(codes)) for cell in cells]
    return np.where([not cell or bool(is_nothing(cell)) for cell in cells], np.nan, found)


def _follows_age(column: Field, values: Floats, time: Floats) -> bool:
    """Whether numbers only count the rows or orders, or grow in step with the age."""
    if column.holds != "numbers":
        return False
    if len(set(values)) == len(values) and (values % 1 == 0).all():
        steps = np.sign(np.diff(column.peek))
        if column.numbers_rows or lie_close(values) or np.ptp(steps) == 0:
            return True
    grown = values > 0
    x, y = np.log(time[grown]), np.log(values[grown])
    # Another meter is proportional to the age, and a cause varies far less than lives do.
    return grown.mean() > 0.9 and bool((x - x.mean()) @ y > 0.6 * len(x) * x.var())


def log_rank(time: Floats, event: Any, groups: Any, units: Any) -> float:
    """The p-value that lives have one hazard in all `groups`. A unit may have several."""
    lives = _Lives(time, event, np.zeros(len(time)), np.ones(len(time)), units)
    return _compare(lives, groups, trend=False)[0]


def _compare(lives: _Lives, groups: Any, *, trend: bool) -> tuple[float, bool]:
    """The p-value that all groups have one hazard, and whether the last has the higher.

    With `trend`, the log hazard is linear in the group's rank. The statistic is twice the gain
    in Cox's partial log-likelihood, with Williams' correction for few failures. Where units
    have several lives, it is divided by their dispersion within groups and referred to F, as in
    quasi-likelihood: one bad machine does not make a bad site.
    """
    large = (np.bincount(groups, lives.size) >= 3)[groups] | trend
    lives, groups = lives.take(large), np.unique(groups[large], return_inverse=True)[1]
    failed = lives.size * lives.event
    if not failed.any() or not groups.any():
        return 1.0, False
    observed, rank = np.bincount(groups, failed), np.arange(groups.max() + 1)
    ages = np.unique(lives.time[lives.event])
    first, last = (np.searchsorted(ages, x, "right") for x in (lives.entry, lives.time))
    deaths, hazards = np.bincount(last, failed)[1:], np.ones(len(rank))
    logliks, size = [], len(ages) + 1
    for _ in range(12):  # the likelihood climbs, so stopping early errs on the safe side
        risk = lives.size * hazards[groups]
        change = np.bincount(first, risk, size) - np.bincount(last, risk, size)
        at_risk = np.cumsum(change)[:-1].clip(1e-12)
        logliks.append(special.xlogy(observed, hazards).sum() - deaths @ np.log(at_risk))
        cumulative = np.append(0, np.cumsum(deaths / at_risk))  # Breslow's estimate
        expected = risk * (cumulative[last] - cumulative[first])
        totals = np.bincount(groups, expected).clip(1e-12)
        centred = rank - rank @ totals / totals.sum()
        step = np.clip(centred @ observed / (centred**2 @ totals), -1, 1)  # Newton's
        hazards = hazards * (np.exp(step * centred) if trend else observed / totals)

    free, total = 1 if trend else len(rank) - 1, failed.sum()
    statistic = 2 * (max(logliks) - logliks[0]) / (1 + (free + 2) / (4 * total))
    units = np.unique(lives.units, return_inverse=True)[1]
    left, rising = units.max() - free, bool(hazards[-1] > hazards[0])
    if statistic < _LEAST_EFFECT * total or left < 1:
        return 1.0, rising
    if units.max() + 1 == len(units):
        return float(special.chdtrc(free, statistic)), rising
    seen, due = np.bincount(units, failed), np.bincount(units, expected).clip(1e-12)
    dispersion = max(((seen - due) ** 2 / due).sum() / left, 1)
    return float(special.fdtrc(free, left, statistic / free / dispersion)), rising
