"""What unknown words and columns probably are. Nothing here decides a reading.

A hint only makes one choice of a question likelier than the others. Where there is none, the
choices stay level, and the question proposes none of them.
"""

import re
from collections import Counter
from collections.abc import Set
from difflib import get_close_matches
from itertools import compress

import numpy as np

from .._text import listed
from ._names import MODES, MONEY, NAMES, PARTS
from ._sheet import Field, Sheet
from ._spelling import values
from ._status_words import CANCELLED, DAMAGE, FAILED, RUNNING, plain, says_running, word
from ._values import is_date, is_nothing
from ._words import quoted, words
from .question import Choice

# Odds. A `WEAK` hint is enough to propose a column, but not to say which of its words is which.
UNLIKELY, LEVEL, WEAK, LIKELY, STRONG = 0.5, 1.0, 1.5, 2.0, 3.0
_SAYS_FAILED = {word for word in FAILED | DAMAGE if len(word) > 3}
_NO_FAILURE = re.compile("^pm$|prevent|plan|sched|program|overhaul|^start|^begin")
_TAG = re.compile(r"^(?!PM\d\d$).{1,30}\d\W?\w?$")  # but not SAP's types of order
_CODE = re.compile("(?!CAN|DEL|PM|PD)[A-Z]{2,3}[0-9]*")  # of work, but not cancelled or planned


def naming_units(column: Field) -> float:
    """The odds that a column names the machines; those that there is only one are `UNLIKELY`.

    Names come again and again, are many, and are often tags such as P-101. Orders have such
    numbers too, but each its own.
    """
    cells, is_text = set(column.head), column.holds == "text"
    if "" in cells or column.unit or column.mentions(MONEY) or column.is_called(MODES):
        return 0
    signs = column.mentions(NAMES["unit"]) + (is_text and all(map(_TAG.search, cells)))
    if column.repeats and (is_text or column.whole):  # of two alike, the one with more names
        return LEVEL + 2 * signs + len(cells) / 1000 if signs or len(cells) > 7 else UNLIKELY
    if len(cells) == 1:
        return signs * UNLIKELY
    if len(cells) < len(column.head):
        return signs * LEVEL
    # Orders are numbered by date, and machines that each failed once are not.
    order = np.argsort(column.head)
    steps = (np.diff(c.rough()[order]) for c in column.sheet.fields if c.holds == "dates")
    return (
        0
        if any(np.mean(x >= 0) > 0.8 and len(x) > 3 for x in steps)
        else signs * (UNLIKELY + 0.1)
    )


def likely_units(sheet: Sheet) -> Field | None:
    """The column that names the units, or else a spare one that seems to."""
    spare = [
        column for column in sheet.spare() if column.repeats and naming_units(column) >= LEVEL
    ]
    return sheet.used.get("unit") or max(spare, key=naming_units, default=None)


def readings(column: Field, cells: list[str], seen: Set[bool] = frozenset()) -> list[Choice]:
    """Ways to part `cells` into failures and others. `seen` has what its known words mean."""
    fails, odds = _failures(column, cells, seen)
    guess = _as_choice(column, cells, fails, odds)
    if len(cells) < 3 or (column.holds == "dates" and "" in cells):
        return [guess, _as_choice(column, cells, set(cells) - fails, LEVEL)]
    rest = ["running=other", *["running=empty"] * ("" in cells)]
    named = f"you name each failure among {listed(map(quoted, cells), most=12)}"
    own = Choice(named, rest, ["failed=WORD"], min(odds, WEAK))
    return [guess, own] if odds >= LIKELY else [own]


def _failures(column: Field, cells: list[str], seen: Set[bool]) -> tuple[set[str], float]:
    """The cells that are likeliest to be failures, and the odds of that."""
    if seen and column.whole:  # R's survival package writes 2 for a failure, and 1 for none
        return set(cells), LIKELY if set(column.sample) == {"1", "2"} else LEVEL
    # That some orders were cancelled says nothing of what the others are.
    cells = [cell for cell in cells if not CANCELLED.match(cell)] or cells
    leans = {cell: _leaning(cell, closely=len(cells) < 50) for cell in cells}
    for cell in cells if seen else ():  # a status may come with a remark
        if (
            not leans[cell]
            and _SAYS_FAILED & {*words(cell)}
            and not {"no", "not"} & {*words(cell)}
        ):
            leans[cell] = 1
    leans |= dict.fromkeys(_closing(column) & leans.keys(), -1)
    fails, rest = {x for x in cells if leans[x] > 0}, {x for x in cells if leans[x] == 0}
    uneven = [cell for cell in _uneven(column) if leans.get(cell, -1) >= 0]
    if True in seen or fails:
        # The rest are settled only by a plain word for a failure. Beside one, a code of work
        # that comes at random is a failure too.
        settled = True in seen or max(leans.values()) > 1 or not rest
        odds = STRONG if fails & {*uneven} else LIKELY  # the timing bears the words out
        unsettled = WEAK if min(leans.values()) < 0 else LEVEL  # all may be causes of failure
        return fails | set(filter(_CODE.fullmatch, uneven)), odds if settled else unsettled
    if (told := _described(column)) in rest:
        return {str(told)}, STRONG
    if uneven:
        return {uneven[0]}, (LIKELY + STRONG) / 2
    if seen or len(rest) < len(cells):  # some are no failures, so the rest may be
        idle = seen or any(_leaning(cell, closely=False) for cell in cells)
        return rest or {""} & {*cells}, LIKELY if idle or len(rest) == 1 else WEAK
    return set(cells[:1]), LEVEL


