"""Tables in which a row has a total running time, and the failures in that time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import chdtrc, gammaln, xlogy

from .._checks import Floats
from .._errors import InputError
from .._result import Caveat
from .._standards import SIGNIFICANT
from .._text import counted, duration, p_value
from ._alike import check_groups
from ._records import ages, counts
from ._sheet import Sheet
from ._spelling import values
from .question import Choice


@dataclass(frozen=True, eq=False)
class Totals:
    """Running times and their failures, from a file that is read with ``layout=totals``.

    Attributes
    ----------
    exposure, failures
        The running time and the failures of all rows: the arguments of `wearout.fitting.mtbf`.
    time_unit, notes, warnings
        As for `Lifetimes`. The warning ``rates-differ`` says that the rows share no one rate.
    """

    exposure: float
    failures: int
    time_unit: str
    notes: tuple[str, ...]
    warnings: tuple[Caveat, ...] = ()


def from_totals(sheet: Sheet) -> Totals:
    column = sheet["time"]
    time, failed = ages(column), counts(sheet["event"])
    column.refuse((time == 0) & (failed > 0), "is no running time, but the row has failures")
    if column.mentions({"each", "per", "average", "avg", "mean"}) or not time.any():
        raise InputError(
            f"{column} must hold the total running time of all units in each row. "
            "If it is that of one unit, multiply it by their number"
        )
    time, failed = _own_numbers(sheet, np.array([time, failed]))
    # As trials of which very few fail, the counts are Poisson's.
    trials = 1e6 * (1 + failed.sum()) * time / time.sum()
    check_groups(sheet, np.arange(len(time)), 0 * time, failed, trials)
    p, odd = _one_rate(time, failed)
    if p < SIGNIFICANT:
        text = f"""The rates of failure differ by more than chance ({p_value(p)}), and row
            {sheet.rows[odd]} stands out most. Their average holds only while the mix of running
            time stays the same. For each one's own rate, use --by COLUMN."""
        sheet.warn("rates-differ", text)
    exposure, failures = float(time.sum()), int(failed.sum())
    sheet.note(
        f"Each time is taken as the total of all units in its row. That gives "
        f"{counted(failures, 'failure')} in {duration(exposure, column.unit)}."
    )
    return Totals(exposure, failures, column.unit, sheet.account(), tuple(sheet.warnings))


def _added(sheet: Sheet, both: Floats) -> Iterator[Floats]:
    """What each row adds to the one before, in each order in which the times keep rising.

    The rows may run either way, through the whole table or through each value of a column.
    """
    rows = np.arange(both.shape[1])
    owners = [0 * rows, *(values(column)[1] for column in sheet.spare() if column.repeats)]
    orders = list(product(owners, (1, -1)))
    for way in (1, -1):  # totals for the year to date start again
        years = np.cumsum(way * np.diff(both[0], prepend=both[0, 0]) < 0)
        orders += [(years, way)] * bool(0 < years[-1] < len(rows) // 5)
    for owner, way in orders:
        order, own = np.lexsort((way * rows, owner)), np.empty_like(both)
        later = np.diff(owner[order], prepend=-1) == 0
        own[:, order] = both[:, order] - later * np.roll(both[:, order], 1, axis=1)
        if (own[0] < 0).any() or not own[0, order][later].any():
            continue
        # The chance of such an order. A few rows must also grow by like steps, from the first.
        chance = len(orders) * np.exp(-gammaln(np.bincount(owner[own[0] > 0]) + 1).sum())
        even = chance < 0.2 and own[0].std() < 0.2 * own[0].mean()
        if sheet.options["returns"] or chance < 0.006 or even:
            yield own


def _own_numbers(sheet: Sheet, both: Floats) -> Floats:
    """Each row's own time and failures. If they may be running totals, ask."""
    if (said := sheet.options["returns"]) == "period":
        return both
    for own in _added(sheet, both):
        if (summed := bool((own[1] >= 0).all())) and said:
            sheet.note("The numbers are running totals, so each row counts for what it adds.")
            return own
        # Beside a meter's readings, the failures follow its steps, and not its level.
        later = own[0] < both[0]
        steps, level = (
            xlogy(both[1, later], x / x.sum()).sum() for x in (own[0, later], both[0, later])
        )
        if not said and (summed or steps > level - 2):
            # Totals grow by like periods, and rows that are merely sorted do not.
            even = len(own[0]) > 5 and own[0, later].std() < 0.5 * own[0, later].mean()
            totals = Choice("both columns are totals so far", ["returns=cumulative"], odds=even)
            meter = Choice("they are, subtract the one before from each", odds=even)
            raise sheet.ask(
                "running-totals",
                f"The numbers in {sheet['time']} only rise, so they may be running totals",
                Choice("each row has its own time and failures", ["returns=period"]),
                totals if summed else meter,
            )
    if said and both.shape[1] > 1:
        raise InputError(f"{sheet['time']} or {sheet['event']} falls, as no running total does")
    return both


def _one_rate(time: Floats, failed: Floats) -> tuple[float, int]:
    """Pearson's test that Poisson counts share one rate, and the count that fits it worst.

    The statistic is scaled to its exact variance, since the counts may be far too small for
    the usual chi-squared distribution.
    """
    used, n = np.flatnonzero(time), failed.sum()
    share, k = time[used] / time.sum(), len(used)
    if k < 2 or n < 2:
        return 1.0, 0
    terms = (failed[used] - n * share) ** 2 / (n * share)
    scale = 1 + ((1 / share).sum() - k**2 - 2 * k + 2) / (2 * n * (k - 1))
    return float(chdtrc((k - 1) / scale, terms.sum() / scale)), int(used[terms.argmax()])
