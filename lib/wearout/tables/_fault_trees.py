"""A fault tree from a table with a row for each gate or event, or from XML."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os.path import expanduser
from pathlib import Path
from string import digits
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._result import Caveat
from .._text import counted, listed
from ..fault_trees import FaultTree, ProofTested
from ..lifetimes import Exponential, Lifetime, Weibull
from ._asking import confirmed
from ._files import read_bytes
from ._load import file_name, is_frame, naming
from ._open_psa import OpenPsa, read_open_psa
from ._options import Reading
from ._schema import Role, assign
from ._sheet import Field, Sheet
from ._table import shares
from ._values import is_nothing
from ._words import header_hours, key, keys, quoted, usual_units, words

_ROLES = {
    "type": keys(
        "type, gate type, kind, logic, gate logic, operator, gate, node type, event type"
    ),
    "inputs": keys(
        "inputs, input, children, child, causes, input events, gate inputs, depends on"
    ),
    "parent": keys(
        "parent, parents, parent id, parent gate, feeds, feeds into, input to, under"
    ),
    "name": keys(
        "name, id, node, event, gate, tag, item, code, ref, element, label, node id, event id, "
        "gate id, node name, event name, gate name, basic event, gate or event, gate event"
    ),
    "description": keys("description, label, name, text, title, event description, event"),
    "k": keys("k, min, at least, threshold, vote, votes"),
    "probability": keys(
        "probability, prob, p, q, failure probability, probability of failure, unavailability, "
        "unreliability, pfd, event probability, chance"
    ),
    "rate": keys("rate, failure rate, lambda, λ, hazard rate"),
    "mttf": keys("mttf, mtbf, mean life"),
    "shape": keys("shape, weibull shape, weibull beta"),
    "scale": keys("scale, weibull scale, eta, weibull eta, characteristic life"),
    "time": keys("time, mission, mission time, exposure, exposure time"),
    "repair": keys("mttr, repair, repair time, mean repair time, mean time to repair, mdt"),
    "interval": keys("interval, test interval, proof test interval, inspection interval"),
    "offset": keys("offset, test offset, first test, stagger"),
    "group": keys("ccf group, common cause, common cause group, ccf, group"),
    "beta": keys("beta, beta factor, ccf beta, β"),
}
_EVENTS = keys("basic, basic event, be, event, undeveloped, undeveloped event, leaf, primary")
_EVENTS |= keys("condition, conditioning, conditioning event")
_HOUSES = keys("house, house event")
_VAGUE = keys("gate, top, top event, intermediate, intermediate event")
_VOTES = keys("at least, vote, voting, k of n, k out of n, koon, kn, moon, m of n")
_COUNTED = re.compile(r"(?:atleast|vote|voting)?(\d{1,6})(?:(oo|of|outof|/)(\d{1,6}))?")
_MOST_ROWS = 100_000
_CHANCES = ("probability", "rate", "mttf", "shape", "scale")
_TIMES = ("time", "repair", "interval", "offset")
_LAYOUT = (
    "Give each gate and event a row of one table, under headers such as name, type, inputs, "
    "probability"
)


@dataclass(frozen=True)
class TreeFile:
    """A fault tree as it was read.

    Attributes
    ----------
    tree
        The tree. Its lifetimes are in hours.
    labels
        The file's descriptions, by name.
    notes, warnings
        Sentences on how the file was read, and on what might have been meant otherwise.
    """

    tree: FaultTree
    labels: dict[str, str]
    notes: tuple[str, ...]
    warnings: tuple[Caveat, ...]


def read_fault_tree(
    path: Any, reading: Reading = (), *, top: str = "", more_data: Sequence[str | Path] = ()
) -> TreeFile:
    """Read a table of gates and events, or Open-PSA XML.

    `top` names the gate to solve, and `more_data` lists the other files of a model in XML.

    >>> read_fault_tree("data/station-tree.csv").tree.top
    'no pumping'
    """
    found: OpenPsa | _TreeTable
    is_list = isinstance(more_data, list | tuple)
    if not (is_list and all(isinstance(x, str | Path) for x in more_data)):
        raise InputError(f"more_data must be a list of paths; got {more_data!r:.80}")
    with naming(name := file_name(path)):
        content = b"" if is_frame(path) else read_bytes(path)
    if content[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        with naming(name):
            if reading:
                raise InputError("reading options are for tables, and this is XML")
            found = read_open_psa([Path(expanduser(x)) for x in (path, *more_data)], content)
        gates, events = counted(len(found.gates), "gate"), counted(len(found.events), "event")
        notes = [f"Read {gates} and {events} from {found.sources} (Open-PSA XML)."]
        top, warnings = found.names.key(top), found.warnings
    elif more_data:
        raise InputError(f"more_data is for Open-PSA XML, and {name} is a table")
    else:
        found = confirmed(path, reading, _ROLES, _TreeTable)
        notes, warnings = list(found.sheet.account()), found.sheet.warnings
    with naming(name):
        tree = FaultTree(found.gates, found.events, top=top, common_causes=found.groups)
    if unused := listed(map(quoted, tree.unused)):
        told = f"Not under the top event, and so left out: {unused}."
        warnings.append(Caveat("unused-events", told))
    return TreeFile(tree, found.labels, tuple(notes), tuple(warnings))


def _kind_in(cell: str) -> str:
    """A cell of the column of types, in lower case and without the word "gate"."""
    kind = re.sub(r"(?<=.)gate$|^gate(?=.)", "", "/".join(map(key, cell.split("/"))))
    return "and" if kind == "inhibit" else kind


def _is_logic(cell: str) -> bool:
    kind = _kind_in(cell)
    voting = _COUNTED.fullmatch(kind) and not kind.isdigit()
    return bool(voting) or key(kind) in {"and", "or", "not", "xor", *_VOTES}


def _texts(column: Field) -> list[str]:
    """A column's texts, in which a dash or the like is empty."""
    return ["" if is_nothing(cell) else cell for cell in column.texts()]


