"""Unused columns that could change what the rows say.

The second rule of reading holds here: "every row is a failure" must be confirmed if an unused
column could say otherwise. So must "every row is one unit, watched from new", if one has the
cells of a count or of a bound on the ages. Headers only put the likelier answer first.
"""

import re
from collections import Counter

import numpy as np

from .._text import listed
from ._bounds import as_bound, confirm_exact
from ._counts import as_counts, as_tally, counts_units, is_small_count
from ._hints import LEVEL, LIKELY, STRONG, readings
from ._names import (
    FAILURES,
    HARMLESS,
    LABELS,
    MODES,
    NAMES,
    OF_UNITS,
    PARTS,
    is_other_thing,
)
from ._records import failure_rows
from ._repeats import confirm_repeats
from ._schema import Role, assign, confirm_unused, numbers, text
from ._sheet import Field, Sheet
from ._status import failed, status_kind, ticked
from ._status_words import CANCELLED, is_status_word, says_running, word
from ._values import is_nothing
from ._words import quoted
from .question import Choice

_NO_STATUS = (OF_UNITS - {"class"}) | PARTS | HARMLESS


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
    said = f"{listed(map(str, columns), joint='or')} may say that not every row is one failure"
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
    return is_small_count(column) or (
        short and most > 1 and numbers(column) and not is_other_thing(column)
    )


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
    counts = as_counts(column) if is_small_count(column) and len(cells) > 2 else []
    if numbers(column) and len(cells) > 3 and "" not in cells:  # zeros, as of costs
        most = LIKELY if named and not counts else LEVEL
        ways *= len(cells) <= 8 or not (counts and column.peek.all())
    elif "" in cells and text(column) and not any(map(is_status_word, cells)):
        # Text with gaps may be remarks as well as causes, and in a log it nearly always is.
        most = 0 if column.sheet.options["layout"] else LEVEL + column.is_called(MODES)
    else:  # many codes are a status only if there is a hint
        most = STRONG if len(cells) <= 8 or ways[0].odds > LEVEL else 0
    event = f"event={column.handle}"
    ways = [
        Choice(f"in {column}, {x.meaning}", [event, *x.options], x.blanks, min(x.odds, most))
        for x in ways
    ]
    return sorted(ways + counts, key=lambda choice: -choice.odds)


def _tells_survivors(sheet: Sheet, column: Field) -> bool:
    """Whether the ages already mark the survivors, and `column` is no reason for a removal."""
    for age in sheet.having("time", "end", "before") * (sheet.options["layout"] != "downtime"):
        if not all(age.filled) or re.search(r"(?mi)^>|\+$|^inf|∞", age.lines):
            return not (column.filled == age.filled).all() or column.holds != "text"
    return False


def confirm_rows(sheet: Sheet) -> None:
    """Ask about the unused columns. Those of a plain table may also count or bound its rows."""
    if sheet.is_plain:
        assign(sheet, [Role("count", "the numbers of units", counts_units)])
        for role in ("event", "censored"):  # which may hold counts, and so change the layout
            if role in sheet and sheet[role].whole:
                failed(sheet.take(), role)
        confirm_unused(_unexplained(sheet), _as_censoring, as_tally, as_bound, _as_denial)
    confirm_unused(_unexplained(sheet), _as_flag)
    if sheet.lacks("event") and "censored" not in sheet:
        _confirm_failures(sheet)
    if sheet.is_plain:
        confirm_repeats(sheet)
        confirm_exact(sheet)


def _as_denial(column: Field) -> list[Choice]:
    """A finding such as "no fault found", beside a status that says otherwise."""
    if not (column.sheet.status and text(column)):
        return []
    cells = [*dict.fromkeys(column.sample)]
    if len(cells) > 50 or not any(map(CANCELLED.match, cells)):
        return []
    found = set(column.cells[failure_rows(column.sheet.take())].tolist())
    if not any(map(CANCELLED.match, found)):
        return []
    idle = [x for x in cells if x in found and (CANCELLED.match(x) or says_running(x))]
    options = [f"where={column.handle}!={word(x)}" for x in idle]
    return [
        Choice(f"the rows with {listed(map(quoted, idle))} are no failures", options, odds=1)
    ]


def _as_flag(column: Field) -> list[Choice]:
    """Flags that are never set together with that of failure may mark other failures."""
    event = column.sheet.used.get("event")
    if event is None or {status_kind(event), status_kind(column)} != {"flags"}:
        return []
    first, marks = ticked(event), ticked(column)
    if not (first.any() and marks.any()) or (marks & first).any() or (marks | first).all():
        return []
    clear = (1 - first.mean()) ** marks.sum() < 0.002 or column.mentions(set(event.words))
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