def _leaning(cell: str, *, closely: bool) -> int:
    """2 if a word seems to say "failed", 1 if it hints so, -1 if it denies it, else 0."""
    text = plain(cell)
    if text in ("", "0") or is_nothing(cell) or says_running(cell):
        return -1
    if not closely or len(text) < 2:  # a lone letter may be any label
        return 0
    if _NO_FAILURE.search(text) and text not in FAILED:
        return -1
    # A slip seldom changes the first letter, and a sensor is no censor.
    known = sorted(x for x in FAILED | RUNNING | DAMAGE if x[0] == text[0])
    near = get_close_matches(text, known, 1, 0.82 if len(text) > 3 else 1)
    return 0 if not near else -1 if near[0] in RUNNING else 1 + (near[0] in FAILED)


def _closing(column: Field) -> set[str]:
    """The words that each unit has just once, as it has one row to close its record."""
    units = likely_units(column.sheet)
    if units is None or units == column or not units.repeats:
        return set()
    pairs, size = Counter(zip(column.head, units.head, strict=True)), len(set(units.head))
    once = Counter(cell for (cell, _), rows in pairs.items() if rows == 1)
    found = {cell for cell in once if once[cell] == size > 2}
    return found if found < set(column.head) else set()


def _described(column: Field) -> str | None:
    """The code, if any, that marks just the rows whose description speaks of a failure."""
    for other in column.sheet.holding("text"):
        told = np.array([not _SAYS_FAILED.isdisjoint(words(cell)) for cell in other.head])
        if other != column and told.any() and not told.all():
            code = Counter(compress(column.head, told)).most_common(1)[0][0]
            if np.mean((np.array(column.head) == code) != told) < 0.2 * told.mean():
                return code
    return None


def _uneven(column: Field) -> list[str]:
    """Where some codes recur at even intervals, as plans do: the others, commonest first."""
    sheet = column.sheet
    if not (times := sheet.having("end", "start", "time")) or "unit" not in sheet:
        return []
    parts = [c for c in sheet.free() if c != column and (c.reserved or c.mentions(PARTS))]
    names = [values(c)[1] for c in (column, sheet["unit"], *parts) if c.holds == "text"]
    if len(names) < 2 or column.holds != "text":
        return []
    clock, (cells, codes) = times[0].rough(times[0].cells.tolist()), column.distinct()
    order = np.lexsort((clock, *names))
    gaps = np.diff(clock[order])
    gaps[np.diff(np.array(names)[:, order]).any(axis=0)] = np.nan
    change, codes = abs(np.diff(gaps)), codes[order][2:]
    counts = np.bincount(codes, np.isfinite(change), len(cells))
    even = np.bincount(codes, change < 0.1 * gaps[1:], len(cells)) / (counts + 5)
    if even.max() < 0.4:
        return []
    uneven = np.bincount(codes, minlength=len(cells)) * (even < 0.25)
    return [cells[i] for i in np.argsort(-uneven, kind="stable") if uneven[i]]


def _as_choice(column: Field, cells: list[str], fails: Set[str], odds: float) -> Choice:
    options, meanings = [], []
    for name, meaning in ("failed", "a failure"), ("running", "no failure"):
        side = [cell for cell in cells if (cell in fails) == (name == "failed")]
        many = len(side) > 4 and 2 * len(side) > len(cells)
        many |= column.holds == "dates" and any(map(is_date, side[:2]))
        options += [f"{name}={word(cell)}" for cell in side if not (many and cell)]
        options += [f"{name}=other"] * many
        named = listed((quoted(x) if x else "an empty cell" for x in side), joint="or")
        meanings += [f"{'any other' if many else named} is {meaning}"] * bool(side)
    meanings.sort(key=lambda x: x.startswith("any other"))
    return Choice(", and ".join(meanings), options, odds=odds)
