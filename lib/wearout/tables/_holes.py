"""Times in the middle of a dated log that no record covers, as when a plant changes systems."""

from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from ._sheet import Sheet
from ._values import is_number, to_days
from ._windows import Rows, Windows, written
from ._words import quoted
from .question import Choice

_LEVEL = 0.001  # for a whole log
_AROUND = 5  # rows on each side
_CYCLES = 20  # gaps between one machine's rows, apart from the silence


def holes(sheet: Sheet, whole: Rows) -> list[tuple[float, float]]:
    """The start and end of each time that an option ``missing`` gives, the latest first."""
    found = []
    for item in sheet.options.every("missing"):
        if item == "none" or is_number(item):  # which `select` takes for a placeholder
            continue
        first, last = (to_days(x.strip(), "ymd") or np.nan for x in item.partition("..")[::2])
        if not (whole.dated and first <= last):
            raise InputError(
                "the reading option missing takes a number, none, or in a dated log a time "
                f"such as 2021-03-01..2022-02-28; got {quoted(item)}"
            )
        if (within := (whole.began < last + 1) & (whole.clock >= first)).any():
            day = written(whole, whole.began[within.argmax()])
            raise InputError(f"the reading option missing={item} covers a row of {day}")
        sheet.note(f"No machine was watched from {' to '.join(item.split('..'))}.")
        found.append((first, last + 1))
    return sorted(found, reverse=True)


def confirm_unbroken(sheet: Sheet, whole: Rows) -> None:
    """Ask if all machines fall silent together, once or twice. More often is a rhythm."""
    known = np.flatnonzero(whole.began <= whole.clock)
    if sheet.options["missing"] or not whole.dated or whole.unit != "days" or len(known) < 2:
        return
    known = known[np.argsort(whole.began[known])]
    ends, starts = np.maximum.accumulate(whole.clock[known])[:-1], whole.began[known][1:]
    gaps = starts - ends
    long = gaps > max((starts[-1] - ends[0]) / 20, 30)
    # Parts that were new together fail in waves, with silences that all their lives span.
    if not long.any() or np.count_nonzero(whole.gaps() < gaps.max()) < _CYCLES:
        return
    # The rows of many machines come at random, or in bunches with longer waits between.
    usual = np.sort(gaps)[:-2].clip(0)
    wait = (usual**2).sum() / max(2 * usual.sum(), 1)
    # That mean wait is only an estimate, which gives the next one a Lomax tail.
    odd = long & (gaps > wait * len(usual) * ((len(gaps) / _LEVEL) ** (1 / len(usual)) - 1))
    # A few stragglers at either end are no sign that the records broke off.
    odd[:_AROUND] = odd[-_AROUND:] = False
    if odd.any() and np.count_nonzero(gaps > gaps[odd].min() / 2) < 3:
        days = zip(ends[odd] + 1, starts[odd] - 1, strict=True)
        spans = [f"{written(whole, first)}..{written(whole, last)}" for first, last in days]
        raise sheet.ask(
            "hole",
            f"No machine has a row from {', or from '.join(spans).replace('..', ' to ')}. That "
            "time would pass for running without a failure",
            Choice(
                "records are missing, or the plant stood still",
                [f"missing={span}" for span in spans],
                odds=1,
            ),
            Choice("the machines ran, and nothing happened", ["missing=none"]),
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
