"""Fault trees as a table, with a row for each gate or event."""

import math
import re
from typing import Any

import numpy as np

from .._errors import InputError
from ..lifetimes import Exponential, Weibull
from ._cells.load import load
from ._cells.options import Reading, parse_options
from ._cells.sheet import Sheet, is_nothing
from ._cells.words import key, keys, quoted, words
from ._hours import column_hours, usual_units
from ._table import count_known, shares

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
    "time": keys("mission, mission time, exposure, exposure time"),
    "repair": keys("mttr, repair, repair time, mean repair time, mean time to repair, mdt"),
    "interval": keys("test interval, proof test interval, inspection interval"),
    "group": keys("ccf group, common cause, common cause group, ccf, group"),
    "beta": keys("beta, beta factor, ccf beta, β"),
}
_EVENTS = keys("basic, basic event, be, event, undeveloped, undeveloped event, leaf, primary")
_EVENTS |= keys("condition, conditioning, conditioning event")
_HOUSES = keys("house, house event")
_VAGUE = keys("gate, top, top event, intermediate, intermediate event")
_VOTES = keys("at least, vote, voting, k of n, k out of n, koon, kn, moon, m of n")
_COUNTED = re.compile(r"(?:atleast|vote|voting)?(\d{1,6})(?:(oo|of|outof|/)(\d{1,6}))?")
_TIMES = ("time", "repair", "interval")
_MOST_ROWS = 100_000
_LAYOUT = (
    "Give each gate and event a row of one table, under headers such as name, type, inputs, "
    "probability"
)


def _kind(cell: str) -> str:
    """A cell of the column of types, in lower case and without the word "gate"."""
    kind = re.sub(r"(?<=.)gate$|^gate(?=.)", "", "/".join(map(key, cell.split("/"))))
    return "and" if kind == "inhibit" else kind


def _is_logic(cell: str) -> bool:
    kind = _kind(cell)
    counted = _COUNTED.fullmatch(kind) and not kind.isdigit()
    return bool(counted) or key(kind) in {"and", "or", "not", "xor", *_VOTES}


def _hours(sheet: Sheet, column: int, *, rate: bool) -> float:
    name, hours = sheet.name(column), column_hours(sheet, column, rate=rate)
    if rate and hours and math.isnan(hours):  # "rate (years)" can only mean per year
        hours = column_hours(sheet, column, rate=False)
    if hours is None:
        sheet.warn(f"No unit is given for {name}, so its time is taken as hours.")
        return 1
    if math.isnan(hours):
        raise InputError(
            f"{name} is not in a unit such as {usual_units(rate=rate)}. Convert it, or give "
            "probabilities"
        )
    return hours


