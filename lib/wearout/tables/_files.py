"""From a file's bytes to rows of text, whatever its encoding or separator."""

import csv
import io
import math
import os
import re
from collections.abc import Callable, Generator, Iterable
from pathlib import Path
from typing import Any, TypeAlias

from .._errors import InputError
from ._options import SEPARATORS
from ._sheet import Sheet
from ._values import is_number
from ._words import known_unit, printable, quoted
from .question import Choice

Rows: TypeAlias = Generator[list[str], None, None]
# Counts the headers in a row that the reader knows.
Recognised: TypeAlias = Callable[[list[str]], int]

# The bytes are those of a file, and of a workbook once unpacked.
LIMITS = {"rows": 5_000_000, "columns": 1_000, "cells": 50_000_000, "bytes": 500_000_000}
# The header is looked for in this many rows.
HEAD_ROWS = 200

_WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be")
_CODE_PAGES = (*(f"windows-125{x}" for x in "012346"), "gb18030", "cp932", "cp949")
_MARKUP = ("<?xml", "<html", "<!doctype", "<table", "%pdf", '{"', "[{")


def limit(when: str = "", **sizes: int) -> None:
    for what, size in sizes.items():
        if size > LIMITS[what]:
            raise InputError(f"a table may have at most {LIMITS[what]:,} {what}{when}")


def read_bytes(path: Any) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            limit(bytes=size)
            content = file.read(size or LIMITS["bytes"] + 1)  # a pipe has no size
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "no such folder"
        raise InputError(f"cannot read {printable(str(path))}: {reason.lower()}") from None
    limit(bytes=len(content))
    if not content:
        raise InputError("the file is empty")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        old = "an old xls workbook, or one with a password"
        raise InputError(f"this is {old}. Save it as xlsx or CSV")
    return content


def as_utf8(content: bytes, encoding: str, notes: list[str]) -> bytes:
    """The text, from the `encoding` that is given or else found."""
    found = encoding or _encoding(content)
    if not encoding and found in _CODE_PAGES:
        notes.append(
            f"The text is not UTF-8 and was read as {found}. If names look wrong, name "
            "another code page with the reading option encoding=NAME."
        )
    try:
        content = content.decode(found, "strict" if encoding else "backslashreplace").encode()
    except (LookupError, ValueError):
        raise InputError(
            f"the encoding {quoted(encoding)} is unknown, or does not fit the text. Name "
            "another with a reading option such as encoding=windows-1252"
        ) from None
    content = content.removeprefix("\ufeff".encode()).rstrip(b"\0\x1a")
    start = content[:4000]
    if len(re.findall(rb"[\0-\x08\x0e-\x1a]", start)) > 2 + len(start) / 50:
        raise InputError(
            "this is neither text nor an xlsx workbook. Save it as CSV or xlsx, or add a "
            "reading option such as encoding=utf-16-le"
        )
    return content.replace(b"\0", b" ")


def _encoding(content: bytes) -> str:
    """UTF-8 if the text is that, but for a stray byte. Otherwise what chardet finds."""
    start = len(content) - len(content.lstrip(bytes(range(128))))
    part = content[max(start - 1000, 0) : start + 1_000_000]
    sample, wide = part.decode(errors="replace"), b"\0" in content[:4000].rstrip(b"\0")
    if not wide and len(re.findall("[^\0-\x7f]", sample)) >= 4 * sample.count("\ufffd"):
        return "utf-8"
    import chardet

    if wide:  # zeros that only pad the file would hide the pattern of the others
        part = content[: 4 * math.ceil(len(content.rstrip(b"\0")) / 4)]
    else:  # and digits and repeats would hide a table's few words
        part = b" ".join(dict.fromkeys(re.split(rb"[\0-\x3f]+", part)))
    pages = _WIDE if wide else _CODE_PAGES
    found = chardet.detect_all(part, True, include_encodings=pages, no_match_encoding=None)
    # One accent or degree sign fits many code pages, of which the Western is the commonest.
    odds = {str(x["encoding"]).lower(): x["confidence"] for x in found if x["encoding"]}
    return max(odds, key=lambda x: odds[x] * (1.5 if "1252" in x else 1), default="utf-8")


