"""Unused columns that could change what the rows say.

The second rule of reading holds here: "every row is a failure" must be confirmed if an unused
column could say otherwise. So must "every row is one unit, watched from new", if one has the
cells of a count or of a bound on the ages. Headers only put the likelier answer first.
"""

import math
import re
from collections import Counter

import numpy as np

from .._checks import Floats
from .._text import listed
from ._hints import LEVEL, LIKELY, STRONG, TOTALS, readings
from ._names import (
    FAILURES,
    HARMLESS,
    LABELS,
    MODES,
    NAMES,
    OF_UNITS,
    PARTS,
    STARTS,
    is_other_thing,
    lie_close,
    sounds_like_age,
)
from ._records import failure_rows
from ._schema import Role, assign, confirm_unused, numbers, text
from ._select import repeated
from ._sheet import Field, Sheet
from ._status import status_kind, ticked
from ._status_words import CANCELLED, is_status_word, says_running, word
from ._values import is_nothing
from ._words import quoted
from .question import Choice

_NO_STATUS = (OF_UNITS - {"class"}) | PARTS | HARMLESS
_COUNTS = re.compile("(?:n|nb|no|num|number|count)(?:of)?(?:events|items|obs|cases|units)")
_MAY_COUNT = re.compile(
    f"{_COUNTS.pattern}|(?:number|no)of.*|num|number|units|weights?|items|amount"
)
_VAGUE = ("num", "number")
_SLIPS = 0.03  # the share of rows that may break a bound by being mistyped
_INSPECTION = re.compile("inspe[ck]|examin|survey|check|pruf")
TRUNCATED = Choice(
    "only units that failed by some age or day were recorded, that is right truncation, which "
    "cannot be fitted. Add the units that ran on, with a status",
    odds=1,
)


def _unexplained(sheet: Sheet) -> list[Field]:
    return [c for c in sheet.unexplained() if not (c.is_called("unit") or c.is_called(LABELS))]


def _confirm_failures(sheet: Sheet) -> None:
    """Where no column gives a status, ask about those that could."""
    ways = {c: _as_status(c) for c in _unexplained(sheet) if _could_be_status(c)}
    if not ways:
        return
    lead = max(way[0].odds for way in ways.values())
    columns = sorted(ways, key=lambda column: -ways[column][0].odds)
    columns = [c for place, c in enumerate(columns[:6]) if place < 3 or ways[c][0].odds == lead]
    choices = [
        x for c in columns for x in ways[c] if x == ways[c][0] or ways[c][0].odds == lead
    ]
    flags = [column for column in ways if status_kind(column) == "flags"]
    if len(flags) > 1 and np.sum([*map(ticked, flags)], axis=0).max() == 1:
        each = [f"event={column.handle}" for column in flags]
        choices.append(
            Choice(f"{listed(map(str, flags))} each mark failures", each, odds=STRONG)
        )
    every = Choice("every row is a failure", ["event=none"], odds=LEVEL)
    said = f"{listed(map(str, columns), joint='or')} may say that some rows are no failures"
    raise sheet.ask(
        "status", f"No column is known to give a status, but {said}", *choices, every
    )


def _could_be_status(column: Field) -> bool:
    """Whether a column holds flags, has gaps, or has a few codes and may be of the outcome."""
    cells = Counter(column.cells.tolist())
    common = [cell for cell, _ in cells.most_common(1000)]
    most = cells[common[0]]
    if status_kind(column) == "flags" or any(map(says_running, common)):
        return True
    if _tells_survivors(column.sheet, column) or column.sheet.describes_units(column, 10):
        return False
    zeros = most > 1 and len(cells) > 3 and re.fullmatch(r"0(\W0+)?", common[0])  # as of costs
    if zeros or any(not cell or is_nothing(cell) for cell in cells):
        return True
    if re.search("cens|susp|status", column.key):
        return len(cells) > 1
    if column.is_called(MODES) or not _NO_STATUS.isdisjoint([column.key, *column.words[-1:]]):
        return False
    if column.holds == "text":
        return 1 not in (most, len(cells)) and (len(cells) <= 8 or most > 0.15 * cells.total())
    short = len(cells) == 2 or (1 < len(cells) < 6 and all(len(cell) < 3 for cell in cells))
    return short and most > 1 and numbers(column) and not is_other_thing(column)


