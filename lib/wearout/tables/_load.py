"""Finding the table in a file: its header, its units, and the rows that hold data."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from .._errors import InputError
from .._text import listed
from . import _files as files
from ._clocks import join_clocks, spell_serials
from ._files import Recognised
from ._header import find_header, holds_units, is_value
from ._options import FORMS_OF_FILE
from ._sheet import Field, Sheet
from ._values import TEXT, as_cells, as_text, is_filled
from ._words import is_called, key, quoted, split_unit, unit_named
from ._workbook import workbook_rows
from .question import Question, source_name

_REMEDIES = {
    "decimal": "Write the numbers with no mark between thousands, and not with three decimals",
    "dates": "Write the dates as in 2024-12-31",
}
_CHUNK_ROWS = 500
_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|mean|average|median|итого|جمع(?: کل)?"
    r"|مجموع|avg\.?|mt[bt]f|std?\.? ?dev\.?)(?: (?:hours|days|cycles|km|miles|time|life|age))?"
    r"(?: ?\(.*\))? ?:?$"
)


def is_frame(source: Any) -> bool:
    return hasattr(source, "columns") and hasattr(source, "itertuples")


def file_name(path: Any) -> str:
    if is_frame(path):
        return "the DataFrame"
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the path of a file, or a DataFrame; got {path!r:.80}")
    return source_name(path)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before whatever is wrong with it."""
    try:
        yield
    except Question:  # which has the name already
        raise
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@contextmanager
def optionless() -> Iterator[None]:
    """For a table that takes no reading options: what is unclear must be mended in the file."""
    try:
        yield
    except Question as question:
        doubt = question.doubts[0]
        remedy = _REMEDIES.get(doubt.code, "Change the headers, so that just one column fits")
        raise InputError(f"{question.source}: {doubt.text}. {remedy}") from None
    except InputError as error:
        offer = (
            r"(, or (leave the row out with|add) the reading|\. A column may have the wrong) .*"
        )
        raise InputError(re.sub(offer, "", str(error))) from None


def count_known(sheet: Sheet, row: list[str]) -> int:
    """How many of a row's different cells are headers in the schema, or named by an option."""
    named = frozenset(key(sheet.options[role]) for role in sheet.schema)
    known = named.union(*sheet.schema.values())
    return sum(is_called(cell, known) for cell in set(row))


class Source:
    """A file or a DataFrame. It is parsed again only for options that change its cells."""

    def __init__(self, path: Any, recognise: Callable[[Sheet, list[str]], int]) -> None:
        self.name, self._path, self._recognise = file_name(path), path, recognise
        self._data = b""
        self._parsed: dict[str, Sheet] = {}

    def fill(self, sheet: Sheet) -> Sheet:
        """Give an empty sheet the cells that its options select."""
        form = repr([sheet.options.every(name) for name in FORMS_OF_FILE])
        if form not in self._parsed:
            cells = replace(sheet, fields=[], notes=[])
            if is_frame(self._path):
                _load_frame(cells, self._path)
            else:
                self._data = self._data or files.read_bytes(self._path)
                _load_file(cells, self._data, partial(self._recognise, cells))
            self._parsed[form] = cells
        cells = self._parsed[form]
        sheet.form, sheet.rows, sheet.notes = cells.form, cells.rows, list(cells.notes)
        sheet.fields = [replace(column, sheet=sheet) for column in cells.fields]
        spell_serials(sheet)
        join_clocks(sheet)
        return sheet


def _load_file(sheet: Sheet, data: bytes, recognised: Recognised) -> None:
    options = sheet.options
    if data.startswith(b"PK\x03\x04"):
        sheet.form = "workbook"
        rows = workbook_rows(data, sheet, recognised)
    elif options["sheet"]:
        raise InputError("the reading option sheet is for workbooks, and this is a text file")
    else:
        data = files.as_utf8(data, options["encoding"], sheet.notes)
        rows, sheet.form = files.delimited_rows(data, sheet)
    with closing(rows):
        head = [[cell.strip() for cell in row] for row in islice(rows, files.HEAD_ROWS)]
        files.limit(columns=max(map(len, head), default=0))
        for row in np.flatnonzero(options.skips(np.arange(len(head)) + 1)):
            head[row].clear()
        headers, place, first = find_header(head, options["header"], recognised)
        if above := [number for number, row in enumerate(head[:place], 1) if any(row)]:
            sheet.note(f"Skipped {rows_named(above)}, above the header.")
        if first > place + 1:
            sheet.note(f"The header takes rows {place + 1} and {first}.")
        _arrange(sheet, headers, _columns(chain(head[first:], rows)), first + 1)


