"""Rows from an xlsx workbook, with every cell as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ..._errors import InputError
from ..._text import listed
from . import limits
from .delimited import Rows
from .options import Options
from .words import SURE_POINT, key, quoted


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings():  # about styles and extensions, which are not read
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever zipfile, zlib or its parsers raise
        raise InputError(
            "this is not an xlsx workbook, or it is damaged. Save it again as xlsx or CSV"
        ) from None


def workbook_rows(
    content: bytes, options: Options, recognised: Callable[[list[str]], int], notes: list[str]
) -> Rows:
    import openpyxl

    with _guarded():
        _check_size(zipfile.ZipFile(io.BytesIO(content)))
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        sheet = _choose(book.worksheets, options["sheet"], recognised, notes)
        yield from _rows(sheet)


def _check_size(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.refuse_beyond(limits.MAX_BYTES, unpacked, "bytes once unpacked")
    for member in archive.infolist():
        with archive.open(member) as part:
            start = part.read(4096).replace(b"\0", b"")
        if member.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in start:
            raise InputError("the workbook declares XML entities, which no spreadsheet does")


def _choose(
    sheets: list[Any], wanted: str, recognised: Callable[[list[str]], int], notes: list[str]
) -> Any:
    if wanted:
        found = [sheet for sheet in sheets if sheet.title == wanted]
        found += [sheet for sheet in sheets if key(sheet.title) == key(wanted)]
        found += [sheet for place, sheet in enumerate(sheets, 1) if str(place) == wanted]
        if not found:
            titles = listed(quoted(sheet.title) for sheet in sheets)
            raise InputError(f"there is no sheet {quoted(wanted)}; the sheets are {titles}")
        notes.append(f"The sheet is {quoted(found[0].title)}.")
        return found[0]
    scores = {}
    for sheet in sheets:
        if head := list(filter(any, islice(_rows(sheet), limits.MAX_HEAD_ROWS))):
            visible = sheet.sheet_state == "visible"
            scores[sheet] = (visible, len(head) > 1, max(map(recognised, head)))
    best = max(scores, key=scores.__getitem__, default=sheets[0])
    for sheet in scores:
        if sheet is not best and re.match("suspen|censored|survivors", key(sheet.title)):
            raise InputError(
                f"the sheet {quoted(sheet.title)} may hold units still running, and only one "
                "sheet is read. Put all units on one, with a column for their status, or "
                "choose one with the reading option sheet=NAME"
            )
    if others := [quoted(sheet.title) for sheet in scores if sheet is not best]:
        notes.append(
            f"The sheet is {quoted(best.title)}. To read {listed(others, joint='or')} "
            "instead, add the reading option sheet=NAME."
        )
    return best


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut rows off
    for row in sheet.iter_rows():
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(cell: Any) -> str:
    if type(cell.value) not in (int, float) or "%" not in cell.number_format:
        return as_text(cell.value)
    # A sign in quotation marks, or after a backslash, is only shown, and scales nothing.
    scaled = "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format)
    return f"{cell.value * (100 if scaled else 1):.15g}%".replace(".", SURE_POINT)


def as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace(".", SURE_POINT)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")
