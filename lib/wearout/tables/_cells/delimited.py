"""Rows from a text file, whatever its encoding and separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from itertools import islice

from ..._errors import InputError
from . import limits
from .numbers import is_number
from .options import SEPARATORS, Options
from .words import known_unit, quoted

Rows = Generator[list[str], None, None]

_HEAD_BYTES = 200_000
_MARKUP = ("<?xml", "<html", "<!doctype", "<table", "%pdf", '{"', "[{")


def delimited_rows(content: bytes, options: Options) -> tuple[Rows, str]:
    """The rows of UTF-8 text, and the name of their separator."""
    breaks = max(content.count(b"\n"), content.count(b"\r"))
    limits.refuse_beyond(limits.MAX_ROWS, breaks - limits.MAX_HEAD_ROWS, "rows")
    head = re.split(r"\r\n?|\n", content[:_HEAD_BYTES].decode(errors="ignore"))
    if head[0].lstrip().lower().startswith(_MARKUP):
        raise InputError("this is not a table of plain text. Save it as CSV or xlsx")
    separator = options["separator"] or _separator(head[: 5 * limits.MAX_HEAD_ROWS], options)
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")
    return _rows(lines, separator), separator


def _split(lines: Iterable[str], separator: str, *, strict: bool) -> Iterator[list[str]]:
    mark = SEPARATORS[separator] or "\0"
    if separator == "space":
        lines = (line.replace("\t", " ").strip() for line in lines)
    if strict:  # which would refuse the harmless spaces after a closing quotation mark
        padding = re.compile(rf'" +(?={re.escape(mark)}|$)')
        lines = (padding.sub('"', line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=strict)


def _rows(lines: Iterable[str], separator: str) -> Rows:
    done = 0
    try:
        # Strictly, since a stray quotation mark would otherwise swallow the rows after it.
        for row in _split(lines, separator, strict=True):
            done += 1
            yield row
    except csv.Error:
        raise InputError(
            f'row {done + 1} has a quotation mark (") that is not closed at the end of its '
            f"cell, or a cell of more than {csv.field_size_limit():,} characters"
        ) from None


def _separator(head: list[str], options: Options) -> str:
    declared = re.fullmatch(r'"?sep=(.)"?\W*', head[0], re.IGNORECASE)
    for name, mark in SEPARATORS.items():
        if declared and declared[1] == mark:
            return name
    filled = (
        line[:10_000] for line in head if line.strip() and not line.startswith(("# ", "```"))
    )
    lines = list(islice(filled, limits.MAX_HEAD_ROWS))

    def agreeing(name: str) -> int:
        """The most lines that this separator splits into one and the same number of cells."""
        widths = [len(next(_split([line], name, strict=False))) for line in lines]
        return max(Counter(width for width in widths if width > 1).values(), default=0)

    # In a tie the comma comes last: it is also found in names and numbers.
    best = max(("tab", "semicolon", "bar", "comma"), key=agreeing)
    first = next((row for row, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = [line.strip() for line in lines[first:] if is_number(line)]
    if 2 * len(numbers) > len(lines) - first and (best == "comma" or agreeing(best) < 2):
        header = lines[first - 1] if first else ""
        return "none" if _one_column(header, numbers, options) else "comma"
    if agreeing(best) >= (2 if len(lines) > 2 else 1):
        return best
    with_units = all(known_unit(line.split()[-1]) for line in lines[1:])
    return "space" if 2 * agreeing("space") > len(lines) and not with_units else "none"


def _one_column(header: str, lines: list[str], options: Options) -> bool:
    """Whether lines such as ``12,5``, each of which could be one number, are so."""
    names = next(csv.reader([header]))
    split = [line for line in lines if "," in line and not line.startswith('"')]
    if len(names) > 1:
        return len(names) == 2 and len(names[1].strip()) < 3 and bool(known_unit(names[1]))
    if len(split) < len(lines) or options["decimal"] == "comma":
        return True
    flagged = all(line.endswith((",0", ",1")) for line in lines)
    if flagged and not header:
        return False
    if not flagged and (header or options["decimal"]):
        return True
    raise InputError(
        f"{quoted(lines[0])} could be one number or two columns. Add the reading option "
        "decimal=comma or separator=comma"
    )
