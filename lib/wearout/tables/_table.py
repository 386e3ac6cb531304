"""Tables whose columns the caller describes."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import numpy as np

from .._checks import Floats
from .._errors import InputError, unknown
from .._result import Caveat
from .._text import listed
from ._asking import confirmed
from ._load import naming
from ._options import Reading
from ._schema import Role, anything, assign, confirm_unused, headers, numbers, text
from ._sheet import Field, Sheet, Use
from ._words import key

_KINDS = ("number", "share", "text")
_PERCENT = re.compile(r"(?m) ?%$")


@dataclass(frozen=True)
class Column:
    """A column to look for.

    Attributes
    ----------
    name
        Its usual header, its key in the `Table`, and the reading option that points to it.
    aliases
        Other headers. Case, accents, punctuation and a unit make no difference.
    kind
        ``"number"``, ``"text"``, or ``"share"``: a number up to 1, or a percentage.
    required
        Whether a table must have it.
    blanks
        Whether a cell may be empty, which gives NaN or empty text.
    """

    name: str
    aliases: Sequence[str] = ()
    _: KW_ONLY
    kind: Literal["number", "share", "text"] = "number"
    required: bool = True
    blanks: bool = False

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise unknown("kind of column", self.kind, _KINDS)
        if isinstance(self.aliases, str):
            raise InputError(f"aliases must be a list of names; got {self.aliases!r:.80}")


@dataclass(frozen=True, eq=False)
class Table:
    """The columns found: ``table[name]`` is an array, if ``name in table``.

    Attributes
    ----------
    units
        The unit that the file gives for each column, or empty text. Nothing is converted.
    notes
        Sentences on how the file was read.
    """

    units: dict[str, str]
    notes: tuple[str, ...]
    _values: dict[str, Any] = field(repr=False)
    _sheet: Sheet = field(repr=False)

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        """The one of the `notes` that lists unused columns, if there are any."""
        return self._sheet.unused()

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __len__(self) -> int:
        return len(self._sheet.rows)

    def require(self, name: str, ok: Any, allowed: str) -> None:
        """Raise `InputError`, naming the cell, at the first row where `ok` is false."""
        with naming(self._sheet.source):
            self._sheet[name].require(ok, allowed)

    def same_unit(self, *names: str) -> str:
        """The unit of these columns, or empty text; `InputError` if the file gives several."""
        with naming(self._sheet.source):
            return self._sheet.common_unit(*names)


def read_table(path: Any, columns: Sequence[Column], reading: Reading = ()) -> Table:
    """Read the `columns` of a CSV, TSV or xlsx file, or of a DataFrame.

    A required text column that no header names takes the only text column left over.

    >>> wanted = [Column("name", kind="text", aliases=["serial"]), Column("age")]
    >>> table = read_table("data/examples/lifetimes.csv", wanted)
    >>> table["name"][0], table.units["age"], len(table)
    ('B-001', 'hours', 60)
    """
    return confirmed_table(path, columns, reading)


def confirmed_table(
    path: Any, columns: Sequence[Column], reading: Reading, *uses: Use
) -> Table:
    """The same, unless a column that is left over could have one of these `uses`."""
    roles = [role for column in columns for role in _roles(column)]

    def read(sheet: Sheet) -> Table:
        assign(sheet, roles)
        for column in columns:
            if not column.required and column.name in sheet and not sheet[column.name].sample:
                sheet.used.pop(column.name).reserved = True
        confirm_unused(sheet.spare(), *uses)
        values = {c.name: _values(sheet[c.name], c) for c in columns if c.name in sheet}
        return as_table(sheet, values)

    return confirmed(path, reading, headers(roles), read)


def _roles(column: Column) -> list[Role]:
    """A known header is taken whatever its cells are, so that a bad one will be named."""
    names, is_text = [column.name, *column.aliases], column.kind == "text"
    known = Role(column.name, listed(names, joint="or"), frozenset(map(key, names)), anything)
    needed = known._replace(holds=text if is_text else numbers, needed=True, sole=is_text)
    return [known, needed] if column.required else [known]


def as_table(sheet: Sheet, values: dict[str, Any]) -> Table:
    units = {role: column.unit for role, column in sheet.used.items()}
    return Table(units, sheet.account(), values, sheet)


def _values(found: Field, column: Column) -> Any:
    if column.kind == "number":
        return found.numbers(blanks=column.blanks)
    if column.kind == "share":
        return shares(found, blanks=column.blanks)
    return found.texts() if column.blanks else found.names()


def shares(column: Field, *, blanks: bool) -> Floats:
    percent = column.marked(_PERCENT)
    values = column.numbers(blanks=blanks, lines=_PERCENT.sub("", column.lines))
    if column.unit.lower() in ("%", "percent", "per cent", "in %"):
        if not percent.any() and not (values > 1).any():
            raise InputError(
                f"{column} is headed as a percentage, but no value is above 1. If 0.5 means a "
                "half, take the % out of the header; if it means 0.5%, write % in each cell"
            )
        percent[:], column.unit = True, ""
    remedy = "For a percentage, write % in the cell or (%) in the header"
    column.refuse(~percent & (values > 1), "must be a share, at most 1", remedy)
    if percent.any():
        column.sheet.note(f"The percentages in {column} are divided by 100.")
    return np.where(percent, values / 100, values)
