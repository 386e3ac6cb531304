"""Words and flags that say whether a unit failed."""

import re
from collections import Counter
from collections.abc import Callable, Set
from difflib import get_close_matches
from itertools import compress
from typing import Any

import numpy as np

from .._text import listed
from ._names import PARTS
from ._options import Options
from ._sheet import Field, Sheet
from ._spelling import values
from ._values import is_date, is_nothing
from ._words import ascii_digits, key, keys, printable, quoted, words
from .question import Choice, Question

# These mean the same under any header.
_FAILED = keys(
    "f, fail, fails, failed, failure, fault, broken, broke, breakdown, dead, died, "
    "death, event, observed, exact, uncensored, not censored, repair, repaired, "
    "corrective, cm, em, emergency, unplanned, unscheduled, worn out, "
    "ausfall, ausgefallen, defekt, panne, défaillant, défaillance, "
    "falla, fallo, fallado, falha, отказ, خراب, خرابی, خراب شده, 失效, 故障"
)
_RUNNING = keys(
    "s, c, susp, suspended, suspension, censored, censor, cens, right censored, rc, "
    "running, still running, working, operating, operational, in service, in use, "
    "active, alive, survived, survivor, pass, passed, ok, good, not failed, no failure, "
    "unfailed, still in service, serviceable, runout, intact, unbroken, "
    "preventive, preventative, pm, planned, scheduled, end, end of observation, zensiert, "
    "in betrieb, läuft, intakt, censuré, en service, suspendu, censurado, suspendido, "
    "funcionando, работает, سالم, سانسور, سانسور شده, در حال کار, 删失, 正常"
)
# A failure at some time before its age, or between two ages, and a unit still running. Alone,
# "left" and "right" may be sides of a vehicle.
_LEFT, _BETWEEN = keys("left, left censored"), keys("interval, interval censored")
_SIDES = keys("left, right")
_AMBIGUOUS = _SIDES | {"interval"}  # these yield to failed=other and running=other
_SHORT = {"l": "left", "lc": "left", "i": "interval", "ic": "interval", "r": "right"}
_FAILED, _RUNNING = _FAILED | _LEFT | _BETWEEN, _RUNNING | {"right"}
for _work in ("removal", "replacement", "change"):
    _FAILED |= keys(f"unplanned {_work}, unscheduled {_work}, corrective {_work}")
    _RUNNING |= keys(f"planned {_work}, scheduled {_work}, preventive {_work}")
_KNOWN = _FAILED | _RUNNING
# These say how a unit failed. They are failures in a column that is known to give the status,
# but do not show that it does, since a column of causes holds them too.
_DAMAGE = keys(
    "fracture, fractured, rupture, ruptured, break, breakage, crack, cracked, burst, snapped, "
    "sheared, torn, buckled, collapsed, punctured, leak, leaked, leaking, leakage, seized, "
    "seizure, jammed, burnt, burned, burnt out, burned out, burnout, blown, shorted, "
    "short circuit, open circuit, defective, faulty, malfunction, wear out, bruch, gebrochen, "
    "riss, cassé, fractura, rotura, roto, شکست"
)
_SAYS_FAILED = {word for word in _FAILED | _DAMAGE if len(word) > 3}
# These answer the header: "failed?" or "censored?".
_YES = keys("1, yes, y, true, t, x, ja, wahr, oui, vrai, sí, sim, verdadero, да, بله, بلی, 是")
_NO = keys("0, no, n, false, nein, falsch, non, faux, não, falso, нет, خیر, نه, 否")

# Within a remark, these suggest that its unit did not fail.
_NO_FAILURE = keys("still, preventive, preventative, planned, scheduled, suspended, censored")

# These say that a unit was taken out before it failed, so it is no longer in service.
_TAKEN_OUT = re.compile(
    "^pm$|prevent|plan|sched|remov|replac|retir|scrap|withdr|chang|overhaul"
)

_CODE = re.compile("(?!CAN|DEL|PM|PD)[A-Z]{2,3}[0-9]*")  # of work, but not cancelled or planned

TOTALS = Choice("each row has a total running time, and its failures", ["layout=totals"])

# R's data sets have 1 for a failure under these headers, and other programs 0.
_EITHER_WAY = keys("cens, censor, censoring")


