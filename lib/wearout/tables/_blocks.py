"""A block diagram, from a table of blocks in nested groups."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gamma

from .._checks import Floats
from .._errors import InputError
from ..fault_trees.logic import MAX_EVENTS
from ..systems import BlockDiagram
from ._hours import in_hours, may_hold, optional, or_blank
from ._load import naming
from ._options import Reading
from ._sheet import Field
from ._table import Column, Table, confirmed_table
from ._values import is_nothing

_SYSTEM = "the whole system"
_VOTE = re.compile(r"(\d{1,6})(?:[.,]0*)?(?:e\+0+)?(?: ?(?:oo|of|out of|/) ?(\d{1,6}))?")
_LOGIC = {"parallel": 1, "any": 1, "series": math.nan, "all": math.nan, "block": math.nan}
_BLOCKS = [
    Column("name", ["block", "item", "component", "equipment", "tag"], kind="text"),
    optional("parent", "group", "part of", "parent group", "belongs to", kind="text"),
    optional("needed", "required", "k", "voting", kind="text"),
    optional("count", "quantity", "qty", "installed", "n"),
    optional("mtbf", "mttf", "life", "mean life"),
    optional("rate", "failure rate", "lambda", "λ"),
    optional("shape", "weibull shape", "beta"),
    optional("scale", "weibull scale", "eta"),
    Column("mttr", ["repair time", "mdt", "mean time to repair"], blanks=True),
]


@dataclass(frozen=True, eq=False)
class Blocks:
    """A block diagram from a file.

    Attributes
    ----------
    diagram
        Its logic, as a `wearout.systems.BlockDiagram`.
    mtbf, mttr
        Each block's times, in hours: the arguments of ``diagram.downtime``.
    shared
        The blocks and groups that stand in several places.
    table
        The `Table` that was read, with its notes and warnings.
    """

    diagram: BlockDiagram
    mtbf: dict[str, float]
    mttr: dict[str, float]
    shared: list[str]
    table: Table


def _names(table: Table) -> tuple[list[str], list[str]]:
    """Each row's name and parent, as first spelt. Capitals make no difference."""
    spelt: dict[str, str] = {"": _SYSTEM}
    parents = table["parent"] if "parent" in table else [""] * len(table)
    parents = ["" if is_nothing(cell) else cell for cell in parents]
    names, parents = (
        [spelt.setdefault(" ".join(cell.casefold().split()), cell) for cell in column]
        for column in (table["name"], parents)
    )
    # A parent with no row of its own is the whole system, if nothing else is.
    outermost = _SYSTEM if _SYSTEM in parents else max(parents, key=lambda x: x not in names)
    if "parent" in table:
        known = {*names, outermost}
        table.require("parent", [x in known for x in parents], "empty, or the name of a row")
    return names, parents


def _vote(cell: str) -> tuple[float, float] | None:
    """How many are needed, and of how many; NaN for what a cell leaves open.

    >>> _vote("2 of 3"), _vote("Parallel"), _vote("standby")
    ((2.0, 3.0), (1, nan), None)
    """
    if found := _VOTE.fullmatch(cell := cell.casefold()):
        return float(found[1]), float(found[2] or "nan")
    if not cell or is_nothing(cell):
        return math.nan, math.nan
    return (_LOGIC[cell], math.nan) if cell in _LOGIC else None


def _nests(column: Field) -> bool:
    names = set(column.sheet["name"].texts())
    return not names.isdisjoint(column.sample) and set(column.sample) != names


def _of_groups(column: Field) -> bool:
    return not (column.filled & column.sheet["mttr"].filled).any()


# A column that was missed would put all blocks in series.
_LOGIC_USES = (
    may_hold("parent", holding="text", likely=_nests),
    may_hold("needed", holding="text", likely=lambda column: any(map(_vote, column.sample))),
    may_hold("needed", "count", likely=_of_groups),
)


def _numbers(table: Table, is_group: Any) -> tuple[Floats, Floats]:
    """Each row's number needed and its count, which a vote such as 2oo3 gives too."""
    count = or_blank(table, "count")
    if "count" in table:
        whole = np.isnan(count) | np.isin(count, range(1, MAX_EVENTS + 1))
        table.require("count", whole, f"whole, from 1 to {MAX_EVENTS:,}")
    if "needed" not in table:
        return np.full(len(table), np.nan), count
    votes = list(map(_vote, table["needed"]))
    forms = "a number, a vote such as 2 of 3, series or parallel"
    table.require("needed", [vote is not None for vote in votes], forms)
    needed, size = np.array(votes, float).T
    fits = ~(abs(size - count) > 0) & ~(size > MAX_EVENTS)
    table.require("needed", fits, f"out of the row's count, and of {MAX_EVENTS:,} at most")
    count = np.fmax(count, size)
    lone = ~is_group & ~(count > 1)
    says_more = (needed != 1) | [cell.isalpha() for cell in table["needed"]]
    where = "in the row of a group, which its members name as their parent"
    table.require("needed", ~(lone & says_more) | np.isnan(needed), where)
    return needed, count


