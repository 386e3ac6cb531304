"""Dates in the usual spellings, as days."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache

from .words import ascii_digits, key

ORDERS = ("dmy", "mdy", "ymd")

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


def to_month(cell: str) -> int | None:
    """Months since the year 0, from a month such as 2023-02 or Feb 2023, or a day in it."""
    text = ascii_digits(cell).strip()
    if text.isdigit():
        return None
    spellings = {text: "dmy mdy", f"{text}-01": "ymd", f"1 {text}": "dmy", f"1/{text}": "dmy"}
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
        months = [_MONTH_OF.get(key(word)) for word in re.findall(r"[^\W\d]{3,}", text)]
        months, numbers = list(filter(None, months)), re.findall(r"[0-9]+", text)
        if len(months) != 1 or len(numbers) != 2:
            return None
        month = str(months[0])
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    # Two-digit years follow the POSIX rule: 69 is 1969 and 68 is 2068.
    number = int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100
    if number in _SOLAR_YEARS:
        return _solar_day(number, int(month), int(day))
    if number <= 1800:
        return None
    try:
        return datetime.date(number, int(month), int(day)).toordinal()
    except ValueError:
        return None


def _solar_day(year: int, month: int, day: int) -> int | None:
    """A date of Iran's Solar Hijri calendar, by its cycle of 8 leap years in 33."""

    def new_year(year: int) -> int:
        return 365 * year + (8 * year + 21) // 33

    within = 30 * (month - 1) + min(month - 1, 6) + day - 1
    if not (1 <= month <= 12 and 1 <= day <= 30 + (month <= 6)):
        return None
    if within >= new_year(year + 1) - new_year(year):
        return None
    return datetime.date(2021, 3, 21).toordinal() + new_year(year) - new_year(1400) + within