def _word(cell: str) -> str:
    """A status in the form by which it is compared: 1.0 as 1, and "Worn-out" as wornout."""
    text = ascii_digits(printable(cell))
    if number := re.fullmatch(r"\+?(-?[0-9]+)(?:[.,]0*)?(?:[eE]\+?0+)?", text):
        return number[1]
    return text if re.search("[0-9]", text) else key(text) or text


def _given(options: Options, name: str) -> set[str]:
    named = options.every(name) + options.every("planned") * (name == "running")
    return {"" if word.lower() == "empty" else _word(word) for word in named}


def word(cell: str) -> str:
    """A cell as an option's value."""
    return printable(cell) or "empty"


def leaning(cell: str, *, closely: bool = True) -> int:
    """2 if a word seems to say "failed", 1 if it hints so, -1 if it denies it, else 0."""
    text = _word(cell)
    idle = text in ("", "0") or bool(is_nothing(cell)) or says_running(cell)
    if idle or not closely:
        return -idle
    if _TAKEN_OUT.search(text) and text not in _FAILED:
        return -1
    near = get_close_matches(text, sorted(_KNOWN | _DAMAGE), 1, 0.82 if len(text) > 3 else 1)
    # R's survival package writes 2 for a failure beside 1, and others -1 beside 0.
    if not near:
        return int(text in ("2", "-1"))
    return -1 if near[0] in _RUNNING else 1 + (near[0] in _FAILED)


def ticked(column: Field) -> Any:
    """The rows in which a column of flags says yes."""
    cells, places = column.distinct()
    found = np.array(["" if is_nothing(cell) else _word(cell) for cell in cells])[places]
    column.refuse(~np.isin(found, [*_YES, *_NO, ""]), "must be 1 or 0")
    return np.isin(found, list(_YES))


def status_kind(column: Field) -> str:
    """Whether a column's cells are status "words", "flags", or (empty text) neither."""
    found, options = set(map(_word, set(column.sample))), column.sheet.options
    running = _RUNNING | _given(options, "running")
    known = _FAILED | _given(options, "failed") | running
    if found and found <= _YES | _NO:
        return "flags"
    return "words" if found <= known and found - running and found - _SIDES else ""


def all_planned(column: Field) -> bool:
    """Whether every cell is a word such as "Preventive"."""
    found = set(map(_word, set(column.sample))) or {""}
    return found <= _RUNNING and all(map(_TAKEN_OUT.search, found))


def is_status_word(cell: str) -> bool:
    return _word(cell) in _KNOWN


def says_running(cell: str) -> bool:
    """Whether a cell in a column of remarks suggests that its unit did not fail."""
    # A lone C or S among other letters is more likely a label than a status.
    whole = len(text := _word(cell)) > 2 and text in _RUNNING - _SIDES
    return whole or not _NO_FAILURE.isdisjoint(words(cell))


def _spelt(column: Field) -> tuple[list[str], Any]:
    """A status column's different words, and each row's place among them."""
    cells, places = column.distinct()
    found, options = [_word(cell) for cell in cells], column.sheet.options
    if "cens" in column.key and not (options["failed"] or options["running"]):
        found = [_SHORT.get(word, word) for word in found]
    return found, places


def _marked(sheet: Sheet, test: Callable[[str], Any]) -> Any:
    """The rows whose status passes `test`."""
    if sheet.status is None:
        return np.zeros(len(sheet.rows), dtype=bool)
    found, places = _spelt(sheet.status)
    return np.array([bool(test(word)) for word in found])[places]


def taken_out(sheet: Sheet) -> Any:
    """The rows whose status, if no failure, is a planned removal."""
    return _marked(sheet, _TAKEN_OUT.search)


def renews(sheet: Sheet) -> Any:
    """The rows of work that, if no failure, changed a part: all but such as "in service"."""
    idle = {word for word in _RUNNING if not _TAKEN_OUT.search(word)}
    idle -= keys("s, c, susp, suspended, suspension, censored")
    return _marked(sheet, lambda word: word not in idle and "inspect" not in word)


def inexact(sheet: Sheet) -> tuple[Any, Any]:
    """The rows that failed at some time before their age, and between two ages."""
    said = _given(sheet.options, "failed") | _given(sheet.options, "running")
    if "other" in said:
        said |= _AMBIGUOUS
    left = _marked(sheet, lambda word: word in _LEFT - said)
    if column := sheet.used.get("left_censored"):
        left |= ticked(column)
    return left, _marked(sheet, lambda word: word in _BETWEEN - said)


