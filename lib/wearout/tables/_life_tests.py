"""Reading life tests: lifetimes, and the stresses under which they were run."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._result import Caveat
from .._text import listed
from ..fitting import regress
from ._alike import check_alike, groupings
from ._asking import confirmed
from ._layouts import assign_plain
from ._meaning import interpret
from ._names import NAMES, scale_named, stress_named
from ._options import Reading
from ._results import Lifetimes
from ._roles import recognised
from ._schema import Role, as_role, assign, numbers
from ._select import conditions, select
from ._sheet import Field, Sheet
from ._spelling import spelt, values
from ._words import keys
from .failures import OPTIONS
from .question import Choice

_STRESSES = ("temperature", "load", "humidity")
_MOST_GROUPS = 8
_OTHER = keys("speed, rpm, vibration, frequency")
_FACTOR = keys(
    "factor, supplier, vendor, manufacturer, maker, make, brand, process, material, design, "
    "variant, version, grade, coating, finish, treatment, alloy, resin, formulation, compound"
)


@dataclass(frozen=True, eq=False)
class LifeTest:
    """A life test from a file.

    Attributes
    ----------
    lifetimes
        The ages and statuses, with the notes and warnings on the whole file.
    stresses
        Further arguments of `wearout.fitting.regress`, as far as the file has them:
        ``temperature`` in °C, ``load``, ``humidity`` in per cent, and a ``factor``.
    load_unit
        The unit that the file gives for the load, or empty text.
    unused
        The headers of other columns that vary and may be stresses, such as a speed.
    doubts
        A sentence for each of those that changes in step with a stress, since no test can tell
        their effects apart.
    """

    lifetimes: Lifetimes
    stresses: dict[str, Any]
    load_unit: str
    doubts: tuple[Caveat, ...]
    unused: tuple[str, ...]


def read_life_test(path: Any, reading: Reading = ()) -> LifeTest:
    """Read lifetimes and their stresses from a CSV, TSV or xlsx file, or a DataFrame.

    The options ``temperature=COLUMN``, ``load=COLUMN``, ``humidity=COLUMN`` and
    ``factor=COLUMN`` name the columns, if their headers do not. Temperatures marked as kelvin
    or Fahrenheit are converted. Reading stops with a `Question` if their scale is in doubt, or
    if an unused column predicts what the stresses leave unexplained.

    >>> test = read_life_test("data/parameters/life-tests/seals.csv")
    >>> list(test.stresses), test.load_unit
    (['temperature', 'load'], 'bar')
    """
    further = [*OPTIONS, *_STRESSES, "factor", "degrees"]
    return confirmed(path, reading, NAMES, _read, *further, recognise=_known_in_test)


def _read(sheet: Sheet) -> LifeTest:
    if not sheet.is_plain or sheet.options["kind"] == "histories":
        raise InputError("a life test needs a row for each life, or for several alike")
    kept = conditions(sheet)
    assign(sheet, _ROLES)
    if not sheet.having(*_STRESSES):
        choices = [Choice(f"it holds the {x}", blanks=[f"{x}=COLUMN"]) for x in _STRESSES]
        raise sheet.ask("missing", "No column is known to hold a stress", *choices)
    assign_plain(sheet, "lifetimes")
    chosen = select(sheet, kept)
    sheet, stresses = chosen.part, read_stresses(chosen.part)
    unused = [c for c in sheet.spare() if _may_be_stress(c)]
    doubts = tuple(doubt for column in unused for doubt in _in_step(column, stresses))
    if "factor" in sheet and _groups(sheet["factor"]) > 1:
        sheet["factor"].names()  # which refuses an empty cell
        # A bare number would read badly in "4,000 hours for 2".
        prefix = f"{sheet['factor'].header} " if numbers(sheet["factor"]) else ""
        stresses["factor"] = (prefix + spelt(sheet["factor"])).astype(str)
    lives = cast(Lifetimes, interpret(chosen, "lifetimes"))
    _check_residuals(sheet, lives, stresses)
    unit = sheet["load"].unit if "load" in sheet else ""
    return LifeTest(lives, stresses, unit, doubts, tuple(c.header for c in unused))


def _known_in_test(sheet: Sheet, row: list[str]) -> int:
    return recognised(sheet, row) + sum(bool(stress_named(cell)) for cell in set(row))


def _groups(column: Field) -> int:
    return len(values(column)[0])


def _has_groups(column: Field) -> bool:
    return 1 < _groups(column) <= _MOST_GROUPS


def _stress(name: str) -> Role:
    return Role(name, f"the {name}", lambda c: stress_named(c.header, c.unit) == name, numbers)


_ROLES = [
    *map(_stress, _STRESSES),
    Role("factor", "groups to compare", lambda c: c.mentions(_FACTOR), _has_groups),
]


def _as_stress(column: Field) -> list[Choice]:
    damp = "%" in column.header + column.unit and column.sheet.lacks("humidity")
    return [*as_role(*(_ROLES[2:3] if damp else _ROLES))(column), *groupings(column)]


def _check_residuals(sheet: Sheet, lives: Lifetimes, stresses: dict[str, Any]) -> None:
    """Test the spare columns on the ages, once each is divided by its fitted median."""
    varied = {name: x for name, x in stresses.items() if (x != x[0]).any()}
    time, event, count, entry = lives.time, lives.event, lives.count, lives.entry
    with suppress(InputError):  # whoever fits these records will be told why they cannot
        fit = regress("weibull", time, event, count, entry, after=lives.after, **varied)
        median = fit.life(varied).ppf(0.5)
        entry = None if entry is None else entry / median
        check_alike(sheet, time / median, event, entry=entry, count=count, use=_as_stress)


def _may_be_stress(column: Field) -> bool:
    return (
        bool(stress_named(column.header) or column.mentions(_OTHER))
        and len(set(column.sample)) > 1
    )


@np.errstate(all="ignore")
def _in_step(column: Field, stresses: dict[str, Floats]) -> list[Caveat]:
    # A stress given twice, such as a set point and its reading, is no second stress.
    others = {
        k: x[: len(column.peek)]
        for k, x in stresses.items()
        if k != stress_named(column.header)
    }
    alike = listed(k for k, x in others.items() if abs(np.corrcoef(x, column.peek)[0, 1]) > 0.9)
    text = f"""The {column} changed in step with the {alike}, so the test cannot say which
        did the harm. If it does not matter, add the reading option ignore={column.handle}."""
    return [Caveat("confounded", text)] if alike else []


def read_stresses(sheet: Sheet) -> dict[str, Any]:
    """The stresses that have a column: temperatures in °C, and humidities in per cent."""
    found = {}
    if "temperature" in sheet:
        found["temperature"] = _in_celsius(sheet, sheet["temperature"])
        sheet["temperature"].unit = "°C"
    if "load" in sheet:
        found["load"] = sheet["load"].numbers()
        sheet["load"].require(found["load"] > 0, "above 0, for the power law")
    if "humidity" in sheet:
        found["humidity"] = _per_cent(sheet["humidity"])
    return found


def _per_cent(column: Field) -> Floats:
    found = column.numbers(percent=True)
    found = (100 * found).round(9) if found.max() <= 1 else found
    allowed = "above 1% and at most 100%, and in per cent or as a share in every row"
    column.require((found > 1) & (found <= 100), allowed)
    return found


def _in_celsius(sheet: Sheet, column: Field) -> Floats:
    """The temperatures in °C, or a question if they have no unit and seem to be in another."""
    found = column.numbers()
    scale = sheet.options["degrees"] or scale_named(column.unit) or scale_named(column.header)
    converted = {"kelvin": found - 273.15, "fahrenheit": (found - 32) / 1.8}
    celsius = converted.get(scale, found).round(9)
    column.refuse(celsius <= -273.15, "is not above absolute zero")
    if scale in converted:
        told = (
            f"The {column} was converted from {scale.title()}. Give other temperatures in °C."
        )
        sheet.warn("temperature-converted", told)
    if scale:
        return celsius
    # Ovens are set to round numbers, and few are hotter than 290 °C.
    seems = []
    if not _are_round(found):
        seems = [other for other, x in converted.items() if _are_round(x) and x.min() > 20]
    if seems or found.min() > 290:
        choices = [
            Choice(f"it is in {name.title()}", [f"degrees={name}"], odds=name in seems)
            for name in (*converted, "celsius")
        ]
        raise sheet.ask(
            "degrees", f"The {column} gives no unit, and may not be in °C", *choices
        )
    sheet.note(f"The {column} gives no unit, and is read as °C.")
    return celsius


def _are_round(found: Floats) -> bool:
    return bool((abs(found - 5 * np.round(found / 5)) < 0.2).all())