def _lives(table: Table) -> tuple[Floats, Floats]:
    """Each row's MTBF and MTTR in hours, or NaN."""
    mtbf, scale, mttr = in_hours(table, "mtbf", "scale", "mttr")
    (rate,), shape = in_hours(table, "rate", rate=True), or_blank(table, "shape")
    weibull = ~np.isnan(scale)
    rules = {
        "mtbf": (np.isnan(mtbf) | ((mtbf > 0) & ~weibull), "above 0, with no scale"),
        "rate": (np.isnan(rate) | ((rate > 0) & ~weibull), "above 0, with no scale"),
        "shape": (~weibull | (shape >= 0.1), "0.1 or more, beside a scale"),
        "scale": (np.isnan(shape) | (scale > 0), "above 0, beside a shape"),
    }
    for column, (ok, allowed) in rules.items():
        if column in table:
            table.require(column, ok, allowed)
    if "rate" in table:  # either may have been rounded
        table.require("rate", ~(abs(rate * mtbf - 1) > 0.05), "one over the row's mtbf")
    other = np.where(weibull, scale * gamma(1 + 1 / shape), 1 / rate)
    return np.where(np.isnan(mtbf), other, mtbf), mttr


def _agreed(table: Table, column: str, names: list[str], values: Floats) -> dict[str, float]:
    """Each name's value, which may be given in any of its rows."""
    found: dict[str, float] = {}
    pairs = zip(names, values.tolist(), strict=True)
    same = [math.isnan(x) or found.setdefault(name, x) == x for name, x in pairs]
    if not all(same):
        table.require(column, same, "as in the other rows of that name, which is one block")
    return found


def read_blocks(path: Any, reading: Reading = ()) -> Blocks:
    """Read a block diagram: a row for each block or group, under the group that holds it.

    The columns are ``name`` and ``parent``; ``needed`` for a group, as 2, "2 of 3", "parallel"
    or blank for all; and for a block ``mttr``, and ``mtbf``, ``rate`` or a Weibull's ``shape``
    and ``scale``. A ``count`` makes so many like blocks. A name on several rows is one block,
    or group, in several places.

    >>> line = read_blocks("data/examples/blocks.csv")
    >>> line.diagram.single_points
    ('Capper', 'Filler', 'Labeller')
    """
    table = confirmed_table(path, _BLOCKS, reading, *_LOGIC_USES)
    names, parents = _names(table)
    is_group = np.isin(names, parents)
    (life, repair), (least, count) = _lives(table), _numbers(table, is_group)
    lasting = next((x for x in ("mtbf", "rate", "scale") if x in table), "name")
    counting = "count" if "count" in table else "needed"
    mtbf, mttr = _agreed(table, lasting, names, life), _agreed(table, "mttr", names, repair)
    needed = _agreed(table, "needed", names, least)
    copies = _agreed(table, counting, names, count)
    timed = np.array([name in mtbf and name in mttr for name in names])
    either = "a block with an mtbf (or a rate, or shape and scale) and an mttr, or a parent"
    table.require("name", timed | is_group, either)
    clear = np.isnan(life) & np.isnan(repair)
    table.require("name", clear | ~is_group, "a group with no times, since it is a parent")

    # Like blocks that need only some of their number are a group of their own.
    members: dict[str, list[str]] = {}
    times: dict[str, tuple[float, float]] = {}
    for name, parent in zip(names, parents, strict=True):
        like = [name]
        if name in mtbf:
            if copies.get(name, 1) > 1:
                like = [f"{name} {i + 1}" for i in range(round(copies[name]))]
            times |= dict.fromkeys(like, (mtbf[name], mttr[name]))
        if len(like) > 1 and name in needed:
            members[name], like = like, [name]
        members.setdefault(parent, []).extend(like)
    if counting in table:
        sizes = [len(members.get(name, ())) for name in names]
        ok = ~is_group | ~(count > 1) | (count == sizes)
        table.require(counting, ok, "in line with the group's size")
    with naming(table._sheet.source):
        if len(times) < sum(round(copies.get(name, 1)) for name in mtbf):
            raise InputError(
                "a count numbers its blocks, and another row has one of those names"
            )
        groups = {name: (needed.get(name, len(x)), x) for name, x in members.items()}
        diagram = BlockDiagram(groups=groups)  # type: ignore[arg-type]
    lives, repairs = ({name: pair[i] for name, pair in times.items()} for i in (0, 1))
    shared = [name for name, rows in Counter(names).items() if rows > 1]
    return Blocks(diagram, lives, repairs, shared, table)