def names_censoring(column: Field) -> bool:
    """Whether a column such as "Censoring type" holds Left, Interval and Right."""
    found = set(_spelt(column)[0] if "cens" in column.key else ())
    return found <= _KNOWN and bool(found & (_LEFT | _BETWEEN))


def _legend(header: str) -> dict[str, bool]:
    """What a header such as "Status (1 = censored, 0 = failed)" says that its codes mean."""
    legend = {}
    for pair in re.finditer(r"(\w+) ?[=:] ?((?:[^\W\d]| (?!\w+ ?[=:]))+|\d)", header[:200]):
        for code, word in (pair.groups(), pair.groups()[::-1]):
            if key(word) in _KNOWN and len(key(word)) > 1:
                legend[_word(code)] = key(word) in _FAILED
                break
    return legend


def failed(sheet: Sheet, role: str) -> Any:
    """Which rows are failures, according to the column in the role event or censored."""
    column = sheet[role]
    cells, (found, places) = column.distinct()[0], _spelt(column)
    meaning = _meanings(sheet, role, set(found))
    if unknown := [place for place, word in enumerate(found) if word not in meaning]:
        raise _which_status(
            sheet, role, [cells[place] for place in unknown], {meaning.get(x) for x in found}
        )
    fails = np.array([meaning[word] for word in found])
    removed = any(map(_TAKEN_OUT.search, compress(found, ~fails)))
    removed |= sheet.options["layout"] in ("replacements", "downtime")
    sides = [
        f"{listed(map(quoted, compress(cells, side)))} as {said}"
        for side, said in (
            (fails, "failed"),
            (~fails, "not failed" if removed else "still running"),
        )
        if side.any()
    ]
    sheet.note(f"In {column}, took {', and '.join(sides)}.")
    return fails[places]


def _meanings(sheet: Sheet, role: str, found: set[str]) -> dict[str, bool]:
    """Whether each word means a failure, in a column that holds the words `found`."""
    flags = dict.fromkeys(_YES, role == "event") | dict.fromkeys(_NO, role != "event")
    if found <= {"t", "f", ""} and "t" in found:  # true and false, as R writes them
        flags["f"] = flags["false"]
    meaning = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING, False) | flags
    if found == {"x", ""}:  # ticks
        meaning[""] = flags["false"]
    if found == {"s", "n"} and role == "event":  # is S "suspended", or "sí"?
        del meaning["s"]

    declared = _declared(sheet, role, found)
    if "other" not in declared[False]:
        meaning |= dict.fromkeys(_DAMAGE, True)
    for fails, named in declared.items():
        # Whoever says that 0 is a failure, or 2, does not mean that 1 is a failure too.
        if any(word.isdigit() or word in flags for word in named):
            meaning |= dict.fromkeys(flags, not fails)
        if "other" in named:
            meaning = {word: meaning[word] for word in meaning.keys() - _AMBIGUOUS}
    for fails, named in declared.items():
        meaning |= dict.fromkeys(named, fails)
        if "other" in named:
            meaning = dict.fromkeys(found - {""}, fails) | meaning
    return meaning


def _declared(sheet: Sheet, role: str, found: set[str]) -> dict[bool, set[str]]:
    """The words for a failure, and for none, that the options give, or else the header."""
    column, legend, declared = sheet[role], _legend(sheet[role].header), {}
    for fails, option in ((True, "failed"), (False, "running")):
        coded = {code for code in legend if legend[code] == fails}
        declared[fails] = _given(sheet.options, option) or coded
    settled = sheet.options[role] or any(declared.values())
    if not settled and column.key in _EITHER_WAY and {"0", "1"} & found:
        choices = [Choice("1 is a failure", [f"event={column.handle}"])]
        running = Choice("1 is still running", [f"censored={column.handle}"])
        choices.insert(column.key == "cens", running)
        doubt = "some programs write 1 for a failure, and others for a unit still running"
        raise sheet.ask("status", f"In {column}, {doubt}", *choices)
    return declared