def _beside_gates(column: Field) -> bool:
    """Whether only the rows of gates fill it, and not with their own names."""
    rows = zip(*map(_texts, [column, *column.sheet.having("name", "type")]), strict=True)
    return all(_is_logic(kind) and cell != name for cell, name, kind in rows if cell)


def _input_columns(sheet: Sheet) -> list[Field]:
    """Under any header, a column holds inputs if only gates fill it, and mostly with names.

    Numbers may be names too, but are taken so only if nothing else links the rows. A header
    that differs from an input's only in its number is one too, so a misspelt name is caught.
    """
    known, found = set(_texts(sheet["name"])), sheet.having("inputs")
    linked = found or sheet.called("inputs") or "parent" in sheet
    for column in filter(_beside_gates, sheet.free()):
        hits = [name in known for cell in column.sample for name in _split(cell, known)]
        taken = linked or any(column.is_called(role) for role in ("k", *_TIMES))
        if 2 * sum(hits) > len(hits) and not (column.holds == "numbers" and taken):
            found.append(column)
    stems = _ROLES["inputs"] | {"in"} | {column.key.rstrip(digits) for column in found}
    alike = [c for c in sheet.free() if c.key.rstrip(digits) in stems or c.is_called("inputs")]
    return [column for column in sheet.fields if column in found or column in alike]


def _split(cell: str, known: set[str]) -> list[str]:
    """The names in a cell. A name may hold spaces, and commas if semicolons part them."""
    mark = next((mark for mark in ";|," if mark in cell), None)
    names = [name.strip() for name in cell.split(mark) if name.strip()]
    return [cell] if cell in known or (not mark and known.isdisjoint(names)) else names


def _by_header(sheet: Sheet, *roles: str) -> None:
    assign(sheet, [Role(role, f"the {role}", _ROLES[role]) for role in roles])


