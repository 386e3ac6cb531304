"""Finding the table in a file: its header, its units, and the rows that hold data."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..._errors import InputError
from ..._text import listed
from . import limits
from .dates import is_date
from .delimited import Rows, delimited_rows
from .encoding import as_utf8
from .frame import frame_rows, is_frame
from .numbers import NOTHING, is_number
from .options import Options
from .sheet import Sheet
from .words import key, known_unit, printable, quoted, split_unit, unit_named
from .workbook import workbook_rows

# Counts the column names that the caller knows in a row.
Recognised: TypeAlias = Callable[[list[str]], int]

_TEXT = np.dtypes.StringDType()
_CHUNK_ROWS = 500
# What stands where a number should, and so is no header.
_SPOILT = re.compile(
    rf"(?i)[-~<>≈]? ?\d|#[a-z/0]+[!?]|(?:about|approx|ca?)\.? ?\d|(?:{NOTHING}|inf|\?+)$"
)
_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|mean|average|median|итого|جمع(?: کل)?"
    r"|مجموع|avg\.?|mt[bt]f|std?\.? ?dev\.?)(?: (?:hours|days|cycles|km|miles|time|life|age))?"
    r"(?: ?\(.*\))? ?:?$"
)


def file_name(path: Any) -> str:
    if is_frame(path):
        return "the DataFrame"
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the path of a file, or a DataFrame; got {path!r:.80}")
    return printable(Path(path).name or str(path))


def load(path: Any, options: Options, recognised: Recognised) -> Sheet:
    """The table in a file or a DataFrame."""
    if is_frame(path):
        options = Options({**options.given, "header": ["1"]})
        return _arrange(frame_rows(path), "frame", options, recognised, [])
    content = _content(Path(path))
    notes: list[str] = []
    doubt = ""
    if content.startswith(b"PK\x03\x04"):
        rows, separator = workbook_rows(content, options, recognised, notes), "workbook"
    elif options["sheet"]:
        raise InputError("the reading option sheet is for workbooks, and this is a text file")
    else:
        content, doubt = as_utf8(content, options["encoding"], recognised, notes)
        rows, separator = delimited_rows(content, options)
    del content
    with closing(rows):
        sheet = _arrange(rows, separator, options, recognised, notes)
    sheet.garbled = doubt
    return sheet


def _arrange(
    rows: Rows, separator: str, options: Options, recognised: Recognised, notes: list[str]
) -> Sheet:
    head = [[cell.strip() for cell in row] for row in islice(rows, limits.MAX_HEAD_ROWS)]
    limits.refuse_beyond(limits.MAX_COLUMNS, max(map(len, head), default=0), "columns")
    for number, row in enumerate(head, 1):
        if any(number in skipped for skipped in options.skipped):
            row.clear()
    if not options["header"]:
        _check_upright(head)
    place = _header_place(head, options["header"], recognised)
    headers = [] if place is None else head[place]
    units = [split_unit(header)[1] for header in headers]
    first = 0 if place is None else place + 1
    if above := [number for number, row in enumerate(head[: place or 0], 1) if any(row)]:
        notes.append(f"Skipped {_rows_named(above)}, above the header.")
    if headers and first < len(head) and _holds_units(head[first]):
        pairs = zip_longest(units, head[first][: len(units)], fillvalue="")
        units = [unit_named(below) or unit for unit, below in pairs]
        first += 1
        notes.append(f"Row {first} holds the units.")

    columns = _columns(chain(head[first:], rows))
    if not columns:
        raise InputError("there are no rows of data")
    numbers = np.arange(len(columns[0])) + first + 1
    keep = _data_rows(columns, numbers, headers, options, notes)
    if not keep.any():
        raise InputError("there are no rows of data")
    if not keep.all():
        columns, numbers = [column[keep] for column in columns], numbers[keep]
    if headers and separator != "workbook":
        _check_width(columns[len(headers) :], numbers)
    spare = [""] * (len(columns) - len(headers))
    columns += [np.zeros(len(numbers), _TEXT)] * (len(headers) - len(columns))
    return Sheet(headers + spare, units + spare, columns, numbers, separator, options, notes)


def _content(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.refuse_beyond(limits.MAX_BYTES, size, "bytes")
            content = file.read(size or limits.MAX_BYTES + 1)  # a pipe has no size
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "no such folder"
        raise InputError(f"cannot read {printable(str(path))}: {reason.lower()}") from None
    limits.refuse_beyond(limits.MAX_BYTES, len(content), "bytes")
    if not content:
        raise InputError("the file is empty")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an old xls workbook, or one with a password. Save it as xlsx or CSV"
        )
    return content


def _is_value(cell: str) -> bool:
    number, _, unit = cell.rpartition(" ")
    return is_number(number if known_unit(unit) else cell) or is_date(cell)


def _check_upright(head: list[list[str]]) -> None:
    rows = [row for row in head if any(row)]
    if 0 < len(rows) < 4 and len(rows[0]) > 5 and all(map(is_number, rows[0][1:])):
        raise InputError(
            "the numbers run along a row. Put them down a column, as a spreadsheet's Transpose "
            "does, so that each unit has a row"
        )


def _header_place(head: list[list[str]], option: str, recognised: Recognised) -> int | None:
    if option == "none":
        return None
    if option:
        if int(option) > len(head) or not any(head[int(option) - 1]):
            raise InputError(
                f"the reading option header={option} must name a row that is not empty, among "
                f"the first {limits.MAX_HEAD_ROWS}"
            )
        return int(option) - 1
    return _likeliest_header(head, recognised)


def _likeliest_header(head: list[list[str]], recognised: Recognised) -> int | None:
    """Of the rows above the data, the first with the most known names, and then cells."""
    places = [place for place, row in enumerate(head) if any(row)]
    rows = [head[place] for place in places]
    scores, values_above, run = {}, 0, 0
    for place, row, below in zip(places, rows, [*rows[1:], []], strict=False):
        cells, values = _filled(row), _count_values(row)
        # One row of values may be a title's date; with two, the data have begun.
        run = run + 1 if _is_value(cells[0]) else 0
        if run == 2:
            break
        comment = len(cells) == 1 and cells[0].startswith(("# ", "```"))
        known = 0 if comment else recognised(cells)
        above_data = _count_values(below) > values
        if values:
            possible = _heads_despite_values(row, below, known, recognised)
        else:
            # Unknown names are a header if they lead the data, or span the table under a title.
            leads = not values_above and not _SPOILT.match(cells[0])
            spans = len(cells) >= len(_filled(below)) > 2
            possible = known > 0 or (above_data and (leads or spans))
        if possible:
            scores[place] = known, len(cells), above_data
        values_above += values
    return max(scores, key=scores.__getitem__, default=None)


def _heads_despite_values(
    row: list[str], below: list[str], known: int, recognised: Recognised
) -> bool:
    """Dates or periods may head counts, and a note beside the header may hold a number."""
    if not known or not _count_values(below):
        return False
    values = [cell for cell in _filled(row) if _is_value(cell)]
    if values[:3] in (["0", "1", "2"], ["1", "2", "3"]):
        return True
    pairs = list(zip(row, below, strict=False))
    if sum(is_date(cell) and not is_date(under) for cell, under in pairs) > 1:
        return True
    names_values = any(_is_value(under) and recognised([cell]) for cell, under in pairs)
    return known > 1 and (names_values or _count_values(below) > _count_values(row))


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _count_values(row: list[str]) -> int:
    return sum(map(_is_value, _filled(row)))


def _holds_units(row: list[str]) -> bool:
    cells = _filled(row)
    if not cells or _count_values(row):
        return False
    bracketed = all(cell[0] + cell[-1] in ("()", "[]", "--") for cell in cells)
    return bracketed or any(known_unit(cell) or cell == "%" for cell in cells)


def _columns(rows: Iterator[list[str]]) -> list[Any]:
    """Rows as arrays of text, which take a quarter of the memory of Python's strings."""
    pieces: list[list[Any]] = []
    done = 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        width = max(len(pieces), 1, *map(len, chunk))
        limits.refuse_beyond(limits.MAX_COLUMNS, width, "columns")
        limits.refuse_beyond(limits.MAX_ROWS, done + len(chunk), "rows")
        limits.refuse_beyond(limits.MAX_CELLS, (done + len(chunk)) * width, "cells")
        pieces += [[np.zeros(done, _TEXT)] for _ in range(width - len(pieces))]
        chunk[0] = chunk[0] + [""] * (width - len(chunk[0]))
        for column, cells in zip(pieces, zip_longest(*chunk, fillvalue=""), strict=True):
            column.append(np.array(list(map(str.strip, cells)), _TEXT))
        done += len(chunk)
    return [np.concatenate(pieces.pop(0)) for _ in range(len(pieces))]