def _which_status(sheet: Sheet, role: str, unknown: list[str], seen: set[Any]) -> Question:
    """The question about `unknown` words, beside others whose meanings have been `seen`."""
    column, choices = sheet[role], readings(sheet[role], unknown, seen - {None})
    row = int(np.argmax(column.cells == unknown[0]))
    if column.whole and role == "event":
        counts = [
            TOTALS,
            Choice("it counts units that all failed", [f"count={column.handle}", "event=none"]),
            Choice("it counts those found failed in a group", ["layout=inspected"]),
            Choice("it only numbers the rows", ["event=none"]),
        ]
        rising = (
            "time" in sheet and len(sheet.rows) > 2 and all(np.diff(sheet["time"].peek) > 0)
        )
        counts.insert(0, counts.pop(3 if column.counts_up else rising))
        coded = len(set(column.head)) < 4 and column.repeats
        choices = choices + counts if coded else counts + choices[:1]
    else:
        other = f"where={column.handle}!={word(unknown[0])}"
        choices.append(Choice("such rows are to be left out", [other]))
    return sheet.ask("status", str(column.fault(row, "is not a known status")), *choices)


def told_failed(column: Field) -> str | None:
    """The code for a failure, if the other columns show it."""
    return _by_description(column) or next(iter(_by_timing(column)), None)


def _by_description(column: Field) -> str | None:
    """The code, if any, that marks just the rows whose description speaks of a failure."""
    for other in column.sheet.holding("text"):
        told = np.array([not _SAYS_FAILED.isdisjoint(words(cell)) for cell in other.head])
        if other != column and told.any() and not told.all():
            code = Counter(compress(column.head, told)).most_common(1)[0][0]
            if np.mean((np.array(column.head) == code) != told) < 0.2 * told.mean():
                return code
    return None


def _by_timing(column: Field) -> list[str]:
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


def readings(column: Field, cells: list[str], seen: Set[bool] = frozenset()) -> list[Choice]:
    """The likeliest way to part `cells` into failures and others, and its reverse.

    `seen` has the meanings of this column's other words. Where nothing gives a hint, the
    survivors are taken to be the oldest.
    """
    leans = {x: leaning(x, closely=len(cells) < 50) for x in cells}
    if (told := told_failed(column)) in cells:
        guess = {str(told)}
    elif seen or any(leans.values()):
        lacks_failures = True not in seen and max(leans.values()) < 1
        guess = {x for x in cells if leans[x] + lacks_failures > 0}
        guess = guess or {x for x in cells if not (seen or says_running(x))}
    else:
        guess = set(cells) - {_oldest(column)}
    # Beside a known failure, a code of work that comes at random is a further kind of it.
    if (plain := {x for x in cells if _word(x) in _FAILED - _AMBIGUOUS}) or True in seen:
        guess |= plain | {x for x in _by_timing(column) if x in cells and _CODE.fullmatch(x)}
    ways = [_as_choice(column, cells, fails) for fails in (guess, set(cells) - guess)]
    if len(cells) > 2:
        # A word that leans neither way is settled only by a plain word for the opposite.
        idle = any(leaning(x, closely=False) for x in cells) and max(leans.values()) < 1
        likely = told in cells or idle or max(leans.values()) > 1 or all(leans.values())
        rest = ["running=other", *["running=empty"] * ("" in cells)]
        named = f"you name each failure among {listed(map(quoted, cells), most=12)}"
        ways.insert(2 if likely else 0, Choice(named, rest, ["failed=WORD"]))
    return ways


def _oldest(column: Field) -> str:
    """The word whose rows have the greatest mean age; with no ages, the last in order."""
    names, places, sizes = np.unique(column.head, return_inverse=True, return_counts=True)
    sheet, ages = column.sheet, np.zeros(len(places))
    if "time" in sheet:
        ages = sheet["time"].peek
    elif "start" in sheet and "end" in sheet and sheet.lacks("layout"):
        ages = sheet["end"].rough() - sheet["start"].rough()
    means = np.bincount(places, np.nan_to_num(ages)) / sizes
    return str(max(zip(means, names, strict=True))[1])


def _as_choice(column: Field, cells: list[str], fails: Set[str]) -> Choice:
    options, meanings = [], []
    for name, meaning in ("failed", "a failure"), ("running", "no failure"):
        side = [cell for cell in cells if (cell in fails) == (name == "failed")]
        many = len(side) > 4 and 2 * len(side) > len(cells)
        many |= column.holds == "dates" and any(map(is_date, side[:2]))
        options += [f"{name}={word(cell)}" for cell in side if not (many and cell)]
        options += [f"{name}=other"] * many
        named = listed((quoted(x) if x else "an empty cell" for x in side), joint="or")
        meanings += [f"{'any other' if many else named} is {meaning}"] * bool(side)
    return Choice(
        ", and ".join(sorted(meanings, key=lambda x: x.startswith("any other"))), options
    )