def _assign(sheet: Sheet) -> list[Field]:
    """Give the columns their roles, and return those of the inputs.

    Headers such as "gate" and "name" serve several roles, so the cells decide.
    """
    sheet.claim_named(_ROLES)
    logic = [c for c in sheet.free() if any(map(_is_logic, c.sample))]
    sheet.claim("type", [c for c in logic if c.is_called("type")] or logic)
    _by_header(sheet, "parent")

    # The names are in the column of which the inputs and parents mention the most cells.
    named, links = (
        sheet.called("name"),
        sheet.having("inputs", "parent") + sheet.called("inputs"),
    )
    links = links or [c for c in sheet.free() if not any(map(c.is_called, _ROLES))]
    said = {word for column in links for cell in _texts(column) for word in words(cell)}
    scores = {c: sum(set(words(cell)) <= said for cell in set(c.sample)) for c in named}
    sheet.claim("name", [c for c in named if scores[c] == max(scores.values())])
    linked = (
        len(sheet.having("name", "type")) == 2 and sheet.options["inputs"].lower() != "none"
    )
    inputs = _input_columns(sheet) if linked else []
    needed = {"type": "gate types, such as AND and OR", "name": "names"}
    needed |= {} if inputs or "parent" in sheet else {"inputs": "inputs or parents"}
    for role in (role for role in needed if role not in sheet):
        problem = f"no column holds the {needed[role]}. {_LAYOUT}. {sheet.listing()}"
        raise InputError(f"{problem}. Add the reading option {role}=COLUMN")
    sheet.used |= {f"inputs {i}" if i > 1 else "inputs": c for i, c in enumerate(inputs, 1)}

    sheet.claim("description", [c for c in sheet.called("description") if c.sample][:1])
    _by_header(sheet, "k", *_CHANCES, *_TIMES, "group", "beta")
    if "beta" in sheet and "group" not in sheet:
        if "scale" not in sheet or "shape" in sheet:
            raise InputError("a beta factor needs a column called group, to say who shares it")
        sheet.used["shape"] = sheet.used.pop("beta")  # beside eta, it is Weibull's
    if "beta" not in sheet:
        sheet.used.pop("group", None)
    for column in sheet.called("type"):  # "gate" or "basic", beside the logic
        column.reserved = set(map(key, column.sample)) <= _EVENTS | _VAGUE
    lost = [c for c in sheet.holding("text") if _beside_gates(c)]  # a misspelt input, perhaps
    if spare := listed(map(str, sheet.holding("numbers") + lost)):
        sheet.warn("unused-columns", f"The cells of {spare} play no part in the answer.")
    return inputs


def _numbers(sheet: Sheet, role: str) -> Floats:
    """The numbers in a role's column, with NaN for empty cells and with times in hours."""
    column, is_share = sheet[role], role in ("probability", "beta")
    values = shares(column, blanks=True) if is_share else column.numbers(blanks=True)
    column.refuse(values < 0, "must not be negative")
    if role in ("mttf", "shape", "scale", "interval"):
        column.refuse(values == 0, "must be above 0")
    per_time = re.search("/|per", column.unit) and "demand" not in column.unit
    if role == "probability" and per_time:
        told = f"The values of {column} are read as probabilities, not rates."
        sheet.warn("rate-as-probability", told)
    if role == "rate":
        return values / _hours(column, rate=True)
    return values * _hours(column, rate=False) if role in ("mttf", "scale", *_TIMES) else values


def _hours(column: Field, *, rate: bool) -> float:
    hours = header_hours(column.header, column.unit, rate=rate)
    if rate and hours and math.isnan(hours):  # "rate (years)" can only mean per year
        hours = header_hours(column.header, column.unit, rate=False)
    if hours is None:
        told = "Where a column of times or rates gives no unit, time is taken as hours."
        column.sheet.warn("unit-assumed", told)
    elif math.isnan(hours):
        fault = f"{column} is not in a unit such as {usual_units(rate=rate)}"
        raise InputError(f"{fault}. Convert it, or give probabilities")
    return hours or 1


@dataclass
class _Row:
    sheet: Sheet
    place: int
    name: str
    type: str
    group: str
    given: dict[str, float]  # the numbers that it holds, by their roles

    def fault(self, role: str, complaint: str) -> InputError:
        return self.sheet[role].fault(self.place, complaint)

    def contradicts(self, first: "_Row") -> bool:
        """A name's later rows may leave its definition out, but not change it."""
        mine, theirs = ((_kind_in(row.type), row.given, row.group) for row in (self, first))
        return any(a and a != b for a, b in zip(mine, theirs, strict=True))


