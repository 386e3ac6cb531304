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
from ._names import LABELS, MODES, OF_UNITS, PARTS, STARTS, is_other_thing
from ._schema import Role, assign, confirm_unused, numbers
from ._sheet import Field, Sheet
from ._status import TOTALS, leaning, readings, says_running, status_kind, ticked, told_failed
from ._values import is_nothing
from ._words import keys
from .question import Choice

_NO_STATUS = (
    (OF_UNITS - {"class"}) | PARTS | keys("section, shift, crew, batch, lot, technician")
)
_COUNTS = re.compile("(?:n|nb|no|num|number|count)(?:of)?(?:events|items|obs|cases|units)")
_MAY_COUNT = re.compile(
    f"{_COUNTS.pattern}|(?:number|no)of.*|num|number|units|weights?|items|amount"
)
_VAGUE = ("num", "number")
_SLIPS = 0.03  # the share of rows that may break a bound by being mistyped
_INSPECTION = re.compile("inspe[ck]|examin|survey|check|pruf")
_TRUNCATED = Choice(
    "only units that failed by then were recorded, that is right truncation, which cannot be "
    "fitted. Add the units that ran on, with a status"
)


def _unexplained(sheet: Sheet) -> list[Field]:
    return [c for c in sheet.unexplained() if not (c.is_called("unit") or c.is_called(LABELS))]


def _confirm_failures(sheet: Sheet) -> None:
    """Where no column gives a status, ask about those that could."""
    merits = {c: merit for c in _unexplained(sheet) if (merit := _merit(sheet, c))}
    if not merits:
        return
    columns = sorted(merits, key=lambda column: -merits[column])[:3]
    choices = _as_status(columns[0]) + [_as_status(column)[0] for column in columns[1:]]
    every = Choice("every row is a failure", ["event=none"])
    choices.insert(len(choices) if merits[columns[0]] > 1 else 0, every)
    said = f"{listed(map(str, columns), joint='or')} may say that some rows are no failures"
    raise sheet.ask("status", f"No column is known to give a status, but {said}", *choices)


def _merit(sheet: Sheet, column: Field) -> int:
    """How likely a column is to be the status: from 1 to 4, or 0 if it cannot be."""
    cells = Counter(column.cells.tolist())
    common = [cell for cell, _ in cells.most_common(1000)]
    most, text = cells[common[0]], column.holds == "text"
    if status_kind(column) == "flags" or any(map(says_running, common)):
        return 3
    if _tells_survivors(sheet, column) or sheet.describes_units(column, 10):
        return 0
    zeros = most > 1 and len(cells) > 3 and re.fullmatch(r"0(\W0+)?", common[0])  # as of costs
    if zeros or any(not cell or is_nothing(cell) for cell in cells):
        # Remarks are few and all differ, but a failure has a date or one of a few causes.
        return 1 + (not text or len(cells) < len(column.sample) / 2 + 2)
    if re.search("cens|susp|status", column.key) and len(cells) > 1:
        return 2 + bool(told_failed(column))
    if column.is_called(MODES) or not _NO_STATUS.isdisjoint([column.key, *column.words[-1:]]):
        return 0
    short = len(cells) == 2 or (len(cells) < 6 and all(len(cell) < 3 for cell in cells))
    coded = (
        len(cells) <= 8 or most > 0.15 * cells.total()
        if text
        else short and not is_other_thing(column)
    )
    if not coded or 1 in (most, len(cells)) or column.holds == "dates":
        return 0
    if told_failed(column) or any(map(leaning, common[:4])):
        return 2 + text + bool(told_failed(column))
    # Two words are likelier a status than not (in a log, two codes such as M1 and M2),
    # unless each has a block of rows, as a name does.
    paired = len(cells) == 2 and (sheet.lacks("layout") or common[0][0] == common[1][0])
    return 1 + bool(paired and text and np.count_nonzero(np.diff(column.distinct()[1])) > 1)


def _as_status(column: Field) -> list[Choice]:
    event = f"event={column.handle}"
    if status_kind(column) == "flags":
        marks = [Choice(f"{column} marks the failures", [event])]
        running = Choice(f"{column} marks units still running", [f"censored={column.handle}"])
        marks.insert(not re.search("cens|susp", column.key), running)
        return marks
    ways = readings(column, column.distinct()[0])
    return [Choice(f"in {column}, {x.meaning}", [event, *x.options], x.blanks) for x in ways]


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
        confirm_unused(_unexplained(sheet), *uses)
    confirm_unused(_unexplained(sheet), _as_flag)
    if sheet.lacks("event") and "censored" not in sheet:
        _confirm_failures(sheet)
    age = sheet.used.get("time") if plain and not sheet.options["time"] else None
    if age and sheet.status and _INSPECTION.search(age.key) and sheet.lacks("after"):
        raise sheet.ask(
            "bound",
            f"The {age} may be when each unit was looked at, and not when it failed",
            age.choice("before", "those found failed did so at some earlier age"),
            age.choice("time", "they failed at that age"),
        )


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
    other = Choice("it marks failures of another kind", [f"event={c.handle}" for c in flags])
    return [other] if clear or not event.is_called("event") else []


