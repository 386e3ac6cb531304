"""The three rules of reading, which hold for every layout.

1. `assign`: a column with an unknown header takes a role only if no other could.
2. `confirm_unused`: an unused column whose cells could change the reading must be settled.
3. `confirm_alike`: so must one that clearly predicts the lives.

A layout lists its `Role`s and the `Use`s that an unused column may have. `_asking` gathers
all the doubts of a table into one question.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from ._sheet import Field, Schema, Sheet, Use
from .question import Choice

# The chance that harmless columns seem to predict lives, shared among them (Bonferroni).
_LEVEL = 0.006


def numbers(column: Field) -> bool:
    return column.holds == "numbers"


def dates(column: Field) -> bool:
    return column.holds == "dates"


def text(column: Field) -> bool:
    return column.holds == "text"


def anything(column: Field) -> bool:
    return True


def filled(column: Field) -> bool:
    return bool(column.sample)


class Role(NamedTuple):
    """What a column may be in a layout. A name may be listed again, as a second resort.

    Attributes
    ----------
    name, means
        Its reading option, and a few words for a question, such as "the ages".
    known
        The keys of its headers, or a test by which a column is known.
    holds
        A test of the cells.
    needed
        Whether to ask if no column is known.
    sole
        Whether it then takes the only column that passes `holds`, whatever its header.
    unless
        Roles that leave no need for this one.
    size
        Of several columns, whether the greatest (1) or the least (-1) is the likeliest.
    """

    name: str
    means: str
    known: frozenset[str] | Callable[[Field], bool] = frozenset()
    holds: Callable[[Field], bool] = filled
    needed: bool = False
    sole: bool = False
    unless: Sequence[str] = ()
    size: int = 0


def headers(roles: Iterable[Role]) -> Schema:
    """The headers of each role, by which a file's row of headers is found."""
    found: dict[str, frozenset[str]] = {}
    for name, _, known, *_ in roles:
        found[name] = found.get(name, frozenset()).union(() if callable(known) else known)
    return found


def assign(sheet: Sheet, roles: Sequence[Role]) -> None:
    """Give each role the column that an option names, or else the one known to fit, or ask.

    Only when all known columns are placed may a role take, or ask about, the others.
    """
    schema = headers(roles)
    sheet.claim_named(schema)
    taken = frozenset().union(*schema.values())
    for role in roles:
        if sheet.having(role.name, *role.unless):
            continue
        if callable(role.known):
            found = list(filter(role.known, sheet.free()))
        else:  # "Repair hours" is not "repair" in hours, if another role goes by that name
            found = [c for c in sheet.called(role.known) if c.key not in taken - role.known]
        sheet.claim(role.name, list(filter(role.holds, found)), role.means, role.size)
    for role in roles:
        if not (role.needed or role.sole) or sheet.having(role.name, *role.unless):
            continue
        found = [column for column in sheet.spare() if column.sample and role.holds(column)]
        if role.sole and len(found) == 1:
            sheet.claim(role.name, found)
        if role.needed and role.name not in sheet:
            choices = sheet.offers(role.name, found, role.means, role.size)
            other = Choice("you name the column that does", blanks=[f"{role.name}=COLUMN"])
            doubt = f"No column is known to hold {role.means}"
            raise sheet.ask("missing", doubt, *(choices if 0 < len(found) < 9 else [other]))


def as_role(*roles: Role) -> Use:
    """The use of a column in those of these roles that are open, and that its cells fit."""

    def use(column: Field) -> list[Choice]:
        open_ = [role for role in roles if column.sheet.lacks(role.name, *role.unless)]
        fitting = [role for role in open_ if role.holds(column)]
        return [column.choice(role.name, f"it holds {role.means}", 2) for role in fitting]

    return use


def confirm_unused(columns: Iterable[Field], *uses: Use) -> None:
    """Ask about the first of these columns that could have one of the `uses`."""
    for use, column in product(uses, columns):
        if choices := list(use(column)):
            doubt = f"The {column} was not used, but its cells may change the answer"
            ignore = column.choice("ignore", "it does not matter")
            raise column.sheet.ask("unused", doubt, *choices, ignore)


def confirm_alike(sheet: Sheet) -> None:
    """Ask about the column that predicts lives most clearly, over all groups of the rows."""
    tested, combined = {x[0].place: x for x in sheet.evidence}, {}
    for place in tested:
        p = np.array([p for other, p, _ in sheet.evidence if other.place == place]).clip(1e-300)
        # Fisher's method finds what all groups share, and the least p what only one shows.
        fisher = chdtrc(2 * len(p), -2 * np.log(p).sum())
        combined[place] = min(len(p), 2) * min(fisher, len(p) * p.min())
    if not combined or min(combined.values()) * len(combined) > _LEVEL:
        return
    column, chance, use = tested[min(combined, key=combined.__getitem__)]
    why = "the units clearly differ with it" if chance else "it seems to be a stress"
    doubt = f"The {column} was not used, but {why}. One answer for all may suit none"
    raise sheet.ask("units-differ", doubt, *use(column))