def _as_status(column: Field) -> list[Choice]:
    """The ways to read a column as the status."""
    named = bool(FAILURES.search(column.key)) or column.mentions(NAMES["event"])
    if status_kind(column) == "flags":
        opposite = bool(re.search("cens|susp", column.key))
        marks = column.choice("event", f"{column} marks the failures", LEVEL + named)
        running = column.choice("censored", f"{column} marks survivors", LEVEL + 2 * opposite)
        return [running, marks] if opposite else [marks, running]
    cells = column.distinct()[0]
    ways = readings(column, cells)
    if numbers(column) and len(cells) > 3 and "" not in cells:  # zeros, as of costs
        most = LIKELY if named else LEVEL
    elif "" in cells and text(column) and not any(map(is_status_word, cells)):
        # Text with gaps may be remarks as well as causes, and in a log it nearly always is.
        most = 0 if column.sheet.options["layout"] else LEVEL + column.is_called(MODES)
    else:  # many codes are a status only if there is a hint
        most = STRONG if len(cells) <= 8 or ways[0].odds > LEVEL else 0
    event = f"event={column.handle}"
    return [
        Choice(f"in {column}, {x.meaning}", [event, *x.options], x.blanks, min(x.odds, most))
        for x in ways
    ]


def _tells_survivors(sheet: Sheet, column: Field) -> bool:
    """Whether the ages already mark the survivors, and `column` is no reason for a removal."""
    for age in sheet.having("time", "end", "before"):
        if not all(age.filled) or re.search(r"(?mi)^>|\+$|^inf|∞", age.lines):
            return not (column.filled == age.filled).all() or column.holds != "text"
    return False


def confirm_rows(sheet: Sheet) -> None:
    """Ask about the unused columns. Those of a plain table may also count or bound its rows."""
    if plain := sheet.options["layout"] in ("", "plain"):
        assign(sheet, [Role("count", "the numbers of units", _surely_counts)])
        uses = _as_censoring, _as_totals, _as_count, _as_lower_bound, _as_upper_bound
        confirm_unused(_unexplained(sheet), *uses, _as_denial)
    confirm_unused(_unexplained(sheet), _as_flag)
    if sheet.lacks("event") and "censored" not in sheet:
        _confirm_failures(sheet)
    if plain and sheet.lacks("merge", "count", "gap"):
        for column in sheet.having("unit") or filter(_may_number_orders, sheet.unexplained()):
            _confirm_repeats(sheet.take(slice(5000)), column)
    age = sheet.used.get("time") if plain and not sheet.options["time"] else None
    if age and sheet.status and _INSPECTION.search(age.key) and sheet.lacks("after"):
        raise sheet.ask(
            "bound",
            f"The {age} may be when each unit was looked at, and not when it failed",
            age.choice("before", "those found failed did so at some earlier age", 1),
            age.choice("time", "they failed at that age"),
        )


def _may_number_orders(column: Field) -> bool:
    named = text(column) or (column.whole and lie_close(column.peek[np.isfinite(column.peek)]))
    return named and len(set(column.sample)) >= 10 and column.sheet.lacks("unit")


def _confirm_repeats(sheet: Sheet, column: Field) -> None:
    """Failures whose ages are merely rounded are tied between units too, and more often."""
    named = [f"unit={column.handle}"] * ("unit" not in sheet)
    sheet.used["unit"] = sheet.fields[column.place]
    sheet = sheet.take(failure_rows(sheet) & sheet["unit"].filled)
    within, anywhere = (repeated(sheet, named=x).sum() for x in (True, False))
    size, between, others = len(sheet.rows), anywhere - within, len(set(sheet["unit"].head)) - 1
    fine = others > 0 and between < (size - within) / 2
    if fine and within > max(2, size / 10, 3 * between / others):
        raise sheet.ask(
            "repeats",
            f"By {sheet['unit']}, many rows say just what another says of the same unit",
            Choice(
                "they are one event, as with a row for each material",
                [*named, "merge=0"],
                odds=1,
            ),
            Choice("each is a failure or a part of its own", ["merge=none"]),
        )


def _as_denial(column: Field) -> list[Choice]:
    """A finding such as "no fault found", beside a status that says otherwise."""
    if not (column.sheet.status and text(column)):
        return []
    cells = [*dict.fromkeys(column.sample)]
    if len(cells) > 50 or not any(map(CANCELLED.match, cells)):
        return []
    failed = set(column.cells[failure_rows(column.sheet.take())].tolist())
    if not any(map(CANCELLED.match, failed)):
        return []
    idle = [x for x in cells if x in failed and (CANCELLED.match(x) or says_running(x))]
    options = [f"where={column.handle}!={word(x)}" for x in idle]
    return [
        Choice(f"the rows with {listed(map(quoted, idle))} are no failures", options, odds=1)
    ]


