"""Columns that may be left out, and times and rates that are wanted in hours."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from ._sheet import Field, Use
from ._table import Column, Table
from ._words import header_hours, usual_units
from .question import Choice


def optional(name: str, *aliases: str, kind: Any = "number") -> Column:
    return Column(name, aliases, kind=kind, required=False, blanks=True)


def or_blank(table: Table, name: str) -> Floats:
    return table[name] if name in table else np.full(len(table), np.nan)


def may_hold(
    *roles: str, holding: str = "numbers", likely: Callable[[Field], bool] | None = None
) -> Use:
    """While a role is open, any unused column `holding` such cells may be its column."""

    def use(column: Field) -> list[Choice]:
        open_ = [x for x in roles if column.sheet.lacks(x) and column.holds == holding]
        odds = 1 if open_ and likely and likely(column) else -1
        return [column.choice(x, f"it holds the {x}", odds / i) for i, x in enumerate(open_, 1)]

    return use


def in_hours(table: Table, *names: str, rate: bool = False) -> list[Floats]:
    """Columns of times or of rates in hours, which is their unit unless a header gives one."""
    columns = {name: table._sheet[name] for name in names if name in table}
    hours = {name: header_hours(c.header, c.unit, rate=rate) for name, c in columns.items()}
    bare = [name for name in hours if hours[name] is None]
    for name, length in hours.items():
        table.require(name, ~(table[name] < 0), "0 or more")
        if length is not None and not length > 0:
            problem = f"needs a unit such as {usual_units(rate=rate)}"
        elif bare and length not in (None, 1):
            problem = f"is not in hours, so the header of {columns[bare[0]]} needs a unit too"
        else:
            continue
        raise InputError(f"{table._sheet.source}: {columns[name]} {problem}")
    return [or_blank(table, x) * (hours.get(x) or 1) ** (-1 if rate else 1) for x in names]
