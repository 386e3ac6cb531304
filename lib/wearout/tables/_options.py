"""Reading options: items such as ``decimal=comma``."""

import re
from codecs import BOM_UTF16_LE
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .._errors import InputError, unknown
from ._values import ORDERS
from ._words import quoted

Reading: TypeAlias = Sequence[str]

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
FORMS_OF_FILE = ("sheet", "header", "skip", "separator", "decimal", "encoding")
_MOST_BYTES = 100_000
_REPEATED = (
    *("skip", "failed", "running", "planned", "where"),
    *("ignore", "by", "event", "part", "same", "has", "scrapped", "apart"),
    *("missing", "unwatched"),
)
_CHOICES = {
    "decimal": ("point", "comma"),
    "dates": ORDERS,
    "degrees": ("celsius", "kelvin", "fahrenheit"),
    "kind": ("lifetimes", "histories"),
    "layout": ("replacements", "downtime", "inspected", "warranty", "totals", "plain"),
    "returns": ("period", "cumulative"),
    "separator": tuple(SEPARATORS),
}
# A mark may stand for its name.
_MARKS = {".": "point", ",": "comma", ";": "semicolon", "|": "bar"}
_ROW = "[1-9][0-9]{0,8}"
_FORMS = {
    "machines": ("[1-9][0-9]{0,5}", "a whole number from 1 to 999,999"),
    "header": (f"{_ROW}|none", "a row's number or none"),
    "skip": (f"{_ROW}(-{_ROW})?", "a row's number, or a range such as 7-9"),
}


@dataclass(frozen=True)
class Options:
    given: dict[str, list[str]]
    items: tuple[str, ...]  # as they were written
    names: tuple[str, ...]  # all that the reader accepts

    def __getitem__(self, name: str) -> str:
        """The option's value, or nothing."""
        return self.given.get(name, [""])[0]

    def every(self, name: str) -> list[str]:
        return self.given.get(name, [])

    def accepts(self, items: Iterable[str]) -> bool:
        """Whether these can be added: the reader knows them, and they contradict none."""
        names = {item.partition("=")[0] for item in items}
        return names <= set(self.names) - (self.given.keys() - set(_REPEATED))

    def adding(self, items: Iterable[str]) -> "Options":
        """A copy with further options. A file of those given is not read again."""
        return _parsed(tuple(items), self)

    def skips(self, rows: Any) -> Any:
        """Which of these numbers of rows the options ``skip`` leave out."""
        asked = np.zeros(len(rows), bool)
        for span in self.every("skip"):
            ends = [int(end) for end in span.split("-")]
            asked |= (rows >= min(ends)) & (rows <= max(ends))
        return asked


def parse_options(reading: Reading, further: Iterable[str]) -> Options:
    """The options for any table, and those named in `further`."""
    items = [reading] if isinstance(reading, str) else reading
    if not isinstance(items, list | tuple) or not all(isinstance(i, str) for i in items):
        example = ["decimal=comma"]
        raise InputError(f"reading must be a list such as {example}; got {reading!r:.80}")
    names = tuple(dict.fromkeys([*further, *FORMS_OF_FILE, "ignore", "options"]))
    return _parsed(tuple(items), Options({}, (), names))


def _parsed(items: tuple[str, ...], earlier: Options) -> Options:
    given, names = {name: list(x) for name, x in earlier.given.items()}, earlier.names
    for item in chain.from_iterable(map(_expanded, items)):
        name, _, value = (part.strip() for part in item.partition("="))
        name = name.lower().replace("-", "_")
        if not value:
            form = "the form name=value, as in decimal=comma"
            raise InputError(f"a reading option has {form}; got {quoted(item)}")
        if name not in names:
            raise unknown("reading option", name, names)
        if name in given and name not in _REPEATED:
            raise InputError(f"the reading option {name} is given twice")
        given.setdefault(name, []).append(_checked(name, value))
    return Options(given, earlier.items + items, names)


def _expanded(item: str) -> list[str]:
    """An option, or those in the file that ``options=FILE`` names: one to a line."""
    name, _, path = (part.strip() for part in item.partition("="))
    if name.lower() != "options" or not path:
        return [item]
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
        # Windows PowerShell writes UTF-16.
        lines = data.decode("utf-16" if data.startswith(BOM_UTF16_LE) else "utf-8-sig")
    except (OSError, ValueError) as error:
        why = error.strerror if isinstance(error, OSError) else "save it as UTF-8"
        raise InputError(f"the file of options {quoted(path)} cannot be read: {why}") from None
    found = [line for line in map(str.strip, lines.splitlines()) if line[:1] not in "#"]
    if len(data) > _MOST_BYTES or any(re.match("(?i)options *=", line) for line in found):
        raise InputError(f"the file of options {quoted(path)} is over 100 kB, or names another")
    return found


def _checked(name: str, value: str) -> str:
    if value == "WORD":  # as a question leaves it
        raise InputError(f"in the reading option {name}, put a word of your file for WORD")
    if name in _CHOICES:
        choice = _MARKS.get(value, value.lower())
        if choice not in _CHOICES[name]:
            raise unknown(f"reading option for {name}:", value, _CHOICES[name])
        return choice
    if name in _FORMS:
        pattern, form = _FORMS[name]
        if not re.fullmatch(pattern, value.lower()):
            raise InputError(f"the reading option {name} must be {form}; got {quoted(value)}")
        return value.lower()
    return value
