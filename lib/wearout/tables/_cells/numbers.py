"""Numbers written with either decimal mark and any thousands separator.

A column is handled as one text, a cell to a line, since a regular expression crosses a million
lines far sooner than a loop does.
"""

import math
import re

import numpy as np

from ..._checks import Floats
from .words import SURE_POINT, ascii_digits

# The ways of writing that a cell has no value.
NOTHING = r"-+|–|—|n/?a|#n/a|nan|nat|null|none"


def _grammar(point: str, group: str) -> str:
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}}"  # as in India
    )
    mark = f"[{point}{SURE_POINT}]"
    return (
        rf"[-+]?(?:(?:[0-9]++|{grouped})(?:{mark}[0-9]*+)?|{mark}[0-9]++)(?:[eE][-+]?[0-9]++)?"
    )


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_EITHER = "|".join(_GRAMMARS.values())
_NUMBER = re.compile(rf"""["'>]? ?(?:{_EITHER}) ?[+%]?"?""")
_MISFITS = {mark: re.compile(rf"^(?!(?:{rule})?$)", re.M) for mark, rule in _GRAMMARS.items()}
_MISFITS["either"] = re.compile(rf"^(?!(?:{_EITHER})?$)", re.M)
_PLAIN = {
    "point": str.maketrans(SURE_POINT, ".", ", '"),
    "comma": str.maketrans("," + SURE_POINT, "..", ". '"),
}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(ascii_digits(cell).strip()))


def as_lines(cells: list[str]) -> str:
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    if not text.isascii():
        text = "\n".join(map(str.strip, ascii_digits(text).split("\n")))
    if "'" in text or "=" in text:  # a spreadsheet's ways of keeping a number as text
        text = re.sub(r"""(?m)^'|^="(.*)"$""", r"\1", text)
    return text


def first_misfit(lines: str, mark: str) -> int | None:
    """The first line that is neither empty nor a number with this decimal mark."""
    found = _MISFITS[mark].search(lines)
    return lines.count("\n", 0, found.start()) if found else None


def marks_that_fit(lines: str) -> list[str]:
    return [mark for mark in _GRAMMARS if not _MISFITS[mark].search(lines)]


def to_floats(lines: str, mark: str) -> Floats:
    """Lines that fit `mark`, with NaN for the empty ones."""
    cells = lines.translate(_PLAIN[mark]).split("\n")
    return np.array([float(cell) if cell else math.nan for cell in cells])


def clock_hours(lines: str) -> Floats | None:
    """Hours from durations such as ``1250:30``, if all the lines are such."""
    if ":" not in lines or re.search(r"(?m)^(?!(?:[0-9]{1,9}(?::[0-5][0-9]){1,2})?$)", lines):
        return None
    return np.array([_hours(line) if line else math.nan for line in lines.split("\n")])


def _hours(duration: str) -> float:
    return sum(int(part) / 60**place for place, part in enumerate(duration.split(":")))