def _as_flag(column: Field) -> list[Choice]:
    """Flags that are never set together with that of failure may mark other failures."""
    event = column.sheet.used.get("event")
    if event is None or {status_kind(event), status_kind(column)} != {"flags"}:
        return []
    failed, marks = ticked(event), ticked(column)
    if not (failed.any() and marks.any()) or (marks & failed).any() or (marks | failed).all():
        return []
    clear = (1 - failed.mean()) ** marks.sum() < 0.002 or column.mentions(set(event.words))
    flags = [column] if column.sheet.options["event"] else [event, column]
    other = Choice("it marks other failures", [f"event={c.handle}" for c in flags], odds=1)
    return [other] if clear or not event.is_called("event") else []


def _as_censoring(column: Field) -> list[Choice]:
    """A second column about censoring."""
    second = column.sheet.status is not None and column.sheet.lacks("after", "left_censored")
    if not (second and re.search("cens|^left", column.key) and 1 < len(set(column.head)) < 5):
        return []
    spans = "interval" in column.key
    left = column.choice("left_censored", "it marks failures before the age given", not spans)
    return [left, Choice("some units failed between two ages", (), ["after=COLUMN"], spans)]


def _could_count(column: Field) -> bool:
    """Whole numbers in every row, which are no flags, measures, or numbers of the rows."""
    sheet = column.sheet
    other = column.entire.numbers_rows or is_other_thing(column)
    whole = column.whole and column.filled.all() and not column.unit
    return whole and not other and status_kind(column) != "flags" and sheet.lacks("count")


def _are_serials(x: Floats) -> bool:
    return len(set(x)) == len(x) and bool(min(x) > 9 or all(np.diff(x) > 0))


def _is_grouped(sheet: Sheet) -> bool:
    """Whether no two rows say the same, as they do not once like units are counted."""
    rows = list(zip(*(column.head for column in sheet.used.values()), strict=True))
    return len(set(rows)) == len(rows)


def _surely_counts(column: Field) -> bool:
    named = _COUNTS.fullmatch(column.key) or (column.key in _VAGUE and _is_tally(column))
    if not (named and column.sheet.status and _could_count(column)):
        return False
    return _is_grouped(column.sheet) and not _are_serials(column.peek)


def _as_count(column: Field) -> list[Choice]:
    """Whole numbers under a name such as "No. of pumps", or laid out as counts are."""
    named, vague = _MAY_COUNT.fullmatch(column.key), column.key in _VAGUE
    if not (_could_count(column) and (named or _is_tally(column))):
        return []
    if vague and _are_serials(column.peek):
        return []
    uses = [column.choice("count", "it counts the units in each row", 1)]
    if column.sheet.status is None:
        uses.append(Choice("groups were inspected", ["layout=inspected"]))
    named_apart = vague and "unit" in column.sheet
    return [*uses, Choice("each row is one unit", ["count=none"], odds=2 * named_apart)]


def _is_tally(column: Field) -> bool:
    """A table of counts is in order of age, and names no unit. Its ages are often round."""
    sheet, counts = column.sheet, column.peek
    if not (ages := sheet.having("time", "before", "gap")) or "unit" in sheet:
        return False
    steps = np.nan_to_num(np.diff(ages[0].peek)).clip(-1e9, 1e9)
    # The survivors may come after the failures.
    if len(steps) < 2 or np.count_nonzero(steps < 0) > (len(steps) > 5) or max(counts) < 3:
        return False
    gaps = np.ptp(counts) >= 1.5 * len(set(counts))  # codes would run through their range
    rounded = np.gcd.reduce(steps.astype(int)) > 1 or np.mean(steps == 0) > 0.2
    return bool((rounded and _is_grouped(sheet)) or (gaps and min(counts) <= 1))


def _as_totals(column: Field) -> list[Choice]:
    """With no status, small numbers that grow with the times may be the failures in them."""
    sheet = column.sheet
    if not ("time" in sheet and sheet.lacks("event", "censored", "layout")):
        return []
    counts, times = column.peek, np.nan_to_num(sheet["time"].peek)
    small = _could_count(column) and len(set(counts)) > 2 and 20 * counts.sum() <= times.sum()
    if not (small and np.ptp(times)) or _is_tally(column):
        return []
    totals = Choice(TOTALS.meaning, [*TOTALS.options, f"event={column.handle}"], odds=1)
    return [totals] if np.corrcoef(counts, times)[0, 1] > 0.8 else []


