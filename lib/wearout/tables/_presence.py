"""Which machines of a log have a part, and which are still in service.

A silence passes for a long life. So one that the other machines' rows make implausible is asked
about: the part may not be there, or the machine may be gone.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._checks import Floats
from .._errors import InputError
from .._text import listed
from ._select import Selection, named, subject_of
from ._sheet import Field, Sheet
from ._spelling import label, labels, spelt, values
from ._values import to_days
from ._words import quoted
from .question import Choice

_LEVEL = 1e-4  # of a silence at the end, for a whole log
_GAIN = 5  # in log-likelihood, for one part: a chance of about 1 in 1,000
_ENOUGH = 20  # gaps between rows, to tell how long one can be
_SHAPES = np.geomspace(0.3, 8, 24)[:, None]


class Machine(NamedTuple):
    """A row of a register. A day that it does not give is NaN, or -inf if it is gone."""

    built: float
    end: float
    described: dict[str, str]


Register = Mapping[str, Machine]


def scrapped(sheet: Sheet, names: Any, others: list[str], register: Register) -> Floats:
    """The `Machine.end` of each of `names`, by the options ``scrapped`` or by the register."""
    ends = {label(name): machine.end for name, machine in register.items()}
    known = {*map(label, ["none", *register, *others])} if sheet.options["scrapped"] else ()
    for item in sheet.options.every("scrapped"):
        name, dated, day = (x.strip() for x in item.partition("="))
        end = to_days(day, "ymd") if dated else -math.inf
        if label(name) not in known or end is None:
            raise InputError(
                "the reading option scrapped needs a machine's name, alone or as in "
                f"scrapped=P-04=2024-12-31; got {quoted(item)}"
            )
        ends[label(name)] = end
    return np.array([ends.get(label(x), math.nan) if ends else math.nan for x in names])


def too_long(gaps: Floats, quiet: Floats) -> Any:
    """Which machines were `quiet` for far longer than all the `gaps` between rows allow.

    The longest tenth of the gaps is given an exponential tail. The silences are then judged
    together, by the least binomial chance of so many so long.
    """
    if len(gaps := np.sort(gaps[gaps > 0])) < _ENOUGH:
        return np.zeros(len(quiet), bool)
    tail, long = gaps[-max(len(gaps) // 10, 8) :], quiet > 1.5 * np.quantile(gaps, 0.99)
    beyond = (np.sort(quiet[long])[::-1] - tail[0]) / ((tail - tail[0]).sum() + 1)
    chance = len(tail) / len(gaps) * (1 + beyond) ** (1 - len(tail))
    least = special.bdtrc(np.arange(len(chance)), len(quiet), chance).min(initial=1)
    return long & (least < _LEVEL)


def part_column(chosen: Selection) -> Field | None:
    """The column of the chosen rows that names their one part."""
    sheet = chosen.part
    columns = [*named(sheet, "part"), *(sheet.fields[c.place] for c in chosen.picks)]
    return next((c for c in columns if c != sheet.status and len(values(c)[0]) == 1), None)


def holders(chosen: Selection, names: Any, register: Register) -> set[str] | None:
    """The labels of the machines to which options ``has`` give the part; None if none does."""
    sheet, whole, column = chosen.part, chosen.whole, part_column(chosen)
    if not (column and sheet.options["has"]):
        return None
    facts = [
        (name, x) for name, row in register.items() for x in (name, *row.described.values())
    ]
    for other in whole.fields if "unit" in whole else ():
        if subject_of(other) == "units":
            facts += set(zip(spelt(whole["unit"]), spelt(other), strict=True))
    facts += [(name, "all") for name in names]
    found, own = [], label(spelt(column)[0])
    for item in sheet.options.every("has"):
        part, _, who = (x.strip() for x in item.partition("="))
        some = {label(name) for name, fact in facts if label(fact) == label(who)}
        (part,) = labels(column, [part])
        if part not in values(whole.fields[column.place])[0] or not (
            who and some or who == "logged"
        ):
            raise InputError(
                f"the reading option has needs a value of {column}, and then all, logged, a "
                f"machine or a kind of machine, as in has=Liner=P-04; got {quoted(item)}"
            )
        found += [some] * (part == own)
    return set().union(*found) if found else None


def confirm_holders(chosen: Selection, runs: Any) -> None:
    """Ask if the positions with no job are too many to be survivors, given the others' `runs`.

    Two Weibull renewal processes are compared by their likelihoods: one in all positions, and
    one in a share of them. A planned change ends a run as a failure does.
    """
    column, runs = part_column(chosen), runs.take(runs.time > 0)
    silent = runs.going & (runs.row < 0)
    if not (column and silent.any() and (~runs.going).sum() > 3):
        return
    name, seen = spelt(column)[0], runs.take(~silent)
    if label(name) in labels(
        column, [x.partition("=")[0] for x in chosen.part.options.every("has")]
    ):
        return
    k, unit, jobs, aged = _SHAPES, seen.time.sum() / (~seen.going).sum(), ~seen.going, seen.aged
    scale, time = (
        np.geomspace(0.1, 2 * runs.time.sum() / seen.time.sum() + 3, 120),
        seen.time / unit,
    )
    # The first job on a part of unknown age has the density of a remaining life: S(t) / mean.
    fit = (jobs & aged).sum() * np.log(k / scale**k) + (k - 1) * np.log(time[jobs & aged]).sum()
    fit -= (~aged).sum() * (np.log(scale) + special.gammaln(1 + 1 / k))
    fit -= (time**k).sum(axis=1, keepdims=True) / scale**k
    lacking = np.linspace(0, min(silent.sum() / runs.going.sum(), 0.999), 9)[:, None, None]
    fit = fit + len(np.unique(seen.position)) * np.log1p(-lacking)
    spans = np.log(runs.time[silent] / unit).round(1), runs.aged[silent]
    for (span, new), count in zip(
        *np.unique(np.transpose(spans), axis=0, return_counts=True), strict=True
    ):
        worn = (np.exp(span) / scale) ** k
        chance = np.exp(-worn) if new else special.gammaincc(1 / k, worn)
        fit += count * np.log(lacking + (1 - lacking) * chance + 1e-300)
    if fit.max() - fit[0].max() > _GAIN:
        where = listed(map(quoted, sorted(runs.name[silent])), most=6)
        raise chosen.part.ask(
            "has-part",
            f"{quoted(name)} has no order in {silent.sum():,} of its {runs.going.sum():,} "
            f"places: {where}. At its rate in the others, that is hardly chance",
            Choice("they lack this part", [f"has={name}=logged"], odds=1),
            Choice("they have it, and it lasted throughout", [f"has={name}=all"]),
            Choice("of them, only that machine or kind has it", blanks=[f"has={name}=MACHINE"]),
        )
