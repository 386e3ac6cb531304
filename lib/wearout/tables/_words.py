"""Headers and cells as words: compared loosely, parted from their units, and shown safely."""

import re
import unicodedata
from collections.abc import Set
from functools import lru_cache
from math import isnan, nan

# The Arabic decimal separator can be nothing else. A workbook's true numbers are written with
# it, so that they are never in doubt beside numbers that were typed as text.
SURE_POINT = "\u066b"

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u2060"))
_DIGITS = {zero + digit: str(digit) for zero in (0x660, 0x6F0, 0x966) for digit in range(10)}
_ASCII = {**_INVISIBLE, **_DIGITS, **str.maketrans("−\u066c’\u066a", "-''%")}
# Persian typed on an Arabic keyboard, or saved in its code page, has these in place of its own.
_PERSIAN = str.maketrans("يك", "یک")

_UNITS = {
    "seconds": "s sec secs second ثانیه",
    "minutes": "min mins minute minuten minutos دقیقه",
    "hours": "h hr hrs hour std stunden betriebsstunden heures horas ore ч часы ساعت 小时",
    "days": "d day tage jours dias giorni дни روز",
    "weeks": "wk wks week wochen هفته",
    "months": "mo month monate mois meses ماه",
    "years": "y yr yrs year jahre ans annees anos سال",
    "cycles": "cycle cyc zyklen ciclos سیکل",
    "km": "kms kilometres kilometers kilometer kilómetros км کیلومتر",
    "miles": "mi mile",
    "revolutions": "rev revs",
    "operations": "ops",
}
# Codes that are also common words, such as TRY and PEN, are units only in brackets.
_CURRENCIES = (
    "usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|rmb|inr|krw|sek|nok|dkk|pln|czk|huf|brl|mxn|clp|zar|"
    "ngn|egp|aed|sar|irr|idr|myr|sgd|hkd|thb|(?:dollar|euro|rupee|rial|toman)s?"
)
_PRICED = re.compile(
    r"(?P<name>.+?)(?<! per)(?: in)? (?:(?P<scale>k|m|thousands?|millions?) ?)?"
    rf"(?P<currency>{_CURRENCIES})(?: (?P<after>thousands?|millions?))?(?P<per> per .+)?"
)
HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168}
HOURS |= {"months": 730, "years": 8760}
_RATE_UNITS = {"fit": 1e9, "fpmh": 1e6}
_MILLION = re.compile(r"(?i)million|\b1e\+?0?6|\b10\^?6|\b10⁶")
_MILLIONTH = re.compile(r"(?i)\b1e-0?6|\b10\^?[-−]6|\b10⁻⁶")
_AFTER_NUMBER = re.compile(r"(?<=\d)(?=[^\W\de])")  # as in "1000h", but not in "1e3"
_PART_OF_UNIT = re.compile(r"(?i)/|per[ _]?[\dk]|00|1e\d|hundred|thousand|illion")


