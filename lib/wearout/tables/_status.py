"""Which rows of a table are failures, by its column of statuses."""

import re
from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np

from .._errors import InputError
from .._text import listed
from ._counts import as_counts
from ._hints import readings
from ._options import Options
from ._sheet import Field, Sheet
from ._status_words import (
    AMBIGUOUS,
    BETWEEN,
    DAMAGE,
    FAILED,
    KNOWN,
    LEFT,
    NO,
    RUNNING,
    SHORT,
    SIDES,
    TAKEN_OUT,
    YES,
    plain,
    word,
)
from ._values import is_nothing
from ._words import key, keys, quoted
from .question import Choice, Question

# R's data sets have 1 for a failure under these headers, and other programs 0.
_EITHER_WAY = keys("cens, censor, censoring")


def _given(options: Options, name: str) -> set[str]:
    named = options.every(name) + options.every("planned") * (name == "running")
    return {"" if word.lower() == "empty" else plain(word) for word in named}


def ticked(column: Field) -> Any:
    """The rows in which a column of flags says yes."""
    cells, places = column.distinct()
    found = np.array(["" if is_nothing(cell) else plain(cell) for cell in cells])[places]
    column.refuse(~np.isin(found, [*YES, *NO, ""]), "must be 1 or 0")
    return np.isin(found, list(YES))


def status_kind(column: Field) -> str:
    """Whether a column's cells are status "words", "flags", or (empty text) neither."""
    found, options = set(map(plain, set(column.sample))), column.sheet.options
    running = RUNNING | _given(options, "running")
    known = FAILED | _given(options, "failed") | running
    if found and found <= YES | NO:
        return "flags"
    return "words" if found <= known and found - running and found - SIDES else ""


def all_planned(column: Field) -> bool:
    """Whether every cell is a word such as "Preventive"."""
    found = set(map(plain, set(column.sample))) or {""}
    return found <= RUNNING and all(map(TAKEN_OUT.search, found))


def _spelt(column: Field) -> tuple[list[str], Any]:
    """A status column's different words, and each row's place among them."""
    cells, places = column.distinct()
    found, options = [plain(cell) for cell in cells], column.sheet.options
    if "cens" in column.key and not (options["failed"] or options["running"]):
        found = [SHORT.get(word, word) for word in found]
    return found, places


def _marked(sheet: Sheet, test: Callable[[str], Any]) -> Any:
    """The rows whose status passes `test`."""
    if sheet.status is None:
        return np.zeros(len(sheet.rows), dtype=bool)
    found, places = _spelt(sheet.status)
    return np.array([bool(test(word)) for word in found])[places]


def taken_out(sheet: Sheet) -> Any:
    """The rows whose status, if no failure, is a planned removal."""
    return _marked(sheet, TAKEN_OUT.search)


def renews(sheet: Sheet) -> Any:
    """The rows of work that, if no failure, changed a part: all but such as "in service"."""
    idle = {word for word in RUNNING if not TAKEN_OUT.search(word)}
    idle -= keys("s, c, susp, suspended, suspension, censored")
    return _marked(sheet, lambda word: word not in idle and "inspect" not in word)


def inexact(sheet: Sheet) -> tuple[Any, Any]:
    """The rows that failed at some time before their age, and between two ages."""
    said = _given(sheet.options, "failed") | _given(sheet.options, "running")
    if "other" in said:
        said |= AMBIGUOUS
    left = _marked(sheet, lambda word: word in LEFT - said)
    if column := sheet.used.get("left_censored"):
        left |= ticked(column)
    return left, _marked(sheet, lambda word: word in BETWEEN - said)


def names_censoring(column: Field) -> bool:
    """Whether a column such as "Censoring type" holds Left, Interval and Right."""
    found = set(_spelt(column)[0] if "cens" in column.key else ())
    return found <= KNOWN and bool(found & (LEFT | BETWEEN))


def _legend(header: str) -> dict[str, bool]:
    """What a header such as "Status (1 = censored, 0 = failed)" says that its codes mean."""
    legend = {}
    for pair in re.finditer(r"(\w+) ?[=:] ?((?:[^\W\d]| (?!\w+ ?[=:]))+|\d)", header[:200]):
        for code, said in (pair.groups(), pair.groups()[::-1]):
            if key(said) in KNOWN and len(key(said)) > 1:
                legend[plain(code)] = key(said) in FAILED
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
    named = _given(sheet.options, "failed") - {"other"}
    if named and not fails.any() and named.isdisjoint(_spelt(column.entire)[0]):
        raise InputError(
            f"no row has {quoted(sheet.options['failed'])} in {column}, which holds "
            f"{listed(map(quoted, cells), most=12)}. If none failed, omit that option"
        )
    removed = any(map(TAKEN_OUT.search, compress(found, ~fails)))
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
    flags = dict.fromkeys(YES, role == "event") | dict.fromkeys(NO, role != "event")
    if found <= {"t", "f", ""} and "t" in found:  # true and false, as R writes them
        flags["f"] = flags["false"]
    meaning = dict.fromkeys(FAILED, True) | dict.fromkeys(RUNNING, False) | flags
    if found == {"x", ""}:  # ticks
        meaning[""] = flags["false"]
    if found == {"s", "n"} and role == "event":  # is S "suspended", or "sí"?
        del meaning["s"]

    declared = _declared(sheet, role, found)
    if "other" not in declared[False]:
        meaning |= dict.fromkeys(DAMAGE, True)
    for fails, named in declared.items():
        # Whoever says that 0 is a failure, or 2, does not mean that 1 is a failure too.
        if any(word.isdigit() or word in flags for word in named):
            meaning |= dict.fromkeys(flags, not fails)
        if "other" in named:
            meaning = {word: meaning[word] for word in meaning.keys() - AMBIGUOUS}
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
        raise sheet.ask(
            "status",
            f"In {column}, some programs write 1 for a failure, and others for a survivor",
            column.choice("event", "1 is a failure"),
            column.choice("censored", "1 is still running"),
        )
    return declared


def _which_status(sheet: Sheet, role: str, unknown: list[str], seen: set[Any]) -> Question:
    """The question about `unknown` words, beside others whose meanings have been `seen`."""
    column, choices = sheet[role], readings(sheet[role], unknown, seen - {None})
    row = int(np.argmax(column.cells == unknown[0]))
    if column.whole and role == "event":
        if len(set(column.head)) > 3 or not column.repeats:  # too many for codes
            choices = [choices[0]._replace(odds=0)]
        choices += as_counts(column)
        choices.append(
            Choice("it only numbers the rows", ["event=none"], odds=4 * column.counts_up)
        )
    else:
        other = f"where={column.handle}!={word(unknown[0])}"
        choices.append(Choice("such rows are to be left out", [other]))
    return sheet.ask("status", str(column.fault(row, "is not a known status")), *choices)