class TreeTable:
    """The gates, events, common causes and labels of a table. Times are turned into hours."""

    def __init__(self, path: Any, reading: Reading) -> None:
        options = parse_options(reading, _ROLES)
        known = [names | {key(options[role])} for role, names in _ROLES.items()]
        self.sheet: Sheet = load(path, options, lambda row: count_known(row, known))
        if len(self.sheet.rows) > _MOST_ROWS:
            raise InputError(f"the table of a fault tree may have at most {_MOST_ROWS:,} rows")
        self.gates: dict[str, Any] = {}
        self.events: dict[str, Any] = {}
        self.groups: dict[str, Any] = {}
        self._claim()
        self._names, self._types = self._texts("name"), self._texts("type")
        self.sheet.refuse(
            self.sheet.used["name"], np.array(self._names) == "", "must hold a name"
        )
        self._known = set(self._names)
        pairs = zip(self._names, self._texts("description"), strict=True)
        self.labels = {name: label for name, label in pairs if label}
        self._read(self._links())

    def _cells(self, column: int) -> list[str]:
        return ["" if is_nothing(cell) else cell for cell in self.sheet.texts(column)]

    def _texts(self, role: str) -> list[str]:
        used = self.sheet.used
        return self._cells(used[role]) if role in used else [""] * len(self.sheet.rows)

    def _fault(self, role: str, row: int, complaint: str) -> InputError:
        return self.sheet.fault(self.sheet.used[role], row, complaint)

    def _claim(self) -> None:
        """Headers such as "gate" and "name" serve several roles, so the cells decide."""
        sheet = self.sheet
        sheet.claim_named(_ROLES)
        logic = [c for c in sheet.free() if any(map(_is_logic, sheet.sample(c)))]
        sheet.claim("type", [c for c in sheet.called(_ROLES["type"]) if c in logic] or logic)
        for role in ("inputs", "parent"):
            sheet.claim(role, [c for c in sheet.called(_ROLES[role]) if sheet.sample(c)])
        for column in sheet.free():
            if re.fullmatch(r"(?:input|child|in)\d+", key(sheet.headers[column])):
                sheet.used[f"input {column + 1}"] = column
        self._wired = [role for role in sheet.used if role.startswith("input")]
        links = [self._texts(role) for role in [*self._wired, "parent"]]
        said = {word for cells in links for cell in cells for word in words(cell)}
        found = self._name_columns = sheet.called(_ROLES["name"])
        scores = [sum(set(words(cell)) <= said for cell in set(sheet.sample(c))) for c in found]
        sheet.claim("name", [c for c, n in zip(found, scores, strict=True) if n == max(scores)])
        for role, present in (
            ("type", "type" in sheet.used),
            ("name", "name" in sheet.used),
            ("inputs", self._wired or "parent" in sheet.used),
        ):
            if not present:
                what = {"type": "gate types, such as AND and OR", "name": "names"}
                raise InputError(
                    f"no column holds the {what.get(role, 'inputs or parents')}. "
                    f"{sheet.listing()}. "
                    f"{_LAYOUT}, or add the reading option {role}=COLUMN"
                )
        for role in list(_ROLES)[4:]:
            found = [c for c in sheet.called(_ROLES[role]) if sheet.sample(c)]
            sheet.claim(role, found[:1] if role == "description" else found)
        if "beta" in sheet.used and "group" not in sheet.used:  # beside eta, it is Weibull's
            if "scale" in sheet.used and "shape" not in sheet.used:
                sheet.used["shape"] = sheet.used.pop("beta")
            else:
                raise InputError(
                    "a beta factor needs a column called group, to say who shares it"
                )
        if "group" in sheet.used and "beta" not in sheet.used:
            del sheet.used["group"]
        for column in sheet.called(_ROLES["type"]):  # "gate" or "basic", beside the logic
            if set(map(key, sheet.sample(column))) <= _EVENTS | _VAGUE:
                sheet.reserved.add(column)

    def _split(self, role: str, row: int, cell: str) -> list[str]:
        """The names in a cell. A name may hold spaces, and commas if semicolons part them."""
        if cell in self._known:
            return [cell]
        mark = next((mark for mark in ";|," if mark in cell), None)
        names = [name.strip() for name in cell.split(mark) if name.strip()]
        if missing := [name for name in names if name not in self._known]:
            lost = missing[0] if mark or len(missing) < len(names) else cell
            near = [name for name in self._names if key(name) == key(lost)]
            hint = "Give it a row, and put semicolons between names"
            if near:
                hint = f"Did you mean {quoted(near[0])}?"
            elif any(lost in self._cells(c) for c in self._name_columns):
                hint = "Put the names of gates and events in one column, each on its own row"
            raise self._fault(role, row, f"names {quoted(lost)}, which is undefined. {hint}")
        return names

    def _links(self) -> dict[str, list[str]]:
        """The inputs of each name, from either end."""
        down: dict[str, list[str]] = {}
        up: dict[str, dict[str, None]] = {}
        for role in self._wired:
            for row, cell in enumerate(self._texts(role)):
                if cell:
                    down.setdefault(self._names[row], []).extend(self._split(role, row, cell))
        for row, cell in enumerate(self._texts("parent")):
            for parent in self._split("parent", row, cell):
                up.setdefault(parent, {})[self._names[row]] = None
        for name in down if up else ():
            if not set(up.get(name, ())) <= set(down[name]):
                raise InputError(
                    f"the inputs of {quoted(name)} and the column of parents disagree"
                )
        return {name: list(inputs) for name, inputs in up.items()} | down

    def _numbers(self, role: str) -> Any:
        sheet = self.sheet
        if (column := sheet.used.get(role)) is None:
            return np.full(len(sheet.rows), np.nan)
        if role in ("probability", "beta"):
            values = shares(sheet, column, blanks=True)
        else:
            values = sheet.numbers(column, blanks=True)
        sheet.refuse(column, values < 0, "must not be negative")
        unit = sheet.units[column]
        if (
            role == "probability"
            and unit
            and ("/" in unit or "per" in unit)
            and "demand" not in unit
        ):
            sheet.warn(
                f"The values of {sheet.name(column)} are read as probabilities, not rates."
            )
        if role in ("mttf", "shape", "scale", "interval"):
            sheet.refuse(column, values == 0, "must be above 0")
        if role == "rate":
            return values / _hours(sheet, column, rate=True)
        if role in ("mttf", "scale", *_TIMES):
            return values * _hours(sheet, column, rate=False)
        return values

    def _read(self, links: dict[str, list[str]]) -> None:
        roles = ("probability", "rate", "mttf", "shape", "scale", *_TIMES, "k", "beta")
        columns, groups = {role: self._numbers(role) for role in roles}, self._texts("group")
        first: dict[str, tuple[int, Any]] = {}
        for row, name in enumerate(self._names):
            given = {role: float(v[row]) for role, v in columns.items() if not np.isnan(v[row])}
            said = _kind(self._types[row]), given, groups[row]
            if name in first:  # an event under a second gate, or a gate with a further input
                if any(a and a != b for a, b in zip(said, first[name][1], strict=True)):
                    other = self.sheet.rows[first[name][0]]
                    raise self._fault("name", row, f"is defined differently in row {other}")
                if name in self.events:
                    self.sheet.note("Rows with the same name are one and the same event.")
                continue
            first[name] = row, said
            if name in links or _is_logic(self._types[row]):
                self.gates[name] = self._gate(row, given, links.get(name, []))
                continue
            self.events[name] = self._event(row, given)
            if groups[row]:
                cause, beta = f"{groups[row]} (common cause)", given.get("beta")
                shared, members = self.groups.setdefault(cause, (beta, []))
                if shared is None or beta not in (None, shared):
                    raise self._fault("beta", row, "must be the one beta factor of its group")
                members.append(name)
            elif given.get("beta"):
                raise self._fault(
                    "group", row, "must name the group that shares the beta factor"
                )

    def _gate(self, row: int, given: dict[str, float], inputs: list[str]) -> Any:
        kind = _kind(self._types[row])
        if not _is_logic(self._types[row]):
            raise self._fault(
                "type",
                row,
                "must be AND, OR, NOT, XOR or such as 'at least 2', as the row has inputs",
            )
        if not inputs:
            raise self._fault("name", row, "is a gate with no inputs")
        if extra := [role for role in given if role not in ("k", *_TIMES)]:
            raise self._fault(
                extra[0],
                row,
                "is on a gate, whose probability follows from its inputs. Empty it",
            )
        if not (counted := _COUNTED.fullmatch(kind)):
            if key(kind) in _VOTES and "k" not in given:
                raise self._fault("type", row, "needs its number, as in 'at least 2'")
            return given["k"] if key(kind) in _VOTES else kind, inputs
        k, n = int(counted[1]), len(inputs)
        if int(counted[3] or n) != n or given.get("k", k) != k or not 0 < k <= n:
            raise self._fault(
                "type", row, f"does not fit the row's k, or the gate's {n} inputs"
            )
        if counted[2] == "oo" and 2 * k != n + 1:
            raise self._fault(
                "type",
                row,
                f"could count what works or what fails. Write 'at least {n - k + 1}' if "
                f"{k} must work, or 'at least {k}' if that many failures are enough",
            )
        if counted[2] and 2 * k != n + 1 and not kind.startswith("atleast"):
            self.sheet.warn(
                f"Gate {quoted(self._names[row])} is taken to occur when {k} of its {n} "
                f"inputs fail. If {k} must work, write 'at least {n - k + 1}'."
            )
        return k, inputs

    def _event(self, row: int, given: dict[str, float]) -> Any:
        kind = key(self._types[row])
        if kind and kind not in _EVENTS | _HOUSES:
            raise self._fault(
                "type",
                row,
                f"must be basic, house or empty, as the row has no inputs. {_LAYOUT}",
            )
        stated = [r for r in ("probability", "rate", "mttf", "shape", "scale") if r in given]
        if kind in _HOUSES:
            if given.get("probability") not in (0, 1):
                raise self._fault(
                    "name", row, "is a house event, and needs the probability 0 or 1"
                )
            return bool(given["probability"])
        if stated == ["probability"] or (stated == ["rate"] and not given["rate"]):
            for role in (role for role in _TIMES if role in given):
                column = self.sheet.name(self.sheet.used[role])
                self.sheet.warn(f"Beside a probability, {column} is not used.")
            return given[stated[0]]
        if stated == ["shape", "scale"]:
            life: Any = Weibull(given["shape"], given["scale"])
        elif stated in (["rate"], ["mttf"]):
            life = Exponential(rate=given.get("rate") or 1 / given["mttf"])
        else:
            raise self._fault(
                "name",
                row,
                "needs just one of a probability, a rate, an MTTF, or a shape and scale; "
                f"got {' and '.join(stated) or 'none'}. {self.sheet.listing()}",
            )
        if "repair" in given or "interval" in given:
            return self._share_down(row, life, given)
        return float(life.cdf(given["time"])) if "time" in given else life

    def _share_down(self, row: int, life: Any, given: dict[str, float]) -> float:
        """The mean unavailability of an item that repair makes as good as new."""
        if "time" in given:
            raise self._fault(
                "time", row, "must be empty beside a repair time or test interval"
            )
        self.sheet.warn(
            "An event with a repair time or test interval has as its probability the share of "
            "time that it is down. If the top event is made of these, its probability is a "
            "share of time too, and not the chance that it occurs during a mission."
        )
        repair = given.get("repair", 0.0)
        if "interval" not in given:
            return repair / (life.mean() + repair)
        if "shape" in given:
            raise self._fault("interval", row, "needs a rate or an MTTF, not a Weibull life")
        self.sheet.warn(
            "Tests are taken to find every failure, and to fall at unrelated times. Redundant "
            "items that are tested together are down together more often: a pair by a third, "
            "and three twice as often."
        )
        # Each interval starts with a working item, and a repair follows if it has failed.
        interval = given["interval"]
        hazard = float(life.cumulative_hazard(interval))
        failed = -math.expm1(-hazard)
        hidden = hazard / 2 if hazard < 1e-8 else 1 - failed / hazard
        return (hidden * interval + failed * repair) / (interval + failed * repair)