def ascii_digits(text: str) -> str:
    """With the digits, spaces and signs of other scripts as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_ASCII)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a name, without case, accents or punctuation.

    >>> words("Durée_deVie")
    ('duree', 'de', 'vie')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", ascii_digits(text[:200]))
    letters = unicodedata.normalize("NFKD", spaced.casefold().translate(_PERSIAN))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", bare))


def key(text: str) -> str:
    return "".join(words(text))


def keys(names: str) -> frozenset[str]:
    """The keys of names that commas separate."""
    return frozenset(map(key, names.split(",")))


_UNIT_OF = {key(word): unit for unit, rest in _UNITS.items() for word in [unit, *rest.split()]}


def known_unit(text: str) -> str:
    """The usual name of the unit of age that `text` spells, or nothing."""
    word = key(text)
    if scaled := re.fullmatch("(kilo|mega)(cycles|hours|miles|revolutions)", word):
        return scaled[0]
    return _UNIT_OF.get(word, "")


def unit_named(text: str) -> str:
    """A unit as written in brackets or under a header, by its usual name if it has one."""
    text = text.strip("()[] ")
    if "/" in text or text.endswith(("-1", "⁻¹")):
        return shown(text)
    return known_unit(text) or ("" if text in "-–—" else shown(text))


def split_currency(header: str) -> tuple[str, str]:
    """A header without the currency that follows its name, and that currency.

    >>> split_currency("Cost per failure in kEUR"), split_currency("price_usd_per_year")
    (('cost per failure', 'thousand EUR'), ('price per year', 'USD'))
    """
    if not (match := _PRICED.fullmatch(" ".join(words(header)))):
        return header, ""
    scale, name = match["scale"] or match["after"] or "", match["currency"]
    scale = {"k": "thousand", "m": "million"}.get(scale, scale.removesuffix("s"))
    name = name.upper() if len(name) == 3 else name
    return match["name"] + (match["per"] or ""), f"{scale} {name}".strip()


def split_unit(header: str) -> tuple[str, str]:
    """A header's key without its unit, and that unit.

    >>> split_unit("PM time [min]"), split_unit("age_in_years"), split_unit("Hours run")
    (('pmtime', 'minutes'), ('age', 'years'), ('hoursrun', 'hours'))
    >>> split_unit("rate per year"), split_unit("failures per million hours")
    (('rate', '1/years'), ('failures', '1/million hours'))
    """
    header = ascii_digits(header[:200])
    if match := re.fullmatch(r"(.+?)[(\[](.*)[)\]][\s*:]*", header, re.DOTALL):
        return key(match[1]), unit_named(match[2])
    bare, currency = split_currency(header)
    if currency:
        name, unit = split_unit(bare)
        return name, currency + unit[1:] if unit.startswith("1/") else currency
    parts = words(header)
    if header.rstrip().endswith("%"):
        return key(header), "%"
    if parts[-1:] in (("percent",), ("pct",)):
        return "".join(parts[:-1]), "%"
    # A lone letter is a unit only at the end of a longer name, as in "age h".
    spelt = [part for part in parts if len(part) > 1 or part == parts[-1] != parts[0]]
    unit = next(filter(None, map(known_unit, spelt)), "")
    per = parts.index("per") if "per" in parts else 0
    scaled = re.search(r"\b(10+|thousands?|millions?|k)\b", " ".join(parts[per:]))
    if unit and scaled:
        unit = f"{scaled[1]} {unit}"
    if "per" in parts:
        return "".join(parts[:per]), unit and f"1/{unit}"
    if len(parts) > 1 and known_unit(parts[-1]):
        return "".join(parts[:-2] if parts[-2] == "in" else parts[:-1]), unit
    return "".join(parts), unit


def is_called(header: str, names: Set[str]) -> bool:
    """Whether a header has one of these keys, with or without its unit."""
    forms = key(header), key(split_currency(header)[0]), split_unit(header)[0]
    return bool(forms[0]) and not names.isdisjoint(forms)


def printable(text: str) -> str:
    """On one line, and without the characters that would command a terminal."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    if re.fullmatch(rf"-?[0-9]+{SURE_POINT}[0-9e+%-]+", text):
        return text.replace(SURE_POINT, ".")
    line = " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else "\ufffd" for c in line)


def shown(text: str, most: int = 40) -> str:
    line = printable(text[: 10 * most])
    return line if len(line) <= most else line[: most - 1] + "…"


def quoted(text: str) -> str:
    return f'"{shown(text)}"'


def usual_units(*, rate: bool) -> str:
    return "per hour, per year or FIT" if rate else "hours, days or years"


def _scaled(parts: tuple[str, ...]) -> bool:
    """Whether one of these words is a multiplier."""
    return any(re.search(r"\d|^k$|hundred|thousand|illion", p) for p in parts if p != "1")


def hours_in(text: str, *, rate: bool) -> float:
    """The hours in the unit of a time, or of a rate's time; NaN if no unit fits."""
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


def header_hours(header: str, unit: str, *, rate: bool) -> float | None:
    """The hours in a column's unit: None if it states none, and NaN if that is unknown."""
    if not unit and {"per", *_RATE_UNITS}.isdisjoint(words(header)):
        return None
    # The header comes first, since the unit alone misses the million in "per million h".
    hours = hours_in(header, rate=rate)
    # But a name such as "T1" or "lambda D" is best left out.
    name = re.split(r"[(\[]", header)[0]
    if isnan(hours) and not _PART_OF_UNIT.search(name):
        return hours_in(unit, rate=rate)
    return hours
