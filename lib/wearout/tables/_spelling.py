"""Names as people type them: which cells of a column spell one machine, part or group."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import combinations, product
from typing import Any

import numpy as np

from .._errors import InputError
from ._sheet import Field, numbered, remembered
from ._words import keys, printable, quoted, words
from .labels import label as label
from .question import Choice

_MOST_NAMES = 2000  # more are serial numbers, which no one spells
_PLACES = keys(
    "de, nde, left, right, lh, rh, front, rear, upper, lower, top, bottom, inboard, outboard, "
    "inner, outer, drive, 1, 2, 3, 4, a, b"
)


def _corrections(column: Field) -> dict[str, str]:
    """The right name for each label that an option ``same=WRONG=RIGHT`` corrects."""
    pairs = [x.split("=") for x in column.sheet.options.every("same") if x.lower() != "none"]
    if wrong := [pair for pair in pairs if len(pair) != 2]:
        form = "the form same=WRONG=RIGHT, or same=none"
        raise InputError(
            f"the reading option same has {form}; got {quoted('='.join(wrong[0]))}"
        )
    return {label(one.strip()): other.strip() for one, other in pairs}


def labels(column: Field, cells: list[str]) -> list[str]:
    """Like `label`, after the corrections."""
    right = {x: label(name) for x, name in _corrections(column).items()}
    return [right.get(x, x) for x in map(label, cells)]


def spellings(column: Field, right: dict[str, str] | None = None) -> tuple[dict[str, str], Any]:
    """A column's names by their labels, in their commonest spelling, and each row's place."""
    cells, at = column.distinct()
    cells = [right.get(label(x), x) for x in cells] if right else cells
    found, places = numbered([*map(label, cells)])
    commonest = {places[i]: cells[i] for i in np.argsort(-np.bincount(at), kind="stable")[::-1]}
    return {x: printable(commonest[i]) for i, x in enumerate(found)}, places[at]


@remembered
def values(column: Field) -> tuple[dict[str, str], Any]:
    """The `spellings`, after the corrections."""
    return spellings(column, _corrections(column))


def spelt(column: Field) -> Any:
    """Each row's name, in its commonest spelling."""
    known, places = values(column)
    return np.array([*known.values()], object)[places]


@remembered
def confirm_spellings(column: Field) -> None:
    """Ask about names that differ by a slip in one word, or by its abbreviation."""
    known, places = values(column)
    if len(known) > _MOST_NAMES or "none" in column.sheet.options.every("same"):
        return
    # Names that may be one share all but a word, and the first letter of that.
    alike, names = defaultdict(list), list(known.values())
    for name in (names[i] for i in np.argsort(-np.bincount(places), kind="stable")):
        parts = words(name)
        for i, part in enumerate(parts):
            if part.isalpha() and len(part) > 3 - (len(parts) > 1):
                alike[parts[:i], part[0], parts[i + 1 :]].append((part, name))
    for (before, _, after), found in alike.items():
        for (one, usual), (other, rare) in combinations(found[:50], 2):
            cut = bool(before or after) and (one.startswith(other) or other.startswith(one))
            if cut or sorted(one) == sorted(other) or get_close_matches(one, [other], 1, 0.82):
                raise column.sheet.ask(
                    "spelling",
                    f"In {column}, {quoted(rare)} may be a second spelling of {quoted(usual)}",
                    Choice("it is", [f"same={rare}={usual}"], odds=1),
                    Choice("these, and any other close names, differ", ["same=none"]),
                )


def confirm_listed(column: Field, listed_names: Sequence[str]) -> None:
    """Ask about a name that is not listed, but is like one that is: longer, cut or misspelt."""
    sheet, known = column.sheet, {label(name): name for name in listed_names}
    others = [name for x, name in values(column)[0].items() if x and x not in known]
    for other, (x, name) in product(others, known.items()):
        short, long = sorted((label(other), x), key=len)
        extra = set(words(other)) - set(words(name))
        within = extra ^ set(words(other)) in ({*words(name)}, {*words(other)})
        cut = len(short) > 1 and re.match(".*?".join(map(re.escape, short[:12])), long)
        if "none" in sheet.options.every("same") or not (
            within or cut or get_close_matches(short, [long], 1, 0.75)
        ):
            continue
        same, placed = f"same={other}={name}", bool(within and extra & _PLACES)
        # A "Seal pot" is no seal, but a "Mechanical seal" is.
        thing = within and words(other)[-1] in extra - _PLACES
        raise sheet.ask(
            "spelling",
            f"In {column}, {quoted(other)} is not in the table of parts, but {quoted(name)} is",
            Choice("it is another name for it", [same], odds=1),
            Choice(
                "it is such a part in its own place", [same, f"apart={name}"], odds=2 * placed
            ),
            Choice("these, and any other close names, differ", ["same=none"], odds=2 * thing),
        )