def _as_censoring(column: Field) -> list[Choice]:
    """A second column about censoring."""
    second = column.sheet.status is not None and column.sheet.lacks("after", "left_censored")
    if not (second and re.search("cens|^left", column.key) and 1 < len(set(column.head)) < 5):
        return []
    left = column.choice("left_censored", "it marks failures before the age given")
    between = Choice("some units failed between two ages", blanks=["after=COLUMN"])
    return [between, left] if "interval" in column.key else [left, between]


def _could_count(column: Field) -> bool:
    """Whole numbers in every row, which are no flags, measures, or numbers of the rows."""
    sheet = column.sheet
    other = (sheet.whole or sheet).fields[column.place].numbers_rows or is_other_thing(column)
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
    uses = [column.choice("count", "it counts the units in each row")]
    if column.sheet.status is None:
        uses.append(Choice("groups were inspected", ["layout=inspected"]))
    one = Choice("each row is one unit", ["count=none"])
    if vague and _are_serials(column.peek):
        return []
    return [one, *uses] if vague and "unit" in column.sheet else [*uses, one]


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
    rounded = rounded and _is_grouped(sheet)
    if np.median(counts) == 1:
        return bool(gaps or rounded)
    return bool(gaps and (min(counts) == 1 or (rounded and len(steps) < 30)))


def _as_totals(column: Field) -> list[Choice]:
    """With no status, small numbers that grow with the times may be the failures in them."""
    sheet = column.sheet
    if not ("time" in sheet and sheet.lacks("event", "censored", "layout")):
        return []
    counts, times = column.peek, np.nan_to_num(sheet["time"].peek)
    small = _could_count(column) and len(set(counts)) > 2 and 20 * counts.sum() <= times.sum()
    if not (small and np.ptp(times)) or _is_tally(column):
        return []
    totals = Choice(TOTALS.meaning, [*TOTALS.options, f"event={column.handle}"])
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
    steady = sheet.describes_units(column, 2) and 10 * found[0].max() > found[1].max()
    if not (named or steady or keeps_below(*found)):
        return []
    entry = column.choice("entry", "units were watched only from that age")
    if "time" not in sheet or not sheet.lacks("after"):
        return [entry]
    meter = column.choice("start", f"the age is {sheet['time']} less this")
    after = column.choice("after", "units failed at some time after it")
    uses = [meter, entry] if named and column.unit else [entry, meter]
    return [*uses, after, column.choice("time", "it holds the ages")]


def _as_upper_bound(column: Field) -> list[Choice]:
    """Numbers that keep above the ages: the ends of intervals, or of what could be recorded."""
    sheet, found = column.sheet, _beside_ages(column)
    if not found or not sheet.lacks("after") or (found[1] > found[0]).any():
        return []
    (values, ages), age = found, sheet["time"]
    all_failed = sheet.status is None or len(set(sheet.status.head)) == 1
    limit = np.ptp(values) == 0 and 2 * ages.max() > values[0] and len(ages) > 4
    # A survivor has no upper bound, but it has a reading on any other meter.
    open_ = all_failed or len(ages) < len(age.peek) or (values == ages).any()
    bounded, said = open_ and keeps_below(ages, values), sheet.options["time"]
    options = [f"after={age.handle}", f"before={column.handle}"]
    between = Choice(f"units failed between {age} and it", options)
    if "trunc" in column.key or (all_failed and (limit or (bounded and said))):
        return [_TRUNCATED, between]
    return [between, _TRUNCATED] if bounded and not said else []


def confirm_survivors(sheet: Sheet, start: Floats, time: Floats) -> None:
    """Dated lives that all failed may lack their survivors, if late starts have short lives."""
    longest = (start + time).max() - start + 1e-6
    if not sheet.options["until"] and len(time) > 5 and keeps_below(time, longest, 0.001):
        raise sheet.ask(
            "truncated",
            f"By {sheet['end']} all units failed, and those that started late did so young",
            _TRUNCATED,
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