def delimited_rows(content: bytes, sheet: Sheet) -> tuple[Rows, str]:
    """The rows of UTF-8 text, and the name of their separator."""
    breaks = max(content.count(b"\n"), content.count(b"\r"))
    limit(rows=breaks - HEAD_ROWS)
    head = re.split(r"\r\n?|\n", content[:200_000].decode(errors="ignore"))
    if head[0].lstrip().lower().startswith(_MARKUP):
        raise InputError("this is not a table of plain text. Save it as CSV or xlsx")
    separator = sheet.options["separator"] or _separator(head[: 5 * HEAD_ROWS], sheet)
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")
    return _rows(lines, separator), separator


def _rows(lines: Iterable[str], separator: str) -> Rows:
    mark, done = SEPARATORS[separator] or "\0", 0
    if separator == "space":
        lines = (line.replace("\t", " ").strip() for line in lines)
    # Strictly, since a stray quotation mark would otherwise swallow the rows after it. That
    # would also refuse the harmless spaces after a closing one.
    padding = re.compile(rf'" +(?={re.escape(mark)}|$)')
    lines = (padding.sub('"', line) if '" ' in line else line for line in lines)
    try:
        for row in csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=True):
            done += 1
            yield row
    except csv.Error:
        raise InputError(
            f'row {done + 1} has a quotation mark (") that is not closed at the end of its '
            f"cell, or a cell of more than {csv.field_size_limit():,} characters"
        ) from None


def _separator(head: list[str], sheet: Sheet) -> str:
    """The separator's name. CleverCSV chooses among marks, but misses a lone column of 12,5."""
    names = {mark: name for name, mark in SEPARATORS.items()}
    declared = re.fullmatch(r'"?sep=(.)"?\W*', head[0], re.IGNORECASE)
    if declared and declared[1] in names:
        return names[declared[1]]
    lines = [line for line in head if line.strip() and not line.startswith(("# ", "```"))]
    lines = lines[:HEAD_ROWS]
    bare = [re.sub(r'"[^"]*"', "text", line) for line in lines]
    # A title may hold any mark, so a separator must be in every line, or at least in two.
    spread = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    marks = [mark for mark in spread if spread[mark] == len(lines) > 0]
    marks = marks or [mark for mark in spread if spread[mark] >= 1 + (len(lines) > 2)]
    mark = "".join(marks[:1])
    if len(marks) > 1:
        from clevercsv import Detector  # which is slow to load

        dialect = Detector().detect("\n".join(lines)[:50_000], marks)
        mark = (dialect and dialect.delimiter) or mark

    first = next((row for row, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = [line.strip() for line in lines[first:] if is_number(line)]
    if 2 * len(numbers) > len(lines) - first and (mark in ("", ",") or len(lines) < 3):
        header = lines[first - 1] if first else ""
        return "none" if _one_column(header, numbers, sheet) else "comma"
    widths = [len(line.split()) for line in bare]
    aligned = any(2 * widths.count(width) > len(lines) for width in widths if width > 1)
    if not mark and aligned and not all(known_unit(line.split()[-1]) for line in lines[1:]):
        return "space"
    return names[mark]


def _one_column(header: str, lines: list[str], sheet: Sheet) -> bool:
    """Whether lines such as ``12,5``, each of which could be one number, are so."""
    names = next(csv.reader([header]))
    split = [line for line in lines if "," in line and not line.startswith('"')]
    if len(names) > 1:
        return len(names) == 2 and len(names[1].strip()) < 3 and bool(known_unit(names[1]))
    if len(split) < len(lines) or sheet.options["decimal"] == "comma":
        return True
    flagged = all(line.endswith((",0", ",1")) for line in lines)
    if flagged and not header:
        return False
    if not flagged and (header or sheet.options["decimal"]):
        return True
    raise sheet.ask(
        "separator",
        f"{quoted(lines[0])} could be one number or two columns",
        Choice("it is one number", ["decimal=comma"]),
        Choice("it is two columns", ["separator=comma"]),
    )
