"""The unit of a rate or a time, as a number of hours. A rate is per so many hours."""

import re
from collections.abc import Iterable
from math import isnan, nan

from ._cells.sheet import Sheet
from ._cells.words import known_unit, words

HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168}
HOURS |= {"months": 730, "years": 8760}
_RATE_UNITS = {"fit": 1e9, "fpmh": 1e6}
_MILLION = re.compile(r"(?i)million|\b1e\+?0?6|\b10\^?6|\b10⁶")
_MILLIONTH = re.compile(r"(?i)\b1e-0?6|\b10\^?[-−]6|\b10⁻⁶")
_AFTER_NUMBER = re.compile(r"(?<=\d)(?=[^\W\de])")  # as in "1000h", but not in "1e3"
_PART_OF_UNIT = re.compile(r"(?i)/|per[ _]?[\dk]|00|1e\d|hundred|thousand|illion")


def usual_units(*, rate: bool) -> str:
    return "per hour, per year or FIT" if rate else "hours, days or years"


def _scaled(parts: Iterable[str]) -> bool:
    """Whether one of these words is a multiplier."""
    return any(re.search(r"\d|^k$|hundred|thousand|illion", p) for p in parts if p != "1")


def hours_in(text: str, *, rate: bool) -> float:
    """The unit that `text` gives to a rate or a time; NaN if none fits."""
    if rate:
        text = _MILLIONTH.sub(" per million ", text)
    parts = words(_AFTER_NUMBER.sub(" ", _MILLION.sub(" ", text)))
    for place, part in enumerate(parts):
        if rate and part in _RATE_UNITS:
            return nan if _scaled(parts[place - 1 : place]) else _RATE_UNITS[part]
    units = {known_unit(part) for part in parts} - {""}
    slash = "/" if rate else r"(^|[1(\[]|\bf) ?/"  # "time / h" is in hours
    inverse = "per" in parts or bool(re.search(f"{slash}|-1|⁻¹", text))
    if len(units) != 1 or _scaled(parts) or inverse != rate:
        return nan
    return HOURS.get(units.pop(), nan) * (1e6 if _MILLION.search(text) else 1)


def column_hours(sheet: Sheet, column: int, *, rate: bool) -> float | None:
    """The unit of a column: None if it states none, and NaN if that is not understood."""
    header, unit = sheet.headers[column], sheet.units[column]
    if not unit and {"per", *_RATE_UNITS}.isdisjoint(words(header)):
        return None
    # The header comes first, since the unit alone misses the million in "per million h".
    hours = hours_in(header, rate=rate)
    # But a name such as "T1" or "lambda D" is best left out.
    name = re.split(r"[(\[]", header)[0]
    if isnan(hours) and not _PART_OF_UNIT.search(name):
        return hours_in(unit, rate=rate)
    return hours