def _load_frame(sheet: Sheet, frame: Any) -> None:
    """Columns of numbers stay so. An index that has a name is a column."""
    if any(name and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    files.limit(columns=frame.shape[1], rows=len(frame), cells=frame.size)
    columns = []
    for _, series in frame.items():
        values = series.to_numpy()
        # Whole numbers with gaps arrive as floats, which would round a long serial number.
        numeric = values.dtype.kind == series.dtype.kind and values.dtype.kind in "iuf"
        if not numeric or np.isinf(values).any():
            cells = series.astype(object).where(series.notna(), None)
            values = np.array([as_text(cell).strip() for cell in cells], TEXT)
        columns.append(values)
    _arrange(sheet, [as_text(name).strip() for name in frame.columns], columns, 2)


def _arrange(sheet: Sheet, headers: list[str], columns: list[Any], first: int) -> None:
    """Make the fields from the `columns` under the header, which start in row `first`."""
    if not columns or not len(columns[0]):
        raise InputError("there are no rows of data")
    units = [split_unit(header)[1] for header in headers]
    top = [as_cells(column[:1])[0] for column in columns]
    if headers and not sheet.options.skips(np.array([first]))[0] and holds_units(top):
        pairs = zip_longest(units, top, fillvalue="")
        units = [unit_named(below) or unit for unit, below in pairs]
        sheet.note(f"Row {first} holds the units.")
        columns, first = [column[1:] for column in columns], first + 1
    sheet.rows = np.arange(len(columns[0])) + first
    keep = _data_rows(sheet, headers, columns)
    if not keep.any():
        raise InputError("there are no rows of data")
    if not keep.all():
        columns, sheet.rows = [column[keep] for column in columns], sheet.rows[keep]
    columns += [np.zeros(len(sheet.rows), TEXT)] * (len(headers) - len(columns))
    for place, (values, header, unit) in enumerate(zip_longest(columns, headers, units)):
        if headers and header is None and sheet.form != "workbook":
            _refuse_extra(values, sheet.rows)
        sheet.fields.append(Field(sheet, place, header or "", unit or "", values))


def fill_down(column: Field) -> Field:
    """Repeat each name that heads its rows, as merged cells leave it when saved as text."""
    names, sheet = column.values[column.filled], column.sheet
    heading = column.filled[0] and len(names) <= 2 * len(sheet.rows) / 3
    if not (heading and all(names[1:] != names[:-1])):
        return column
    sheet.note(f"An empty cell in {column} has the value above it.")
    return sheet.put(replace(column, values=names[np.cumsum(column.filled) - 1]))


def _columns(rows: Iterator[list[str]]) -> list[Any]:
    """Rows as arrays of text, a few at a time to spare the memory."""
    pieces: list[list[Any]] = []
    done = 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        width = max(len(pieces), 1, *map(len, chunk))
        files.limit(columns=width, rows=done + len(chunk), cells=(done + len(chunk)) * width)
        pieces += [[np.zeros(done, TEXT)] for _ in range(width - len(pieces))]
        chunk[0] = chunk[0] + [""] * (width - len(chunk[0]))
        for column, cells in zip(pieces, zip_longest(*chunk, fillvalue=""), strict=True):
            column.append(np.array(list(map(str.strip, cells)), TEXT))
        done += len(chunk)
    return [np.concatenate(pieces.pop(0)) for _ in range(len(pieces))]


def _data_rows(sheet: Sheet, headers: list[str], columns: list[Any]) -> Any:
    """Which rows hold data. The notes gain a line for each kind that does not."""
    # The number of filled cells in each row, and the first of them if it is text.
    filled, leading = np.zeros(len(sheet.rows), int), np.zeros(len(sheet.rows), TEXT)
    for column in columns:
        present = is_filled(column)
        if column.dtype == TEXT:
            np.copyto(leading, column, where=present & (filled == 0))
        filled += present
    keep = np.ones(len(filled), bool)

    def drop(rows: Any, why: str) -> None:
        if dropped := [row for row in rows if keep[row]]:
            sheet.note(f"Skipped {rows_named(sheet.rows[dropped].tolist())}: {why}.")
            keep[dropped] = False

    drop(np.flatnonzero(sheet.options.skips(sheet.rows)), "as asked")
    keep[np.flatnonzero(filled).max(initial=-1) + 1 :] = False
    drop(np.flatnonzero(filled == 0), "empty")

    # One quick pass finds the few rows that deserve a closer look.
    name = next(filter(None, headers), "```")
    is_odd = re.compile(rf"{_SUMMARY.pattern}|```|# |{re.escape(name)}$").match
    odd = {row: cell for row, cell in enumerate(leading.tolist()) if is_odd(cell)}

    def repeats_header(row: int) -> bool:
        pairs = zip((as_cells(column[[row]])[0] for column in columns), headers, strict=False)
        return odd[row] == name and all(key(cell) == key(header) for cell, header in pairs)

    drop([row for row in odd if _SUMMARY.match(odd[row])], "a total or average")
    drop([row for row in odd if re.match(r"```|# \D", odd[row])], "a comment")
    drop([row for row in odd if repeats_header(row)], "the header again")

    # Lines of prose under the table, set off from it by an empty row.
    last = np.flatnonzero(keep & (filled > 1)).max(initial=-1)
    below = np.flatnonzero(keep[last + 1 :]) + last + 1
    prose = (" " in leading[row] and not is_value(leading[row]) for row in below)
    if last >= 0 and len(below) and below[0] > last + 1 and all(prose):
        drop(below, "a note under the table")
    return keep


def _refuse_extra(cells: Any, rows: Any) -> None:
    if (extra := cells != "").any():
        raise InputError(
            f"row {rows[extra.argmax()]} has more cells than the header; the extra one is "
            f"{quoted(cells[extra.argmax()])}. Put quotation marks round a cell that holds the "
            "separator, or add the reading option separator=NAME or header=ROW"
        )


def rows_named(numbers: list[int]) -> str:
    noun = "rows" if len(numbers) > 1 else "row"
    return f"{noun} {listed(map(str, numbers), most=5)}"
