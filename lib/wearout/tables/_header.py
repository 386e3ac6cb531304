"""Finding the header among the first rows of a file. It may take two of them."""

import re
from itertools import zip_longest

from .._errors import InputError
from ._files import HEAD_ROWS, Recognised
from ._values import NOTHING, is_date, is_number, is_quantity, is_unit, to_month
from ._words import known_unit

# What stands where a number should, and so is no header.
_SPOILT = re.compile(
    rf"(?i)[-~<>≈]? ?\d|#[a-z/0]+[!?]|(?:about|approx|ca?)\.? ?\d|(?:{NOTHING}|inf|\?+)$"
)


def find_header(
    head: list[list[str]], option: str, recognised: Recognised
) -> tuple[list[str], int, int]:
    """The names of the columns, the place of their first row, and that of the row after."""
    if (place := _header_place(head, option, recognised)) is None:
        return [], 0, 0
    above, row, under = [[], *head, []][place : place + 3]
    if _is_second_row(row, under, head[place + 2 :], recognised):
        return joined(row, under, recognised), place, place + 2
    # What is above is a title, unless it fills a gap or tells equal names apart.
    gap = any(top and not name for top, name in zip(above, row, strict=False))
    repeats = len(set(_filled(row))) < len(_filled(row))
    if (gap or repeats) and len(_filled(above)) > 1 and _count_values(above) < 1 + repeats:
        return joined(above, row, recognised), place - 1, place + 1
    return row, place, place + 1


def _is_second_row(
    upper: list[str], lower: list[str], rest: list[list[str]], recognised: Recognised
) -> bool:
    """Whether `lower` goes on with the header, and is neither its units nor a row of data."""
    cells = list(zip_longest(upper, lower, next(filter(any, rest), []), fillvalue=""))
    spans = any(sub and (not top or upper.count(top) > 1) for top, sub, _ in cells[1:])
    if values := [(sub, below) for _, sub, below in cells if is_value(sub)]:
        months = all(to_month(sub) and not to_month(below) for sub, below in values)
        numbered = [sub for sub, _ in values[:3]] in (["0", "1", "2"], ["1", "2", "3"])
        periods = months or numbered or all(known_unit(x.split()[-1]) for x, _ in values)
        return spans and len(values) > 1 and lower[0] in ("", upper[0]) and periods
    names = [sub for _, sub, below in cells if sub and is_value(below)]
    return bool(names) if spans else recognised(names) > 0 and not holds_units(lower)


def joined(upper: list[str], lower: list[str], recognised: Recognised) -> list[str]:
    """One name for each column. An upper cell also heads the empty ones to its right.

    >>> joined(["Pump", "Start", "", "Cost"], ["", "Date", "Time", "(EUR)"], lambda row: 0)
    ['Pump', 'Start Date', 'Start Time', 'Cost (EUR)']
    """
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    subs, tops = ["" if sub == top else sub for top, sub in pairs], list[str]()
    for place, (top, sub) in enumerate(pairs):
        tops.append(top or (tops[-1] if place and sub and subs[place - 1] else ""))
    names = []
    for top, sub in zip(tops, subs, strict=True):
        # Half a name will do if it is known and its own, and the whole is unknown.
        both, shared = f"{top} {sub}".strip(), tops.count(top) > 1
        half = (sub if subs.count(sub) == 1 else both) if shared else top
        known = not recognised([both]) and recognised([half])
        names.append(sub if to_month(sub) else half if known else both)
    return names


def is_value(cell: str) -> bool:
    return is_quantity(cell) or is_date(cell)


def _header_place(head: list[list[str]], option: str, recognised: Recognised) -> int | None:
    if option == "none":
        return None
    if option:
        if int(option) > len(head) or not any(head[int(option) - 1]):
            raise InputError(
                f"the reading option header={option} must name a row that is not empty, among "
                f"the first {HEAD_ROWS}"
            )
        return int(option) - 1
    rows = [row for row in head if any(row)]
    if 0 < len(rows) < 4 and len(rows[0]) > 5 and all(map(is_number, rows[0][1:])):
        raise InputError(
            "the numbers run along a row. Put them down a column, as a spreadsheet's Transpose "
            "does, so that each unit has a row"
        )
    return _likeliest_header(head, recognised)


def _likeliest_header(head: list[list[str]], recognised: Recognised) -> int | None:
    """Of the rows above the data, the first with the most known names, and then cells."""
    places = [place for place, row in enumerate(head) if any(row)]
    rows = [head[place] for place in places]
    scores, values_above, run = {}, 0, 0
    for place, row, below in zip(places, rows, [*rows[1:], []], strict=False):
        cells, values = _filled(row), _count_values(row)
        # One row of values may be a title's date; with two, the data have begun.
        run = run + 1 if is_value(cells[0]) else 0
        if run == 2:
            break
        comment = len(cells) == 1 and cells[0].startswith(("# ", "```"))
        known = 0 if comment else recognised(cells)
        above_data = _count_values(below) > values or all(map(to_month, _filled(below) or [""]))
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
    values = [cell for cell in _filled(row) if is_value(cell)]
    pairs = list(zip(row, below, strict=False))
    if sum(is_date(cell) and is_number(under) for cell, under in pairs) > 1:
        return True
    if not known or not _count_values(below):  # years may stand over the names of months
        return known > 0 and any(to_month(f"{x} {values[0]}") for x in _filled(below)[:3])
    if values[:3] in (["0", "1", "2"], ["1", "2", "3"]):
        return True
    names_values = any(is_value(under) and recognised([cell]) for cell, under in pairs)
    return known > 1 and (names_values or _count_values(below) > _count_values(row))


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _count_values(row: list[str]) -> int:
    return sum(map(is_value, _filled(row)))


def holds_units(row: list[str]) -> bool:
    cells = _filled(row)
    if not cells or _count_values(row):
        return False
    bracketed = all(cell[0] + cell[-1] in ("()", "[]", "--") for cell in cells)
    return bracketed or any(is_unit(cell) or cell in "%$€£¥₹" for cell in cells)