class _TreeTable:
    """The gates, events, common causes and labels of a table. Times are turned into hours."""

    def __init__(self, sheet: Sheet) -> None:
        if len(sheet.rows) > _MOST_ROWS:
            raise InputError(f"the table of a fault tree may have at most {_MOST_ROWS:,} rows")
        self.sheet, self._inputs = sheet, _assign(sheet)
        self.gates: dict[str, Any] = {}
        self.events: dict[str, Any] = {}
        self.groups: dict[str, Any] = {}
        self._names = self._texts("name")
        sheet["name"].refuse(np.array(self._names) == "", "must hold a name")
        self._known = set(self._names)
        pairs = zip(self._names, self._texts("description"), strict=True)
        self.labels = {name: label for name, label in pairs if label}
        links = self._links()
        for row in self._definitions():
            if row.name in links or _is_logic(row.type):
                self.gates[row.name] = _gate(row, links.get(row.name, []))
            else:
                self.events[row.name] = _event(row)
                self._join_group(row)

    def _texts(self, role: str) -> list[str]:
        return _texts(self.sheet[role]) if role in self.sheet else [""] * len(self.sheet.rows)

    def _named(self, column: Field, place: int, cell: str) -> list[str]:
        names = _split(cell, self._known) if cell else []
        for lost in (name for name in names if name not in self._known):
            near = [quoted(name) for name in self._names if key(name) == key(lost)]
            remedy = "Give it a row, with all names in one column and semicolons between inputs"
            hint = f"Did you mean {near[0]}?" if near else remedy
            raise column.fault(place, f"names {quoted(lost)}, which is undefined. {hint}")
        return names

    def _links(self) -> dict[str, list[str]]:
        """The inputs of each name, from either end."""
        inputs: dict[str, list[str]] = {}
        children: dict[str, dict[str, None]] = {}
        for column in self._inputs:
            for place, cell in enumerate(_texts(column)):
                if cell:
                    names = self._named(column, place, cell)
                    inputs.setdefault(self._names[place], []).extend(names)
        for column in self.sheet.having("parent"):
            for place, cell in enumerate(_texts(column)):
                for parent in self._named(column, place, cell):
                    children.setdefault(parent, {})[self._names[place]] = None
        for name in inputs:
            if not set(children.get(name, ())) <= set(inputs[name]):
                raise InputError(f"the inputs of {quoted(name)} and the parents disagree")
        return {name: list(names) for name, names in children.items()} | inputs

    def _definitions(self) -> Iterator[_Row]:
        """Each name's first row. Later ones give it another parent, or a further input."""
        sheet, roles = self.sheet, (*_CHANCES, *_TIMES, "k", "beta")
        columns = {role: _numbers(sheet, role).tolist() for role in roles if role in sheet}
        texts = zip(self._names, self._texts("type"), self._texts("group"), strict=True)
        firsts: dict[str, _Row] = {}
        for place, (name, kind, group) in enumerate(texts):
            given = {role: x[place] for role, x in columns.items() if not math.isnan(x[place])}
            row = _Row(sheet, place, name, kind, group, given)
            first = firsts.setdefault(name, row)
            if row is first:
                yield row
            elif row.contradicts(first):
                other = sheet.rows[first.place]
                raise row.fault("name", f"is defined differently in row {other}")
            elif name in self.events:
                sheet.note("Rows with the same name are one and the same event.")

    def _join_group(self, row: _Row) -> None:
        beta = row.given.get("beta")
        if row.group:
            shared, members = self.groups.setdefault(f"{row.group} (common cause)", (beta, []))
            if shared is None or beta not in (None, shared):
                raise row.fault("beta", "must be the one beta factor of its group")
            members.append(row.name)
        elif beta:
            raise row.fault("group", "must name the group that shares the beta factor")


