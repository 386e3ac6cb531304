"""Cells as numbers, with either decimal mark and any thousands separator, and as dates.

A column of numbers is handled as one text, a cell to a line, since a regular expression crosses
a million lines far sooner than a loop does.
"""

import datetime
import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from .._checks import Floats
from ._words import SURE_POINT, ascii_digits, key, keys, known_unit

# Arrays of this type take a quarter of the memory of Python's strings.
TEXT = np.dtypes.StringDType()
ORDERS = ("dmy", "mdy", "ymd")

# The ways of writing that a cell has no value.
NOTHING = r"-+|–|—|n/?a|#n/a|nan|nat|null|none"
is_nothing = re.compile(NOTHING, re.IGNORECASE).fullmatch


def _grammar(point: str, group: str) -> str:
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}}"  # as in India
    )
    mark = f"[{point}{SURE_POINT}]"
    exponent = "(?:[eE][-+]?[0-9]++)?"
    return rf"[-+]?(?:(?:[0-9]++|{grouped})(?:{mark}[0-9]*+)?|{mark}[0-9]++){exponent}"


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_EITHER = "|".join(_GRAMMARS.values())
_NUMBER = re.compile(rf"""["'>]? ?(?:{_EITHER}) ?[+%]?"?""")
_MISFITS = {mark: re.compile(rf"^(?!(?:{rule})?$)", re.M) for mark, rule in _GRAMMARS.items()}
_MISFITS["either"] = re.compile(rf"^(?!(?:{_EITHER})?$)", re.M)
_PLAIN = {
    "point": str.maketrans(SURE_POINT, ".", ", '"),
    "comma": str.maketrans("," + SURE_POINT, "..", ". '"),
}
# In English, German, French, Spanish and Portuguese, without their accents. A general parser
# of dates takes a millisecond a cell, and guesses the order of day and month cell by cell.
_MONTHS = (
    "jan january januar janv janvier ene enero janeiro",
    "feb february februar fevr fevrier febrero fev fevereiro",
    "mar march marz mrz mars marzo marco",
    "apr april avr avril abr abril",
    "may mai mayo maio",
    "jun june juni juin junio junho",
    "jul july juli juil juillet julio julho",
    "aug august aout ago agosto",
    "sep sept september septembre septiembre set setembro",
    "oct october okt oktober octobre octubre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dezembro",
)
_MONTH_OF = {name: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?:T|,? +)(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_ISO = re.compile(r"(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_SOLAR_YEARS = range(1300, 1500)
is_clock = re.compile(r"(?i)([01]?\d|2[0-4])(:\d\d){1,2}(\.\d+)? ?([ap]\.?m\.?)?").fullmatch
# The days from 1927 to 2119, as a spreadsheet counts them.
_SERIAL = re.compile(r"([1-7][0-9]{4})(?:\D([0-9]+))?")
# Follows a time of day that has only the date of the day before.
NEXT_DAY = " (next day)"

# A currency's sign before a number, or a unit after it: mm, °C or N/mm2, but not the e3 of 1e3.
_UNIT = re.compile(
    r"(?m)^[$€£¥₹] ?|(?<=\d) ?(?![eE][-+]?\d)(?:[$€£¥₹%]|(?:° ?|[^\W\d_])[^\s\d]{0,15}[23]?)$"
)
_MEASURES = keys(
    "mm, cm, um, μm, nm, in, inch, mil, mils, mm/s, kg, mg, kn, pa, kpa, mpa, bar, psi, ksi, "
    "kv, mv, ma, ohm, kw, hz, rpm, ppm, db, oc, degc, degf, usd, eur, gbp, chf"
)
_MULTIPLIER = re.compile(r"k|M|bn|Mio|(?i:thousand|[mb]illion)")


def as_text(value: Any) -> str:
    """A value from a workbook or a DataFrame, as it would be typed."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        digits = "" if math.isnan(value) else repr(float(value))
        return digits.removesuffix(".0").replace(".", SURE_POINT)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")


def as_cells(values: Any) -> Any:
    """A column as an array of text. Only a DataFrame's columns of numbers are not so yet."""
    if values.dtype == TEXT:
        return values
    different, places = np.unique(values, return_inverse=True)
    return np.array(list(map(as_text, different.tolist())), TEXT)[places]


def is_filled(values: Any) -> Any:
    return values != "" if values.dtype == TEXT else ~np.isnan(values)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(ascii_digits(cell).strip()))


def is_quantity(cell: str) -> bool:
    """Whether `cell` is a number, alone or with what is surely a unit: 12A may be a name."""
    number, units = split_units(ascii_digits(cell)) if len(cell) < 60 else (cell, set())
    sure = (is_unit(x) or not x[0].isalpha() for x in units)
    return is_number(number) and (all(sure) or cell[-2:-1] == " ")


def split_units(lines: str, stated: str = "") -> tuple[str, set[str]]:
    """Lines without their units, and those units, beside the one `stated` in a header.

    Any word is a unit if every number has it. If some lack it, it may be a slip or a status,
    as in ``150 S``. Then the lines stay as they are, unless it is a well-known unit.

    >>> split_units("0.31 mm\\n0\\n1e-2mm"), split_units("150 S\\n200")
    (('0.31\\n0\\n1e-2', {'mm'}), ('150 S\\n200', set()))
    """
    found = {unit.strip(" .") for unit in set(_UNIT.findall(lines))}
    doubtful = [x for x in found if x == "S" or not is_unit(x)]
    if any(key(x) != key(stated) and x[0].isalpha() for x in doubtful):
        bare = re.search(r"(?m)^[-+0-9., ]*[1-9][0-9., ]*$", lines)
        if bare or any(map(_MULTIPLIER.fullmatch, doubtful)):
            return lines, set()
    stating = [stated] if found and is_unit(stated) else []
    named = [known_unit(x) or x for x in [*stating, *sorted(found)]]
    # Capitals and the ways of writing a degree make no other unit.
    units = {key(re.sub(r"^(?:o|deg)|ch(?:es)?$|s$", "", x)) or x: x for x in named}
    return _UNIT.sub("", lines), set(units.values())


def is_unit(word: str) -> bool:
    return bool(known_unit(word)) or key(word) in _MEASURES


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


def is_date(cell: str) -> bool:
    """Whether `cell` is a date in some order. Digits alone count as a number."""
    return not cell.isdigit() and any(to_days(cell, order) is not None for order in ORDERS)


def to_days(cell: str, order: str) -> float | None:
    """Days since the start of the calendar, or None. `order` matters only where it must.

    >>> to_days("03/04/2020 18:00", "dmy") - to_days("1 Apr 2020", "mdy")
    2.75
    """
    if len(cell) > 60:
        return None
    if _ISO.fullmatch(cell):  # the commonest kind of stamp, by a quicker way
        with suppress(ValueError):
            moment = datetime.datetime.fromisoformat(cell)
            seconds = 3600 * moment.hour + 60 * moment.minute + moment.second
            return moment.toordinal() + seconds / 86400
    if cell.endswith(NEXT_DAY) and (before := to_days(cell.replace(NEXT_DAY, ""), order)):
        return before + 1
    text, hours = ascii_digits(cell).strip(), 0.0
    if ":" in text and (clock := _CLOCK.search(text)):
        hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
        if int(hour) > (12 if half else 24):
            return None
        hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
        hours += int(minute) / 60 + float(second or 0) / 3600
        if sign:
            hours -= int(f"{sign}1") * (int(zone_hours) + int(zone_minutes or 0) / 60)
        text = text[: clock.start()]
    day = _day(text, order)
    return None if day is None else day + hours / 24


def from_serial(cell: str) -> str:
    """A spreadsheet's number for a date, written as that date. Other text stays as it is."""
    if not (serial := _SERIAL.fullmatch(cell)):
        return cell
    since = datetime.timedelta(int(serial[1]), round(86400 * float(f"0.{serial[2] or 0}")))
    return as_text(datetime.datetime(1899, 12, 30) + since)


def to_month(cell: str) -> int | None:
    """Months since the year 0, from a month such as 2023-02 or Feb 2023, or a day in it."""
    text = re.sub(
        r"^((?:19|20)\d\d)[ _/.M]?(0[1-9]|1[0-2])$", r"\1-\2", ascii_digits(cell).strip()
    )
    if text.isdigit():
        return None
    spellings = {text: "dmy mdy", f"1 {text}": "dmy", f"{text}-01": "ymd", f"1/{text}": "dmy"}
    for whole, orders in spellings.items():
        days = filter(None, (to_days(whole, order) for order in orders.split()))
        dates = {datetime.date.fromordinal(int(day)) for day in days}
        # Of 1 February and 2 January, the first of a month is the one meant.
        for date in dates:
            if len(dates) == 1 or date.day == 1:
                return 12 * date.year + date.month
    return None


@lru_cache(maxsize=2**16)
def _day(text: str, order: str) -> int | None:
    if match := _COMPACT.fullmatch(text):
        year, month, day = match.groups()
    elif match := _NUMERIC.fullmatch(text):
        order = "ymd" if len(match[1]) == 4 else order
        parts = dict(zip(order, match.group(1, 3, 4), strict=True))
        year, month, day = parts["y"], parts["m"], parts["d"]
    else:
        numbers = re.findall(r"[0-9]+", text)
        names = map(key, re.findall(r"[^\W\d]{3,}", text))
        months = [_MONTH_OF[name] for name in names if name in _MONTH_OF]
        if len(months) != 1 or len(numbers) != 2:
            return None
        month = str(months[0])
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    # Two-digit years follow the POSIX rule: 69 is 1969 and 68 is 2068.
    number = int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100
    with suppress(ValueError):
        if number in _SOLAR_YEARS:
            import jdatetime

            return int(jdatetime.date(number, int(month), int(day)).togregorian().toordinal())
        if number > 1800:
            return datetime.date(number, int(month), int(day)).toordinal()
    return None