def _data_rows(
    columns: list[Any], numbers: Any, headers: list[str], options: Options, notes: list[str]
) -> Any:
    """Which rows hold data. The notes gain a line for each kind that does not."""
    # The number of filled cells in each row, and the first of them.
    filled, leading = np.zeros(len(numbers), int), columns[0].copy()
    for column in columns:
        present = column != ""
        starts = present & (filled == 0)
        if column is not columns[0] and starts.any():
            leading[starts] = column[starts]
        filled += present
    keep = np.ones(len(numbers), bool)

    def drop(rows: Any, why: str) -> None:
        marked = np.zeros(len(keep), bool)
        marked[rows] = True
        if (marked := marked & keep).any():
            notes.append(f"Skipped {_rows_named(numbers[marked].tolist())}: {why}.")
            keep[marked] = False

    asked = np.zeros(len(numbers), bool)
    for skipped in options.skipped:
        asked |= (numbers >= skipped.start) & (numbers < skipped.stop)
    drop(asked, "as asked")
    keep[np.flatnonzero(filled).max(initial=-1) + 1 :] = False
    drop(filled == 0, "empty")

    # One quick pass finds the few rows that deserve a closer look.
    name = next(filter(None, headers), "```")
    is_odd = re.compile(rf"{_SUMMARY.pattern}|```|# |{re.escape(name)}$").match
    odd = {row: cell for row, cell in enumerate(leading.tolist()) if is_odd(cell)}

    def repeats_header(row: int) -> bool:
        pairs = zip(columns, headers, strict=False)
        return odd[row] == name and all(key(cells[row]) == key(h) for cells, h in pairs)

    drop([row for row in odd if _SUMMARY.match(odd[row])], "a total or average")
    drop([row for row in odd if re.match(r"```|# \D", odd[row])], "a comment")
    drop([row for row in odd if repeats_header(row)], "the header again")

    # Lines of prose under the table, set off from it by an empty row.
    last = np.flatnonzero(keep & (filled > 1)).max(initial=-1)
    below = np.flatnonzero(keep[last + 1 :]) + last + 1
    prose = (" " in leading[row] and not _is_value(leading[row]) for row in below)
    if last >= 0 and len(below) and below[0] > last + 1 and all(prose):
        drop(below, "a note under the table")
    return keep


def _check_width(beyond: list[Any], numbers: Any) -> None:
    for column in beyond:
        if (extra := column != "").any():
            raise InputError(
                f"row {numbers[extra.argmax()]} has more cells than the header; the extra one "
                f"is {quoted(column[extra.argmax()])}. Put quotation marks round a cell that "
                "holds the separator, or add the reading option separator=NAME or header=ROW"
            )


def _rows_named(numbers: list[int]) -> str:
    noun = "rows" if len(numbers) > 1 else "row"
    return f"{noun} {listed(map(str, numbers), most=5)}"
