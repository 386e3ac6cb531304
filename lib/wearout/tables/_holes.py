"""Times in the middle of a dated log that no record covers, as when a plant changes systems."""

from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._text import listed
from ._sheet import Sheet
from ._values import to_days
from ._windows import Rows, Windows, written
from ._words import quoted
from .question import Choice

_LEVEL = 0.001  # for a whole log
_AROUND = 5  # rows on each side
_CYCLES = 20  # gaps between one machine's rows, apart from the silence


def holes(sheet: Sheet, rows: Rows, whole: Rows) -> list[tuple[float, float]]:
    """The start and end of each time that an option ``unwatched`` gives, the latest first.

    One site may have lost its records alone, so a hole is only for a group with no row in it.
    """
    found = []
    for item in (item for item in sheet.options.every("unwatched") if item != "none"):
        first, last = (to_days(x.strip(), "ymd") or np.nan for x in item.partition("..")[::2])
        if not (rows.dated and first <= last):
            raise InputError(
                "in a log with dates, the reading option unwatched takes a time such as "
                f"2021-03-01..2022-02-28; got {quoted(item)}"
            )
        if not (within := (rows.began < last + 1) & (rows.clock >= first)).any():
            sheet.note(f"No machine was watched from {item.replace('..', ' to ')}.")
            found.append((first, last + 1))
        elif len(rows.names) == len(whole.names):
            day = written(rows, rows.began[within.argmax()])
            raise InputError(f"the reading option unwatched={item} covers a row of {day}")
    return sorted(found, reverse=True)


def confirm_unbroken(sheet: Sheet, rows: Rows, given: list[tuple[float, float]]) -> None:
    """Ask if all machines fall silent together, at other times than the holes `given`."""
    if "none" in sheet.options.every("unwatched") or rows.unit != "days" or not rows.dated:
        return
    known = np.flatnonzero(rows.began <= rows.clock)
    known = known[np.argsort(rows.began[known])]
    ends, starts = np.maximum.accumulate(rows.clock[known])[:-1], rows.began[known][1:]
    gaps = starts - ends
    for first, last in given:
        gaps[(ends < last) & (starts > first)] = 0
    long = gaps > np.clip(gaps.sum() / 20, 30, 90)
    if (
        len(gaps) <= 2 * _AROUND
        or not long.any()
        or np.count_nonzero((own := rows.gaps()) < gaps.max()) < _CYCLES
    ):
        return
    # Parts that were new together fail in waves, with silences that all their lives span. So
    # many silences count only if machines have several rows in such a time, as in a season.
    most = len(gaps) // 10 if np.quantile(own, 0.75) < gaps.max() / 4 else 2
    usual = np.sort(gaps)[: -min(most, max(long.sum(), 2))].clip(0)
    # Rows come at random or in bunches. Their mean wait is estimated, hence a Lomax tail.
    wait = (usual**2).sum() / max(2 * usual.sum(), 1)
    odd = long & (gaps > wait * len(usual) * ((len(gaps) / _LEVEL) ** (1 / len(usual)) - 1))
    # A few stragglers at either end are no sign that the records broke off.
    odd[:_AROUND] = odd[-_AROUND:] = False
    if odd.any() and np.count_nonzero(gaps > gaps[odd].min() / 2) <= most:
        days = zip(ends[odd] + 1, starts[odd] - 1, strict=True)
        spans = [f"{written(rows, first)}..{written(rows, last)}" for first, last in days]
        times = listed((f"from {x.replace('..', ' to ')}" for x in spans), joint="or", most=4)
        raise sheet.ask(
            "hole",
            f"No machine has a row {times}. That time would pass for running without a failure",
            Choice(
                "records are missing, or the plant stood still",
                [f"unwatched={span}" for span in spans],
                odds=1,
            ),
            Choice("the machines ran, and nothing happened", ["unwatched=none"]),
        )


def cut(
    watched: Windows, position: Any, clock: Floats, first: Floats, last: Floats
) -> tuple[Windows, Any]:
    """Each window in two, about its own hole, and the new positions of jobs at `clock`."""
    both = watched.take(np.repeat(np.arange(len(first)), 2))
    split = (watched.opens < first) & (watched.closes >= last)
    both.closes[::2] = first.clip(watched.opens, watched.closes)
    both.opens[1::2] = last.clip(watched.opens, watched.closes)
    both.closed[::2] |= split
    both.gone[::2] |= split
    both.names[::2][split] += " (earlier)"
    kept = np.ravel([(watched.opens < first), split | (watched.opens >= first)], "F")
    return both.take(kept), (np.cumsum(kept) - 1)[2 * position + (clock > first[position])]