def _gate(row: _Row, inputs: list[str]) -> tuple[str | float, list[str]]:
    if not _is_logic(row.type):
        allowed = "AND, OR, NOT, XOR or such as 'at least 2'"
        raise row.fault("type", f"must be {allowed}, as the row has inputs")
    if not inputs:
        raise row.fault("name", "is a gate with no inputs")
    if extra := [role for role in row.given if role not in ("k", *_TIMES)]:
        complaint = "is on a gate, whose probability follows from its inputs. Empty it"
        raise row.fault(extra[0], complaint)
    kind = _kind_in(row.type)
    if vote := _COUNTED.fullmatch(kind):
        return _votes(row, vote, len(inputs)), inputs
    if key(kind) not in _VOTES:
        return kind, inputs
    if "k" not in row.given:
        raise row.fault("type", "needs its number, as in 'at least 2'")
    return row.given["k"], inputs


def _votes(row: _Row, vote: re.Match[str], n: int) -> int:
    """How many of the `n` inputs must fail, from a type such as "2/3" or "at least 2"."""
    k, joint, total = int(vote[1]), vote[2], int(vote[3] or n)
    if total != n or row.given.get("k", k) != k or not 0 < k <= n:
        raise row.fault("type", f"does not fit the row's k, or the gate's {n} inputs")
    other = n - k + 1  # the failures that are enough, if k counts what must work
    if other != k and joint == "oo":
        raise row.fault(
            "type",
            f"could count what works or what fails. Write 'at least {other}' if "
            f"{k} must work, or 'at least {k}' if that many failures are enough",
        )
    if other != k and joint and not vote[0].startswith("atleast"):
        row.sheet.warn(
            "vote-counts-failures",
            f"Gate {quoted(row.name)} is taken to occur when {k} of its {n} "
            f"inputs fail. If {k} must work, write 'at least {other}'.",
        )
    return k


def _event(row: _Row) -> bool | float | Lifetime | ProofTested:
    kind, given, sheet = key(row.type), row.given, row.sheet
    if kind in _HOUSES:
        if given.get("probability") not in (0, 1):
            raise row.fault("name", "is a house event, and needs the probability 0 or 1")
        return bool(given["probability"])
    if kind and kind not in _EVENTS:
        complaint = f"must be basic, house or empty, as the row has no inputs. {_LAYOUT}"
        raise row.fault("type", complaint)
    stated = [role for role in _CHANCES if role in given]
    if stated == ["probability"] or (stated == ["rate"] and not given["rate"]):
        for role in _TIMES:
            if role in given:
                sheet.warn("unused-time", f"Beside a probability, {sheet[role]} is not used.")
        return given[stated[0]]
    if stated == ["shape", "scale"]:
        life: Lifetime = Weibull(given["shape"], given["scale"])
    elif stated in (["rate"], ["mttf"]):
        life = Exponential(rate=given.get("rate") or 1 / given["mttf"])
    else:
        raise row.fault(
            "name",
            "needs just one of a probability, a rate, an MTTF, or a shape and scale; "
            f"got {' and '.join(stated) or 'none'}. {sheet.listing()}",
        )
    if "offset" in given and "interval" not in given:
        raise row.fault("offset", "needs a test interval beside it")
    if "repair" in given or "interval" in given:
        return _repaired(row, life)
    return float(life.cdf(given["time"])) if "time" in given else life


def _repaired(row: _Row, life: Lifetime) -> float | ProofTested:
    """A tested item; or the share of time that a repaired one is down, by renewal-reward."""
    given, repair = row.given, row.given.get("repair", 0.0)
    if "time" in given:
        raise row.fault("time", "must be empty beside a repair time or test interval")
    row.sheet.warn(
        "share-of-time",
        "An event with a repair time or test interval has as its probability the share of "
        "time that it is down. If the top event is made of these, its probability is a "
        "share of time too, and not the chance that it occurs during a mission.",
    )
    if "interval" not in given:
        return repair / (life.mean() + repair)
    if "shape" in given:
        raise row.fault("interval", "needs a rate or an MTTF, not a Weibull life")
    return ProofTested(1 / life.mean(), given["interval"], repair, given.get("offset", 0))
