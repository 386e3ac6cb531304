"""From an xlsx workbook to rows of text: which sheets are read, and what their cells show."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from .._errors import InputError
from .._text import listed
from ._files import HEAD_ROWS, Recognised, Rows, limit
from ._header import find_header
from ._sheet import Sheet
from ._values import as_text
from ._words import SURE_POINT, key, quoted
from .question import Choice


def workbook_rows(data: bytes, table: Sheet, recognised: Recognised) -> Rows:
    """The rows of the sheet that an option of the `table` names, or else of the likeliest."""
    import openpyxl

    file, wanted, notes = io.BytesIO(data), table.options["sheet"], table.notes
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            _check_archive(zipfile.ZipFile(file))
            book = openpyxl.load_workbook(
                file, read_only=True, data_only=True, keep_links=False
            )
            if wanted == "all" and wanted not in book.sheetnames:
                yield from _joined(book.worksheets, recognised, notes)
            else:
                yield from _unmerged(_choose(book.worksheets, table, recognised), notes)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever zipfile, zlib or its parsers raise
        raise InputError(
            "this is not an xlsx workbook, or it is damaged. Save it again as xlsx or CSV"
        ) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    limit(" once unpacked", bytes=sum(member.file_size for member in archive.infolist()))
    for member in archive.infolist():
        with archive.open(member) as part:
            start = part.read(4096).replace(b"\0", b"")
        if member.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in start:
            raise InputError("the workbook declares XML entities, which no spreadsheet does")


def _choose(sheets: list[Any], table: Sheet, recognised: Recognised) -> Any:
    if wanted := table.options["sheet"]:
        found = [sheet for sheet in sheets if sheet.title == wanted]
        found += [sheet for sheet in sheets if key(sheet.title) == key(wanted)]
        found += [sheet for place, sheet in enumerate(sheets, 1) if str(place) == wanted]
        if not found:
            known = listed(quoted(sheet.title) for sheet in sheets)
            raise InputError(f"there is no sheet {quoted(wanted)}; the sheets are {known}")
        table.note(f"The sheet is {quoted(found[0].title)}.")
        return found[0]
    headers = _headers(sheets, recognised)
    best, *alike = _like_first(headers) or sheets[:1]
    others = [sheet.title for sheet in headers if sheet is not best]
    running = [title for title in others if re.match("suspen|censored|survivors", key(title))]
    if alike or running:
        titles = [best.title, *([sheet.title for sheet in alike] or running)]
        why = "have like headers" if alike else "differ, and one may hold units still running"
        joined = Choice("they are to be read as one table", ["sheet=all"])
        mended = Choice("both are needed, put all units on one, with a column for their status")
        alone = [Choice(f"only {quoted(x)} is wanted", [f"sheet={x}"]) for x in titles[:3]]
        doubt = f"The sheets {listed(map(quoted, titles), most=6)} {why}"
        raise table.ask("sheet", doubt, joined if alike else mended, *alone)
    if rest := listed(map(quoted, others), joint="or"):
        offer = f"To read {rest} instead, add the reading option sheet=NAME."
        table.note(f"The sheet is {quoted(best.title)}. {offer}")
    return best


def _header(sheet: Any, recognised: Recognised) -> tuple[list[str], int, int]:
    """A sheet's header, the place of the row after it, and the filled rows in its head."""
    head = [[cell.strip() for cell in row] for row in islice(_sheet_rows(sheet), HEAD_ROWS)]
    if filled := sum(map(any, head)):
        with suppress(InputError):  # which matters only if this sheet is the one read
            names, _, first = find_header(head, "", recognised)
            return names, first, filled
    return [], 0, filled


def _headers(sheets: list[Any], recognised: Recognised) -> dict[Any, list[str]]:
    """The header of each sheet that has cells. The likeliest table comes first."""
    found = []
    for sheet in sheets:
        header, _, filled = _header(sheet, recognised)
        known, shown = recognised(header), sheet.sheet_state == "visible"
        # A summary has the records' headers, and only a few rows.
        score = shown, filled > 1, known > 1 and filled > 6, known
        found += [(score, sheet, header * (filled > 1))] * bool(filled)
    return {x[1]: x[2] for x in sorted(found, key=lambda x: x[0], reverse=True)}


def _like_first(headers: dict[Any, list[str]]) -> list[Any]:
    """The first sheet, and the visible ones that share most of their headers with it."""
    names = [{*map(key, header)} for header in headers.values()]
    return [
        sheet
        for sheet, own in zip(headers, names, strict=True)
        if own is names[0]
        or (sheet.sheet_state == "visible" and len(own & names[0]) > 0.55 * len(own | names[0]))
    ]


def _joined(sheets: list[Any], recognised: Recognised, notes: list[str]) -> Iterator[list[str]]:
    """The rows of like sheets, with columns matched by header, and their sheet's title."""
    headers = _headers(sheets, recognised)
    like = _like_first(headers)
    alike = [x for x in sheets if x in like]
    names = {key(name): name for sheet in alike for name in headers[sheet]}
    for sheet in alike:
        if not 0 < len({*map(key, headers[sheet])}) == len(headers[sheet]):
            raise InputError(
                f"to be joined, {quoted(sheet.title)} needs a header for each column"
            )
    others = listed(quoted(x.title) for x in headers if x not in alike)
    notes.append(
        f"Joined the sheets {listed((quoted(x.title) for x in alike), most=30)}"
        + f", but not {others}" * bool(others)
        + ". Their rows are numbered as one table."
    )
    yield [*names.values(), "Sheet"]
    for sheet in alike:
        own = [*map(key, headers[sheet])]
        for row in islice(_unmerged(sheet, notes), _header(sheet, recognised)[1], None):
            cells = dict(zip(own, row, strict=False))
            yield [*(cells.get(x, "") for x in names), sheet.title] if row else row


def _unmerged(sheet: Any, notes: list[str]) -> Iterator[list[str]]:
    """The rows, with a cell that is merged downwards in each that has cells of its own.

    A cell that is merged across stays in its first column, as a title or a header should.
    """
    from openpyxl.utils import range_boundaries

    # Only a workbook that is loaded whole, which is far slower, lists its merged cells.
    with sheet._get_source() as source:
        spans = re.findall(rb"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""", source.read())
    starting: dict[int, dict[int, int]] = {}
    for column, top, _, bottom in (range_boundaries(span.decode()) for span in spans):
        if bottom > top:
            starting.setdefault(top, {})[column - 1] = bottom
    if starting:
        notes.append("A cell that is merged over several rows counts in each of them.")
    held: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(_sheet_rows(sheet), 1):
        held = {place: merged for place, merged in held.items() if merged[1] >= number}
        for place, (text, _) in held.items() if cells else ():
            cells += [""] * (place + 1 - len(cells))
            cells[place] = text
        ends = starting.get(number, {})
        held |= {place: (cells[place], ends[place]) for place in ends if place < len(cells)}
        yield cells


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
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