def _beside_ages(column: Field) -> tuple[Floats, Floats] | None:
    """The column's numbers and the ages, in the rows that have both, if it could bound them."""
    sheet = column.sheet
    age = next(iter(sheet.having("after", "time")), None)
    other = not numbers(column) or is_other_thing(column) or column.counts_up
    if age is None or other or "end" in sheet or column.unit not in ("", age.unit):
        return None
    both = np.isfinite(column.peek) & np.isfinite(age.peek)
    values, ages = column.peek[both], age.peek[both]
    return (
        (values, ages) if (values != ages).any() and values.max() > 0 <= values.min() else None
    )


def _as_lower_bound(column: Field) -> list[Choice]:
    """Numbers that keep below the ages, as they hardly would by chance."""
    sheet, found = column.sheet, _beside_ages(column)
    if not found or not sheet.lacks("entry") or np.mean(found[0] > found[1]) > _SLIPS:
        return []
    named = column.mentions(STARTS) or ("after" in sheet and column.is_called("time"))
    # Some units are watched from new, whatever became of them. Few parts start at a meter's 0.
    states = np.array(sheet.status.head if sheet.status else [])
    fresh = (
        len(states)
        and {*states[column.peek == 0]} == {*states}
        and np.mean(found[0] == 0) > 0.1
    )
    alike = fresh or sheet.describes_units(column, 2) or sounds_like_age(column.header)
    if not (named or (alike and 4 * found[0].max() > found[1].max()) or keeps_below(*found)):
        return []
    entry = column.choice(
        "entry",
        "units were watched only from that age",
        1 + bool(fresh or sheet.describes_units(column, 2)),
    )
    if "time" not in sheet or not sheet.lacks("after"):
        return [entry]
    meter = f"the age is {sheet['time']} less this"
    return [
        entry,
        column.choice("start", meter, 1 + 2 * bool(named and column.unit)),
        column.choice("after", "units failed at some time after it", 1),
        column.choice("time", "it holds the ages"),
    ]


def _as_upper_bound(column: Field) -> list[Choice]:
    """Numbers that keep above the ages: the ends of intervals, or of what could be recorded."""
    sheet, found = column.sheet, _beside_ages(column)
    if not found or not sheet.lacks("after") or (found[1] > found[0]).any():
        return []
    (values, ages), age = found, sheet["time"]
    all_failed = sheet.status is None or len(set(sheet.status.head)) == 1
    # A survivor has no upper bound, but it has a reading on any other meter.
    gaps = len(ages) < len(age.peek) or (values == ages).any()
    near = 4 * ages.max() > np.median(values)
    bounded = (all_failed or gaps) and near and keeps_below(ages, values)
    limit = all_failed and 2 * ages.max() > values.max() and len(ages) > 4
    if not ("trunc" in column.key or limit or bounded):
        return []
    return [TRUNCATED, between(age, column)]


def between(low: Field, high: Field) -> Choice:
    """Two columns as bounds. Inspections leave gaps in the upper, or share a few ages."""
    odds = 2 if (low.repeats and high.repeats) or not high.filled.all() else 0.5
    options = [f"after={low.handle}", f"before={high.handle}"]
    return Choice(f"units failed between {low} and {high}", options, odds=odds)


def confirm_survivors(sheet: Sheet, start: Floats, time: Floats) -> None:
    """Dated lives that all failed may lack their survivors, if late starts have short lives."""
    longest = (start + time).max() - start + 1e-6
    if not sheet.options["until"] and len(time) > 5 and keeps_below(time, longest, 0.001):
        raise sheet.ask(
            "truncated",
            f"By {sheet['end']} all units failed, and those that started late did so young",
            TRUNCATED,
            Choice("every unit that started is here", ["until=last"]),
        )


def keeps_below(low: Floats, high: Floats, level: float = 0.005) -> bool:
    """Whether `low` is at most `high` in every row but a slip, as a random pairing hardly is.

    An empty cell of `high` is above any age. A few rows need less evidence, having no more.
    """
    low, high = np.nan_to_num(low), np.nan_to_num(high, nan=np.inf)
    if np.mean(slips := low > high) > _SLIPS:
        return False
    low, high, taken = low[~slips], high[~slips], np.arange(np.count_nonzero(~slips))
    free = np.searchsorted(np.sort(low), np.sort(high), "right") - taken
    chance = np.prod(free / (len(low) - taken)) * math.comb(len(slips), int(slips.sum()))
    return bool(chance < (level if len(low) > 5 else 10 * level))
