"""Keeping some of the rows, without losing the units that the others speak for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._errors import InputError
from .._text import counted, listed
from ._names import MAKES, MODES, OF_UNITS, sounds_like_age
from ._placeholders import left_out
from ._records import owners, statuses
from ._repeats import repeated
from ._reversals import reversals
from ._sheet import Field, Sheet, remembered
from ._spelling import confirm_spellings, labels, values
from ._values import is_nothing
from ._words import quoted

# The values that each column may have, by its place.
Conditions: TypeAlias = dict[int, list[str]]


@dataclass
class Selection:
    # The rows that match, the rows of all units in question, and the whole table.
    part: Sheet
    scope: Sheet
    whole: Sheet
    # The places of the first among the second.
    places: Any
    # Where a column names what failed, all rows are kept, and these are its failures.
    counts: Any
    # Where it describes the part that a row fits, all are kept, and these fit such a part.
    fits: Any
    # The columns of the scope that pick some of a unit's rows.
    picks: list[Field]
    log: Any = None  # once they have been read as a log of replacements

    @property
    def drops_rows(self) -> bool:
        """Whether the units in question have rows that do not match."""
        return len(self.part.rows) < len(self.scope.rows)


def _terms(sheet: Sheet) -> Iterator[tuple[Field, bool, str]]:
    """For each option `where`: its column, whether it leaves its value out, and that value."""
    for item in sheet.options.every("where"):
        name, sign, value = (part.strip() for part in item.partition("="))
        if not sign:
            form = "the form where=COLUMN=VALUE or where=COLUMN!=VALUE"
            raise InputError(f"the reading option where has {form}; got {quoted(item)}")
        column = sheet.find(name.removesuffix("!").strip(), "the reading option where")
        yield column, name.endswith("!"), "" if value.lower() == "empty" else value


def named(sheet: Sheet, option: str) -> list[Field]:
    """The columns that an option such as part names."""
    return [sheet.find(x, f"the reading option {option}") for x in sheet.options.every(option)]


def conditions(sheet: Sheet) -> Conditions:
    """The values that the options `where` allow in each column, which they reserve."""
    found: Conditions = {}
    for column in named(sheet, "part") + named(sheet, "fitted") + named(sheet, "reversals"):
        column.reserved = True
    for column, out, value in sorted(_terms(sheet), key=lambda term: term[1]):
        column.reserved |= not (out and sounds_like_age(column.header))
        if out:
            held = found.get(column.place, list(values(column)[0].values()))
            barred, *others = labels(column, [value, *held])
            found[column.place] = [x for x, y in zip(held, others, strict=True) if y != barred]
        else:
            found.setdefault(column.place, []).append(value)
    return found


def _matching(column: Field, allowed: list[str]) -> Any:
    (known, places), wanted = values(column), labels(column, allowed)
    if missing := [x for x, found in zip(allowed, wanted, strict=True) if found not in known]:
        held = listed(map(quoted, known.values()), most=12)
        raise InputError(f"no row has {quoted(missing[0])} in {column}, which holds {held}")
    return np.isin(list(known), wanted)[places]


def select(sheet: Sheet, wanted: Conditions) -> Selection:
    subjects = "units", "rows", "failures", "fitted"
    masks = {each: np.ones(len(sheet.rows), bool) for each in subjects}
    columns, said = {sheet.fields[place]: allowed for place, allowed in wanted.items()}, []
    picks: list[int] = []
    for column, allowed in columns.items():
        matching = _matching(column, allowed)
        masks[subject := subject_of(column)] &= matching
        barred = [value for other, out, value in _terms(sheet) if out and other == column]
        spelt = listed(map(quoted, barred or allowed), joint="or")
        said.append(f"{column} is {'not ' * bool(barred)}{spelt}")
        if not barred:
            confirm_spellings(column)
            picks += [column.place] * (subject == "rows" and not matching.all())
    masks["units"] &= ~left_out(sheet)
    for column in named(sheet, "reversals") * (sheet.options["layout"] == "replacements"):
        masks["rows"] &= ~(undone := np.any(reversals(column), axis=0))
        sheet.note(f"Left out {counted(int(undone.sum()), 'row')} that {column} reverses.")
    # Times between failures may well be equal.
    if sheet.is_plain and sheet.options["merge"] == "0" and "gap" not in sheet:
        masks["rows"] &= ~(again := repeated(sheet))
        if again.any():
            sheet.note(f"Left out {counted(int(again.sum()), 'row')}, as repeats.")
    units, kept = masks["units"], masks["units"] & masks["rows"]
    if not (total := np.count_nonzero(kept & masks["failures"] & masks["fitted"])):
        raise InputError(f"there is no row in which {' and '.join(said)}")
    for column in sheet.having("unit", "time", "gap"):  # without these, a row shows nothing
        units = units & (kept | column.filled)
    scope = sheet if units.all() else sheet.take(np.flatnonzero(units))
    places = np.flatnonzero(kept[units])
    part = scope.take() if kept.all() else scope.take(places)
    counts, fits = masks["failures"][kept], masks["fitted"][kept]
    if said:
        part.note(f"In {total:,} of {counted(len(sheet.rows), 'row')}, {' and '.join(said)}.")
    if not counts.all():
        part.note("Only those count as failures. In the others, the unit had not failed so.")
    if not fits.all():
        part.note(
            "Those are the rows that fitted the parts. Any next renewal ends their lives."
        )
    return Selection(part, scope, sheet, places, counts, fits, [scope.fields[x] for x in picks])


@remembered
def subject_of(column: Field) -> str:
    """What a column describes: whole units, single rows, what failed, or what was fitted."""
    sheet, (known, places) = column.sheet, values(column)
    renewals = sheet.options["layout"] == "replacements"
    if column in named(sheet, "part"):
        return "rows"
    if unit := sheet.used.get("unit"):
        names, owner = owners(sheet)
        # Whether each unit has one value only.
        steady = len(np.unique(owner * (places.max() + 1) + places)) == len(names)
        # In a short log each machine may have had only one kind of failure, by chance.
        shown = len(owner) - len(names) >= 20 or column.is_called(OF_UNITS)
        if unit == column or (steady and shown and column not in named(sheet, "fitted")):
            return "units"
    if renewals and (column in named(sheet, "fitted") or column.mentions(MAKES)):
        return "fitted"
    if not sheet.is_plain:
        return "rows"
    # A cause is given for failures alone.
    blank = np.array([x in ("", "none") or bool(is_nothing(x)) for x in known])[places]
    with suppress(InputError):
        event = statuses(sheet.take()) if blank.any() else None
        if event is not None and not event.all() and blank[~event].all():
            return "failures"
    return "failures" if column.is_called(MODES) else "rows"
